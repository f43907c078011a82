/*
 * An index hides in the slack of ordinary entries: its root behind "..", and each inner node behind
 * an unused entry that fills a block. So a directory stays valid when its index flag is cleared.
 */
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
import { DIRENT, DOTS, DirectoryBlock, MIN_REC_LEN } from './directory-block.js';
import type { Filsys } from './inode-table.js';
import { named } from './structure.js';
import { HASH, HASH_SIGN } from './superblock.js';

export const DX_ROOT = record('dx_root_info', {
  reserved_zero: field(u32, 'Always 0'),
  hash_version: field(u8, 'The hash that orders the names', named('choice', HASH)),
  info_length: field(u8, 'Bytes in this record'),
  indirect_levels: field(u8, 'Levels of index blocks below this one'),
  unused_flags: field(u8, 'Always 0'),
});

/** The first branch needs no hash, so the counts take its place. */
export const DX_COUNT_LIMIT = record('dx_countlimit', {
  limit: field(u16, 'Branches that the block has room for'),
  count: field(u16, 'Branches in use, this one included'),
  block: field(u32, "The directory's block for the lowest hashes"),
});

export const DX_ENTRY = record('dx_entry', {
  hash: field(u32, 'The lowest hash under this branch'),
  block: field(u32, "The directory's block that it leads to"),
});

export const DX_ROOT_AT = 2 * MIN_REC_LEN;
const ROOT_BRANCHES_AT = DX_ROOT_AT + DX_ROOT.size;
const INNER_BRANCHES_AT = DIRENT.size;
const CHECKSUM_TAIL = 8;
/** The top bits of a branch's block number are reserved. */
const BLOCK_BITS = 0x0fffffff;
const HIGHEST_HASH = 0xfffffffe;

