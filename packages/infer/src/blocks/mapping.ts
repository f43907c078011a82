import type { Extent } from '@fs/core/base';
import { type Column, type Row, read, readInt } from '../base/column.js';
import type { Grid } from '../base/grid.js';
import { type Links, type Payload, isMark } from './links.js';

/** One row of a list of runs. */
export interface ExtentShape {
  readonly stride: number;
  readonly start: Column;
  readonly length: Column;
}

/** What marks a row that holds no run. */
export interface Unused {
  readonly field: 'start' | 'length';
  readonly equals: number;
}

interface Common {
  /** The field that holds the first block, or the block of a table. In a list, its first item. */
  readonly start: Column;
  readonly count?: Column | undefined;
}

export interface Extents extends Common {
  readonly kind: 'extents' | 'extent-table';
  readonly shape: ExtentShape;
  readonly rows: number;
  readonly unused: Unused;
}

/** How an entry finds its blocks. */
export type Mapping =
  | (Common & { readonly kind: 'contiguous'; readonly minBlocks: number })
  | (Common & { readonly kind: 'chain'; readonly links: Links; readonly payload: Payload })
  | (Common & { readonly kind: 'pointers'; readonly rows: number })
  | Extents;

export interface Placement {
  readonly runs: readonly Extent[];
  /** The block that holds its list of runs. */
  readonly table?: number;
  /** Whether something in it leads outside the volume. */
  readonly isBroken: boolean;
}

const NOWHERE: Placement = { runs: [], isBroken: false };
const BROKEN: Placement = { runs: [], isBroken: true };

/** Whether its list of blocks or runs lies in the entry itself. */
export function isInline(mapping: Mapping): mapping is Mapping & { kind: 'pointers' | 'extents' } {
  return mapping.kind === 'pointers' || mapping.kind === 'extents';
}

/** Whether it says how many blocks there are, so that this does not just follow from the size. */
export function tellsLength(mapping: Mapping): boolean {
  return mapping.kind !== 'contiguous' || mapping.count !== undefined;
}

export function payloadOf(mapping: Mapping, grid: Grid): Payload {
  return mapping.kind === 'chain' ? mapping.payload : { at: 0, size: grid.size };
}

/** The bytes of an entry that a mapping reads. */
export function columnsUsedBy(mapping: Mapping): Column[] {
  return [listColumnOf(mapping), ...(mapping.count ? [mapping.count] : [])];
}

/** The whole of an inline list, or else the field that the mapping starts from. */
export function listColumnOf(mapping: Mapping): Column {
  const { start } = mapping;
  if (mapping.kind === 'pointers') return { ...start, size: start.size * mapping.rows };
  if (mapping.kind !== 'extents') return start;
  return {
    ...start,
    at: start.at - mapping.shape.start.at,
    size: mapping.shape.stride * mapping.rows,
  };
}

/** The same mapping with an inline list that stops short of other fields. */
export function endedAt(mapping: Mapping, others: readonly Column[]): Mapping {
  if (!isInline(mapping)) return mapping;
  const { at, size } = listColumnOf(mapping);
  const stride = size / mapping.rows;
  const ends = others
    .filter((other) => other.at >= at + stride)
    .map((other) => Math.floor((other.at - at) / stride));
  return { ...mapping, rows: Math.min(mapping.rows, ...ends) };
}

/** The same mapping with an inline list cut to the rows that some of these entries use. */
export function trimmed(mapping: Mapping, grid: Grid, entries: readonly Row[]): Mapping {
  if (!isInline(mapping)) return mapping;
  const used = entries.slice(0, 200).map((entry) => place(mapping, grid, entry, 0).runs.length);
  return { ...mapping, rows: Math.max(1, ...used) };
}

/** The blocks of an entry whose content is `size` bytes long. */
export function place(mapping: Mapping, grid: Grid, entry: Row, size: number): Placement {
  const start = read(entry, mapping.start);
  const count = mapping.count && read(entry, mapping.count);
  if (count === 0 && mapping.kind !== 'extent-table') return NOWHERE;
  if (!grid.has(start)) return start <= 0 || (size === 0 && !count) ? NOWHERE : BROKEN;
  switch (mapping.kind) {
    case 'contiguous':
      return placed(
        [{ start, count: count ?? Math.max(mapping.minBlocks, Math.ceil(size / grid.size)) }],
        grid,
      );
    case 'chain': {
      const { runs, end } = mapping.links.from(start);
      return { runs, isBroken: !isMark(end) };
    }
    case 'pointers':
      return placed(
        pointersOf(entry, mapping.start, Math.min(count ?? Infinity, mapping.rows)),
        grid,
        count,
      );
    case 'extents': {
      const list = { bytes: entry.bytes, at: entry.at + listColumnOf(mapping).at };
      return placed(extentsOf(list, mapping, count), grid, count);
    }
    case 'extent-table': {
      const list = { bytes: grid.bytes, at: grid.offsetOf(start) };
      return { ...placed(extentsOf(list, mapping, count), grid, count), table: start };
    }
  }
}

function placed(runs: readonly Extent[], grid: Grid, wanted = runs.length): Placement {
  const good = runs.filter((run) => isInside(run, grid));
  const empty = runs.filter(({ count }) => count === 0);
  return { runs: good, isBroken: good.length + empty.length !== wanted };
}

export function isInside({ start, count }: Extent, grid: Grid): boolean {
  return count > 0 && grid.has(start) && grid.has(start + count - 1);
}

function pointersOf({ bytes, at }: Row, first: Column, most: number): Extent[] {
  const runs: Extent[] = [];
  while (runs.length < most) {
    const start = readInt(bytes, at + first.at + runs.length * first.size, first.size);
    if (start <= 0) break;
    runs.push({ start, count: 1 });
  }
  return runs;
}

export function extentAt(list: Row, { stride, start, length }: ExtentShape, index: number): Extent {
  const row = { bytes: list.bytes, at: list.at + index * stride };
  return { start: read(row, start), count: read(row, length) };
}

export function isUnused(run: Extent, { field, equals }: Unused): boolean {
  return (field === 'start' ? run.start : run.count) === equals;
}

function extentsOf(list: Row, { shape, rows, unused }: Extents, count = rows): Extent[] {
  const runs: Extent[] = [];
  while (runs.length < Math.min(rows, count)) {
    const run = extentAt(list, shape, runs.length);
    if (isUnused(run, unused)) break;
    runs.push(run);
  }
  return runs;
}

/** Stride, then the offset and size of the start and of the length. */
const SHAPES = [
  [8, 0, 4, 4, 4],
  [16, 0, 8, 8, 8],
  [16, 0, 8, 8, 4],
  [8, 4, 4, 0, 4],
  [4, 0, 2, 2, 2],
  [8, 0, 4, 4, 2],
  [12, 0, 4, 4, 4],
  [12, 4, 4, 8, 4],
  [16, 8, 8, 0, 8],
  [24, 0, 8, 8, 8],
] as const;

/** The rows that teams declare, the most usual first. */
export const EXTENT_SHAPES: readonly ExtentShape[] = SHAPES.map(
  ([stride, at, size, lengthAt, lengthSize], index) => ({
    stride,
    start: { at, size, prior: -index / 5 },
    length: { at: lengthAt, size: lengthSize, prior: 0 },
  }),
);

export const UNUSED_MARKS: readonly Unused[] = [
  { field: 'length', equals: 0 },
  { field: 'start', equals: -1 },
  { field: 'start', equals: 0 },
  { field: 'length', equals: -1 },
];
