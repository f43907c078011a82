import {
  type Evidence,
  type Field,
  type FindingCode,
  type NodeId,
  type NodeType,
  type Place,
  type Report,
  expectField,
  plural,
  u32,
} from '../../../parts/index.js';
import { namesIn } from '../features.js';
import type { Ext2 } from '../file-system.js';
import {
  DIRECT_POINTERS,
  FLAG,
  INODE,
  PERMISSIONS,
  POINTER_BYTES,
  SMALL_INODE,
  TYPE_CODES,
  pointerAt,
  typeOfMode,
} from '../inode.js';
import { LARGE_FILE } from '../nodes.js';
import { SYSTEM } from '../superblock.js';
import { checkDirectory } from './directory.js';
import { checkExtraSpace } from './xattr.js';

const EXT4_FLAGS = FLAG.encrypt | FLAG.extents | FLAG.inline_data | FLAG.casefold;

/** One i-node under check. */
export class Examined {
  readonly base: number;
  readonly bytes: Uint8Array;

  constructor(
    readonly fs: Ext2,
    readonly node: NodeId,
    readonly report: Report,
  ) {
    this.base = fs.groups.offsetOfNode(node);
    this.bytes = fs.disk.view(this.base, fs.geometry.nodeSize);
  }

  /** Reports a field with another value. `because` ends the sentence "FIELD is VALUE, but …". */
  expect(
    field: Field<number>,
    expected: number,
    because: string,
    code: FindingCode = 'node-invalid',
    evidence?: Evidence,
  ): void {
    if (field.get(this.bytes) === expected) return;
    const place = { store: this.fs.disk, base: this.base, field };
    expectField(this.report, code, place, expected, because, evidence);
  }
}

/** `blocks` counts all that the node owns. */
export function checkNode(
  fs: Ext2,
  node: NodeId,
  place: Place,
  report: Report,
  blocks: number,
): void {
  if (fs.nodes.digest?.isPlainFile(node)) return;
  const subject = new Examined(fs, node, report);
  const type = fs.nodes.typeOf(node) ?? 'file';
  checkMode(subject, type);
  checkFields(subject, type, blocks);
  checkUnusedFields(subject);
  if (type === 'file') checkFileSize(subject, blocks);
  else if (type === 'dir') checkDirectory(subject, place);
  else if (type === 'symlink') checkLink(subject);
  else {
    subject.expect(INODE.i_size, 0, 'a special file has no content', 'size-mismatch');
    subject.expect(INODE.i_size_high, 0, 'a special file has no content', 'size-mismatch');
  }
}

function setType({ fs, base }: Examined, type: NodeType): void {
  const permissions = INODE.i_mode.read(fs.disk, base) & PERMISSIONS;
  INODE.i_mode.write(fs.disk, base, TYPE_CODES[type].mode | permissions);
}

function checkMode(subject: Examined, type: NodeType): void {
  const mode = INODE.i_mode.get(subject.bytes);
  const stated = typeOfMode(mode);
  if (stated === type) return;
  const says = stated ? `says ${stated}, but the content is that of a ${type}` : 'has no type';
  subject.report('type-invalid', `i_mode 0${mode.toString(8)} ${says}`, {
    offset: subject.base + INODE.i_mode.offset,
    // The guess rests on the size and the pointers, so it is stored before they are mended.
    stage: 'reserve',
    fix: () => setType(subject, type),
  });
}

/** The fields that matter in every i-node, the reserved ones included. */
export function checkFields(subject: Examined, type: NodeType | undefined, blocks: number): void {
  const { fs, bytes } = subject;
  const { geometry } = fs;
  const sectors = blocks * geometry.sectorsPerBlock;
  if (INODE.i_blocks.get(bytes) !== sectors) {
    const because = `it owns ${plural(blocks, 'block')}, which is ${sectors} sectors`;
    subject.expect(INODE.i_blocks, sectors, because, 'free-count');
  }
  if (INODE.i_flags.get(bytes) !== 0) checkFlags(subject, type);
}

function checkUnusedFields(subject: Examined): void {
  const { geometry } = subject.fs;
  // On the orphan list, i_dtime is the link to the next i-node.
  if (geometry.superblock.s_last_orphan === 0) subject.expect(INODE.i_dtime, 0, 'it is in use');
  subject.expect(INODE.i_faddr, 0, 'ext2 has no fragments');
  if (geometry.superblock.s_creator_os !== SYSTEM.Hurd) {
    subject.expect(INODE.l_i_blocks_hi, 0, 'only ext4 uses it');
    subject.expect(INODE.l_i_file_acl_high, 0, 'only ext4 uses it');
  }
  if (geometry.nodeSize > SMALL_INODE.size) checkExtraSpace(subject);
}

