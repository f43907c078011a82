import { type Extent, bisect, mergeRanges, rangeOf } from '@fs/core/base';
import { type Column, type Condition, holds, overlaps, read, readInt } from '../base/column.js';
import type { Scored } from '../base/rank.js';
import { byFrequency, countOf, range, sum, unique } from '../base/tally.js';
import type { Fat, Links } from '../blocks/links.js';
import {
  EXTENT_SHAPES,
  type ExtentShape,
  UNUSED_MARKS,
  type Unused,
  extentAt,
  isUnused,
} from '../blocks/mapping.js';
import type { IsUsed, Usage } from './usage.js';
import type { Vcb } from './vcb.js';

/** Blocks of the volume, never clusters. */
export interface Region {
  readonly start: number;
  /** The blocks up to the next thing that is known. */
  readonly room: number;
}

export type FreeShape =
  | (Region & {
      readonly kind: 'bitmap';
      readonly first: number;
      readonly order: 'lsb' | 'msb';
      readonly wordSize: 1 | 2 | 4 | 8;
      readonly used: 0 | 1;
    })
  | (Region & {
      readonly kind: 'bytemap';
      readonly first: number;
      readonly size: number;
      readonly free: number;
      readonly used: readonly number[];
    })
  | (Region & {
      readonly kind: 'extents';
      readonly shape: ExtentShape;
      readonly rows: number;
      readonly unused: Unused;
      readonly used?: Condition | undefined;
      readonly count?: Column | undefined;
    })
  | { readonly kind: 'fat'; readonly flag?: Column; readonly free: number }
  | { readonly kind: 'chain'; readonly head: Column; readonly last: number };

export type FreeMap = FreeShape & { readonly isUsed: IsUsed };

const CODINGS = [
  { order: 'lsb', wordSize: 1, prior: 0 },
  { order: 'msb', wordSize: 1, prior: -0.25 },
  { order: 'msb', wordSize: 4, prior: -0.5 },
  { order: 'msb', wordSize: 8, prior: -1 },
  { order: 'msb', wordSize: 2, prior: -1 },
] as const;

/** Maps that start with the first data block are rare, so one counts only if it fits perfectly. */
function shifted(usage: Usage, make: (first: number) => Scored<FreeMap>[]): Scored<FreeMap>[] {
  const isPerfect = ({ value }: Scored<FreeMap>): boolean =>
    value.isUsed(usage.first) === true && usage.agreement(value.isUsed) === usage.owners.size;
  const others = unique([1, usage.first]).flatMap(make).filter(isPerfect);
  return [...make(0), ...others.map(({ value, points }) => ({ value, points: points - 5 }))];
}

export function bitmaps(usage: Usage, region: Region): Scored<FreeMap>[] {
  const { bytes, blockSize, count } = usage.grid;
  const bits = region.room * blockSize * 8;
  return shifted(usage, (first) =>
    CODINGS.flatMap(({ order, wordSize, prior }) =>
      ([1, 0] as const).map((used) => {
        const flip = order === 'msb' ? wordSize * 8 - 1 : 0;
        const isUsed: IsUsed = (block) => {
          if (block < first || block - first >= bits) return undefined;
          const bit = (block - first) ^ flip;
          return (((bytes[region.start * blockSize + (bit >> 3)] ?? 0) >> (bit & 7)) & 1) === used;
        };
        return {
          value: { kind: 'bitmap', ...region, first, order, wordSize, used, isUsed },
          points: prior - (bits + first < count ? 4 : 0),
        };
      }),
    ),
  );
}

export function byteMaps(usage: Usage, region: Region): Scored<FreeMap>[] {
  const { bytes, blockSize } = usage.grid;
  const owned = [...usage.owners.keys()].slice(0, 500);
  return shifted(usage, (first) =>
    [1, 4, 2, 8].flatMap((size) => {
      const items = (region.room * blockSize) / size;
      if (items * 4 < usage.grid.count) return [];
      const itemOf = (block: number): number =>
        readInt(bytes, region.start * blockSize + (block - first) * size, size);
      const [free = 0] = byFrequency(
        usage.idle.filter((block) => block - first < items).map(itemOf),
      );
      const marks = owned.map(itemOf).filter((item) => item !== free);
      const used = byFrequency(marks);
      // Any text would pass for a map in which everything but zero means used.
      if (used.length === 0 || countOf(marks, (mark) => mark === used[0]) * 2 < marks.length)
        return [];
      const isUsed: IsUsed = (block) =>
        block < first || block - first >= items ? undefined : itemOf(block) !== free;
      const value = { kind: 'bytemap', ...region, first, size, free, used, isUsed } as const;
      return { value, points: (size === 1 ? -1 : -2) - Math.min(4, used.length - 1) };
    }),
  );
}

