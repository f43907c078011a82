import Table from 'cli-table3';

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

/** Aligns by width on the screen, which for some characters is not 1. */
export function measured(
  cells: string[][],
  colAligns: ('left' | 'right')[],
  gap: string,
): string[] {
  const table = new Table({
    colAligns,
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: gap },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...cells);
  return table.toString().split('\n');
}
