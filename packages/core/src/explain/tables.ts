import { isZero } from '../base/bytes.js';
import { type Source, readBytes } from '../device/device.js';
import type { Shape } from '../parts/area.js';
import { type ByteRange, type Feature, type Piece, between, endOf, pieceOf } from './feature.js';
import { rangeText } from './phrases.js';

export type Table = Extract<Shape, { is: 'table' }>;

/** `count` records of a table, from the one at `index`, as a feature of their own. */
export function recordsOf(whole: Feature, table: Table, index: number, count: number): Feature {
  const { record } = table;
  const first = table.first + index;
  return {
    kind: whole.kind,
    label: `${whole.label}: ${count > 1 ? 'numbers' : 'number'} ${rangeText(first, first + count - 1)}`,
    path: whole.path,
    offset: whole.offset + index * record.size,
    length: count * record.size,
    shape: count > 1 ? { ...table, first, count } : { is: 'record', record },
    isIdle: count > 1,
  };
}

/** The records that touch the window, one by one. Those that are idle in a row come as one. */
export function* groupRecords(
  whole: Feature,
  { record, count }: Table,
  window: ByteRange,
  isIdle: (index: number) => boolean,
): Generator<{ index: number; count: number }> {
  const from = Math.max(0, Math.floor((window.offset - whole.offset) / record.size));
  const to = Math.min(count, Math.ceil((endOf(window) - whole.offset) / record.size));
  for (let index = from, end = from + 1; index < to; index = end++) {
    if (isIdle(index)) while (end < to && isIdle(end)) end++;
    yield { index, count: end - index };
  }
}

/** Splits a piece of a table into its records. Blank ones stay together. */
export function splitTable(piece: Piece, image: Source): Piece[] {
  const { feature } = piece;
  const { shape } = feature;
  if (shape?.is !== 'table' || feature.isIdle) return [piece];
  const { size } = shape.record;
  const isBlank = (index: number): boolean =>
    isZero(readBytes(image, feature.offset + index * size, size));
  const records = Array.from(groupRecords(feature, shape, piece, isBlank), ({ index, count }) =>
    pieceOf(recordsOf(feature, shape, index, count), piece),
  );
  const tail = between(endOf(records.at(-1) ?? { ...piece, length: 0 }), endOf(piece));
  return tail.length > 0 ? [...records, { feature, ...tail }] : records;
}
