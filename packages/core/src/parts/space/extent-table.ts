import { FsError } from '../../base/errors.js';
import { type Extent, type Range, bisect, mergeRanges, rangeOf } from '../../base/extents.js';
import { plural } from '../../base/text.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Geometry } from '../geometry.js';
import type { StoredExtent } from '../mapping/extent-list.js';
import type { FreeMap } from './free-map.js';

export interface ExtentTableSpec {
  readonly offset: number;
  /** The lowest block that an extent may hold. */
  readonly first: number;
  /** The free extents as stored. */
  read(report: Report): StoredExtent[];
  /** Stores these free extents, which are in order. False if the table has too few rows. */
  write(extents: readonly Extent[]): boolean;
}

/** Free space as a table of extents. It is kept in memory, and `save` writes it sorted and merged. */
export class ExtentTable implements FreeMap {
  readonly first: number;
  readonly end: number;
  private free: Range[];
  private isChanged = false;

  constructor(
    private readonly geometry: Geometry,
    private readonly spec: ExtentTableSpec,
  ) {
    this.first = spec.first;
    this.end = geometry.end;
    this.free = mergeRanges(spec.read(ignoreFaults).flatMap((extent) => this.clip(extent)));
  }

  find(used: boolean, from: number, limit: number): number {
    const { free } = this;
    const [first, last] = free[bisect(free.length, (at) => (free[at]?.[1] ?? 0) >= from)] ?? [];
    if (first === undefined || last === undefined) return used ? Math.min(from, limit) : limit;
    return Math.min(limit, used ? (first <= from ? last + 1 : from) : Math.max(from, first));
  }

  mark(start: number, count: number, used: boolean): void {
    if (count <= 0) return;
    this.isChanged = true;
    const around = ([first, last]: Range): Range[] => [
      [first, Math.min(last, start - 1)],
      [Math.max(first, start + count), last],
    ];
    this.free = used
      ? this.free.flatMap(around).filter(([first, last]) => first <= last)
      : mergeRanges([...this.free, rangeOf(start, count)]);
  }

  offsetOf(block: number): number {
    const rows = this.spec.read(ignoreFaults);
    const row = rows.find(({ start, count }) => block >= start && block < start + count);
    return row?.offset ?? this.spec.offset;
  }

  save(): void {
    if (!this.isChanged) return;
    const extents = this.free.map(([first, last]) => ({ start: first, count: last - first + 1 }));
    if (!this.spec.write(extents)) {
      const reason = `too fragmented: the free table has no room for ${extents.length} runs`;
      throw new FsError('ENOSPC', reason);
    }
    this.isChanged = false;
  }

  check(report: Report): void {
    const { end, unit } = this.geometry;
    const fix = (): void => {
      this.isChanged = true;
    };
    let listedTo = 0;
    for (const extent of this.spec.read(report).sort((a, b) => a.start - b.start)) {
      const { start, count, offset } = extent;
      const what = `the free run of ${plural(count, unit)} from ${start}`;
      if (start < this.first || count < 0)
        report('map-invalid', `${what} is impossible`, { offset, fix });
      else if (start + count > end) {
        const last = start + count - 1;
        const blocks: Range[] = [[Math.max(start, end), last]];
        const message = `${what} ends at ${last}, past the last ${unit}, ${end - 1}`;
        report('map-invalid', message, { offset, blocks, fix });
      }
      for (const [first, last] of this.clip(extent)) {
        if (first < listedTo) {
          const blocks: Range[] = [[first, Math.min(last, listedTo - 1)]];
          report('map-invalid', `${what} lists ${unit}s twice`, { offset, blocks, fix });
        }
        listedTo = Math.max(listedTo, last + 1);
      }
    }
  }

  private clip({ start, count }: Extent): Range[] {
    const last = Math.min(start + count, this.end) - 1;
    return start >= this.first && start <= last ? [[start, last]] : [];
  }
}
