/*
 * The checks that only ext2 needs. The engine hands over each i-node in use, and then the volume;
 * it judges sharing, link counts and the bitmaps itself. This file has the superblock, the orphan
 * list, the free i-nodes, the descriptors and the backups.
 */
import {
  type Checks,
  type NodeId,
  type Sieve,
  type Place,
  type Report,
  countFree,
  ignoreFaults,
  isZero,
  plural,
  rangeOf,
  readBytes,
} from '../../../parts/index.js';
import { blocksOf } from '../block-map.js';
import type { Ext2 } from '../file-system.js';
import { type Ext2Geometry, GEOMETRY_FIELDS } from '../geometry.js';
import { type BlockGroups, GROUP_FLAG, TABLES, type Table, storedLayout } from '../groups.js';
import type { Inode } from '../inode-table.js';
import { RESERVED, FILE_TYPES, USUAL_EXTRA_ISIZE } from '../inode.js';
import { prefixed } from '../structure.js';
import {
  COMPAT,
  GOOD_OLD_INODE_SIZE,
  STATE,
  SUPERBLOCK,
  type Superblock,
  featuresOf,
  superblockAt,
} from '../superblock.js';
import { checkXattrBlock, checkXattrPointer } from '../xattr.js';
import { checkDirectory, checkLostAndFound } from './directory.js';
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

const TABLE_NAMES: Readonly<Record<Table, string>> = {
  bg_block_bitmap: 'block bitmap',
  bg_inode_bitmap: 'i-node bitmap',
  bg_inode_table: 'i-node table',
};

/** Reports the descriptors that `guessLayout` had to overrule. */
export function checkLayouts(fs: Ext2, report: Report): void {
  const { groups } = fs;
  let owned: Set<number> | undefined;
  groups.layouts.forEach((layout, group) => {
    const stored = storedLayout(fs, group);
    for (const table of TABLES.filter((each) => stored[each] !== layout[each])) {
      const block = layout[table];
      const said = `group ${group}'s descriptor puts its ${TABLE_NAMES[table]} at block ${stored[table]}`;
      report('geometry-invalid', `${said}, but it belongs at block ${block}`, {
        offset: groups.descriptor(group).offsetOf(table),
        blocks: [rangeOf(block)],
        fix: () => {
          const isInodeTable = table === 'bg_inode_table';
          const home = isInodeTable
            ? block
            : homeForBitmap(fs, group, block, (owned ??= ownedBlocks(fs)));
          groups.descriptor(group).update({ [table]: home });
        },
      });
    }
  });
}

function ownedBlocks({ geometry, nodes, table }: Ext2): Set<number> {
  const owned = new Set<number>();
  for (let node = 1; node <= geometry.inodeCount; node++) {
    if (nodes.typeOf(node) === undefined && !table.system?.has(node)) continue;
    for (const block of blocksOf(nodes.storageOf(node), node)) owned.add(block);
  }
  return owned;
}

/** The likely place of a bitmap, unless rebuilding it there would overwrite a file. */
function homeForBitmap(fs: Ext2, group: number, likely: number, owned: Set<number>): number {
  const { disk, geometry, groups } = fs;
  const { blockSize } = geometry;
  if (!owned.has(likely)) return likely;
  for (let block = geometry.headEndOf(group); block < geometry.endOf(group); block++) {
    if (owned.has(block) || groups.touchesMetadata(block)) continue;
    owned.add(block);
    disk.write(block * blockSize, readBytes(disk, likely * blockSize, blockSize));
    return block;
  }
  return likely;
}

