import type { AnyRecord, Field } from '@fs/core/parts';
import { type Column, type Row, overlaps, read, readInt } from '../base/column.js';
import type { Grid } from '../base/grid.js';
import { range } from '../base/tally.js';

/** How directories are cut into entries, and which field leads from one directory to another. */
export interface Frame {
  readonly grid: Grid;
  readonly recordSize: number;
  /** The offset of the first slot's name in its directory. */
  readonly firstName: number;
  readonly dots: 'first' | 'anywhere';
  readonly location: Column;
  /** Whether `location` holds a block that starts with the first block's number. */
  readonly indirect: boolean;
  /** The blocks at which a directory starts, removed ones included. */
  readonly starts: ReadonlySet<number>;
  readonly struct?: Struct | undefined;
}

/** The team's own record for an entry. */
export interface Struct {
  readonly record: AnyRecord;
  readonly name: Field<unknown>;
  readonly columns: readonly Column[];
}

export function locate(frame: Pick<Frame, 'grid' | 'location' | 'indirect'>, row: Row): number {
  const { grid, location, indirect } = frame;
  const value = read(row, location);
  if (!indirect) return value;
  return grid.has(value) ? readInt(grid.bytes, grid.offsetOf(value), 4) : -1;
}

/** The integers of a record, and the first items of its arrays. */
export function columnsOf(record: AnyRecord, origin: number): Column[] {
  return record.list.flatMap(({ name, offset, type }) => {
    const at = offset - origin;
    if (type.family === 'integer') return { at, size: type.size, prior: 0, name };
    const size = type.element?.size ?? 1;
    const items = type.element ? Math.min(type.size / size, 64) : 1;
    return range(0, items).map((item) => ({
      at: at + item * size,
      size,
      prior: -0.5,
      name: `${name}[${item}]`,
    }));
  });
}

/** Few name fields are shorter, and what follows a name's NUL is often leftovers. */
const SHORT_NAME = 16;

const WIDTH_PRIOR: Readonly<Record<number, number>> = { 1: -0.25, 2: -1, 4: 0, 8: -0.25 };

/** Points for an integer at `at` from the name, where the sources are not known. */
export function guessColumn(
  { firstName, recordSize }: Pick<Frame, 'firstName' | 'recordSize'>,
  at: number,
  size: number,
): Column {
  const isAskew = (firstName + at) % Math.min(size, 4) !== 0 && recordSize % 4 === 0;
  const needsHeader = firstName < recordSize && firstName + at + size > recordSize;
  const isInName = at > 0 && at < SHORT_NAME;
  return {
    at,
    size,
    prior:
      (WIDTH_PRIOR[size] ?? 0) - (isAskew ? 4 : 0) - (needsHeader ? 3 : 0) - (isInName ? 2 : 0),
  };
}

export function fitTogether({ recordSize }: Frame, columns: readonly Column[]): boolean {
  const end = Math.max(...columns.map(({ at, size }) => at + size));
  return end - Math.min(...columns.map(({ at }) => at)) <= recordSize;
}

/** The columns that leave `taken` alone and fit in one record with them. */
export function freeColumns(
  frame: Frame,
  sizes: readonly number[],
  taken: readonly Column[],
): Column[] {
  const low = Math.max(
    -frame.firstName,
    ...taken.map(({ at, size }) => at + size - frame.recordSize),
  );
  const high = Math.min(...taken.map(({ at }) => at)) + frame.recordSize;
  const all =
    frame.struct?.columns ??
    sizes.flatMap((size) => range(low, high - size + 1).map((at) => guessColumn(frame, at, size)));
  return all.filter((column) => !taken.some((other) => overlaps(column, other)));
}

/** The bytes before the first entry. It is none, unless some field rules that out. */
export function headerSize(
  { firstName, recordSize, struct }: Frame,
  taken: readonly Column[],
): number {
  if (struct) return firstName - struct.name.offset;
  const least = firstName + Math.max(...taken.map(({ at, size }) => at + size)) - recordSize;
  const most = firstName + Math.min(...taken.map(({ at }) => at));
  if (least <= 0) return 0;
  return [8, 4].map((unit) => most - (most % unit)).find((size) => size >= least) ?? most;
}
