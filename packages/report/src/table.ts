import { printable } from '@fs/core/base';
import { measured } from './table-layout.js';

export type Cell = string | number;

/** cli-table3 takes time quadratic in the rows, so longer tables are padded by hand. */
const MAX_MEASURED_ROWS = 500;
const GAP = '  ';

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
  const isAscii = cells.every((row) => row.every((cell) => !/[^ -~]/.test(cell)));
  const lines =
    isAscii || rows.length > MAX_MEASURED_ROWS
      ? padded(cells, aligns)
      : measured(cells, aligns, GAP);
  return `${lines.map((line) => line.trimEnd()).join('\n')}\n`;
}

function padded(cells: string[][], aligns: ('left' | 'right')[]): string[] {
  const widths = aligns.map((_, column) =>
    column === aligns.length - 1 && aligns[column] === 'left'
      ? 0
      : cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    aligns[column] === 'right'
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join(GAP));
}
