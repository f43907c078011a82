import {
  type Area,
  type Disk,
  field,
  record,
  recordArea,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { ENTRY, ENTRY_HEAD, SMALLEST_SLOT, chainOf, nameBytesAt } from './directory-block.js';
import { named } from './features.js';
import type { Ext2Geometry } from './geometry.js';
import { nameHash } from './hash.js';
import { HASH, HASH_SIGN } from './superblock.js';

/*
 * An index hides in the slack of ordinary slots: its root behind "..", and each inner node behind
 * an empty slot that fills a block. So a directory stays valid when its index flag is cleared.
 */

export const INDEX_ROOT = record('dx_root_info', {
  reserved_zero: field(u32, 'Always 0'),
  hash_version: field(u8, 'The hash that orders the names', named('choice', HASH)),
  info_length: field(u8, 'Bytes in this record'),
  indirect_levels: field(u8, 'Levels of index blocks below this one'),
  unused_flags: field(u8, 'Always 0'),
});

/** The first branch needs no hash, so the counts take its place. */
export const INDEX_HEAD = record('dx_countlimit', {
  limit: field(u16, 'Branches that the block has room for'),
  count: field(u16, 'Branches in use, this one included'),
  block: field(u32, "The directory's block for the lowest hashes"),
});

export const INDEX_BRANCH = record('dx_entry', {
  hash: field(u32, 'The lowest hash under this branch'),
  block: field(u32, "The directory's block that it leads to"),
});

export const INDEX_ROOT_AT = 2 * SMALLEST_SLOT;
const ROOT_BRANCHES_AT = INDEX_ROOT_AT + INDEX_ROOT.size;
const INNER_BRANCHES_AT = ENTRY_HEAD.size;
const CHECKSUM_TAIL = 8;
/** The top bits of a branch's block number are reserved. */
const BLOCK_BITS = 0x0fffffff;
const HIGHEST_HASH = 0xfffffffe;

/** What is wrong with the index of a directory whose blocks are at these offsets, if anything. */
export function indexFlaw(
  disk: Disk,
  geometry: Ext2Geometry,
  blocks: readonly number[],
): string | undefined {
  const { superblock, blockSize, nodeCount } = geometry;
  const first = blocks[0] ?? 0;
  const root = INDEX_ROOT.read(disk, first + INDEX_ROOT_AT);
  const isUnsigned = (superblock.s_flags & HASH_SIGN.unsigned_directory_hash) !== 0;
  const hash = nameHash(root.hash_version, superblock.s_hash_seed, isUnsigned);
  const isHidden = chainOf(disk.view(first, blockSize), nodeCount).slots.length === 2;
  const isKnown = root.info_length === INDEX_ROOT.size && (root.unused_flags & 1) === 0;
  if (!hash || !isHidden || !isKnown || root.reserved_zero !== 0 || root.indirect_levels > 1) {
    return 'its root is malformed';
  }
  const unreached = new Set(blocks.keys());
  unreached.delete(0);
  const room = blockSize - (geometry.has('metadata_csum') ? CHECKSUM_TAIL : 0);

  const leafFlaw = (index: number, low: number, high: number): string | undefined => {
    const block = disk.view(blocks[index] ?? 0, blockSize);
    const isAstray = (at: number): boolean => {
      const value = hash(nameBytesAt(block, at));
      return ENTRY.inode.get(block, at) !== 0 && (value < low || value > high);
    };
    const hasStray = chainOf(block, nodeCount).slots.some(isAstray);
    return hasStray ? `block ${index} holds a name that a look-up would not find` : undefined;
  };

  const nodeFlaw = (
    index: number,
    levels: number,
    low: number,
    high: number,
  ): string | undefined => {
    const block = disk.view(blocks[index] ?? 0, blockSize);
    const start = index === 0 ? ROOT_BRANCHES_AT : INNER_BRANCHES_AT;
    const count = INDEX_HEAD.fields.count.get(block, start);
    const limit = Math.floor((room - start) / INDEX_BRANCH.size);
    const isEmptySlot = ENTRY.inode.get(block) === 0 && ENTRY.name_len.get(block) === 0;
    if (index > 0 && !isEmptySlot) return `block ${index} is no index block`;
    if (INDEX_HEAD.fields.limit.get(block, start) !== limit || count < 1 || count > limit) {
      return `block ${index} has a wrong count or limit`;
    }
    const { hash: hashField, block: blockField } = INDEX_BRANCH.fields;
    const at = (branch: number): number => start + branch * INDEX_BRANCH.size;
    // A set lowest bit says that names with this hash begin in the block before.
    const bound = (branch: number): number =>
      branch === 0 ? low : branch === count ? high : (hashField.get(block, at(branch)) & ~1) >>> 0;
    for (let branch = 0; branch < count; branch++) {
      const [child, from, to] = [
        blockField.get(block, at(branch)) & BLOCK_BITS,
        bound(branch),
        bound(branch + 1),
      ];
      if (from > to) return `the hashes of block ${index} are out of order`;
      if (!unreached.delete(child)) return `block ${child} is reached twice or does not exist`;
      const flaw = levels > 0 ? nodeFlaw(child, levels - 1, from, to) : leafFlaw(child, from, to);
      if (flaw) return flaw;
    }
    return undefined;
  };

  const flaw = nodeFlaw(0, root.indirect_levels, 0, HIGHEST_HASH);
  const [missed] = unreached;
  return flaw ?? (missed === undefined ? undefined : `no branch leads to block ${missed}`);
}

/** The structures of the index that lie from `offset`, in the slack of a slot, up to `end`. */
export function indexAreas(disk: Disk, offset: number, end: number, isRoot: boolean): Area[] {
  const head = isRoot ? offset + INDEX_ROOT.size : offset;
  const branches = head + INDEX_HEAD.size;
  const room = Math.floor((end - branches) / INDEX_BRANCH.size);
  const count = Math.max(0, Math.min(room, INDEX_HEAD.fields.count.read(disk, head) - 1));
  return [
    ...(isRoot ? [recordArea('node-header', 'Index root', offset, INDEX_ROOT)] : []),
    recordArea('node-header', 'Index counts', head, INDEX_HEAD),
    {
      kind: 'node-header',
      label: 'Index branches',
      offset: branches,
      length: end - branches,
      shape: { is: 'table', record: INDEX_BRANCH, first: 1, count },
    },
  ];
}
