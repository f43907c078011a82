/*
 * The checks that only ext2 needs. The engine hands over each i-node in use, and then the volume;
 * it judges sharing, link counts and the bitmaps itself. This file has the superblock, the orphan
 * list and the free i-nodes.
 */
import {
  type Checks,
  type NodeId,
  type Place,
  type Report,
  ignoreFaults,
  isZero,
  plural,
} from '../../../parts/index.js';
import { Ext2 } from '../file-system.js';
import { Ext2Geometry } from '../geometry.js';
import { Inode } from '../inode-table.js';
import { USUAL_EXTRA_ISIZE } from '../inode.js';
import {
  COMPAT,
  GOOD_OLD_INODE_SIZE,
  STATE,
  type Superblock,
  featuresOf,
  superblockAt,
} from '../superblock.js';
import { checkXattrBlock, checkXattrPointer } from '../xattr.js';
import { checkDirectory, checkLostAndFound } from './directory.js';
import { checkBackups, checkGroups } from './groups.js';
import { checkInode } from './inode.js';
import { checkReservedInodes } from './reserved.js';

export class Ext2Checks implements Checks {
  /** For each group, how many directories it holds. */
  private readonly directories: number[];
  /** For each attribute block, the i-nodes that point at it. */
  private readonly sharers = new Map<number, NodeId[]>();

  constructor(private readonly fs: Ext2) {
    this.directories = fs.groups.layouts.map(() => 0);
  }

  node(node: NodeId, { type, parent }: Place, report: Report, blocks: number): void {
    const { fs } = this;
    const inode = fs.inodes.read(node);
    if (inode.i_file_acl !== 0) this.noteSharer(node, inode.i_file_acl);
    checkInode(fs, inode, type, blocks, report);
    if (type !== 'dir') return;
    const group = fs.geometry.groupOfInode(node);
    this.directories[group] = (this.directories[group] ?? 0) + 1;
    checkDirectory(fs, inode, parent, report);
  }

  volume(report: Report, isLive: Uint8Array): void {
    const { fs } = this;
    checkSettings(fs, report);
    checkFeatures(fs, report);
    checkReservedInodes(fs, report);
    const orphans = checkOrphanList(fs, report);
    for (let node = fs.geometry.firstOrdinary; node < isLive.length; node++) {
      if (isLive[node] || !fs.groups.hasInode(node) || orphans.has(node)) continue;
      checkFreeInode(fs, fs.inodes.read(node), report);
    }
    const lowest = (nodes: NodeId[]): NodeId => nodes.reduce((a, b) => Math.min(a, b));
    const sharers = [...this.sharers].map(([block, nodes]) => ({
      block,
      nodes,
      first: lowest(nodes),
    }));
    for (const { block, nodes } of sharers.sort((a, b) => a.first - b.first))
      checkXattrBlock(fs, block, nodes, report);
    checkLostAndFound(fs, report);
    checkGroups(fs, this.directories, report);
    checkBackups(fs, report);
    checkState(fs, report);
  }

  isClean(): boolean {
    const { disk, geometry, nodes, root } = this.fs;
    const isWhole = geometry.end * geometry.blockSize <= disk.size && nodes.typeOf(root) === 'dir';
    return geometry.superblock.s_state === STATE.clean && !geometry.hasOrphans && isWhole;
  }

  private noteSharer(node: NodeId, block: number): void {
    if (!checkXattrPointer(this.fs, node, ignoreFaults)) return;
    if (!this.sharers.has(block)) this.sharers.set(block, []);
    this.sharers.get(block)?.push(node);
  }
}

/** The superblock's fields that locate nothing. */
function checkSettings({ geometry, superblock }: Ext2, report: Report): void {
  const { end, inodeSize } = geometry;
  if (superblock.read('s_r_blocks_count') > end / 2) {
    superblock.expect(
      report,
      'geometry-invalid',
      's_r_blocks_count',
      0,
      `the volume has ${end} blocks`,
    );
  }
  if (inodeSize === GOOD_OLD_INODE_SIZE) return;
  for (const name of ['s_min_extra_isize', 's_want_extra_isize'] as const) {
    if (geometry.isExtraSize(superblock.read(name))) continue;
    const because = `an i-node has ${inodeSize} bytes`;
    superblock.expect(report, 'geometry-invalid', name, USUAL_EXTRA_ISIZE, because);
  }
}

