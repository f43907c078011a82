import { type Geometry, isPowerOfTwo, u32 } from '../../parts/index.js';
import { type Feature, featuresOf } from './features.js';
import { FIRST_ORDINARY, SECTOR, SMALL_INODE } from './inode.js';
import {
  DESCRIPTOR,
  LARGEST_BLOCK,
  MAGIC,
  SMALLEST_BLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
} from './superblock.js';

/** No tool reserves more than ten; the bound keeps a wild value from sizing anything. */
const MAX_RESERVED_NODES = 1024;

/** The smallest group that is ever made, in blocks. */
export const MIN_PER_GROUP = 256;

/** One bitmap block tracks a group, and a descriptor's counters have 16 bits. */
export function mostPerGroup(blockSize: number): number {
  return Math.min(8 * blockSize, 2 ** 16 - 8);
}

export function firstBlockFor(blockSize: number): number {
  return Math.floor(SUPERBLOCK_OFFSET / blockSize);
}

function isPowerOf(base: number, value: number): boolean {
  let power = 1;
  while (power < value) power *= base;
  return power === value;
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
  readonly nodeSize: number;
  readonly nodesPerGroup: number;
  readonly nodeCount: number;
  readonly firstOrdinary: number;
  readonly descriptorBlocks: number;
  readonly tableBlocks: number;
  readonly pointersPerBlock: number;
  readonly sectorsPerBlock: number;
  private features: Set<string> | undefined;

  constructor(readonly superblock: Superblock) {
    const isOriginal = superblock.s_rev_level === 0;
    // Rounding unboxes the result of `**`, and with it every offset.
    this.blockSize = Math.round(SMALLEST_BLOCK * 2 ** superblock.s_log_block_size);
    this.firstBlock = superblock.s_first_data_block;
    this.firstData = this.firstBlock + 1;
    this.end = superblock.s_blocks_count;
    this.blocksPerGroup = superblock.s_blocks_per_group;
    this.groupCount = Math.ceil((this.end - this.firstBlock) / this.blocksPerGroup);
    this.nodeSize = isOriginal ? SMALL_INODE.size : superblock.s_inode_size;
    this.nodesPerGroup = superblock.s_inodes_per_group;
    this.nodeCount = superblock.s_inodes_count;
    this.firstOrdinary = isOriginal ? FIRST_ORDINARY : superblock.s_first_ino;
    this.descriptorBlocks = Math.ceil((this.groupCount * DESCRIPTOR.size) / this.blockSize);
    this.tableBlocks = Math.ceil((this.nodesPerGroup * this.nodeSize) / this.blockSize);
    this.pointersPerBlock = this.blockSize / u32.size;
    this.sectorsPerBlock = this.blockSize / SECTOR;
  }

  has(feature: Feature): boolean {
    return (this.features ??= new Set(featuresOf(this.superblock))).has(feature);
  }

  /** Whether a group's bitmaps and table may be marked as never written. */
  get isLazy(): boolean {
    return this.has('uninit_bg') || this.has('metadata_csum');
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

  groupOfNode(node: number): number {
    return Math.floor((node - 1) / this.nodesPerGroup);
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
    return (this.startOf(copy) + 1) * this.blockSize + group * DESCRIPTOR.size;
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
    const { superblock: stored, blockSize, nodeSize } = this;
    const isWithin = (value: number, low: number, high: number) => value >= low && value <= high;
    if (stored.s_magic !== MAGIC) return 's_magic';
    if (stored.s_rev_level > 1) return 's_rev_level';
    if (blockSize > LARGEST_BLOCK) return 's_log_block_size';
    if (stored.s_log_frag_size !== stored.s_log_block_size) return 's_log_frag_size';
    if (this.firstBlock !== firstBlockFor(blockSize)) return 's_first_data_block';
    if (!isWithin(this.blocksPerGroup, 8, mostPerGroup(blockSize))) return 's_blocks_per_group';
    if (this.blocksPerGroup % 8 !== 0) return 's_blocks_per_group';
    if (stored.s_frags_per_group !== this.blocksPerGroup) return 's_frags_per_group';
    if (!isPowerOfTwo(nodeSize) || !isWithin(nodeSize, SMALL_INODE.size, blockSize)) {
      return 's_inode_size';
    }
    if (!isWithin(this.nodesPerGroup, 1, mostPerGroup(blockSize))) return 's_inodes_per_group';
    if (this.nodesPerGroup % 8 !== 0) return 's_inodes_per_group';
    if (this.groupCount < 1) return 's_blocks_count';
    if (this.nodeCount !== this.groupCount * this.nodesPerGroup) return 's_inodes_count';
    const lastReserved = Math.min(this.nodeCount, MAX_RESERVED_NODES);
    if (!isWithin(this.firstOrdinary, FIRST_ORDINARY, lastReserved)) return 's_first_ino';
    if (stored.s_reserved_gdt_blocks > this.pointersPerBlock) return 's_reserved_gdt_blocks';
    if (this.roomIn(0) < 0 || this.roomIn(this.groupCount - 1) < 0) return 's_blocks_count';
    return undefined;
  }
}
