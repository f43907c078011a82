import {
  array,
  asBlock,
  asChoice,
  asNode,
  asSignature,
  asSize,
  field,
  i16,
  i32,
  record,
  text,
  u16,
  u32,
} from '../../parts/index.js';

export const MAGIC = 0x10203040;
export const ROOT = 1;
export const ADDRESSES = 13;
/** Places in the log header. */
export const LOG_SIZE = 30;

export const Kind = { free: 0, dir: 1, file: 2, device: 3, symlink: 4 } as const;

const counts = {
  size: field(u32, 'Blocks in the image'),
  nblocks: field(u32, 'Data blocks'),
  ninodes: field(u32, 'I-nodes, the unused number 0 included'),
};
const nlog = field(u32, 'Blocks in the log, its header included');
const starts = {
  logstart: field(u32, "The log's header block", asBlock()),
  inodestart: field(u32, 'First block of the i-node table', asBlock()),
  bmapstart: field(u32, 'First block of the bitmap', asBlock()),
};

export const RiscvSuperblock = record('superblock (riscv)', {
  magic: field(u32, 'Marks the superblock', asSignature(MAGIC)),
  ...counts,
  nlog,
  ...starts,
});
export const X86Superblock = record('superblock (x86)', { ...counts, nlog, ...starts });
export const OldSuperblock = record('superblock (old x86; nlog is 0 where there is no log)', {
  ...counts,
  nlog,
});

export const LogHeader = record('log header', {
  n: field(i32, 'Blocks that are committed and not yet installed'),
  block: field(array(i32, LOG_SIZE), 'The home of each log slot; only the first n count'),
});

export const Dinode = record('dinode', {
  type: field(
    i16,
    'Its type',
    asChoice({ 0: 'free', 1: 'directory', 2: 'file', 3: 'device', 4: 'symbolic link' }),
  ),
  major: field(i16, "A device's major number"),
  minor: field(i16, "A device's minor number"),
  nlink: field(i16, 'Entries that name it; for a directory, 1 and its subdirectories'),
  size: field(u32, 'Bytes of content', asSize),
  addrs: field(
    array(u32, ADDRESSES),
    'Direct blocks, then the indirect one (or single and double)',
    asBlock(0),
  ),
});

export const Dirent = record('dirent', {
  inum: field(u16, 'The i-node that it names; 0 in a free slot', asNode(0)),
  name: field(text(14), 'Its name, with no NUL if it has 14 bytes'),
});

/**
 * Nothing in xv6 says that a volume has the double-indirect layout until a large file shows it.
 * So fs-mkfs says it at the end of the superblock's block, which the kernel never reads.
 */
export const LAYOUT_MARK = 'double-indirect';
export const LayoutMark = record('layout mark', {
  layout: field(text(LAYOUT_MARK.length + 1), 'Written by fs-mkfs -O double-indirect'),
});