/** What is wrong with the index of a directory that has these blocks, if anything. */
export function htreeFlaw(fs: Filsys, blocks: readonly number[]): string | undefined {
  const { disk, geometry } = fs;
  const { superblock, blockSize } = geometry;
  const open = (index: number): DirectoryBlock => new DirectoryBlock(fs, blocks[index] ?? 0);
  const first = open(0);
  const root = DX_ROOT.read(disk, first.offset + DX_ROOT_AT);
  const isUnsigned = (superblock.s_flags & HASH_SIGN.unsigned_directory_hash) !== 0;
  const hash = nameHash(root.hash_version, superblock.s_hash_seed, isUnsigned);
  const isHidden = first.scan().dirents.length === DOTS.length;
  const isKnown = root.info_length === DX_ROOT.size && (root.unused_flags & 1) === 0;
  if (!hash || !isHidden || !isKnown || root.reserved_zero !== 0 || root.indirect_levels > 1) {
    return 'its root is malformed';
  }
  const unreached = new Set(blocks.keys());
  unreached.delete(0);
  const room = blockSize - (geometry.has('metadata_csum') ? CHECKSUM_TAIL : 0);

  const leafFlaw = (index: number, low: number, high: number): string | undefined => {
    const block = open(index);
    const isAstray = (at: number): boolean => {
      const value = hash(block.nameBytesAt(at));
      return block.inodeAt(at) !== 0 && (value < low || value > high);
    };
    const hasStray = block.scan().dirents.some(isAstray);
    return hasStray ? `block ${index} holds a name that a look-up would not find` : undefined;
  };

  const nodeFlaw = (
    index: number,
    levels: number,
    low: number,
    high: number,
  ): string | undefined => {
    const block = open(index);
    const start = index === 0 ? ROOT_BRANCHES_AT : INNER_BRANCHES_AT;
    const count = DX_COUNT_LIMIT.fields.count.get(block.bytes, start);
    const limit = Math.floor((room - start) / DX_ENTRY.size);
    const isUnused = block.inodeAt(0) === 0 && block.nameLengthAt(0) === 0;
    if (index > 0 && !isUnused) return `block ${index} is no index block`;
    if (
      DX_COUNT_LIMIT.fields.limit.get(block.bytes, start) !== limit ||
      count < 1 ||
      count > limit
    ) {
      return `block ${index} has a wrong count or limit`;
    }
    const { hash: hashField, block: blockField } = DX_ENTRY.fields;
    const at = (branch: number): number => start + branch * DX_ENTRY.size;
    // A set lowest bit says that names with this hash begin in the block before.
    const bound = (branch: number): number =>
      branch === 0
        ? low
        : branch === count
          ? high
          : (hashField.get(block.bytes, at(branch)) & ~1) >>> 0;
    for (let branch = 0; branch < count; branch++) {
      const [child, from, to] = [
        blockField.get(block.bytes, at(branch)) & BLOCK_BITS,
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

/** The structures of the index that lie from `offset`, in the slack of an entry, up to `end`. */
export function htreeAreas(disk: Disk, offset: number, end: number, isRoot: boolean): Area[] {
  const head = isRoot ? offset + DX_ROOT.size : offset;
  const branches = head + DX_COUNT_LIMIT.size;
  const room = Math.floor((end - branches) / DX_ENTRY.size);
  const count = Math.max(0, Math.min(room, DX_COUNT_LIMIT.fields.count.read(disk, head) - 1));
  return [
    ...(isRoot ? [recordArea('node-header', 'Index root', offset, DX_ROOT)] : []),
    recordArea('node-header', 'Index counts', head, DX_COUNT_LIMIT),
    {
      kind: 'node-header',
      label: 'Index branches',
      offset: branches,
      length: end - branches,
      shape: { is: 'table', record: DX_ENTRY, first: 1, count },
    },
  ];
}

/** Hashes a name for a directory index. The lowest bit is always clear. */
type NameHash = (name: Uint8Array) => number;

/** Names were read through C's `char`, whose sign depends on the machine. */
type Chars = Int8Array | Uint8Array;
type State = [number, number, number, number];

const MD4_START: State = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

const MD4_ROUNDS = [
  {
    mix: (x: number, y: number, z: number) => z ^ (x & (y ^ z)),
    constant: 0,
    order: [0, 1, 2, 3, 4, 5, 6, 7],
    shifts: [3, 7, 11, 19],
  },
  {
    mix: (x: number, y: number, z: number) => (x & y) | ((x ^ y) & z),
    constant: 0x5a827999,
    order: [1, 3, 5, 7, 0, 2, 4, 6],
    shifts: [3, 5, 9, 13],
  },
  {
    mix: (x: number, y: number, z: number) => x ^ y ^ z,
    constant: 0x6ed9eba1,
    order: [3, 7, 2, 6, 1, 5, 0, 4],
    shifts: [3, 9, 11, 15],
  },
];

function halfMd4(state: State, words: readonly number[]): State {
  let [a, b, c, d] = state;
  for (const { mix, constant, order, shifts } of MD4_ROUNDS) {
    for (let step = 0; step < order.length; step++) {
      const sum = (a + mix(b, c, d) + (words[order[step] ?? 0] ?? 0) + constant) | 0;
      const shift = shifts[step % shifts.length] ?? 0;
      a = d;
      d = c;
      c = b;
      b = (sum << shift) | (sum >>> (32 - shift));
    }
  }
  return [(state[0] + a) | 0, (state[1] + b) | 0, (state[2] + c) | 0, (state[3] + d) | 0];
}

function tea(state: State, [a = 0, b = 0, c = 0, d = 0]: readonly number[]): State {
  let [low, high] = state;
  for (let round = 1; round <= 16; round++) {
    const sum = Math.imul(round, 0x9e3779b9);
    low = (low + (((high << 4) + a) ^ (high + sum) ^ ((high >>> 5) + b))) | 0;
    high = (high + (((low << 4) + c) ^ (low + sum) ^ ((low >>> 5) + d))) | 0;
  }
  return [(state[0] + low) | 0, (state[1] + high) | 0, state[2], state[3]];
}

/** Feeds the name to `transform`, `count` words at a time, padded with the length that is left. */
function digest(name: Chars, seed: State, count: number, transform: typeof tea): State {
  let state = seed;
  for (let start = 0; start < name.length; start += 4 * count) {
    const words: number[] = [];
    for (let at = start; words.length < count; at += 4) {
      let word = Math.imul(name.length - start, 0x01010101);
      for (let index = at; index < Math.min(at + 4, name.length); index++) {
        word = ((word << 8) + (name[index] ?? 0)) | 0;
      }
      words.push(word);
    }
    state = transform(state, words);
  }
  return state;
}

function legacy(name: Chars): number {
  let [current, previous] = [0x12a3fe2d, 0x37abe8f9];
  for (const char of name) {
    const next = (previous + (current ^ Math.imul(char, 7152373))) | 0;
    previous = current;
    current = next < 0 ? (next - 0x7fffffff) | 0 : next;
  }
  return current << 1;
}

/** Undefined for a version that ext2 does not have. */
function nameHash(
  version: number,
  seedWords: readonly number[],
  isUnsigned: boolean,
): NameHash | undefined {
  const [a = 0, b = 0, c = 0, d = 0] = seedWords;
  const seed: State = a | b | c | d ? [a, b, c, d] : MD4_START;
  const hashes: Record<number, ((name: Chars) => number) | undefined> = {
    [HASH.legacy]: legacy,
    [HASH.half_md4]: (name) => digest(name, seed, 8, halfMd4)[1],
    [HASH.tea]: (name) => digest(name, seed, 4, tea)[0],
  };
  const hash = hashes[version];
  return hash && ((name) => (hash(isUnsigned ? name : new Int8Array(name)) & ~1) >>> 0);
}
