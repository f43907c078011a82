import { plural } from './text.js';

/** Consecutive blocks, or consecutive i-nodes. */
export interface Extent {
  readonly start: number;
  readonly count: number;
}

export function totalBlocks(extents: readonly Extent[]): number {
  return extents.reduce((sum, { count }) => sum + count, 0);
}

export function* eachBlock(extents: readonly Extent[]): Generator<number> {
  for (const { start, count } of extents) {
    for (let block = start; block < start + count; block++) yield block;
  }
}

/** A first and a last number, both included, as findings give them. */
export type Range = readonly [first: number, last: number];

export function rangeOf(start: number, count = 1): Range {
  return [start, start + count - 1];
}

/** Sorts ranges, and joins those that touch or overlap. */
export function mergeRanges(ranges: readonly Range[]): Range[] {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

/** `18-28, 30`, cut short after `max` ranges. */
export function formatRanges(ranges: readonly Range[], max = 8): string {
  const shown = ranges
    .slice(0, max)
    .map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`))
    .join(', ');
  return ranges.length > max ? `${shown} and ${plural(ranges.length - max, 'more run')}` : shown;
}

/** The first index below `length` for which `isPast` holds, given that it then keeps holding. */
export function bisect(length: number, isPast: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
