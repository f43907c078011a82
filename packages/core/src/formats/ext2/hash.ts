import { HASH } from './superblock.js';

/** Hashes a name for a directory index. The lowest bit is always clear. */
export type NameHash = (name: Uint8Array) => number;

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
export function nameHash(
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
