/* The shape of a directory entry on disk, and the columns that are left for further fields. */
import { decodeName, hasRawBytes } from '@fs/core/base';
import type { AnyRecord, Field } from '@fs/core/parts';
import { type Column, type Row, overlaps, read, readInt } from '../base/column.js';
import { range } from '../base/lists.js';
import type { RawVolume } from '../base/raw-volume.js';

/** How directories are cut into entries, and which field leads from one directory to another. */
export interface Dirent {
  readonly volume: RawVolume;
  readonly recordSize: number;
  /** The offset of the first slot's name in its directory. */
  readonly firstName: number;
  readonly dots: 'first' | 'anywhere';
  readonly location: Column;
  /** Whether `location` holds a block that starts with the first block's number. */
  readonly indirect: boolean;
  /** The blocks at which a directory starts, removed ones included. */
  readonly starts: ReadonlySet<number>;
  readonly struct?: EntryStruct | undefined;
}

/** The team's own record for an entry. */
interface EntryStruct {
  readonly record: AnyRecord;
  readonly name: Field<unknown>;
  readonly columns: readonly Column[];
}

export function locate(dirent: Pick<Dirent, 'volume' | 'location' | 'indirect'>, row: Row): number {
  const { volume, location, indirect } = dirent;
  const value = read(row, location);
  if (!indirect) return value;
  return volume.has(value) ? readInt(volume.bytes, volume.offsetOf(value), 4) : -1;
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
  { firstName, recordSize }: Pick<Dirent, 'firstName' | 'recordSize'>,
  at: number,
  size: number,
): Column {
  const isAskew = (firstName + at) % Math.min(size, 4) !== 0 && recordSize % 4 === 0;
  const needsHeader = firstName < recordSize && firstName + at + size > recordSize;
  const isInName = at > 0 && at < SHORT_NAME;
  const penalty = (isAskew ? 4 : 0) + (needsHeader ? 3 : 0) + (isInName ? 2 : 0);
  return { at, size, prior: (WIDTH_PRIOR[size] ?? 0) - penalty };
}

export function fitTogether({ recordSize }: Dirent, columns: readonly Column[]): boolean {
  return endOf(columns) - startOf(columns) <= recordSize;
}

/** The columns that leave `taken` alone and fit in one record with them. */
export function freeColumns(
  dirent: Dirent,
  sizes: readonly number[],
  taken: readonly Column[],
): Column[] {
  const low = Math.max(-dirent.firstName, endOf(taken) - dirent.recordSize);
  const high = startOf(taken) + dirent.recordSize;
  const all =
    dirent.struct?.columns ??
    sizes.flatMap((size) => range(low, high - size + 1).map((at) => guessColumn(dirent, at, size)));
  return all.filter((column) => !taken.some((other) => overlaps(column, other)));
}

/** The bytes before the first entry. It is none, unless some field rules that out. */
export function headerSize(dirent: Dirent, taken: readonly Column[]): number {
  const { firstName, recordSize, struct } = dirent;
  if (struct) return firstName - struct.name.offset;
  const min = firstName + endOf(taken) - recordSize;
  const max = firstName + startOf(taken);
  if (min <= 0) return 0;
  return [8, 4].map((unit) => max - (max % unit)).find((size) => size >= min) ?? max;
}

const startOf = (columns: readonly Column[]): number => Math.min(...columns.map(({ at }) => at));
const endOf = (all: readonly Column[]): number => Math.max(...all.map(({ at, size }) => at + size));

/** What the bytes at a name's place look like. */
export type Look = 'dot' | 'named' | 'blank' | 'junk';

export function nameAt(bytes: Uint8Array, at: number, room: number): string {
  let end = at;
  while (end < at + room && bytes[end]) end++;
  return decodeName(bytes, at, end);
}

export function lookOf(name: string): Look {
  if (name === '') return 'blank';
  if (name === '.' || name === '..') return 'dot';
  return /[\p{Cc}/]/u.test(name) || hasRawBytes(name) || name.length > 255 ? 'junk' : 'named';
}

/** Whether it is a name as people give them, and so unlikely to be leftovers. */
export function isPlainName(name: string): boolean {
  return /^\w[\w -]*(\.\w+)*$/.test(name);
}
