/* The i-nodes with a fixed job: the list of bad blocks, the resize i-node and the journal. */
import {
  type NodeId,
  type Report,
  field,
  integer,
  isZero,
  record,
  u32,
} from '../../../parts/index.js';
import { blocksOf, resizeBlockOf, resizeFlaw, writeResizeInode } from '../block-map.js';
import { Ext2 } from '../file-system.js';
import { Inode } from '../inode-table.js';
import { INODE, RESERVED } from '../inode.js';
import { Structure, prefixed } from '../structure.js';
import { COMPAT, superblockAt } from '../superblock.js';
import { checkCommonFields, checkFileSize } from './inode.js';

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
    checkFileSize(fs, inode, report);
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
