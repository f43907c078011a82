/* What each i-node in use must hold. A check calls this for every file, so what reports is kept apart. */
import {
  type Evidence,
  type NodeId,
  type NodeType,
  type Report,
  plural,
} from '../../../parts/index.js';
import { Ext2 } from '../file-system.js';
import { guessFastLink } from '../guess.js';
import { Inode } from '../inode-table.js';
import {
  FLAG,
  INODE,
  I_BLOCK_BYTES,
  LARGE_FILE,
  PERMISSIONS,
  TYPE_CODES,
  USUAL_EXTRA_ISIZE,
} from '../inode.js';
import { namesIn } from '../structure.js';
import { GOOD_OLD_INODE_SIZE } from '../superblock.js';
import { checkXattrsInInode } from '../xattr.js';

const EXT4_FLAGS = FLAG.encrypt | FLAG.extents | FLAG.inline_data | FLAG.casefold;

/** `blocks` counts all that the node owns. */
export function checkInode(
  fs: Ext2,
  inode: Inode,
  type: NodeType,
  blocks: number,
  report: Report,
): void {
  if (inode.type !== type) reportMode(fs, inode, type, report);
  checkCommonFields(fs, inode, type, blocks, report);
  checkUnusedFields(fs, inode, report);
  if (fs.geometry.inodeSize > GOOD_OLD_INODE_SIZE) checkExtraSpace(fs, inode, report);
  if (type === 'file') checkFileSize(fs, inode, report);
  else if (type === 'symlink') checkLink(fs, inode, report);
  else if (type !== 'dir') {
    inode.expect(report, INODE.i_size, 0, 'a special file has no content', 'size-mismatch');
    inode.expect(report, INODE.i_size_high, 0, 'a special file has no content', 'size-mismatch');
  }
}

function setType({ inodes }: Ext2, node: NodeId, type: NodeType): void {
  const i_mode = TYPE_CODES[type].mode | (inodes.read(node).i_mode & PERMISSIONS);
  inodes.at(node).update({ i_mode });
}

function reportMode(fs: Ext2, inode: Inode, type: NodeType, report: Report): void {
  const { node, i_mode, type: stated } = inode;
  const says = stated ? `says ${stated}, but the content is that of a ${type}` : 'has no type';
  report('type-invalid', `i_mode 0${i_mode.toString(8)} ${says}`, {
    offset: inode.offset + INODE.i_mode.offset,
    // The guess rests on the size and the block map, so it is stored before they are mended.
    stage: 'reserve',
    fix: () => setType(fs, node, type),
  });
}

/** The fields that matter in every i-node, the reserved ones included. */
export function checkCommonFields(
  fs: Ext2,
  inode: Inode,
  type: NodeType,
  blocks: number,
  report: Report,
): void {
  const sectors = blocks * fs.maps.sectorsPerBlock;
  if (inode.i_blocks !== sectors) {
    const because = `it owns ${plural(blocks, 'block')}, which is ${sectors} sectors`;
    inode.expect(report, INODE.i_blocks, sectors, because, 'free-count');
  }
  if (inode.i_flags !== 0) checkFlags(fs, inode, type, report);
}

function checkFlags(
  { geometry, inodes }: Ext2,
  inode: Inode,
  type: NodeType,
  report: Report,
): void {
  let forbidden = EXT4_FLAGS;
  if (!geometry.has('imagic_inodes')) forbidden |= FLAG.imagic;
  if (type !== 'dir' || !geometry.has('dir_index')) forbidden |= FLAG.index;
  if (type !== 'dir' && type !== 'file') forbidden |= FLAG.immutable | FLAG.append;
  const wrong = inode.i_flags & forbidden;
  if (wrong === 0) return;
  const names = namesIn(wrong, FLAG).join(', ');
  const stored = inodes.at(inode.node);
  report('node-invalid', `i_flags has ${names}, which this i-node cannot have on this volume`, {
    offset: stored.offsetOf('i_flags'),
    repair: 'Clear those flags',
    fix: () => stored.update({ i_flags: stored.read('i_flags') & ~wrong }),
  });
}

