import { isZero } from '../../../base/bytes.js';
import { type Report, ignoreFaults } from '../../../findings/finding.js';
import type { NodeId } from '../../../parts/node.js';
import { field, record } from '../../../record/record.js';
import { integer } from '../../../record/types.js';
import { COMPAT } from '../features.js';
import type { Ext2 } from '../file-system.js';
import { INODE, POINTER_BYTES, RESERVED, pointerAt, typeOfMode } from '../inode.js';
import { resizeBlockOf } from '../reserved.js';
import { resizeFlaw, writeResizeNode } from '../resize.js';
import { SUPERBLOCK, SUPERBLOCK_OFFSET } from '../superblock.js';
import { Examined, checkFields, checkFileSize } from './node.js';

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
    const about: Report = (code, message, evidence) =>
      report(code, `<${job}>: ${message}`, evidence);
    const subject = new Examined(fs, node, about);
    if (node === RESERVED.badBlocks) checkBadBlockNode(subject);
    else if (node === RESERVED.resize) checkResizeNode(subject);
    else if (node === RESERVED.journal && geometry.has('has_journal')) checkJournal(subject);
    else checkSpareNode(subject);
  }
}

function wipe({ fs, base }: Examined): void {
  fs.disk.fill(base, fs.geometry.nodeSize, 0);
}

function countBlocks({ fs, node }: Examined): number {
  let blocks = 0;
  fs.nodes.storageOf(node).map.walk(node, (_start, count) => (blocks += count), ignoreFaults);
  return blocks;
}

function checkBadBlockNode(subject: Examined): void {
  const { i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags } = INODE;
  for (const unused of [i_mode, i_uid, i_gid, i_links_count, i_file_acl, i_flags]) {
    subject.expect(unused, 0, 'it is only a list of blocks');
  }
}

/** Only a boot loader and quota tables may live in a reserved i-node that has no other job. */
function checkSpareNode(subject: Examined): void {
  const { fs, node, base, bytes, report } = subject;
  const mode = INODE.i_mode.get(bytes);
  const mayBeFile =
    node === RESERVED.bootLoader || (QUOTA_NODES.includes(node) && fs.geometry.has('quota'));
  const isFile = mayBeFile && typeOfMode(mode) === 'file';
  const hasSize = fs.nodes.storedSizeAt(base) > fs.nodes.largestSize;
  const isUsed = node === RESERVED.journal && INODE.i_links_count.get(bytes) > 0;
  if (!isFile && (mode !== 0 || hasSize || isUsed)) {
    report('node-invalid', 'it should be empty, but is not', {
      offset: base,
      repair: 'Clear the i-node',
      stage: 'geometry',
      fix: () => wipe(subject),
    });
    return;
  }
  const blocks = countBlocks(subject);
  checkFields(subject, 'file', blocks);
  if (isFile) checkFileSize(subject, blocks);
}

function checkResizeNode(subject: Examined): void {
  const { fs, base, bytes, report } = subject;
  if (!fs.geometry.has('resize_inode')) {
    const type = typeOfMode(INODE.i_mode.get(bytes));
    const isBlank = INODE.i_mode.get(bytes) === 0 || type === 'file';
    const pointers = pointerAt(0, 0);
    if (isBlank && isZero(bytes, pointers, pointers + POINTER_BYTES))
      checkFields(subject, 'file', 0);
    else {
      report('node-invalid', 'it is in use, but the volume lacks the resize_inode feature', {
        offset: base,
        repair: 'Clear the i-node',
        fix: () => wipe(subject),
      });
    }
    return;
  }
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

function journalFlaw({ fs, node, base, bytes }: Examined): string | undefined {
  const { disk, geometry, groups, nodes } = fs;
  const { blockSize } = geometry;
  const isFile = typeOfMode(INODE.i_mode.get(bytes)) === 'file';
  if (!isFile || INODE.i_links_count.get(bytes) === 0) return 'its i-node is not in use';
  const blocks = nodes.mapping.offsetsOf(node);
  const { length } = blocks;
  const isWhole = length === nodes.mapping.endOf(node) && new Set(blocks).size === length;
  if (!isWhole || length < SHORTEST_JOURNAL || length * blockSize !== nodes.storedSizeAt(base)) {
    return 'its blocks do not match its size';
  }
  if (blocks.some((offset) => groups.touchesMetadata(offset / blockSize))) {
    return "it overlaps the volume's own structures";
  }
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
