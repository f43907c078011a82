import type { Extent } from '@fs/core/base';

export function sum<T>(items: readonly T[], points: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += points(item);
  return total;
}

export function countOf<T>(items: readonly T[], test: (item: T) => boolean): number {
  return sum(items, (item) => Number(test(item)));
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The different values, the most frequent first. */
export function byFrequency<T>(values: readonly T[]): T[] {
  const groups = [...groupBy(values, (value) => value)];
  return groups.sort((a, b) => b[1].length - a[1].length).map(([value]) => value);
}

/** The `count` best items, the first of equals first. */
export function top<T>(items: readonly T[], count: number, points: (item: T) => number): T[] {
  const scored = items.map((item) => ({ item, points: points(item) }));
  return scored
    .sort((a, b) => b.points - a.points)
    .slice(0, count)
    .map(({ item }) => item);
}

export function best<T>(items: readonly T[], points: (item: T) => number): T | undefined {
  return top(items, 1, points)[0];
}

export function ascending(numbers: Iterable<number>): number[] {
  return [...numbers].sort((a, b) => a - b);
}

export function range(start: number, end: number, step = 1): number[] {
  const numbers: number[] = [];
  for (let number = start; number < end; number += step) numbers.push(number);
  return numbers;
}

/** Evidence that repeats adds less each time. */
export function damped(count: number): number {
  return Math.log2(1 + count);
}

export function blocksIn(extents: readonly Extent[]): number {
  return sum(extents, ({ count }) => count);
}

/** The first `blocks` blocks of some extents. */
export function take(extents: readonly Extent[], blocks: number): Extent[] {
  const taken: Extent[] = [];
  for (const { start, count } of extents) {
    if (blocks <= 0) break;
    taken.push({ start, count: Math.min(count, blocks) });
    blocks -= count;
  }
  return taken;
}

/** The numbers of the first `max` blocks of some extents. */
export function listBlocks(extents: readonly Extent[], max: number): number[] {
  const blocks: number[] = [];
  for (const { start, count } of take(extents, max)) {
    for (let block = start; block < start + count; block++) blocks.push(block);
  }
  return blocks;
}
