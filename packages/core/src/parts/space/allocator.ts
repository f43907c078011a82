import { FsError } from '../../base/errors.js';
import type { Extent } from '../../base/extents.js';
import { plural } from '../../base/text.js';
import type { Disk } from '../../device/device.js';
import { type Geometry, offsetOf } from '../geometry.js';
import { type FreeMap, countFree, extentsOf, firstFreeExtent } from './free-map.js';

/** Picks where `count` consecutive blocks go, among the free extents. */
export type Placement = (free: Iterable<Extent>, count: number) => number | undefined;

const firstFit: Placement = (free, count) => {
  for (const extent of free) if (extent.count >= count) return extent.start;
  return undefined;
};

/**
 * Hands out blocks, lowest first. Released blocks stay marked until the change ends or space runs
 * out: new content then lands on blocks that the device does not use, and needs no journal.
 */
export class Allocator {
  /** No block below this is free. */
  protected lowest: number;
  private released: Extent[] = [];

  constructor(
    private readonly disk: Disk,
    protected readonly geometry: Geometry,
    readonly map: FreeMap,
    private readonly place: Placement = firstFit,
  ) {
    this.lowest = Math.max(geometry.firstData, map.first);
  }

  /** The lowest free extent, cut to `max` blocks. */
  take(max: number): Extent {
    const extent = this.peek(max);
    if (extent.start >= this.map.end) {
      if (this.reclaim()) return this.take(max);
      throw new FsError('ENOSPC', `no space left: every ${this.geometry.unit} is in use`);
    }
    this.map.mark(extent.start, extent.count, true);
    this.lowest += extent.count;
    return extent;
  }

  /** What `take` would give without the blocks that were released. */
  peek(max: number): Extent {
    const extent = firstFreeExtent(this.map, this.lowest, max);
    this.lowest = extent.start;
    return extent;
  }

  /** The first of `count` consecutive blocks. */
  takeExtent(count: number): number {
    const start = this.place(extentsOf(this.map, false, this.lowest), count);
    if (start === undefined) {
      if (this.reclaim()) return this.takeExtent(count);
      throw this.noExtent(count);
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
      this.lowest = Math.max(this.geometry.firstData, Math.min(this.lowest, start));
    }
  }

  countFree(): number {
    return countFree(this.map, Math.max(this.geometry.firstData, this.map.first));
  }

  private reclaim(): boolean {
    if (this.released.length === 0) return false;
    for (const { start, count } of this.released) {
      this.disk.absorb(offsetOf(this.geometry, start), count * this.geometry.blockSize);
    }
    this.disk.reuseFreedBlocks();
    this.settle();
    return true;
  }

  private noExtent(count: number): FsError {
    const free = this.countFree();
    let longest = 0;
    for (const extent of extentsOf(this.map, false, this.lowest))
      longest = Math.max(longest, extent.count);
    const needs = `it needs ${plural(count, this.geometry.unit)}`;
    return new FsError(
      'ENOSPC',
      free < count
        ? `no space left: ${needs}, and ${free} are free`
        : `no run long enough: ${needs} in a row; ${free} are free, but the longest run is ${longest}`,
    );
  }
}

/** Finds free i-nodes, lowest first. */
export class NodeAllocator {
  constructor(
    private readonly map: FreeMap,
    /** No i-node below this is free. */
    private lowest = map.first,
  ) {}

  /** The lowest free i-nodes in a row, at most this many. */
  peek(max: number): Extent {
    return firstFreeExtent(this.map, this.lowest, max);
  }

  /** The lowest free i-node. With it go as many in all as `peek` has found. */
  take(count = 1): number {
    const { map } = this;
    const node = map.find(false, this.lowest, map.end);
    if (node >= map.end) {
      throw new FsError('ENOSPC', `no free i-node: all ${map.end - map.first} are in use`);
    }
    map.mark(node, count, true);
    this.lowest = node + count;
    return node;
  }

  release(node: number): void {
    this.map.mark(node, 1, false);
    this.lowest = Math.min(this.lowest, node);
  }
}
