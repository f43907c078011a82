/* Tables with no borders, so that each row is one line to grep. */
import { printable } from '@fs/core/base';
import Table from 'cli-table3';
import { type Align, GUTTER, columnWidths, joinCells } from './wrap.js';

export type Cell = string | number;

/** cli-table3 takes time quadratic in the rows, so a longer table is padded directly. */
const MAX_SHORT_ROWS = 24;
const BORDERS = [
  ...['top', 'top-mid', 'top-left', 'top-right', 'left', 'left-mid', 'mid', 'mid-mid'],
  ...['bottom', 'bottom-mid', 'bottom-left', 'bottom-right', 'right', 'right-mid'],
];

/** Aligned columns. Numbers go to the right. */
export function plainTable(rows: readonly (readonly Cell[])[], head?: readonly string[]): string {
  const first = rows[0];
  if (!first) return '';
  const aligns = first.map((_, column) =>
    rows.every((row) => typeof row[column] === 'number') ? 'right' : 'left',
  );
  const cells = (head ? [head, ...rows] : rows).map((row) =>
    row.map((cell) => printable(String(cell))),
  );
  const lines = rows.length > MAX_SHORT_ROWS ? longTable(cells, aligns) : shortTable(cells, aligns);
  return `${lines.join('\n')}\n`;
}

function shortTable(cells: string[][], colAligns: Align[]): string[] {
  const table = new Table({
    colAligns,
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: GUTTER },
    style: { head: [], border: [], compact: true, 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...cells);
  return table
    .toString()
    .split('\n')
    .map((line) => line.trimEnd());
}

function longTable(cells: string[][], aligns: Align[]): string[] {
  const widths = columnWidths(cells);
  // One long name would otherwise have every row padded to it.
  if (aligns.at(-1) === 'left') widths[widths.length - 1] = 0;
  return cells.map((row) => joinCells(row, widths, aligns));
}
