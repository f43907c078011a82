/* One row of a dump as the course's dump program prints it: 16 bytes in hex, a bar, and as text. */
import { ROW } from '@fs/core/explain';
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
  return line
    .replace(/^(.{24})(.{24}) {3}(.*)\n/, `$1 $2| ${' '.repeat(lead)}$3`)
    .replaceAll('\x7f', '.')
    .padEnd(TEXT_AT + ROW);
}

/** Neighbouring columns that belong together. */
interface Group<K> {
  readonly key: K;
  readonly from: number;
  to: number;
}

function groupsOf<K>(keys: readonly K[]): Group<K>[] {
  const groups: Group<K>[] = [];
  keys.forEach((key, column) => {
    const last = groups.at(-1);
    if (last && last.key === key) last.to = column + 1;
    else groups.push({ key, from: column, to: column + 1 });
  });
  return groups;
}

/** Gives colour or markup to the digits, or the text, of a group of columns. */
type Highlighter<K> = (text: string, key: K, isHex: boolean) => string;

/** The hex half of a row, highlighted. `keys` has one for each column. */
export function highlightDigits<K>(row: string, keys: readonly K[], mark: Highlighter<K>): string {
  let [text, done] = ['', 0];
  for (const { key, from, to } of groupsOf(keys)) {
    text += row.slice(done, digitsAt(from));
    done = digitsAt(to - 1) + 2;
    text += mark(row.slice(digitsAt(from), done), key, true);
  }
  return text;
}

export function highlightRow<K>(row: string, keys: readonly K[], mark: Highlighter<K>): string {
  const letters = groupsOf(keys).map(({ key, from, to }) =>
    mark(row.slice(TEXT_AT + from, TEXT_AT + to), key, false),
  );
  return `${highlightDigits(row, keys, mark)} | ${letters.join('')}`;
}