function checkUnusedFields({ geometry }: Ext2, inode: Inode, report: Report): void {
  // On the orphan list, i_dtime is the link to the next i-node.
  if (inode.i_dtime && !geometry.hasOrphans) inode.expect(report, INODE.i_dtime, 0, 'it is in use');
  if (inode.i_faddr) inode.expect(report, INODE.i_faddr, 0, 'ext2 has no fragments');
  if (geometry.isHurd) return;
  if (inode.l_i_blocks_hi) inode.expect(report, INODE.l_i_blocks_hi, 0, 'only ext4 uses it');
  if (inode.l_i_file_acl_high)
    inode.expect(report, INODE.l_i_file_acl_high, 0, 'only ext4 uses it');
}

/** The part of a large i-node past its first 128 bytes: more fields, then attributes. */
function checkExtraSpace(fs: Ext2, inode: Inode, report: Report): void {
  const extra = inode.view.getUint16(inode.at + INODE.i_extra_isize.offset, true);
  if (fs.geometry.isExtraSize(extra))
    checkXattrsInInode(fs, inode, GOOD_OLD_INODE_SIZE + extra, report);
  else inode.expect(report, INODE.i_extra_isize, USUAL_EXTRA_ISIZE, 'that does not fit the i-node');
}

/** A file may end in a hole, so its size is only wrong if it is impossible or hides blocks. */
export function checkFileSize(fs: Ext2, { node, size }: Inode, report: Report): void {
  const { geometry, maps } = fs;
  const { blockSize } = geometry;
  const needed = Math.ceil(size / blockSize);
  const end = maps.endOf(node);
  if (size > maps.maxSize) {
    report(
      'size-mismatch',
      `its size of ${size} bytes is more than a file can hold`,
      resizing(fs, node, end),
    );
  } else if (end > needed) {
    const message = `its size of ${plural(size, 'byte')} takes ${plural(needed, 'block')}, but it maps ${end}`;
    // A writer may map the next block before it raises the size.
    const code = size === (end - 1) * blockSize ? 'block-surplus' : 'size-mismatch';
    report(code, message, resizing(fs, node, end));
  } else if (size >= LARGE_FILE && !geometry.has('large_file'))
    reportLargeFile(fs, node, size, report);
}

function resizing({ geometry, inodes, nodes }: Ext2, node: NodeId, blocks: number): Evidence {
  return {
    offset: inodes.at(node).offsetOf('i_size'),
    repair: 'Set the size to the end of its last block',
    fix: () => nodes.setSize(node, blocks * geometry.blockSize),
  };
}

function reportLargeFile(
  { inodes, nodes }: Ext2,
  node: NodeId,
  size: number,
  report: Report,
): void {
  report('node-invalid', `it has ${size} bytes, but the volume lacks the large_file feature`, {
    offset: inodes.at(node).offsetOf('i_size'),
    repair: 'Turn the feature on',
    fix: () => nodes.allowLargeFiles(),
  });
}

function checkLink(fs: Ext2, inode: Inode, report: Report): void {
  const { geometry, inodes, maps, nodes } = fs;
  const { node, size } = inode;
  const text = nodes.linkText(inode);
  const isFast = guessFastLink(maps, inode);
  const fits = text.length > 0 && text.length < (isFast ? I_BLOCK_BYTES : geometry.blockSize);
  const hasMore = !isFast && maps.mapsFrom(inode, 1);
  if (fits && size === text.length && !hasMore && isFast === size < I_BLOCK_BYTES) return;
  const stored = inodes.at(node);
  const offset = stored.offsetOf('i_size');
  const clear = (): void => {
    if (!isFast) maps.truncate(node, 0);
    stored.write(stored.offsetOf('i_block'), new Uint8Array(I_BLOCK_BYTES));
  };
  if (fits && (!hasMore || size === text.length)) {
    const where = isFast ? 'in the i-node' : hasMore ? 'in the first of its blocks' : 'in a block';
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
      if (isFast) clear();
      nodes.setSize(node, Math.min(size, maps.endOf(node) * geometry.blockSize));
      setType(fs, node, 'file');
    },
  });
}