function checkFlags({ fs, base, bytes, report }: Examined, type: NodeType | undefined): void {
  const { disk, geometry } = fs;
  let forbidden = EXT4_FLAGS;
  if (!geometry.has('imagic_inodes')) forbidden |= FLAG.imagic;
  if (type !== 'dir' || !geometry.has('dir_index')) forbidden |= FLAG.index;
  if (type !== 'dir' && type !== 'file') forbidden |= FLAG.immutable | FLAG.append;
  const wrong = INODE.i_flags.get(bytes) & forbidden;
  if (wrong === 0) return;
  const names = namesIn(wrong, FLAG).join(', ');
  report('node-invalid', `i_flags has ${names}, which this i-node cannot have on this volume`, {
    offset: base + INODE.i_flags.offset,
    repair: 'Clear those flags',
    fix: () => INODE.i_flags.write(disk, base, INODE.i_flags.read(disk, base) & ~wrong),
  });
}

/** Whether the node's first `count` direct pointers are set. */
function startsFull(inode: Uint8Array, count: number): boolean {
  let slot = 0;
  while (slot < DIRECT_POINTERS && slot < count && u32.get(inode, pointerAt(0, slot)) !== 0) slot++;
  return slot === count;
}

/** A file may end in a hole, so its size is only wrong if it is impossible or hides blocks. */
export function checkFileSize({ fs, node, base, bytes, report }: Examined, blocks: number): void {
  const { nodes, geometry } = fs;
  const { blockSize } = geometry;
  const size = nodes.storedSizeAt(base);
  const needed = Math.ceil(size / blockSize);
  if (blocks === needed && startsFull(bytes, needed)) return;
  const end = nodes.mapping.endOf(node);
  const evidence = {
    offset: base + INODE.i_size.offset,
    repair: 'Set the size to the end of its last block',
    fix: () => nodes.setSize(node, end * blockSize),
  };
  if (size > nodes.largestSize) {
    report('size-mismatch', `its size of ${size} bytes is more than a file can hold`, evidence);
  } else if (end > needed) {
    const message = `its size of ${plural(size, 'byte')} takes ${plural(needed, 'block')}, but it maps ${end}`;
    // A writer may map the next block before it raises the size.
    if (size !== (end - 1) * blockSize) report('size-mismatch', message, evidence);
    else report('block-surplus', message, evidence);
  } else if (size >= LARGE_FILE && !geometry.has('large_file')) {
    report('node-invalid', `it has ${size} bytes, but the volume lacks the large_file feature`, {
      offset: evidence.offset,
      repair: 'Turn the feature on',
      fix: () => nodes.allowLargeFiles(),
    });
  }
}

function checkLink(subject: Examined): void {
  const { fs, node, base, bytes, report } = subject;
  const { disk, nodes, geometry } = fs;
  const size = nodes.storedSizeAt(base);
  const text = nodes.linkText(node);
  const isShort = nodes.isShortLink(base);
  const fits = text.length > 0 && text.length < (isShort ? POINTER_BYTES : geometry.blockSize);
  const hasMore =
    !isShort && INODE.i_block.get(bytes).some((block, slot) => slot > 0 && block !== 0);
  if (fits && size === text.length && !hasMore && isShort === size < POINTER_BYTES) return;
  const offset = base + INODE.i_size.offset;
  const clear = (): void => {
    if (!isShort) nodes.mapping.tree.truncate(node, 0);
    disk.fill(pointerAt(base, 0), POINTER_BYTES, 0);
  };
  if (fits && (!hasMore || size === text.length)) {
    const where = isShort ? 'in the i-node' : hasMore ? 'in the first of its blocks' : 'in a block';
    const has = `the link's target has ${plural(text.length, 'byte')} ${where}`;
    report('size-mismatch', `${has}, but its size is ${size}`, {
      offset,
      repair: 'Store the target anew, with its true size',
      fix: () => {
        clear();
        nodes.writeTarget(node, text);
      },
    });
    return;
  }
  report('type-invalid', 'it is marked as a link, but holds no target', {
    offset,
    repair: 'Make it a plain file',
    fix: () => {
      if (isShort) clear();
      nodes.setSize(node, Math.min(size, nodes.mapping.endOf(node) * geometry.blockSize));
      setType(subject, 'file');
    },
  });
}
