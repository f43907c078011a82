import { type Disk, type Geometry, isPowerOfTwo, u32 } from '../../parts/index.js';
import {
  type Feature,
  GOOD_OLD_FIRST_INO,
  GOOD_OLD_INODE_SIZE,
  INCOMPAT,
  MAGIC,
  MAX_BLOCK_SIZE,
  MIN_BLOCK_SIZE,
  SUPERBLOCK_OFFSET,
  SYSTEM,
  type Superblock,
  featuresOf,
  hasMagic,
  superblockAt,
} from './superblock.js';

/** No tool reserves more than ten; the bound keeps a wild value from sizing anything. */
const MAX_RESERVED_INODES = 1024;

const MIN_DESCRIPTOR_SIZE = 32;
const GROUPS_WITH_BACKUPS = [1, 3, 5, 7, 9];

/** The fields that say where everything is. Every copy of the superblock agrees on them. */
export const GEOMETRY_FIELDS = [
  's_magic',
  's_rev_level',
  's_inodes_count',
  's_blocks_count',
  's_first_data_block',
  's_log_block_size',
  's_log_frag_size',
  's_blocks_per_group',
  's_frags_per_group',
  's_inodes_per_group',
  's_first_ino',
  's_inode_size',
  's_reserved_gdt_blocks',
] as const;

/** The smallest group that is ever made, in blocks. */
export const MIN_PER_GROUP = 256;

/** One bitmap block tracks a group, and a descriptor's counters have 16 bits. */
export function maxPerGroup(blockSize: number): number {
  return Math.min(8 * blockSize, 2 ** 16 - 8);
}

/** Whether a group can have this many blocks, or i-nodes. */
export function isGroupSize(count: number, blockSize: number): boolean {
  return count >= 8 && count <= maxPerGroup(blockSize) && count % 8 === 0;
}

export function firstBlockFor(blockSize: number): number {
  return Math.floor(SUPERBLOCK_OFFSET / blockSize);
}

function isPowerOf(base: number, value: number): boolean {
  let power = 1;
  while (power < value) power *= base;
  return power === value;
}

function descriptorSizeOf({ s_feature_incompat, s_desc_size }: Superblock): number {
  const isGiven = s_feature_incompat & INCOMPAT['64bit'] && isPowerOfTwo(s_desc_size);
  return isGiven ? Math.max(MIN_DESCRIPTOR_SIZE, s_desc_size) : MIN_DESCRIPTOR_SIZE;
}

/** All that follows from a superblock's numbers. Ask for `flaw` before relying on the rest. */
export class Ext2Geometry implements Geometry {
  readonly unit = 'block';
  readonly origin = 0;
  readonly blockSize: number;
  readonly firstData: number;
  readonly end: number;
  /** Where group 0 starts. */
  readonly firstBlock: number;
  readonly blocksPerGroup: number;
  readonly groupCount: number;
  readonly inodeSize: number;
  readonly inodesPerGroup: number;
  readonly inodeCount: number;
  /** The first i-node that is not reserved. */
  readonly firstOrdinary: number;
  readonly descriptorSize: number;
  readonly descriptorBlocks: number;
  readonly tableBlocks: number;
  readonly pointersPerBlock: number;
  /** The Hurd has other uses for some fields of an i-node. */
  readonly isHurd: boolean;
  readonly hasOrphans: boolean;
  private features: Set<string> | undefined;

  constructor(readonly superblock: Superblock) {
    const isOriginal = superblock.s_rev_level === 0;
    // Rounding unboxes the result of `**`, and with it every offset.
    this.blockSize = Math.round(MIN_BLOCK_SIZE * 2 ** superblock.s_log_block_size);
    this.firstBlock = superblock.s_first_data_block;
    this.firstData = this.firstBlock + 1;
    this.end = superblock.s_blocks_count;
    this.blocksPerGroup = superblock.s_blocks_per_group;
    this.groupCount = Math.ceil((this.end - this.firstBlock) / this.blocksPerGroup);
    this.inodeSize = isOriginal ? GOOD_OLD_INODE_SIZE : superblock.s_inode_size;
    this.inodesPerGroup = superblock.s_inodes_per_group;
    this.inodeCount = superblock.s_inodes_count;
    this.firstOrdinary = isOriginal ? GOOD_OLD_FIRST_INO : superblock.s_first_ino;
    this.descriptorSize = descriptorSizeOf(superblock);
    this.descriptorBlocks = Math.ceil((this.groupCount * this.descriptorSize) / this.blockSize);
    this.tableBlocks = Math.ceil((this.inodesPerGroup * this.inodeSize) / this.blockSize);
    this.isHurd = superblock.s_creator_os === SYSTEM.Hurd;
    this.hasOrphans = superblock.s_last_orphan !== 0;
    this.pointersPerBlock = this.blockSize / u32.size;
  }

  has(feature: Feature): boolean {
    return (this.features ??= new Set(featuresOf(this.superblock))).has(feature);
  }

  /** Whether a group's bitmaps and table may be marked as never written. */
  get hasUninitGroups(): boolean {
    return this.has('uninit_bg') || this.has('metadata_csum');
  }

  /** Whether an i-node can use this many bytes past its first 128. */
  isExtraSize(bytes: number): boolean {
    return bytes % u32.size === 0 && GOOD_OLD_INODE_SIZE + bytes <= this.inodeSize;
  }