/** Fields that a feature calls for, and features that the revision does. */
function checkFeatures(fs: Ext2, report: Report): void {
  const { disk, geometry } = fs;
  const { superblock } = geometry;
  const mend = (message: string, at: keyof Superblock, values: Partial<Superblock>) => {
    report('geometry-invalid', message, {
      offset: fs.superblock.offsetOf(at),
      fix: () => superblockAt(disk).update(values),
    });
  };
  if (superblock.s_rev_level === 0 && featuresOf(superblock).length > 0) {
    mend('the volume has features, which revision 0 cannot', 's_rev_level', geometry.asRevision1());
  }
  const { s_reserved_gdt_blocks, s_journal_inum, s_journal_dev, s_journal_uuid } = superblock;
  if (s_reserved_gdt_blocks > 0 && !geometry.has('resize_inode')) {
    const message = `s_reserved_gdt_blocks is ${s_reserved_gdt_blocks} without the resize_inode feature`;
    mend(message, 's_reserved_gdt_blocks', {
      s_feature_compat: superblock.s_feature_compat | COMPAT.resize_inode,
    });
  }
  const namesJournal = s_journal_inum !== 0 || s_journal_dev !== 0 || !isZero(s_journal_uuid);
  if (namesJournal && !geometry.has('has_journal')) {
    mend('the superblock names a journal without the has_journal feature', 's_journal_inum', {
      s_journal_inum: 0,
      s_journal_dev: 0,
      s_journal_uuid: new Uint8Array(s_journal_uuid.length),
    });
  }
}

function checkState({ disk, geometry, superblock }: Ext2, report: Report): void {
  const state = geometry.superblock.s_state & (STATE.clean | STATE.errors);
  if (state === STATE.clean) return;
  const fault =
    state & STATE.errors ? 'the kernel found errors in it' : 'it was not unmounted cleanly';
  report('not-unmounted', `the superblock says that ${fault}`, {
    severity: 'warning',
    offset: superblock.offsetOf('s_state'),
    fix: () => superblockAt(disk).update({ s_state: STATE.clean }),
  });
}

/** A free i-node was never used, or looks deleted. */
function checkFreeInode(fs: Ext2, inode: Inode, report: Report): void {
  if (inode.i_links_count > 0) reportFreeInode(fs, inode, 'has a link count', report);
  else if (inode.i_dtime === 0) {
    if (inode.i_mode !== 0) reportFreeInode(fs, inode, 'has no deletion time', report);
  } else if (isOrphanLink(fs.geometry, inode.i_dtime)) {
    reportFreeInode(fs, inode, 'is still chained to an orphan list', report);
  }
}

/** With a clock near 1970, a small deletion time is just that. */
function isOrphanLink({ inodeCount, superblock }: Ext2Geometry, dtime: number): boolean {
  const isEarly = (time: number): boolean => time > 0 && time < inodeCount;
  return (
    isEarly(dtime) &&
    ![superblock.s_wtime, superblock.s_mtime, superblock.s_mkfs_time].some(isEarly)
  );
}

function reportFreeInode(
  { inodes }: Ext2,
  { node, offset }: Inode,
  flaw: string,
  report: Report,
): void {
  report('node-invalid', `i-node ${node} is free, but ${flaw}`, {
    offset,
    repair: 'Clear the i-node',
    fix: () => inodes.clear(node),
  });
}

/**
 * The kernel lists the files that were deleted while open, or were being cut short, so that the
 * work can be finished after a crash. Returns the i-nodes on that list.
 */
function checkOrphanList(fs: Ext2, report: Report): Set<NodeId> {
  const { disk, geometry, inodes } = fs;
  const listed = new Set<NodeId>();
  const head = geometry.superblock.s_last_orphan;
  if (head === 0) return listed;
  for (let node = head; inodes.isOrdinary(node) && !listed.has(node);) {
    listed.add(node);
    node = inodes.read(node).i_dtime;
  }
  const message =
    listed.size > 0
      ? `the orphan list holds ${plural(listed.size, 'unfinished deletion')} or truncation, from i-node ${head}`
      : `the orphan list starts at i-node ${head}, which no file can have`;
  report('orphan-pending', message, {
    offset: fs.superblock.offsetOf('s_last_orphan'),
    fix: () => {
      for (const node of listed) finishOrphan(fs, node);
      superblockAt(disk).update({ s_last_orphan: 0 });
    },
  });
  return listed;
}

/** What a deleted one owned is left to be freed as a leak, once nothing else can need it. */
function finishOrphan({ geometry, inodes, maps, nodes }: Ext2, node: NodeId): void {
  if (inodes.read(node).i_links_count === 0) {
    inodes.clear(node);
    return;
  }
  inodes.at(node).update({ i_dtime: 0 });
  if (nodes.typeOf(node) !== 'file') return;
  maps.truncate(node, Math.ceil(nodes.sizeOf(node) / geometry.blockSize));
}
