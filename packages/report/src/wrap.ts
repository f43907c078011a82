/* Lines of a given width on a terminal, where a character may take two columns or none. */
import { printable } from '@fs/core/base';

/** Characters of two columns. The ranges are CJK punctuation and the full-width forms. */
const wide = (): RegExp =>
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303e\u30fb\u30fc\uff01-\uff60\uffe0-\uffe6]/gu;

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return Array.from(text.replace(/\p{M}/gu, '').replace(wide(), '  ')).length;
}

/** Breaks text into printable lines of at most `width` columns. A longer word is split. */
export function wrap(text: string, width: number): string[] {
  const shown = printable(text);
  if (!shown.startsWith(' ') && widthOf(shown) <= width) return [shown];
  const lines: string[] = [];
  let line = '';
  for (const word of shown.split(' ')) {
    if (line && widthOf(line) + 1 + widthOf(word) > width) {
      lines.push(line);
      line = '';
    } else if (line) line += ' ';
    for (const piece of widthOf(word) > width ? word : [word]) {
      if (line && widthOf(line + piece) > width) {
        lines.push(line);
        line = '';
      }
      line += piece;
    }
  }
  return [...lines, line];
}

/** Wraps text to `width`, with `lead` before its first line and as much space before the others. */
export function hang(lead: string, text: string, width: number): string[] {
  const indent = ' '.repeat(lead.length);
  return wrap(text, width - lead.length).map((line, index) => (index ? indent : lead) + line);
}

export type Align = 'left' | 'right';
export const GUTTER = '  ';

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOf(cell))));
  }
  return widths;
}

export function joinCells(
  cells: readonly string[],
  widths: readonly number[],
  aligns?: readonly Align[],
): string {
  const padded = cells.map((cell, at) => {
    const padding = ' '.repeat(Math.max(0, (widths[at] ?? 0) - widthOf(cell)));
    return aligns?.[at] === 'right' ? padding + cell : cell + padding;
  });
  return padded.join(GUTTER).trimEnd();
}

/** A name and its value on each line, with the values under one another. */
export function factList(facts: readonly (readonly (string | number)[])[]): string {
  const rows = facts.map((fact) => fact.map((each) => printable(String(each))));
  const widths = columnWidths(rows);
  return rows.map((row) => `${joinCells(row, widths)}\n`).join('');
}

/** The lines of each row, in aligned columns. The widest columns wrap until the rows fit. */
export function wrapColumns(rows: readonly (readonly string[])[], width: number): string[][] {
  const widths = columnWidths(rows.map((row) => row.map(printable))).map((each) => each || 1);
  const excess = widths.reduce((sum, each) => sum + each + GUTTER.length, -GUTTER.length) - width;
  for (let over = excess; over > 0; over--) {
    const widest = Math.max(...widths);
    widths[widths.indexOf(widest)] = widest - 1;
  }
  return rows.map((row) => {
    const cells = row.map((cell, at) => wrap(cell, widths[at] ?? 1));
    const lines: string[] = [];
    for (let line = 0; cells.some((cell) => line < cell.length); line++) {
      lines.push(
        joinCells(
          cells.map((cell) => cell[line] ?? ''),
          widths,
        ),
      );
    }
    return lines;
  });
}
