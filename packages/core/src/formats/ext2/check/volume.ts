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
  type Sieve,
  ignoreFaults,
  isZero,
  plural,
} from '../../../parts/index.js';
import type { Ext2 } from '../file-system.js';
import type { Ext2Geometry } from '../geometry.js';
import type { Inode } from '../inode-table.js';
import { FILE_TYPES, RESERVED, USUAL_EXTRA_ISIZE } from '../inode.js';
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
import { checkInode, checkReservedInodes } from './inode.js';

export class Ext2Checks implements Checks {
  /** For each group, how many directories it holds. */
  private readonly directories: number[];
  /** For each attribute block, the i-nodes that point at it. */
  private readonly sharers = new Map<number, NodeId[]>();
  /** The free i-nodes that do not look deleted. */
  private readonly untidy: NodeId[] = [];
  private faults = 0;

  constructor(private readonly fs: Ext2) {
    this.directories = fs.groups.layouts.map(() => 0);
  }

  scanTable(sieve: Sieve): void {
    const { geometry, inodes, maps, nodes } = this.fs;
    const types = new Uint8Array(inodes.limit);
    inodes.scan((inode) => {
      const { node } = inode;
      const type = nodes.typeOf(node);
      if (type === undefined) {
        if (node !== RESERVED.root && inodes.isOrdinary(node) && freeInodeFlaw(geometry, inode))
          this.untidy.push(node);
        return false;
      }
      types[node] = FILE_TYPES[type];
      if (type === 'dir') this.countDirectory(node);
      if (inode.i_file_acl !== 0) this.noteSharer(node, inode.i_file_acl);
      const count = type === 'file' ? this.countIfPlain(inode) : undefined;
      sieve.noteNode(node, maps.firstBlockOf(inode) ?? 0, count);
      // The engine comes back to all the others when it walks the tree.
      return count === undefined;
    });
    nodes.scanned = types;
  }

  node(node: NodeId, { type, parent }: Place, report: Report, blocks: number, end: number): void {
    const { fs } = this;
    const inode = fs.inodes.read(node);
    checkInode(fs, inode, type, blocks, end, report);
    if (type === 'dir') checkDirectory(fs, inode, parent, report);
  }

  volume(report: Report): void {
    const { fs } = this;
    fs.nodes.scanned = undefined;
    checkSettings(fs, report);
    checkFeatures(fs, report);
    checkReservedInodes(fs, report);
    const orphans = checkOrphanList(fs, report);
    for (const node of this.untidy) if (!orphans.has(node)) reportFreeInode(fs, node, report);
    for (const [block, nodes] of this.sharers) checkXattrBlock(fs, block, nodes, report);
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

  /** The blocks of a file that has one link, one extent and no fault. */
  private countIfPlain(inode: Inode): number | undefined {
    const { fs, faults } = this;
    const count = fs.maps.soleExtentOf(inode);
    const hasExtras = inode.i_file_acl !== 0 || fs.geometry.isHurd;
    if (count === undefined || hasExtras || inode.i_links_count !== 1) return undefined;
    checkInode(fs, inode, 'file', count, count, this.countFault);
    return this.faults === faults ? count : undefined;
  }

  private readonly countFault: Report = () => this.faults++;

  private countDirectory(node: NodeId): void {
    const group = this.fs.geometry.groupOfInode(node);
    this.directories[group] = (this.directories[group] ?? 0) + 1;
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
    const because = `the volume has ${end} blocks`;
    superblock.expect(report, 'geometry-invalid', 's_r_blocks_count', 0, because);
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

/** Why a free i-node that is not blank does not look deleted, if it does not. */
function freeInodeFlaw({ inodeCount, superblock }: Ext2Geometry, inode: Inode): string | undefined {
  if (inode.i_links_count > 0) return 'has a link count';
  if (inode.i_dtime === 0) return 'has no deletion time';
  // With a clock near 1970, a small deletion time is just that.
  const isEarly = (time: number): boolean => time > 0 && time < inodeCount;
  const { s_wtime, s_mtime, s_mkfs_time } = superblock;
  const isChained = isEarly(inode.i_dtime) && ![s_wtime, s_mtime, s_mkfs_time].some(isEarly);
  return isChained ? 'is still chained to an orphan list' : undefined;
}

function reportFreeInode({ geometry, inodes }: Ext2, node: NodeId, report: Report): void {
  const inode = inodes.read(node);
  report('node-invalid', `i-node ${node} is free, but ${freeInodeFlaw(geometry, inode) ?? ''}`, {
    offset: inode.offset,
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
