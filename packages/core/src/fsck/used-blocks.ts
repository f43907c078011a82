import type { Extent } from '../base/extents.js';
import type { BlockRole } from '../parts/mapping/block-map.js';

/** The blocks that are claimed, without their owners. Claims that follow one another are one extent. */
export class UsedBlocks {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly sharedRecords = new Set<number>();

  add(start: number, count: number, role?: BlockRole): void {
    const { ends, sharedRecords } = this;
    if (role === 'shared-record' && sharedRecords.size === sharedRecords.add(start).size) return;
    const last = ends.length - 1;
    if (last >= 0 && ends[last] === start) ends[last] = start + count;
    else {
      this.starts.push(start);
      ends.push(start + count);
    }
  }

  /** The extents in order and joined, and whether any block was claimed twice. */
  merge(): { extents: Extent[]; overlaps: boolean } {
    // Sorted apart, starts and ends still cover each block as often. That needs no comparator.
    const starts = Float64Array.from(this.starts).sort();
    const ends = Float64Array.from(this.ends).sort();
    const extents: Extent[] = [];
    let overlaps = false;
    let start = starts[0] ?? 0;
    ends.forEach((end, index) => {
      const next = starts[index + 1] ?? Infinity;
      if (next < end) overlaps = true;
      if (next <= end) return;
      extents.push({ start, count: end - start });
      start = next;
    });
    return { extents, overlaps };
  }
}
