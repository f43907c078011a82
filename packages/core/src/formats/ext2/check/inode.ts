/*
 * What each i-node in use must hold, and then those with a fixed job. `checkInode` runs for every
 * file, and a closure costs its function an allocation at each call, so fixes are made elsewhere.
 */
import {
  type Evidence,
  MODE_TYPES,
  type NodeId,
  type NodeType,
  PERMISSIONS,
  type Report,
  field,
  integer,
  isZero,
  plural,
  record,
  u32,
} from '../../../parts/index.js';
import { blocksOf, resizeBlockOf, resizeFlaw, writeResizeInode } from '../block-map.js';
import type { Ext2 } from '../file-system.js';
import { guessFastLink } from '../guess.js';
import type { Inode } from '../inode-table.js';
import { FLAG, INODE, I_BLOCK_BYTES, LARGE_FILE, RESERVED, USUAL_EXTRA_ISIZE } from '../inode.js';
import { Structure, namesIn, prefixed } from '../structure.js';
import { COMPAT, GOOD_OLD_INODE_SIZE, superblockAt } from '../superblock.js';
import { checkXattrsInInode } from '../xattr.js';

const EXT4_FLAGS = FLAG.encrypt | FLAG.extents | FLAG.inline_data | FLAG.casefold;

/** `blocks` counts all that the node owns, and `end` is one past its last logical block. */
export function checkInode(
  fs: Ext2,
  inode: Inode,
  type: NodeType,
  blocks: number,
  end: number,
  report: Report,
): void {
  if (inode.type !== type) reportMode(fs, inode, type, report);
  checkCommonFields(fs, inode, type, blocks, report);
  checkUnusedFields(fs, inode, report);
  if (fs.geometry.inodeSize > GOOD_OLD_INODE_SIZE) checkExtraSpace(fs, inode, report);
  if (type === 'file') checkFileSize(fs, inode, end, report);
  else if (type === 'symlink') checkLink(fs, inode, report);
  else if (type !== 'dir') {
    inode.expect(report, INODE.i_size, 0, 'a special file has no content', 'size-mismatch');
    inode.expect(report, INODE.i_size_high, 0, 'a special file has no content', 'size-mismatch');
  }
}

