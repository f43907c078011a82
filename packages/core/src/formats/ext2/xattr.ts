/* Extended attributes lie at the end of a large i-node, and in a block that i-nodes may share. */
import {
  type NodeId,
  type Report,
  type Store,
  type ValuesOf,
  asChoice,
  asSignature,
  asSize,
  field,
  isData,
  outsideData,
  padding,
  plural,
  rangeOf,
  record,
  roundUp,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import type { Filsys, Inode } from './inode-table.js';
import { Structure } from './structure.js';

const XATTR_MAGIC = 0xea020000;

export const XATTR_HEADER = record('ext2_ext_attr_header', {
  h_magic: field(u32, 'Marks a block of extended attributes', asSignature(XATTR_MAGIC)),
  h_refcount: field(u32, 'I-nodes that share the block'),
  h_blocks: field(u32, 'Blocks that it takes; always 1'),
  h_hash: field(u32, 'Hash of all its attributes'),
  h_reserved: padding(16, 'Reserved'),
});

export const XATTR_ENTRY = record('ext2_ext_attr_entry', {
  e_name_len: field(u8, 'Bytes in the name, which follows this record'),
  e_name_index: field(
    u8,
    "The name's prefix",
    asChoice({ 1: 'user.', 2: 'ACL', 3: 'default ACL', 4: 'trusted.', 6: 'security.' }),
  ),
  e_value_offs: field(u16, 'Where the value starts'),
  e_value_inum: field(u32, 'The i-node that holds the value (ext4)'),
  e_value_size: field(u32, 'Bytes in the value', asSize),
  e_hash: field(u32, 'Hash of the name and the value'),
});

const { e_name_len, e_name_index, e_value_offs, e_value_inum, e_value_size, e_hash } =
  XATTR_ENTRY.fields;

function headerOf(
  { disk, geometry }: Filsys,
  block: number,
): Structure<ValuesOf<typeof XATTR_HEADER>> {
  return new Structure(disk, XATTR_HEADER, block * geometry.blockSize);
}

/** Whether the node's `i_file_acl` leads to attributes. If it leads elsewhere, that is reported. */
export function checkXattrPointer(fs: Filsys, node: NodeId, report: Report): boolean {
  const block = fs.inodes.read(node).i_file_acl;
  if (block === 0) return false;
  const flaw = pointerFlaw(fs, block);
  if (flaw === undefined) return true;
  const stored = fs.inodes.at(node);
  report('attribute-invalid', `i_file_acl is ${block}, ${flaw}`, {
    offset: stored.offsetOf('i_file_acl'),
    blocks: [rangeOf(block)],
    repair: 'Clear the pointer',
    fix: () => stored.update({ i_file_acl: 0 }),
  });
  return false;
}

function pointerFlaw(fs: Filsys, block: number): string | undefined {
  const { geometry, groups } = fs;
  if (!geometry.has('ext_attr')) return 'but the volume lacks the ext_attr feature';
  if (!isData(geometry, block)) return outsideData(geometry);
  const header = headerOf(fs, block);
  const isMarked = header.read('h_magic') === XATTR_MAGIC && header.read('h_blocks') === 1;
  return isMarked && !groups.touchesMetadata(block) ? undefined : 'which holds no attributes';
}

/** Takes one i-node off those that share the block, and says how many are left. */
export function dropXattrReference(fs: Filsys, block: number): number {
  const header = headerOf(fs, block);
  const left = header.read('h_refcount') - 1;
  if (left > 0) header.update({ h_refcount: left });
  return left;
}

/**
 * Where each attribute's entry starts, in a list that begins at `first` and whose values are
 * placed from the start of `bytes`. Undefined if anything overlaps or leaves `bytes`.
 */
function entriesOf(bytes: Uint8Array, first: number): number[] | undefined {
  const entries: number[] = [];
  const values: (readonly [start: number, end: number])[] = [];
  let at = first;
  while (at < bytes.length && u32.get(bytes, at) !== 0) {
    if (e_value_inum.get(bytes, at) !== 0) return undefined;
    const [start, size] = [e_value_offs.get(bytes, at), e_value_size.get(bytes, at)];
    if (start > bytes.length) return undefined;
    if (size > 0) values.push([start, start + roundUp(size, u32.size)]);
    entries.push(at);
    at += XATTR_ENTRY.size + roundUp(e_name_len.get(bytes, at), u32.size);
  }
  let used = at + u32.size;
  for (const [start, end] of values.sort((a, b) => a[0] - b[0])) {
    if (start < used) return undefined;
    used = end;
  }
  return used <= bytes.length ? entries : undefined;
}

/** The two hashes that an entry may have: writers differ on the sign of a name's bytes. */
function hashesOf(bytes: Uint8Array, at: number): [number, number] {
  const nameStart = at + XATTR_ENTRY.size;
  const name = bytes.subarray(nameStart, nameStart + e_name_len.get(bytes, at));
  const start = e_value_offs.get(bytes, at);
  const end = start + e_value_size.get(bytes, at);
  const hashWith = (chars: Iterable<number>): number => {
    let hash = 0;
    for (const char of chars) hash = (hash << 5) ^ (hash >>> 27) ^ char;
    for (let word = start; word < end; word += u32.size) {
      hash = (hash << 16) ^ (hash >>> 16) ^ u32.get(bytes, word);
    }
    return hash >>> 0;
  };
  return [hashWith(name), hashWith(new Int8Array(name))];
}

interface XattrList {
  readonly store: Store;
  readonly offset: number;
  readonly length: number;
  /** Where its entries start. */
  readonly first: number;
  /** Attributes inside an i-node may do without a hash and a prefix. */
  readonly isInInode: boolean;
  readonly whose: string;
  readonly drop: () => void;
}

function checkList(list: XattrList, report: Report): void {
  const { store, offset, whose } = list;
  const bytes = store.view(offset, list.length);
  const entries = entriesOf(bytes, list.first);
  if (!entries || (!list.isInInode && entries.some((at) => e_name_index.get(bytes, at) === 0))) {
    const flaw = entries ? 'have a name with no prefix' : 'overlap or overrun their room';
    report('attribute-invalid', `the extended attributes ${whose} ${flaw}`, {
      offset,
      fix: list.drop,
    });
    return;
  }
  for (const at of entries) {
    const stored = e_hash.get(bytes, at);
    const hashes = hashesOf(bytes, at);
    if (hashes.includes(stored) || (stored === 0 && list.isInInode)) continue;
    report('attribute-invalid', `an extended attribute ${whose} has a wrong hash`, {
      offset: offset + at + e_hash.offset,
      repair: 'Store the true hash',
      fix: () => e_hash.write(store, offset + at, hashes[0]),
    });
  }
}

/** The attributes from byte `from` of an i-node, if it has any. */
export function checkXattrsInInode(fs: Filsys, inode: Inode, from: number, report: Report): void {
  const hasRoom = from + 2 * u32.size <= fs.geometry.inodeSize;
  if (hasRoom && inode.view.getUint32(inode.at + from, true) === XATTR_MAGIC)
    checkList(listInInode(fs, inode.node, from), report);
}

function listInInode({ geometry, inodes }: Filsys, node: NodeId, from: number): XattrList {
  const store = inodes.at(node);
  const magic = store.offset + from;
  const room = geometry.inodeSize - from;
  const drop = (): void => store.write(magic, new Uint8Array(room));
  const list = { store, offset: magic + u32.size, length: room - u32.size, first: 0, drop };
  return { ...list, isInInode: true, whose: 'in its i-node' };
}

export function checkXattrBlock(
  fs: Filsys,
  block: number,
  sharers: readonly NodeId[],
  report: Report,
): void {
  const store = headerOf(fs, block);
  const drop = (): void => {
    for (const node of sharers) fs.inodes.at(node).update({ i_file_acl: 0 });
  };
  const list = {
    store,
    offset: store.offset,
    length: fs.geometry.blockSize,
    first: XATTR_HEADER.size,
    drop,
  };
  const blocks = [rangeOf(block)];
  const about: Report = (code, message, evidence) => report(code, message, { ...evidence, blocks });
  checkList({ ...list, isInInode: false, whose: `in block ${block}` }, about);
  const because = `block ${block} holds the attributes of ${plural(sharers.length, 'i-node')}`;
  store.expect(about, 'link-count', 'h_refcount', sharers.length, because);
}
