/* One row of a dump as the course's dump program prints it: 16 bytes in hex, a bar, and as text. */
import { ROW, groupAdjacent } from '@fs/core/explain';
import { hexy } from 'hexy';

const HALF = ROW / 2;
/** Where a column's two digits start. The halves lie one more space apart. */
const digitsAt = (column: number): number => 3 * column + (column < HALF ? 0 : 1);
const TEXT_AT = digitsAt(ROW) + '| '.length;

export function addressOf(offset: number, digits = 6): string {
  return offset.toString(16).toUpperCase().padStart(digits, '0');
}

/** A row without its offset, which hexy cannot print past 4 GiB. The first `lead` columns are blank. */
export function rowText(bytes: number[], lead = 0): string {
  // It has to be an array: on Node, hexy reads a Uint8Array as UTF-8.
  const line = hexy(bytes, {
    indent: 3 * lead,
    bytesPerLine: ROW - lead,
    bytesPerGroup: 1,
    caps: 'upper',
    showAddress: false,
  });
  // The course's program differs from hexy by a gap between the halves, a bar, and a dot for DEL.
  return line
    .replace(/^(.{24})(.{24}) {3}(.*)\n/, `$1 $2| ${' '.repeat(lead)}$3`)
    .replaceAll('\x7f', '.')
    .padEnd(TEXT_AT + ROW);
}

const groupsOf = <K>(keys: readonly K[]) => groupAdjacent(keys, (key, before) => key === before);

/** Gives colour or markup to the digits, or the text, of a group of columns. */
type Highlighter<K> = (text: string, key: K, isHex: boolean) => string;

/** The hex half of a row, highlighted. `keys` has one for each column. */
export function highlightDigits<K>(row: string, keys: readonly K[], mark: Highlighter<K>): string {
  let text = '';
  let done = 0;
  for (const { first: key, at, count } of groupsOf(keys)) {
    text += row.slice(done, digitsAt(at));
    done = digitsAt(at + count - 1) + 2;
    text += mark(row.slice(digitsAt(at), done), key, true);
  }
  return text;
}

export function highlightRow<K>(row: string, keys: readonly K[], mark: Highlighter<K>): string {
  const letters = groupsOf(keys).map(({ first: key, at, count }) =>
    mark(row.slice(TEXT_AT + at, TEXT_AT + at + count), key, false),
  );
  return `${highlightDigits(row, keys, mark)} | ${letters.join('')}`;
}
