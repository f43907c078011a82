/* Block groups: their descriptors, their bitmaps, and the counters that repeat the bitmaps. */
import {
  Allocator,
  Bitmap,
  type Disk,
  type Extent,
  type FreeMap,
  FsError,
  type NodeId,
  ONE_IS_USED,
  type ValuesOf,
  asBlock,
  bisect,
  countFree,
  field,
  itemMap,
  padding,
  readBytes,
  record,
  u16,
  u32,
} from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import { type NumberField, Structure, named } from './structure.js';
import { SUPERBLOCK, SUPERBLOCK_OFFSET, type Superblock, superblockAt } from './superblock.js';

export const GROUP_FLAG = { INODE_UNINIT: 0x1, BLOCK_UNINIT: 0x2, ITABLE_ZEROED: 0x4 } as const;

export const DESCRIPTOR = record('ext2_group_desc', {
  bg_block_bitmap: field(u32, "The group's block bitmap", asBlock(0)),
  bg_inode_bitmap: field(u32, "The group's i-node bitmap", asBlock(0)),
  bg_inode_table: field(u32, "The first block of the group's i-node table", asBlock(0)),
  bg_free_blocks_count: field(u16, 'Free blocks in the group'),
  bg_free_inodes_count: field(u16, 'Free i-nodes in the group'),
  bg_used_dirs_count: field(u16, 'Directories in the group'),
  bg_flags: field(u16, 'What is not initialised yet (ext4)', named('flags', GROUP_FLAG)),
  bg_reserved: padding(8, 'Reserved'),
  bg_itable_unused: field(u16, 'I-nodes at the end of the table that were never used (ext4)'),
  bg_checksum: field(u16, 'Checksum of the descriptor (ext4)'),
});

export type Descriptor = ValuesOf<typeof DESCRIPTOR>;

/** A disk, read as having this geometry. */
export interface Ext2Disk {
  readonly disk: Disk;
  readonly geometry: Ext2Geometry;
}

/** The descriptor of `group`, in the table that group `copy` holds. */
export function descriptorAt(
  { disk, geometry }: Ext2Disk,
  group: number,
  copy = 0,
): Structure<Descriptor> {
  return new Structure(disk, DESCRIPTOR, geometry.descriptorOffset(group, copy));
}

/** A group's tables, as e2fsprogs calls its two bitmaps and its i-node table. */
export const TABLES = ['bg_block_bitmap', 'bg_inode_bitmap', 'bg_inode_table'] as const;
export type Table = (typeof TABLES)[number];

/** The first block of each table. */
export type GroupLayout = Readonly<Record<Table, number>>;

/** The three one after another, as mke2fs lays them. */
export function inARow(first: number): GroupLayout {
  return { bg_block_bitmap: first, bg_inode_bitmap: first + 1, bg_inode_table: first + 2 };
}

export function storedLayout(fs: Ext2Disk, group: number, copy = 0): GroupLayout {
  const descriptor = descriptorAt(fs, group, copy);
  return {
    bg_block_bitmap: descriptor.read('bg_block_bitmap'),
    bg_inode_bitmap: descriptor.read('bg_inode_bitmap'),
    bg_inode_table: descriptor.read('bg_inode_table'),
  };
}

export function blockBitmapAt({ disk, geometry }: Ext2Disk, group: number, block: number): Bitmap {
  const offset = block * geometry.blockSize;
  const [first, end] = [geometry.startOf(group), geometry.endOf(group)];
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, first, end });
}

export function inodeBitmapAt({ disk, geometry }: Ext2Disk, group: number, block: number): Bitmap {
  const offset = block * geometry.blockSize;
  const first = 1 + group * geometry.inodesPerGroup;
  const end = first + geometry.inodesPerGroup;
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, first, end });
}

/** The bitmaps of all groups, as one map. */
export class GroupBitmaps implements FreeMap {
  /** The groups whose counters are out of date. */
  readonly changed = new Set<number>();
  private readonly bitmaps = new Map<number, FreeMap>();

  constructor(
    readonly first: number,
    /** Where group 0 starts. A boot block before it has no bit, and is in use. */
    private readonly base: number,
    readonly end: number,
    private readonly perGroup: number,
    /** The fields that count its free items, in each descriptor and in the superblock. */
    readonly counters: {
      readonly group: NumberField<Descriptor>;
      readonly total: NumberField<Superblock>;
    },
    private readonly open: (group: number) => FreeMap,
  ) {}

  ofGroup(group: number): FreeMap {
    let bitmap = this.bitmaps.get(group);
    if (!bitmap) this.bitmaps.set(group, (bitmap = this.open(group)));
    return bitmap;
  }

