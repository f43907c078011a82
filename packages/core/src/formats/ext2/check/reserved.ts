import { type NodeId, type Report, field, integer, isZero, record } from '../../../parts/index.js';
import { COMPAT } from '../features.js';
import type { Ext2 } from '../file-system.js';
import { INODE, RESERVED, SMALL_INODE, typeOfMode } from '../inode.js';
import { blocksOf } from '../mapping.js';
import { resizeBlockOf } from '../reserved.js';
import { resizeFlaw, writeResizeNode } from '../resize.js';
import { SUPERBLOCK, SUPERBLOCK_OFFSET } from '../superblock.js';
import { Examined, checkFields, checkFileSize } from './node.js';
import { prefixed } from './prefixed.js';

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
const SHORTEST_JOURNAL = 1024;
const QUOTA_NODES: readonly NodeId[] = [3, 4];

export function checkReservedNodes(fs: Ext2, report: Report): void {
  const { geometry } = fs;
  for (const [node, job] of fs.table.system ?? []) {
    const subject = new Examined(fs, node, prefixed(report, `<${job}>: `));
    if (INODE.i_dtime.get(subject.bytes) < geometry.nodeCount) {
      subject.expect(INODE.i_dtime, 0, 'it cannot be on an orphan list');
    }
    if (node === RESERVED.badBlocks) checkBadBlockNode(subject);
    else if (node === RESERVED.resize && geometry.has('resize_inode')) checkResizeNode(subject);
    else if (node === RESERVED.journal && geometry.has('has_journal')) checkJournal(subject);
    else checkSpareNode(subject);
  }
}

function wipe({ fs, base }: Examined): void {
  fs.disk.fill(base, fs.geometry.nodeSize, 0);
}

function countBlocks({ fs, node }: Examined): number {
  return blocksOf(fs.nodes.storageOf(node).map, node).length;
}

function checkBadBlockNode(subject: Examined): void {
  const { i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags } = INODE;
  for (const unused of [i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags]) {
    subject.expect(unused, 0, 'it is only a list of blocks');
  }
}

/** Only a boot loader and quota tables may live in a reserved i-node that has no other job. */
function checkSpareNode(subject: Examined): void {
  const { fs, node, base, report } = subject;
  const { i_mode, i_links_count, i_block } = SMALL_INODE.read(fs.disk, base);
  const isQuota = QUOTA_NODES.includes(node) && fs.geometry.has('quota');
  if ((node === RESERVED.bootLoader || isQuota) && typeOfMode(i_mode) === 'file') {
    const blocks = countBlocks(subject);
    checkFields(subject, 'file', blocks);
    checkFileSize(subject, blocks);
    return;
  }
  // A resize i-node whose feature was turned off may keep its mode.
  const isFormer = node === RESERVED.resize && typeOfMode(i_mode) === 'file';
  const looksUnused =
    (isFormer || i_mode + i_links_count === 0) &&
    fs.nodes.storedSizeAt(base) <= fs.nodes.largestSize;
  if (looksUnused) checkFields(subject, 'file', countBlocks(subject));
  if (looksUnused && i_block.every((block) => block === 0)) return;
  // Nothing follows the later pointers of an i-node with no type.
  const isHarmless = looksUnused && i_block[0] === 0 && node !== RESERVED.resize;
  report('node-invalid', 'it has no job on this volume, but is not empty', {
    offset: base,
    severity: isHarmless ? 'warning' : 'error',
    repair: 'Clear the i-node',
    stage: 'geometry',
    fix: () => wipe(subject),
  });
}

function checkResizeNode(subject: Examined): void {
  const { fs, base, bytes, report } = subject;
  const flaw = resizeFlaw(fs);
  if (flaw === undefined) {
    checkFields(subject, 'file', INODE.i_blocks.get(bytes) / fs.geometry.sectorsPerBlock);
    subject.expect(INODE.i_file_acl, 0, 'it has no attributes');
    return;
  }
  // A wrong pointer may lead to a file's block, so it is let go before anything is copied apart.
  const isHolding = resizeBlockOf(fs) !== undefined;
  report('node-invalid', `it ${flaw}`, {
    offset: base,
    repair: 'Make the i-node anew',
    stage: isHolding ? 'geometry' : 'links',
    fix: () => {
      if (isHolding) wipe(subject);
      else writeResizeNode(fs);
    },
  });
}

function overlapsAnything({ groups, nodes }: Ext2, node: NodeId): boolean {
  const owned = blocksOf(nodes.mapping.tree, node);
  return new Set(owned).size < owned.length || owned.some((block) => groups.touchesMetadata(block));
}

function journalFlaw({ fs, node, base, bytes }: Examined): string | undefined {
  const { disk, geometry, nodes } = fs;
  const { blockSize } = geometry;
  const isFile = typeOfMode(INODE.i_mode.get(bytes)) === 'file';
  if (!isFile || INODE.i_links_count.get(bytes) === 0) return 'its i-node is not in use';
  const blocks = nodes.mapping.offsetsOf(node);
  const { length } = blocks;
  const isWhole = length === nodes.mapping.endOf(node);
  if (!isWhole || length < SHORTEST_JOURNAL || length * blockSize !== nodes.storedSizeAt(base)) {
    return 'its blocks do not match its size';
  }
  if (overlapsAnything(fs, node)) return "it overlaps itself or the volume's own structures";
  const { h_magic, h_blocktype, s_blocksize, s_maxlen } = JOURNAL.read(disk, blocks[0] ?? 0);
  const isKnown = h_magic === JOURNAL_MAGIC && (h_blocktype === 3 || h_blocktype === 4);
  const fits = s_blocksize === blockSize && s_maxlen <= length;
  return isKnown && fits ? undefined : 'its superblock is damaged';
}

function checkJournal(subject: Examined): void {
  const { fs, node, base, report } = subject;
  const { disk, geometry } = fs;
  const { s_journal_inum, s_journal_uuid, s_feature_compat } = geometry.superblock;
  if (geometry.has('needs_recovery')) {
    report(
      'log-pending',
      'it needs recovery, so what is read may be stale; replay it with e2fsck',
      {
        offset: fs.superblockOffset + SUPERBLOCK.fields.s_feature_incompat.offset,
        severity: 'error',
      },
    );
    return;
  }
  if (s_journal_inum === 0 && !isZero(s_journal_uuid)) {
    checkSpareNode(subject);
    return;
  }
  const flaw =
    s_journal_inum === node ? journalFlaw(subject) : `s_journal_inum is ${s_journal_inum}`;
  if (flaw !== undefined) {
    report('log-invalid', flaw, {
      offset: base,
      repair: 'Remove the journal, which leaves plain ext2; tune2fs -j adds a new one',
      fix: () => {
        wipe(subject);
        SUPERBLOCK.write(disk, SUPERBLOCK_OFFSET, {
          s_feature_compat: s_feature_compat & ~COMPAT.has_journal,
        });
      },
    });
    return;
  }
  checkFields(subject, 'file', countBlocks(subject));
  const [start = 0] = fs.nodes.mapping.offsetsOf(node);
  const { s_start } = JOURNAL.fields;
  if (s_start.read(disk, start) === 0) return;
  report('log-invalid', 'it holds transactions, though the volume says that it needs no recovery', {
    offset: start + s_start.offset,
    fix: () => s_start.write(disk, start, 0),
  });
}
