import { FsError } from '../../base/errors.js';
import type { FreeMap } from './free-map.js';

/** Finds free i-nodes, lowest first. */
export class NodeAllocator {
  constructor(
    private readonly map: FreeMap,
    /** No i-node below this is free. */
    private lowest = map.first,
  ) {}

  take(): number {
    const { map } = this;
    const node = map.find(false, this.lowest, map.end);
    if (node >= map.end) {
      throw new FsError('ENOSPC', `no free i-node: all ${map.end - map.first} are in use`);
    }
    map.mark(node, 1, true);
    this.lowest = node + 1;
    return node;
  }

  release(node: number): void {
    this.map.mark(node, 1, false);
    this.lowest = Math.min(this.lowest, node);
  }
}
