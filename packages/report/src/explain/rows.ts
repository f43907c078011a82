import {
  ByteRangeIndex,
  type Region,
  type RegionField,
  endOf,
  holds,
  leavesOf,
} from '@fs/core/explain';
import { type Cells, ROW, addressOf, cellsOf } from '../hexdump/row.js';
import { tintOf } from './looks.js';

/** A field with its place among those of its region. */
export interface Listed extends RegionField {
  readonly index: number;
  readonly tint: number;
}

export type Line =
  /** `owners`: for each column, the fields that hold its byte. Two 12-bit words may share one. */
  | {
      readonly address: string;
      readonly cells: Cells;
      readonly owners: readonly Listed[][];
      readonly starting: readonly Listed[];
    }
  | { readonly address: string; readonly note: string };

/** A region's fields, and its rows with each byte tied to them. */
export function linesOf(region: Region): { fields: Listed[]; lines: Line[] } {
  const fields = leavesOf(region.fields).map((field, index) => ({
    ...field,
    index,
    tint: tintOf(field, index),
  }));
  const index = new ByteRangeIndex(fields);
  const digits = addressOf(endOf(region.rows.at(-1) ?? region) - 1).length;
  const lines = region.rows.map((row): Line => {
    if ('note' in row) return { address: ' '.repeat(digits), note: row.note };
    const start = row.offset - (row.offset % ROW);
    const here = index.touching(row);
    return {
      address: addressOf(start, digits),
      cells: cellsOf(Buffer.from(row.bytes.replaceAll(' ', ''), 'hex'), row.offset - start),
      starting: here.filter(({ offset }) => holds(row, offset)),
      owners: Array.from({ length: ROW }, (_, column) =>
        here.filter((field) => holds(row, start + column) && holds(field, start + column)),
      ),
    };
  });
  return { fields, lines };
}
