import {
  Allocator,
  type Disk,
  type Extent,
  type Field,
  type FreeMap,
  FsError,
  type NodeId,
  countFree,
  itemMap,
} from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import { type Placement, blockBitmapAt, locateGroup, nodeBitmapAt } from './placement.js';
import { DESCRIPTOR, GROUP_FLAG, SUPERBLOCK, SUPERBLOCK_OFFSET } from './superblock.js';

const GROUP = DESCRIPTOR.fields;

/** The bitmaps of all groups, as one map. */
export class GroupedMap implements FreeMap {
  /** The groups whose counters are out of date. */
  readonly changed = new Set<number>();
  private readonly parts = new Map<number, FreeMap>();

  constructor(
    readonly first: number,
    /** Where group 0 starts. A boot block before it has no bit, and is in use. */
    private readonly base: number,
    readonly end: number,
    private readonly perGroup: number,
    /** The fields that count its free items, in each descriptor and in the superblock. */
    readonly counters: { readonly group: Field<number>; readonly total: Field<number> },
    private readonly open: (group: number) => FreeMap,
  ) {}

  part(group: number): FreeMap {
    let part = this.parts.get(group);
    if (!part) this.parts.set(group, (part = this.open(group)));
    return part;
  }

  find(used: boolean, from: number, limit: number): number {
    if (used && from < this.base) return Math.min(from, limit);
    const last = Math.min(limit, this.end);
    for (let item = Math.max(from, this.base); item < last;) {
      const part = this.part(this.groupOf(item));
      const end = Math.min(last, part.end);
      item = part.find(used, item, end);
      if (item < end) return item;
    }
    return limit;
  }

  mark(start: number, count: number, used: boolean): void {
    const last = Math.min(start + count, this.end);
    for (let item = Math.max(start, this.base); item < last;) {
      const group = this.groupOf(item);
      const part = this.part(group);
      const end = Math.min(last, part.end);
      part.mark(item, end - item, used);
      this.changed.add(group);
      item = end;
    }
  }

  offsetOf(item: number): number {
    const tracked = Math.max(item, this.base);
    return this.part(this.groupOf(tracked)).offsetOf(tracked);
  }

  private groupOf(item: number): number {
    return Math.floor((item - this.base) / this.perGroup);
  }
}

/** The block groups: where their structures are, their bitmaps and their counters. */
export class Groups {
  readonly blocks: GroupedMap;
  readonly nodes: GroupedMap;
  readonly placements: readonly Placement[];
  private readonly isLazy: boolean;

  constructor(
    private readonly disk: Disk,
    private readonly geometry: Ext2Geometry,
  ) {
    const { groupCount, firstBlock, end, blocksPerGroup, nodeCount, nodesPerGroup } = geometry;
    if (geometry.descriptorOffset(groupCount) > disk.size) {
      const reason = `the image ends at byte ${disk.size}, before its ext2 group descriptors do`;
      throw new FsError('EFORMAT', reason, { offset: disk.size });
    }
    this.isLazy = geometry.isLazy;
    this.placements = Array.from({ length: groupCount }, (_, group) =>
      locateGroup(disk, geometry, group),
    );
    const { s_free_blocks_count, s_free_inodes_count } = SUPERBLOCK.fields;
    this.blocks = new GroupedMap(
      0,
      firstBlock,
      end,
      blocksPerGroup,
      { group: GROUP.bg_free_blocks_count, total: s_free_blocks_count },
      (group) => this.openBlockMap(group),
    );
    this.nodes = new GroupedMap(
      1,
      1,
      nodeCount + 1,
      nodesPerGroup,
      { group: GROUP.bg_free_inodes_count, total: s_free_inodes_count },
      (group) => this.openNodeMap(group),
    );
  }

  placementOf(group: number): Placement {
    const placement = this.placements[group];
    if (!placement) throw new FsError('ECORRUPT', `there is no group ${group}; run fs-fsck`);
    return placement;
  }

  /** A field of the group's descriptor. */
  get(field: Field<number>, group: number): number {
    return field.read(this.disk, this.geometry.descriptorOffset(group));
  }

  offsetOfNode(node: NodeId): number {
    const { nodesPerGroup, nodeSize, blockSize } = this.geometry;
    const group = this.geometry.groupOfNode(node);
    const index = node - 1 - group * nodesPerGroup;
    return this.placementOf(group).bg_inode_table * blockSize + index * nodeSize;
  }

  isUnwritten(group: number, flag: number): boolean {
    return this.isLazy && (this.get(GROUP.bg_flags, group) & flag) !== 0;
  }