/** `directories`: how many each group really holds. */
function checkGroups(fs: Ext2, directories: readonly number[], report: Report): void {
  const { geometry, groups, superblock } = fs;
  const truth = (count: number): string => `the true count is ${count}`;
  const totals = new Map([groups.blockBitmap, groups.inodeBitmap].map((map) => [map, 0]));
  directories.forEach((count, group) => {
    const descriptor = groups.descriptor(group);
    const about = prefixed(report, `group ${group}: `);
    for (const [map, total] of totals) {
      const free = countFree(map.ofGroup(group));
      descriptor.expect(about, 'free-count', map.counters.group, free, truth(free));
      totals.set(map, total + free);
    }
    descriptor.expect(about, 'free-count', 'bg_used_dirs_count', count, truth(count));
    checkPadding(groups, group, report);
    if (!geometry.hasUninitGroups) checkWritten(groups, group, about);
  });
  for (const [map, total] of totals) {
    superblock.expect(report, 'free-count', map.counters.total, total, truth(total));
  }
}

/** Without uninit_bg, a descriptor may not say that part of its group was never written. */
function checkWritten(groups: BlockGroups, group: number, report: Report): void {
  const descriptor = groups.descriptor(group);
  const flags = descriptor.read('bg_flags');
  const bg_flags = flags & ~(GROUP_FLAG.BLOCK_UNINIT | GROUP_FLAG.INODE_UNINIT);
  const unused = descriptor.read('bg_itable_unused');
  if (flags === bg_flags && unused === 0) return;
  const map = groups.inodeBitmap.ofGroup(group);
  const from = flags & GROUP_FLAG.INODE_UNINIT ? map.first : Math.max(map.first, map.end - unused);
  const hidesNodes = map.find(true, from, map.end) < map.end;
  report('map-untidy', 'it is marked as partly unwritten, which needs the uninit_bg feature', {
    offset: descriptor.offsetOf(unused > 0 ? 'bg_itable_unused' : 'bg_flags'),
    severity: hidesNodes ? 'error' : 'warning',
    repair: 'Clear the marks',
    fix: () => descriptor.update({ bg_flags, bg_itable_unused: 0 }),
  });
}

function checkPadding(groups: BlockGroups, group: number, report: Report): void {
  const [blocks, nodes] = groups.paddingsOf(group);
  for (const [name, padding, flag] of [
    [TABLE_NAMES.bg_block_bitmap, blocks, GROUP_FLAG.BLOCK_UNINIT],
    [TABLE_NAMES.bg_inode_bitmap, nodes, GROUP_FLAG.INODE_UNINIT],
  ] as const) {
    const { first, end } = padding;
    const clear = groups.isUninit(group, flag) ? end : padding.find(false, first, end);
    if (clear === end) continue;
    report('map-untidy', `the padding at the end of group ${group}'s ${name} is not all ones`, {
      offset: padding.offsetOf(clear),
      severity: 'error',
      fix: () => padding.mark(first, end - first, true),
    });
  }
}

/** A backup's counters may be stale, but it must still say where everything is. */
function checkBackups(fs: Ext2, report: Report): void {
  const { disk, geometry, groups } = fs;
  // Revision 0 knows nothing of the fields that come after its own.
  const { fields } = SUPERBLOCK;
  const names = GEOMETRY_FIELDS.filter(
    (name) =>
      geometry.superblock.s_rev_level > 0 || fields[name].offset < fields.s_first_ino.offset,
  );
  for (const copy of geometry.backupGroups()) {
    const backup = superblockAt(disk, geometry.superblockOffset(copy));
    if (geometry.descriptorOffset(geometry.groupCount, copy) > disk.size) return;
    const field = names.find((name) => backup.read(name) !== geometry.superblock[name]);
    // Without sparse_super every group has a copy, and comparing them all would be quadratic.
    const compared = geometry.has('sparse_super') || copy === 1 ? groups.layouts : [];
    const group = compared.findIndex((layout, index) => {
      const stored = storedLayout(fs, index, copy);
      return TABLES.some((table) => stored[table] !== layout[table]);
    });
    if (!field && group < 0) continue;
    const what = field ? `superblock's ${field}` : `descriptor of group ${group}`;
    report('copy-stale', `in the backup in group ${copy}, the ${what} differs from the primary`, {
      offset: field ? backup.offsetOf(field) : geometry.descriptorOffset(group, copy),
      severity: 'warning',
      fix: () => groups.writeBackup(copy),
    });
  }
}
