import { FsError } from '../../base/errors.js';
import type { Run } from '../../base/runs.js';
import { plural } from '../../base/text.js';
import type { Disk } from '../../device/device.js';
import { type Grid, offsetOf } from '../grid.js';
import { type FreeMap, countFree, firstFreeRun, runsOf } from './free-map.js';

/** Picks where `count` consecutive blocks go, among the free runs. */
export type Placement = (free: Iterable<Run>, count: number) => number | undefined;

export const firstFit: Placement = (free, count) => {
  for (const run of free) if (run.count >= count) return run.start;
  return undefined;
};

/**
 * Hands out blocks, lowest first. Released blocks stay marked until the change ends or space runs
 * out: new content then lands on blocks that the device does not use, and needs no journal.
 */
export class Allocator {
  /** No block below this is free. */
  protected lowest: number;
  private released: Run[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly grid: Grid,
    readonly map: FreeMap,
    private readonly place: Placement = firstFit,
  ) {
    this.lowest = Math.max(grid.firstData, map.first);
  }

  /** The lowest free run, cut to `most` blocks. */
  take(most: number): Run {
    const run = this.peek(most);
    if (run.start >= this.map.end) {
      if (this.reclaim()) return this.take(most);
      throw new FsError('ENOSPC', `no space left: every ${this.grid.unit} is in use`);
    }
    this.map.mark(run.start, run.count, true);
    this.lowest += run.count;
    return run;
  }

  /** What `take` would give without the blocks that were released. */
  peek(most: number): Run {
    const run = firstFreeRun(this.map, this.lowest, most);
    this.lowest = run.start;
    return run;
  }

  /** The first of `count` consecutive blocks. */
  takeRun(count: number): number {
    const start = this.place(runsOf(this.map, false, this.lowest), count);
    if (start === undefined) {
      if (this.reclaim()) return this.takeRun(count);
      throw this.noRun(count);
    }
    this.map.mark(start, count, true);
    return start;
  }

  /** Takes exactly these blocks, if all are free. */
  takeAt(start: number, count: number): boolean {
    const end = start + count;
    if (end > this.map.end || this.map.find(true, start, end) < end) return false;
    this.map.mark(start, count, true);
    return true;
  }

  release(start: number, count: number): void {
    if (count > 0) this.released.push({ start, count });
  }

  /** Runs `action` and ignores what it releases, which may have other owners. */
  withoutReleasing(action: () => void): void {
    const kept = this.released;
    this.released = [];
    action();
    this.released = kept;
  }

  /** Marks the released blocks free. The engine calls it at the end of each change. */
  settle(): void {
    for (const { start, count } of this.released.splice(0)) {
      this.map.mark(start, Math.min(count, this.map.end - start), false);
      this.lowest = Math.max(this.grid.firstData, Math.min(this.lowest, start));
    }
  }

  countFree(): number {
    return countFree(this.map, Math.max(this.grid.firstData, this.map.first));
  }

  private reclaim(): boolean {
    if (this.released.length === 0) return false;
    for (const { start, count } of this.released) {
      this.disk.absorb(offsetOf(this.grid, start), count * this.grid.blockSize);
    }
    this.disk.reuseFreedBlocks();
    this.settle();
    return true;
  }

  private noRun(count: number): FsError {
    const free = this.countFree();
    let longest = 0;
    for (const run of runsOf(this.map, false, this.lowest)) longest = Math.max(longest, run.count);
    const needs = `it needs ${plural(count, this.grid.unit)}`;
    return new FsError(
      'ENOSPC',
      free < count
        ? `no space left: ${needs}, and ${free} are free`
        : `no run long enough: ${needs} in a row; ${free} are free, but the longest run is ${longest}`,
    );
  }
}
