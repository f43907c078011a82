import type { Run } from '@fs/core/base/runs';
import { sum } from './tally.js';

export function blocksIn(runs: readonly Run[]): number {
  return sum(runs, ({ count }) => count);
}

/** The first `blocks` blocks of some runs. */
export function take(runs: readonly Run[], blocks: number): Run[] {
  const taken: Run[] = [];
  for (const { start, count } of runs) {
    if (blocks <= 0) break;
    taken.push({ start, count: Math.min(count, blocks) });
    blocks -= count;
  }
  return taken;
}

/** The numbers of the first `most` blocks of some runs. */
export function listBlocks(runs: readonly Run[], most: number): number[] {
  const blocks: number[] = [];
  for (const { start, count } of take(runs, most)) {
    for (let block = start; block < start + count; block++) blocks.push(block);
  }
  return blocks;
}