  /** What a superblock of revision 0 must store before it can have features. */
  asRevision1(): Partial<Superblock> {
    return { s_rev_level: 1, s_first_ino: this.firstOrdinary, s_inode_size: this.inodeSize };
  }

  startOf(group: number): number {
    return this.firstBlock + group * this.blocksPerGroup;
  }

  endOf(group: number): number {
    return Math.min(this.end, this.startOf(group + 1));
  }

  groupOfBlock(block: number): number {
    return Math.floor((block - this.firstBlock) / this.blocksPerGroup);
  }

  groupOfInode(node: number): number {
    return Math.floor((node - 1) / this.inodesPerGroup);
  }

  hasSuperblock(group: number): boolean {
    if (group === 0) return true;
    if (this.has('sparse_super2')) return this.superblock.s_backup_bgs.includes(group);
    return !this.has('sparse_super') || [3, 5, 7].some((base) => isPowerOf(base, group));
  }

  backupGroups(): number[] {
    const groups: number[] = [];
    for (let group = 1; group < this.groupCount; group++) {
      if (this.hasSuperblock(group)) groups.push(group);
    }
    return groups;
  }

  superblockOffset(group: number): number {
    return group === 0 ? SUPERBLOCK_OFFSET : this.startOf(group) * this.blockSize;
  }

  /** Where the descriptor of `group` is, in the table that group `copy` holds. */
  descriptorOffset(group: number, copy = 0): number {
    return (this.startOf(copy) + 1) * this.blockSize + group * this.descriptorSize;
  }

  /** The first block past the group's superblock, descriptors and reserved descriptor blocks. */
  headEndOf(group: number): number {
    const head = 1 + this.descriptorBlocks + this.superblock.s_reserved_gdt_blocks;
    return this.startOf(group) + (this.hasSuperblock(group) ? head : 0);
  }

  /** Blocks that the group has left after its own structures. */
  roomIn(group: number): number {
    return this.endOf(group) - this.headEndOf(group) - 2 - this.tableBlocks;
  }

  /** The first field that no volume could have beside the others. */
  flaw(): keyof Superblock | undefined {
    const { superblock: stored, blockSize, inodeSize } = this;
    const isWithin = (value: number, low: number, high: number) => value >= low && value <= high;
    if (stored.s_magic !== MAGIC) return 's_magic';
    if (stored.s_rev_level > 1) return 's_rev_level';
    if (blockSize > MAX_BLOCK_SIZE) return 's_log_block_size';
    if (stored.s_log_frag_size !== stored.s_log_block_size) return 's_log_frag_size';
    if (this.firstBlock !== firstBlockFor(blockSize)) return 's_first_data_block';
    if (!isGroupSize(this.blocksPerGroup, blockSize)) return 's_blocks_per_group';
    if (stored.s_frags_per_group !== this.blocksPerGroup) return 's_frags_per_group';
    if (!isPowerOfTwo(inodeSize) || !isWithin(inodeSize, GOOD_OLD_INODE_SIZE, blockSize)) {
      return 's_inode_size';
    }
    if (!isGroupSize(this.inodesPerGroup, blockSize)) return 's_inodes_per_group';
    if (this.groupCount < 1) return 's_blocks_count';
    if (this.inodeCount !== this.groupCount * this.inodesPerGroup) return 's_inodes_count';
    const lastReserved = Math.min(this.inodeCount, MAX_RESERVED_INODES);
    if (!isWithin(this.firstOrdinary, GOOD_OLD_FIRST_INO, lastReserved)) return 's_first_ino';
    if (stored.s_reserved_gdt_blocks > this.pointersPerBlock) return 's_reserved_gdt_blocks';
    if (this.roomIn(0) < 0 || this.roomIn(this.groupCount - 1) < 0) return 's_blocks_count';
    return undefined;
  }
}

/** A superblock to go by: where it is stored, and what it says once mended. */
export interface SuperblockCopy {
  readonly offset: number;
  readonly geometry: Ext2Geometry;
}

export function readSuperblock(disk: Disk, offset = SUPERBLOCK_OFFSET): SuperblockCopy {
  return { offset, geometry: new Ext2Geometry(superblockAt(disk, offset).readAll()) };
}

/** Where backups may be: by the primary's word, by mke2fs's default, or with any round group size. */
function* backupOffsets(primary: Superblock): Generator<number> {
  for (let blockSize = MIN_BLOCK_SIZE; blockSize <= MAX_BLOCK_SIZE; blockSize *= 2) {
    const at = (blocks: number): number => (firstBlockFor(blockSize) + blocks) * blockSize;
    const max = maxPerGroup(blockSize);
    for (const size of [max, primary.s_blocks_per_group, primary.s_frags_per_group]) {
      if (size > 0 && size <= max) yield* GROUPS_WITH_BACKUPS.map((group) => at(group * size));
    }
    for (let size = MIN_PER_GROUP; size < max; size *= 2) yield at(size);
  }
}

export function findBackup(disk: Disk, primary: Superblock): SuperblockCopy | undefined {
  for (const offset of new Set(backupOffsets(primary))) {
    if (!hasMagic(disk, offset)) continue;
    const backup = readSuperblock(disk, offset);
    const { geometry } = backup;
    const group = geometry.groupOfBlock(offset / geometry.blockSize);
    const isInPlace = group < geometry.groupCount && geometry.superblockOffset(group) === offset;
    if (isInPlace && !geometry.flaw()) return backup;
  }
  return undefined;
}
