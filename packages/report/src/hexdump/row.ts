import { hexy } from 'hexy';

export const ROW = 16;
const HALF = ROW / 2;

/** One row of a dump, byte by byte. A byte that is not shown is blank. */
export interface Cells {
  readonly hex: readonly string[];
  readonly text: readonly string[];
}

/** The cells of a row whose first `lead` bytes are not shown. */
export function cellsOf(bytes: Uint8Array, lead = 0): Cells {
  // hexy misreads a plain Uint8Array, lets DEL through, and cannot print offsets past 4 GiB.
  const options = { bytesPerGroup: 1, caps: 'upper', showAddress: false } as const;
  const line = hexy(Buffer.from(bytes), options).slice(0, -1).replaceAll('\x7f', '.');
  const text = line.slice(line.length - bytes.length);
  const cells = (blank: string, cell: (index: number) => string): string[] =>
    Array.from({ length: ROW }, (_, column) =>
      column >= lead && column < lead + bytes.length ? cell(column - lead) : blank,
    );
  return {
    hex: cells('  ', (index) => line.slice(3 * index, 3 * index + 2)),
    text: cells(' ', (index) => text.charAt(index)),
  };
}

export function addressOf(offset: number, digits = 6): string {
  return offset.toString(16).toUpperCase().padStart(digits, '0');
}

/** The spaces that come before a column's hex digits. */
export function gapBefore(column: number): string {
  return column === 0 ? '' : column === HALF ? '  ' : ' ';
}

/** Dresses the text of neighbouring bytes that belong together. */
export type Dress<K> = (text: string, key: K, isHex: boolean) => string;

/** The hex columns, in groups of bytes with the same key. */
export function hexColumns<K>(
  cells: readonly string[],
  keys: readonly K[],
  dress: Dress<K>,
): string {
  return groupsOf(keys)
    .map(({ key, from, to }) => {
      const digits = cells
        .slice(from, to)
        .map((cell, at) => (at ? gapBefore(from + at) : '') + cell);
      return gapBefore(from) + dress(digits.join(''), key, true);
    })
    .join('');
}

/** A row as the course's dump program prints it, without its offset. */
export function rowText<K>({ hex, text }: Cells, keys: readonly K[], dress: Dress<K>): string {
  const letters = groupsOf(keys).map(({ key, from, to }) =>
    dress(text.slice(from, to).join(''), key, false),
  );
  return `${hexColumns(hex, keys, dress)} | ${letters.join('')}`;
}

function groupsOf<K>(keys: readonly K[]): { key: K; from: number; to: number }[] {
  const groups: { key: K; from: number; to: number }[] = [];
  keys.forEach((key, column) => {
    const last = groups.at(-1);
    if (last && last.key === key) last.to = column + 1;
    else groups.push({ key, from: column, to: column + 1 });
  });
  return groups;
}
