import { firstDifference } from '../../base/bytes.js';
import { formatSize, plural } from '../../base/text.js';
import { type Source, readBytes } from '../../device/device.js';
import { type ByteRange, ByteRangeIndex, between, endOf, overlap } from '../feature.js';
import type { DumpRow, RegionField } from '../model.js';
import { hexBytes } from '../phrases.js';

export const ROW = 16;

/** A fold takes a line itself, so it must stand for at least this many rows. */
const SHORTEST_FOLD = 2;

export function rowStart(offset: number): number {
  return offset - (offset % ROW);
}

/**
 * The bytes of `window` in at most `most` rows, and where they stop. Rows that repeat, or that lie
 * inside a field that `isDull`, fold into a line that says what they are.
 */
export function dumpRows(
  image: Source,
  window: ByteRange,
  fields: readonly RegionField[],
  most: number,
  isDull: (field: RegionField) => boolean,
): { rows: DumpRow[]; end: number } {
  const bytes = readBytes(image, window.offset, window.length);
  const slice = (from: number, to: number): Uint8Array =>
    bytes.subarray(from - window.offset, to - window.offset);
  const index = new ByteRangeIndex(fields);

  const foldAt = (offset: number): DumpRow | undefined => {
    if (offset - ROW < window.offset) return undefined;
    const here = index.touching({ offset, length: ROW });
    const [field] = here;
    if (here.length > 1 || (field && field.offset >= offset)) return undefined;
    const limit = field ? endOf(overlap(field, window)) : endOf(window);
    const differs = firstDifference(slice(offset, limit), slice(offset - ROW, limit - ROW));
    const repeatsTo = rowStart(differs < 0 ? limit : offset + differs);
    const fold = between(offset, field && isDull(field) ? rowStart(limit) : repeatsTo);
    if (fold.length < SHORTEST_FOLD * ROW) return undefined;
    const folded = slice(offset, endOf(fold));
    const fill =
      firstDifference(folded.subarray(1), folded.subarray(0, -1)) < 0 &&
      hexBytes(folded.subarray(0, 1));
    const same = endOf(fold) > repeatsTo ? '' : ' like the one above';
    const content = fill ? ` of ${fill}` : same;
    const what = field ? `: ${field.name}` : '';
    return { ...fold, note: `${plural(fold.length / ROW, 'more row')}${content}${what}` };
  };

  const rows: DumpRow[] = [];
  let offset = window.offset;
  while (offset < endOf(window) && rows.length < most) {
    const row = overlap(between(offset, rowStart(offset) + ROW), window);
    const next = foldAt(offset) ?? { ...row, bytes: hexBytes(slice(offset, endOf(row))) };
    rows.push(next);
    offset = endOf(next);
  }
  return { rows, end: offset };
}

export function leftOutRow(range: ByteRange, howToAsk: string): DumpRow {
  return { ...range, note: `${formatSize(range.length)} not shown; ${howToAsk}` };
}