/** Free blocks marked in the FAT, by their link or by a flag beside it. */
export function fatMarks(usage: Usage, fat: Links<Fat>): Scored<FreeMap>[] {
  const { at, size, itemSize, first } = fat.shape;
  const link = { at, size, prior: 0 };
  const flags = range(0, itemSize, size).filter((other) => other !== at);
  return [
    link,
    ...flags.flatMap((other) => [size, 1].map((width) => ({ at: other, size: width, prior: 0 }))),
  ].map((column) => {
    const itemOf = (block: number): number =>
      read({ bytes: usage.grid.bytes, at: fat.itemOf(block) }, column);
    const [free = 0] = byFrequency(usage.idle.map(itemOf));
    const isUsed: IsUsed = (block) => (block < first ? undefined : itemOf(block) !== free);
    const flag = column === link ? {} : { flag: column };
    return { value: { kind: 'fat', ...flag, free, isUsed }, points: column === link ? 2 : 2.5 };
  });
}

/** Free blocks as one more chain, whose head is in the VCB. */
export function freeChains(usage: Usage, links: Links, vcb: Vcb): Scored<FreeMap>[] {
  const { grid, idle, owners } = usage;
  if (countOf(idle, (block) => grid.has(links.next(block))) * 2 < idle.length) return [];
  const heads = vcb.columns.filter((head) => {
    const block = vcb.read(head);
    // A counter is a block number too, but one in the middle of the chain.
    return block >= usage.first && grid.has(block) && block < grid.count / 2 + owners.size;
  });
  return heads.slice(0, 16).map((head) => {
    const block = vcb.read(head);
    const { runs, length } = links.from(block);
    const { start = 0, count = 0 } = runs.at(-1) ?? {};
    const isMidway = !owners.has(block - 1) && links.next(block - 1) === block;
    const isStale = length * 2 < idle.length;
    // A head that was never written back still shows that there is a chain.
    const isUsed = isStale
      ? (other: number) => owners.has(other) || other < usage.first
      : outside(runs);
    const points =
      2 +
      Math.max(-2, head.prior) -
      (isMidway ? 3 : 0) -
      (isStale ? owners.size / 4 + Number(block === usage.first) : 0);
    return { value: { kind: 'chain', head, last: start + count - 1, isUsed }, points };
  });
}

function outside(runs: readonly Extent[]): IsUsed {
  const free = mergeRanges(runs.map(({ start, count }) => rangeOf(start, count)));
  return (block) =>
    (free[bisect(free.length, (at) => (free[at]?.[1] ?? 0) >= block)]?.[0] ?? Infinity) > block;
}

/** Tables of free runs. One of their rows reaches about as far as the end of the volume. */
export function extentTables(usage: Usage, region: Region, vcb: Vcb): Scored<FreeMap>[] {
  const { grid } = usage;
  const list = { bytes: grid.bytes, at: region.start * grid.blockSize };
  return EXTENT_SHAPES.flatMap((shape) => {
    const rows = Math.floor((Math.min(region.room, 8) * grid.blockSize) / shape.stride);

    const isSound = ({ start, count }: Extent): boolean =>
      start >= 0 && count > 0 && start + count < grid.count * 1.05;
    const isLast = (run: Extent): boolean =>
      isSound(run) && run.count > grid.count / 8 && run.start + run.count > grid.count * 0.95;
    const lasts = countOf(range(0, Math.min(rows, 64)), (index) =>
      isLast(extentAt(list, shape, index)),
    );
    if (lasts === 0 || lasts > 8) return [];
    const all = range(0, rows).map((index) => ({
      ...extentAt(list, shape, index),
      bytes: list.bytes,
      at: list.at + index * shape.stride,
    }));
    const last = all.find(isLast);
    if (!last) return [];
    const flags = range(0, shape.stride, 4)
      .map((at) => ({ at, size: 1, prior: 0 }))
      .filter((flag) => !overlaps(flag, shape.start) && !overlaps(flag, shape.length));
    const tests = [
      undefined,
      ...flags.map((column) => ({ column, equals: read(last, column), negated: true })),
    ];
    const firstFlaw = all.findIndex((run) => !isSound(run));
    const counts = [
      undefined,
      ...vcb.columns.filter(
        (column) =>
          vcb.read(column) > Math.max(1, all.indexOf(last)) && vcb.read(column) <= firstFlaw,
      ),
    ];
    return UNUSED_MARKS.flatMap((unused, index) =>
      tests.flatMap((used) =>
        counts.slice(0, 4).map((count) => {
          const listed = all
            .slice(0, count && vcb.read(count))
            .filter((run) => !isUnused(run, unused));
          const free = listed.filter((run) => isSound(run) && !(used && holds(run, used)));
          const flaws = sum(listed, (run) => Number(!isSound(run) && run.count !== 0));
          const points =
            3 +
            shape.start.prior -
            index / 10 -
            Math.min(6, flaws) -
            (used ? 0.5 : 0) -
            (count ? 2 : 0);
          return {
            value: {
              kind: 'extents',
              ...region,
              shape,
              rows,
              unused,
              used,
              count,
              isUsed: outside(free.slice(0, 64)),
            } as const,
            points,
          };
        }),
      ),
    );
  });
}