  find(used: boolean, from: number, limit: number): number {
    if (used && from < this.base) return Math.min(from, limit);
    const last = Math.min(limit, this.end);
    for (let item = Math.max(from, this.base); item < last;) {
      const bitmap = this.ofGroup(this.groupOf(item));
      const end = Math.min(last, bitmap.end);
      item = bitmap.find(used, item, end);
      if (item < end) return item;
    }
    return limit;
  }

  mark(start: number, count: number, used: boolean): void {
    const last = Math.min(start + count, this.end);
    for (let item = Math.max(start, this.base); item < last;) {
      const group = this.groupOf(item);
      const bitmap = this.ofGroup(group);
      const end = Math.min(last, bitmap.end);
      bitmap.mark(item, end - item, used);
      this.changed.add(group);
      item = end;
    }
  }

  offsetOf(item: number): number {
    const tracked = Math.max(item, this.base);
    return this.ofGroup(this.groupOf(tracked)).offsetOf(tracked);
  }

  private groupOf(item: number): number {
    return Math.floor((item - this.base) / this.perGroup);
  }
}

export class BlockGroups {
  readonly blockBitmap: GroupBitmaps;
  readonly inodeBitmap: GroupBitmaps;
  /** How many i-nodes at the start of each table mean anything, where that may be less than all. */
  private readonly initialised: readonly number[] | undefined;
  /** The blocks of every group's own structures, in order. */
  private metadata: readonly Extent[] | undefined;

  constructor(
    readonly disk: Disk,
    readonly geometry: Ext2Geometry,
    /** What the descriptors say, or should. */
    readonly layouts: readonly GroupLayout[],
  ) {
    const { firstBlock, end, blocksPerGroup, inodeCount, inodesPerGroup } = geometry;
    this.blockBitmap = new GroupBitmaps(
      0,
      firstBlock,
      end,
      blocksPerGroup,
      { group: 'bg_free_blocks_count', total: 's_free_blocks_count' },
      (group) => this.openBlockBitmap(group),
    );
    this.inodeBitmap = new GroupBitmaps(
      1,
      1,
      inodeCount + 1,
      inodesPerGroup,
      { group: 'bg_free_inodes_count', total: 's_free_inodes_count' },
      (group) => this.openInodeBitmap(group),
    );
    if (!geometry.hasUninitGroups) return;
    this.initialised = layouts.map((_, group) =>
      this.isUninit(group, GROUP_FLAG.INODE_UNINIT)
        ? 0
        : inodesPerGroup - this.descriptor(group).read('bg_itable_unused'),
    );
  }

  descriptor(group: number): Structure<Descriptor> {
    return descriptorAt(this, group);
  }

  layoutOf(group: number): GroupLayout {
    const layout = this.layouts[group];
    if (!layout) throw new FsError('ECORRUPT', `there is no group ${group}; run fs-fsck`);
    return layout;
  }

  isUninit(group: number, flag: number): boolean {
    return this.geometry.hasUninitGroups && (this.descriptor(group).read('bg_flags') & flag) !== 0;
  }

  /** Whether there is such an i-node, in a part of its table that was initialised. */
  hasInode(node: NodeId): boolean {
    const { geometry, initialised } = this;
    if (!(node >= 1 && node <= geometry.inodeCount)) return false;
    if (!initialised) return true;
    return (node - 1) % geometry.inodesPerGroup < (initialised[geometry.groupOfInode(node)] ?? 0);
  }

  /** Whether any of these blocks holds a superblock, descriptors or a group's table. */
  touchesMetadata(start: number, count = 1): boolean {
    const metadata = (this.metadata ??= this.listMetadata());
    const endOf = (extent?: Extent): number => (extent ? extent.start + extent.count : 0);
    const next = metadata[bisect(metadata.length, (index) => endOf(metadata[index]) > start)];
    return next !== undefined && next.start < start + count;
  }

  /** The bits of a group's two bitmap blocks that stand for nothing. They must all be set. */
  paddingsOf(group: number): [blocks: Bitmap, inodes: Bitmap] {
    const { disk, geometry } = this;
    const { blockSize, inodesPerGroup } = geometry;
    const { bg_block_bitmap, bg_inode_bitmap } = this.layoutOf(group);
    const past = (block: number, first: number): Bitmap => {
      const offset = block * blockSize;
      return new Bitmap(disk, { offset, coding: ONE_IS_USED, base: 0, first, end: 8 * blockSize });
    };
    return [
      past(bg_block_bitmap, geometry.endOf(group) - geometry.startOf(group)),
      past(bg_inode_bitmap, inodesPerGroup),
    ];
  }

