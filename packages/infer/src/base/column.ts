import { countOf, groupBy, range, top } from './lists.js';

/** A place in a record that may hold an integer. */
export interface Column {
  /** In an entry, counted from the name, since where the record starts is learnt last. */
  readonly at: number;
  readonly size: number;
  /** Points for how usual a field of this width is at this place. */
  readonly prior: number;
  /** The team's own name for it, where their sources are known. */
  readonly name?: string;
}

/** One record in its surroundings. */
export interface Row {
  readonly bytes: Uint8Array;
  /** What a column's `at` counts from. */
  readonly at: number;
}

/** A little-endian integer. It is unsigned, but for the top few values, which are -1, -2… */
export function readInt(bytes: Uint8Array, at: number, size: number): number {
  if (size === 8) {
    const high = readInt(bytes, at + 4, 4);
    const low = readInt(bytes, at, 4);
    return high === -1 && low < 0 ? low : (high >>> 0) * 2 ** 32 + (low >>> 0);
  }
  let value = bytes[at] ?? 0;
  if (size === 1) return value >= 0xf0 ? value - 0x100 : value;
  value |= (bytes[at + 1] ?? 0) << 8;
  if (size === 2) return value >= 0xfff0 ? value - 0x10000 : value;
  value |= ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24);
  return value < -16 ? value >>> 0 : value;
}

export function read(row: Row, column: Column): number {
  return readInt(row.bytes, row.at + column.at, column.size);
}

/** A column that is no likelier than any other. */
export function columnAt(at: number, size: number): Column {
  return { at, size, prior: 0 };
}

export function valuesIn(rows: readonly Row[], column: Column): number[] {
  return rows.map((row) => read(row, column));
}

export function overlaps(a: Pick<Column, 'at' | 'size'>, b: Pick<Column, 'at' | 'size'>): boolean {
  return a.at < b.at + b.size && b.at < a.at + a.size;
}

/** Names mislead, so one that suits a role is worth just enough to break a tie. */
export function nameBonus(column: Column, likelyName: RegExp): number {
  return column.name !== undefined && likelyName.test(column.name) ? 0.75 : 0;
}

/** Of columns that read alike in every row, the most usual one. */
export function distinct(
  columns: readonly Column[],
  rows: readonly Row[],
  likelyName: RegExp,
): Column[] {
  const points = (column: Column): number => column.prior + nameBonus(column, likelyName);
  const alike = groupBy(columns, (column) => valuesIn(rows, column).join());
  return [...alike.values()].flatMap((group) => top(group, 1, points));
}

/** Holds where `(value & mask) === equals`, or with `negated` where it does not. */
export interface Condition {
  readonly column: Column;
  readonly mask?: number;
  readonly equals: number;
  readonly negated?: boolean;
}

export function holds(row: Row, { column, mask, equals, negated = false }: Condition): boolean {
  const value = mask === undefined ? read(row, column) : read(row, column) & mask;
  return (value === equals) !== negated;
}

export function passing(rows: readonly Row[], test: Condition): number {
  return countOf(rows, (row) => holds(row, test));
}

/** The bits that may be flags, as far as masks reach. A guessed field is tried byte by byte. */
export function flagBitsOf({ size, name }: Column): number[] {
  if (size > 1 && name === undefined) return [];
  return range(0, Math.min(size * 8, 32)).map((bit) => 1 << bit);
}

export function isLetter(value: number): boolean {
  return value < 0x80 && /[A-Za-z]/.test(String.fromCharCode(value));
}
