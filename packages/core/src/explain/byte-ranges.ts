/* Ranges of bytes in the image file: their arithmetic, their blocks, look-up and comparison. */
import { type Range, bisect } from '../base/extents.js';
import type { Source } from '../device/device.js';
import { type Geometry, blockAt, offsetOf } from '../parts/geometry.js';

/** Some bytes of the image file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export function endOf({ offset, length }: ByteRange): number {
  return offset + length;
}

export function between(from: number, to: number): ByteRange {
  return { offset: from, length: Math.max(0, to - from) };
}

export function overlap(a: ByteRange, b: ByteRange): ByteRange {
  return between(Math.max(a.offset, b.offset), Math.min(endOf(a), endOf(b)));
}

export function holds(range: ByteRange, offset: number | null): boolean {
  return offset !== null && offset >= range.offset && offset < endOf(range);
}

/** The blocks that exist. FAT has no clusters 0 and 1. */
export function blockRangeOf({ unit, firstData, end, origin, blockSize }: Geometry): Range {
  return [unit === 'cluster' ? firstData : Math.max(0, Math.ceil(-origin / blockSize)), end - 1];
}

/** The blocks that some bytes touch, of those that exist. */
export function blocksUnder(geometry: Geometry, range: ByteRange): Range | null {
  const [lowest, highest] = blockRangeOf(geometry);
  const first = Math.max(lowest, blockAt(geometry, range.offset));
  const last = Math.min(highest, blockAt(geometry, endOf(range) - 1));
  return first <= last ? [first, last] : null;
}

export function bytesOfBlocks(geometry: Geometry, start: number, count: number): ByteRange {
  return { offset: offsetOf(geometry, start), length: count * geometry.blockSize };
}

/** Each series of items in which every one `continues` the one before. `at` is where it starts. */
export function groupAdjacent<T>(items: readonly T[], continues: (item: T, before: T) => boolean) {
  const groups: { first: T; last: T; at: number; count: number }[] = [];
  items.forEach((item, at) => {
    const group = groups.at(-1);
    if (!group || !continues(item, group.last))
      groups.push({ first: item, last: item, at, count: 1 });
    else {
      group.last = item;
      group.count++;
    }
  });
  return groups;
}

/** Byte ranges that may overlap one another, sorted for look-up. */
export class ByteRangeIndex<T extends ByteRange> {
  readonly all: readonly T[];
  /** The furthest end among the ranges up to each one. */
  private readonly reach: number[];

  constructor(ranges: readonly T[]) {
    this.all = ranges.toSorted((a, b) => a.offset - b.offset);
    let furthest = -Infinity;
    this.reach = this.all.map((each) => (furthest = Math.max(furthest, endOf(each))));
  }

  touching(window: ByteRange): T[] {
    const touching: T[] = [];
    const end = endOf(window);
    let index = bisect(this.all.length, (at) => (this.reach[at] ?? 0) > window.offset);
    for (let each; (each = this.all[index]) && each.offset < end; index++) {
      if (endOf(each) > window.offset) touching.push(each);
    }
    return touching;
  }
}

const CHUNK = 2 ** 20;
let buffers: readonly [Uint8Array, Uint8Array] | undefined;

/** The stretches of `window` in which two sources differ, in order. */
export function* differences(a: Source, b: Source, window: ByteRange): Generator<ByteRange> {
  const [left, right] = (buffers ??= [new Uint8Array(CHUNK), new Uint8Array(CHUNK)]);
  const leftWords = new Int32Array(left.buffer);
  const rightWords = new Int32Array(right.buffer);
  for (let base = window.offset; base < endOf(window); base += CHUNK) {
    const length = Math.min(CHUNK, endOf(window) - base);
    a.read(base, left.subarray(0, length));
    b.read(base, right.subarray(0, length));
    // The buffers are shared, so a chunk is finished with before anything is yielded.
    const ranges: ByteRange[] = [];
    for (let at = 0; at < length; at++) {
      if (at % 4 === 0) {
        let word = at / 4;
        while (word < length / 4 && leftWords[word] === rightWords[word]) word++;
        at = 4 * word;
      }
      const start = at;
      while (at < length && left[at] !== right[at]) at++;
      if (at > start) ranges.push({ offset: base + start, length: at - start });
    }
    yield* ranges;
  }
}
