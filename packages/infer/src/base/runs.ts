import type { Extent } from '@fs/core/base';
import { sum } from './tally.js';

export function blocksIn(runs: readonly Extent[]): number {
  return sum(runs, ({ count }) => count);
}

/** The first `blocks` blocks of some runs. */
export function take(runs: readonly Extent[], blocks: number): Extent[] {
  const taken: Extent[] = [];
  for (const { start, count } of runs) {
    if (blocks <= 0) break;
    taken.push({ start, count: Math.min(count, blocks) });
    blocks -= count;
  }
  return taken;
}

/** The numbers of the first `most` blocks of some runs. */
export function listBlocks(runs: readonly Extent[], most: number): number[] {
  const blocks: number[] = [];
  for (const { start, count } of take(runs, most)) {
    for (let block = start; block < start + count; block++) blocks.push(block);
  }
  return blocks;
}
