import { printable } from '@fs/core/base/names';
import Table from 'cli-table3';

export type Cell = string | number;

/** cli-table3 takes time quadratic in the rows, so longer tables are padded by hand. */
const MOST_MEASURED_ROWS = 500;
const GAP = '  ';

const BORDERS = [
  'top',
  'top-mid',
  'top-left',
  'top-right',
  'bottom',
  'bottom-mid',
  'bottom-left',
  'bottom-right',
  'left',
  'left-mid',
  'mid',
  'mid-mid',
  'right',
  'right-mid',
];

/** Aligned columns with no borders, so that each row is one line to grep. Numbers go to the right. */
export function plainTable(rows: readonly (readonly Cell[])[], head?: readonly string[]): string {
  const first = rows[0];
  if (!first) return '';
  const aligns = first.map((_, column) =>
    rows.every((row) => typeof row[column] === 'number') ? 'right' : 'left',
  );
  const cells = (head ? [head, ...rows] : rows).map((row) =>
    row.map((cell) => printable(String(cell))),
  );
  const lines = rows.length > MOST_MEASURED_ROWS ? padded(cells, aligns) : measured(cells, aligns);
  return `${lines.map((line) => line.trimEnd()).join('\n')}\n`;
}

function measured(cells: string[][], colAligns: ('left' | 'right')[]): string[] {
  const table = new Table({
    colAligns,
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: GAP },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...cells);
  return table.toString().split('\n');
}

function padded(cells: string[][], aligns: ('left' | 'right')[]): string[] {
  const widths = aligns.map((_, column) =>
    column === aligns.length - 1
      ? 0
      : cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    aligns[column] === 'right'
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join(GAP));
}