function setType({ inodes }: Ext2, node: NodeId, type: NodeType): void {
  const i_mode = MODE_TYPES[type] | (inodes.read(node).i_mode & PERMISSIONS);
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
function checkCommonFields(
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

function checkFlags(fs: Ext2, inode: Inode, type: NodeType, report: Report): void {
  const { geometry, inodes } = fs;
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
  const because = 'only ext4 uses it';
  if (inode.l_i_blocks_hi) inode.expect(report, INODE.l_i_blocks_hi, 0, because);
  if (inode.l_i_file_acl_high) inode.expect(report, INODE.l_i_file_acl_high, 0, because);
}

/** The part of a large i-node past its first 128 bytes: more fields, then attributes. */
function checkExtraSpace(fs: Ext2, inode: Inode, report: Report): void {
  const extra = inode.view.getUint16(inode.at + INODE.i_extra_isize.offset, true);
  const end = GOOD_OLD_INODE_SIZE + extra;
  if (fs.geometry.isExtraSize(extra)) checkXattrsInInode(fs, inode, end, report);
  else inode.expect(report, INODE.i_extra_isize, USUAL_EXTRA_ISIZE, 'that does not fit the i-node');
}

/** A file may end in a hole, so its size is only wrong if it is impossible or hides blocks. */
function checkFileSize(fs: Ext2, { node, size }: Inode, end: number, report: Report): void {
  const { geometry, maps } = fs;
  const { blockSize } = geometry;
  const needed = Math.ceil(size / blockSize);
  if (size > maps.maxSize) {
    const message = `its size of ${size} bytes is more than a file can hold`;
    report('size-mismatch', message, resizing(fs, node, end));
  } else if (end > needed) {
    const message = `its size of ${plural(size, 'byte')} takes ${plural(needed, 'block')}, but it maps ${end}`;
    // A writer may map the next block before it raises the size.
    const code = size === (end - 1) * blockSize ? 'block-surplus' : 'size-mismatch';
    report(code, message, resizing(fs, node, end));
  } else if (size >= LARGE_FILE && !geometry.has('large_file')) {
    reportLargeFile(fs, node, size, report);
  }
}

function resizing({ geometry, inodes, nodes }: Ext2, node: NodeId, blocks: number): Evidence {
  return {
    offset: inodes.at(node).offsetOf('i_size'),
    repair: 'Set the size to the end of its last block',
    fix: () => nodes.setSize(node, blocks * geometry.blockSize),
  };
}

function reportLargeFile(fs: Ext2, node: NodeId, size: number, report: Report): void {
  report('node-invalid', `it has ${size} bytes, but the volume lacks the large_file feature`, {
    offset: fs.inodes.at(node).offsetOf('i_size'),
    repair: 'Turn the feature on',
    fix: () => fs.nodes.allowLargeFiles(),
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

const u32be = integer(4, false, true);

const JOURNAL = record('journal_superblock_t', {
  h_magic: field(u32be, 'Marks a block of the journal'),
  h_blocktype: field(u32be, '3 or 4, for the two versions of this record'),
  h_sequence: field(u32be, 'Unused here'),
  s_blocksize: field(u32be, 'Bytes in a block'),
  s_maxlen: field(u32be, 'Blocks in the journal'),
  s_first: field(u32be, 'The first block of the log'),
  s_sequence: field(u32be, 'The first transaction in the log'),
  s_start: field(u32be, 'Where that transaction starts; 0 in an empty log'),
});

const JOURNAL_MAGIC = 0xc03b3998;
const MIN_JOURNAL_BLOCKS = 1024;
const QUOTA_NODES: readonly NodeId[] = [3, 4];

export function checkReservedInodes(fs: Ext2, report: Report): void {
  const { geometry } = fs;
  for (const [node, job] of fs.table.system ?? []) {
    const inode = fs.inodes.read(node);
    const about = prefixed(report, `<${job}>: `);
    if (inode.i_dtime < geometry.inodeCount)
      inode.expect(about, INODE.i_dtime, 0, 'it cannot be on an orphan list');
    if (node === RESERVED.badBlocks) checkBadBlockInode(inode, about);
    else if (node === RESERVED.resize && geometry.has('resize_inode'))
      checkResizeInode(fs, inode, about);
    else if (node === RESERVED.journal && geometry.has('has_journal'))
      checkJournal(fs, inode, about);
    else checkSpareInode(fs, inode, about);
  }
}

function checkAsFile(fs: Ext2, inode: Inode, report: Report): void {
  const owned = blocksOf(fs.nodes.storageOf(inode.node), inode.node);
  checkCommonFields(fs, inode, 'file', owned.length, report);
}

function checkBadBlockInode(inode: Inode, report: Report): void {
  const { i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags } = INODE;
  for (const unused of [i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags]) {
    inode.expect(report, unused, 0, 'it is only a list of blocks');
  }
}

/** Only a boot loader and quota tables may live in a reserved i-node that has no other job. */
function checkSpareInode(fs: Ext2, inode: Inode, report: Report): void {
  const { node, type } = inode;
  const isQuota = QUOTA_NODES.includes(node) && fs.geometry.has('quota');
  if ((node === RESERVED.bootLoader || isQuota) && type === 'file') {
    checkAsFile(fs, inode, report);
    checkFileSize(fs, inode, fs.maps.endOf(node), report);
    return;
  }
  // A resize i-node whose feature was turned off may keep its mode.
  const isFormer = node === RESERVED.resize && type === 'file';
  const looksUnused =
    (isFormer || inode.i_mode + inode.i_links_count === 0) && inode.size <= fs.maps.maxSize;
  if (looksUnused) checkAsFile(fs, inode, report);
  if (looksUnused && isZero(inode.iBlock)) return;
  // Nothing reads past the first word of i_block in an i-node with no type.
  const isHarmless = looksUnused && isZero(inode.iBlock, 0, u32.size) && node !== RESERVED.resize;
  report('node-invalid', 'it has no job on this volume, but is not empty', {
    offset: inode.offset,
    severity: isHarmless ? 'warning' : 'error',
    repair: 'Clear the i-node',
    stage: 'geometry',
    fix: () => fs.inodes.clear(node),
  });
}

function checkResizeInode(fs: Ext2, inode: Inode, report: Report): void {
  const flaw = resizeFlaw(fs);
  if (flaw === undefined) {
    checkCommonFields(fs, inode, 'file', inode.i_blocks / fs.maps.sectorsPerBlock, report);
    inode.expect(report, INODE.i_file_acl, 0, 'it has no attributes');
    return;
  }
  // A wrong pointer may lead to a file's block, so it is let go before anything is copied apart.
  const isHolding = resizeBlockOf(fs) !== undefined;
  report('node-invalid', `it ${flaw}`, {
    offset: inode.offset,
    repair: 'Make the i-node anew',
    stage: isHolding ? 'geometry' : 'links',
    fix: () => {
      if (isHolding) fs.inodes.clear(RESERVED.resize);
      else writeResizeInode(fs);
    },
  });
}

function journalFlaw({ disk, geometry, groups, maps }: Ext2, inode: Inode): string | undefined {
  const { blockSize } = geometry;
  const { node } = inode;
  if (inode.type !== 'file' || inode.i_links_count === 0) return 'its i-node is not in use';
  const { length } = maps.dataBlocksOf(node);
  const first = maps.firstBlockOf(inode) ?? 0;
  if (
    length !== maps.endOf(node) ||
    length < MIN_JOURNAL_BLOCKS ||
    length * blockSize !== inode.size
  ) {
    return 'its blocks do not match its size';
  }
  const owned = blocksOf(maps.storageOf(node), node);
  if (new Set(owned).size < owned.length || owned.some((block) => groups.touchesMetadata(block))) {
    return "it overlaps itself or the volume's own structures";
  }
  const { h_magic, h_blocktype, s_blocksize, s_maxlen } = JOURNAL.read(disk, first * blockSize);
  const isKnown = h_magic === JOURNAL_MAGIC && (h_blocktype === 3 || h_blocktype === 4);
  const fits = s_blocksize === blockSize && s_maxlen <= length;
  return isKnown && fits ? undefined : 'its superblock is damaged';
}

function checkJournal(fs: Ext2, inode: Inode, report: Report): void {
  const { disk, geometry } = fs;
  const { node } = inode;
  const { s_journal_inum, s_journal_uuid, s_feature_compat } = geometry.superblock;
  if (geometry.has('needs_recovery')) {
    const message = 'it needs recovery, so what is read may be stale; replay it with e2fsck';
    report('log-pending', message, {
      offset: fs.superblock.offsetOf('s_feature_incompat'),
      severity: 'error',
    });
    return;
  }
  if (s_journal_inum === 0 && !isZero(s_journal_uuid)) {
    checkSpareInode(fs, inode, report);
    return;
  }
  const flaw =
    s_journal_inum === node ? journalFlaw(fs, inode) : `s_journal_inum is ${s_journal_inum}`;
  if (flaw !== undefined) {
    report('log-invalid', flaw, {
      offset: inode.offset,
      repair: 'Remove the journal, which leaves plain ext2; tune2fs -j adds a new one',
      fix: () => {
        fs.inodes.clear(node);
        superblockAt(disk).update({ s_feature_compat: s_feature_compat & ~COMPAT.has_journal });
      },
    });
    return;
  }
  checkAsFile(fs, inode, report);
  const journal = new Structure(
    disk,
    JOURNAL,
    (fs.maps.firstBlockOf(inode) ?? 0) * geometry.blockSize,
  );
  if (journal.read('s_start') === 0) return;
  report('log-invalid', 'it holds transactions, though the volume says that it needs no recovery', {
    offset: journal.offsetOf('s_start'),
    fix: () => journal.update({ s_start: 0 }),
  });
}
