import { FsError } from '../../base/errors.js';
import type { Extent } from '../../base/extents.js';
import { type FreeMap, firstFreeExtent } from './free-map.js';

/** Finds free i-nodes, lowest first. */
export class NodeAllocator {
  constructor(
    private readonly map: FreeMap,
    /** No i-node below this is free. */
    private lowest = map.first,
  ) {}

  /** The lowest free i-nodes in a row, at most this many. */
  peek(most: number): Extent {
    return firstFreeExtent(this.map, this.lowest, most);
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