  /** The first group whose descriptor counts anything as free; finding it reads no bitmap. */
  firstWithRoom({ counters }: GroupBitmaps): number {
    const hasRoom = (_: GroupLayout, group: number) =>
      this.descriptor(group).read(counters.group) > 0;
    return Math.max(0, this.layouts.findIndex(hasRoom));
  }

  countDirectory(node: NodeId, change: 1 | -1): void {
    const descriptor = this.descriptor(this.geometry.groupOfInode(node));
    descriptor.update({
      bg_used_dirs_count: Math.max(0, descriptor.read('bg_used_dirs_count') + change),
    });
  }

  /** Brings the free counts up to date with the bitmaps, and says whether any had changed. */
  updateCounters(): boolean {
    const stale = [this.blockBitmap, this.inodeBitmap].filter(({ changed }) => changed.size > 0);
    for (const map of stale) {
      const { group: counter, total } = map.counters;
      for (const group of map.changed) {
        this.descriptor(group).update({ [counter]: countFree(map.ofGroup(group)) });
      }
      map.changed.clear();
      const free = this.layouts.reduce(
        (sum, _, group) => sum + this.descriptor(group).read(counter),
        0,
      );
      superblockAt(this.disk).update({ [total]: free });
    }
    return stale.length > 0;
  }

  /** Copies the primary superblock and descriptors to a group that holds backups. */
  writeBackup(group: number): void {
    const { disk, geometry } = this;
    const backup = superblockAt(disk, geometry.superblockOffset(group));
    backup.write(backup.offset, readBytes(disk, SUPERBLOCK_OFFSET, SUPERBLOCK.size));
    // A backup's counters are soon stale, so it never claims to be clean.
    backup.update({ s_block_group_nr: Math.min(group, 0xffff), s_state: 0 });
    const length = geometry.groupCount * geometry.descriptorSize;
    const descriptors = readBytes(disk, geometry.descriptorOffset(0), length);
    disk.write(geometry.descriptorOffset(0, group), descriptors);
  }

  private listMetadata(): Extent[] {
    const { geometry } = this;
    const extents: Extent[] = [];
    this.layouts.forEach((layout, group) => {
      const start = geometry.startOf(group);
      const count = geometry.headEndOf(group) - start;
      if (count > 0) extents.push({ start, count });
      extents.push(
        { start: layout.bg_block_bitmap, count: 1 },
        { start: layout.bg_inode_bitmap, count: 1 },
        { start: layout.bg_inode_table, count: geometry.tableBlocks },
      );
    });
    return extents.sort((a, b) => a.start - b.start);
  }

  private openBlockBitmap(group: number): FreeMap {
    const { bg_block_bitmap } = this.layoutOf(group);
    const bitmap = blockBitmapAt(this, group, bg_block_bitmap);
    if (!this.isUninit(group, GROUP_FLAG.BLOCK_UNINIT)) return bitmap;
    return impliedMap(bitmap, (block) => this.touchesMetadata(block));
  }

  private openInodeBitmap(group: number): FreeMap {
    const { bg_inode_bitmap } = this.layoutOf(group);
    const bitmap = inodeBitmapAt(this, group, bg_inode_bitmap);
    const isUninit = this.isUninit(group, GROUP_FLAG.INODE_UNINIT);
    return isUninit ? impliedMap(bitmap, () => false) : bitmap;
  }
}

/** Stands in for a bitmap that was never written. Such volumes are only read. */
function impliedMap(bitmap: FreeMap, isUsed: (item: number) => boolean): FreeMap {
  const { first, end } = bitmap;
  const offsetOf = (item: number) => bitmap.offsetOf(item);
  return itemMap({ first, end, isUsed, offsetOf, setUsed: () => undefined });
}

/** A volume that says it is clean is not checked before a write, so this guards its metadata. */
export class BlockAllocator extends Allocator {
  constructor(
    disk: Disk,
    protected override readonly geometry: Ext2Geometry,
    private readonly groups: BlockGroups,
  ) {
    super(disk, geometry, groups.blockBitmap);
    this.lowest = Math.max(this.lowest, geometry.startOf(groups.firstWithRoom(groups.blockBitmap)));
  }

  override take(max: number): Extent {
    const extent = super.take(max);
    const { start, count } = extent;
    if (!this.groups.touchesMetadata(start, count)) return extent;
    const reason = `the block bitmap offers metadata as free, from block ${start}; run fs-fsck`;
    throw new FsError('ECORRUPT', reason, { offset: this.map.offsetOf(start) });
  }
}