  /** How many i-nodes at the start of the group's table mean anything. */
  writtenNodes(group: number): number {
    const { nodesPerGroup } = this.geometry;
    if (!this.isLazy) return nodesPerGroup;
    if (this.isUnwritten(group, GROUP_FLAG.INODE_UNINIT)) return 0;
    return Math.max(0, nodesPerGroup - this.get(GROUP.bg_itable_unused, group));
  }

  hasNode(node: NodeId): boolean {
    const { geometry } = this;
    if (!(node >= 1 && node <= geometry.nodeCount)) return false;
    if (!this.isLazy) return true;
    return (node - 1) % geometry.nodesPerGroup < this.writtenNodes(geometry.groupOfNode(node));
  }

  /** Whether any of these blocks, all in one group, holds one of the group's own structures. */
  touchesMetadata(start: number, count = 1): boolean {
    const { geometry } = this;
    const group = geometry.groupOfBlock(start);
    const { bg_block_bitmap, bg_inode_bitmap, bg_inode_table } = this.placementOf(group);
    const meets = (first: number, length: number) =>
      start < first + length && first < start + count;
    return (
      meets(bg_block_bitmap, 1) ||
      meets(bg_inode_bitmap, 1) ||
      meets(bg_inode_table, geometry.tableBlocks) ||
      start < geometry.headEndOf(group)
    );
  }

  /** The first group whose descriptor counts anything as free; finding it reads no bitmap. */
  firstWithRoom(map: GroupedMap): number {
    const hasRoom = (_: Placement, group: number) => this.get(map.counters.group, group) > 0;
    return Math.max(0, this.placements.findIndex(hasRoom));
  }

  countDirectory(node: NodeId, change: 1 | -1): void {
    const group = this.geometry.groupOfNode(node);
    const count = Math.max(0, this.get(GROUP.bg_used_dirs_count, group) + change);
    GROUP.bg_used_dirs_count.write(this.disk, this.geometry.descriptorOffset(group), count);
  }

  /** Brings the free counts up to date with the bitmaps. */
  sync(): void {
    const { disk, geometry } = this;
    for (const map of [this.blocks, this.nodes].filter(({ changed }) => changed.size > 0)) {
      const { group: counter, total } = map.counters;
      for (const group of map.changed) {
        counter.write(disk, geometry.descriptorOffset(group), countFree(map.part(group)));
      }
      map.changed.clear();
      const free = this.placements.reduce((sum, _, group) => sum + this.get(counter, group), 0);
      total.write(disk, SUPERBLOCK_OFFSET, free);
    }
  }

  private openBlockMap(group: number): FreeMap {
    const { bg_block_bitmap } = this.placementOf(group);
    const bitmap = blockBitmapAt(this.disk, this.geometry, group, bg_block_bitmap);
    if (!this.isUnwritten(group, GROUP_FLAG.BLOCK_UNINIT)) return bitmap;
    return impliedMap(bitmap, (block) => this.touchesMetadata(block));
  }

  private openNodeMap(group: number): FreeMap {
    const { bg_inode_bitmap } = this.placementOf(group);
    const bitmap = nodeBitmapAt(this.disk, this.geometry, group, bg_inode_bitmap);
    const isUnwritten = this.isUnwritten(group, GROUP_FLAG.INODE_UNINIT);
    return isUnwritten ? impliedMap(bitmap, () => false) : bitmap;
  }
}

/** Stands in for a bitmap that was never written. Such volumes are only read. */
function impliedMap(bitmap: FreeMap, isUsed: (item: number) => boolean): FreeMap {
  const { first, end } = bitmap;
  const offsetOf = (item: number) => bitmap.offsetOf(item);
  return itemMap({ first, end, isUsed, offsetOf, setUsed: () => undefined });
}

/** A volume that says it is clean is not checked before a write, so this guards its metadata. */
export class GroupAllocator extends Allocator {
  constructor(
    disk: Disk,
    protected override readonly geometry: Ext2Geometry,
    private readonly groups: Groups,
  ) {
    super(disk, geometry, groups.blocks);
    this.lowest = Math.max(this.lowest, geometry.startOf(groups.firstWithRoom(groups.blocks)));
  }

  override take(most: number): Extent {
    const run = super.take(most);
    const { start, count } = run;
    const groupEnd = this.geometry.endOf(this.geometry.groupOfBlock(start));
    const beyond = start + count - groupEnd;
    if (
      this.groups.touchesMetadata(start, count) ||
      (beyond > 0 && this.groups.touchesMetadata(groupEnd, beyond))
    ) {
      const reason = `the block bitmap offers metadata as free, from block ${start}; run fs-fsck`;
      throw new FsError('ECORRUPT', reason, { offset: this.map.offsetOf(start) });
    }
    return run;
  }
}
