import {
  type NodeId,
  type Report,
  expectField,
  plural,
  rangeOf,
  u32,
} from '../../../parts/index.js';
import type { Ext2 } from '../file-system.js';
import { INODE, SMALL_INODE, USUAL_EXTRA_SIZE } from '../inode.js';
import {
  XATTR_ENTRY,
  XATTR_HEADER,
  XATTR_MAGIC,
  attributeEntries,
  attributeHashes,
} from '../xattr.js';
import type { Examined } from './node.js';

const { e_hash, e_name_index } = XATTR_ENTRY.fields;

interface List {
  readonly offset: number;
  readonly length: number;
  /** Where its entries start. */
  readonly first: number;
  /** Attributes inside an i-node may do without a hash and a prefix. */
  readonly isInNode: boolean;
  readonly whose: string;
  readonly drop: () => void;
}

function checkList({ disk }: Ext2, list: List, report: Report): void {
  const { offset, whose } = list;
  const bytes = disk.view(offset, list.length);
  const entries = attributeEntries(bytes, list.first);
  if (!entries || (!list.isInNode && entries.some((at) => e_name_index.get(bytes, at) === 0))) {
    const flaw = entries ? 'have a name with no prefix' : 'overlap or overrun their room';
    report('attribute-invalid', `the extended attributes ${whose} ${flaw}`, {
      offset,
      fix: list.drop,
    });
    return;
  }
  for (const at of entries) {
    const stored = e_hash.get(bytes, at);
    const hashes = attributeHashes(bytes, at);
    if (hashes.includes(stored) || (stored === 0 && list.isInNode)) continue;
    report('attribute-invalid', `an extended attribute ${whose} has a wrong hash`, {
      offset: offset + at + e_hash.offset,
      repair: 'Store the true hash',
      fix: () => e_hash.write(disk, offset + at, hashes[0]),
    });
  }
}

/** The part of a large i-node past its first 128 bytes: more fields, then attributes. */
export function checkExtraSpace(subject: Examined): void {
  const { fs, base, bytes, report } = subject;
  const extra = INODE.i_extra_isize.get(bytes);
  const magic = SMALL_INODE.size + extra;
  if (extra % u32.size !== 0 || magic > bytes.length) {
    subject.expect(INODE.i_extra_isize, USUAL_EXTRA_SIZE, 'that does not fit the i-node');
    return;
  }
  const start = magic + u32.size;
  if (start + u32.size > bytes.length || u32.get(bytes, magic) !== XATTR_MAGIC) return;
  const length = bytes.length - start;
  const drop = (): void => fs.disk.fill(base + magic, u32.size + length, 0);
  const list = { offset: base + start, length, first: 0, isInNode: true, drop };
  checkList(fs, { ...list, whose: 'in its i-node' }, report);
}

export function checkAttributeBlock(
  fs: Ext2,
  block: number,
  sharers: readonly NodeId[],
  report: Report,
): void {
  const { disk, geometry, groups } = fs;
  const offset = block * geometry.blockSize;
  const drop = (): void => {
    for (const node of sharers) INODE.i_file_acl.write(disk, groups.offsetOfNode(node), 0);
  };
  const list = { offset, length: geometry.blockSize, first: XATTR_HEADER.size, isInNode: false };
  const blocks = [rangeOf(block)];
  const about: Report = (code, message, evidence) => report(code, message, { ...evidence, blocks });
  checkList(fs, { ...list, drop, whose: `in block ${block}` }, about);
  const place = { store: disk, base: offset, field: XATTR_HEADER.fields.h_refcount };
  const because = `block ${block} holds the attributes of ${plural(sharers.length, 'i-node')}`;
  expectField(about, 'link-count', place, sharers.length, because);
}
