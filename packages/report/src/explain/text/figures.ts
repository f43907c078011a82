/* The dump and the map in plain characters, for terminals and for Markdown's code blocks. */
import { printable } from '@fs/core/base';
import { type VolumeMap, itemsText } from '@fs/core/explain';
import { hexColumns, rowText } from '../../hexdump/row.js';
import { type Look, drawMap } from '../looks.js';
import type { Line, Listed } from '../rows.js';
import { hang } from './flow.js';
import type { Ink } from './ink.js';

const KEYS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The letter that marks a field's bytes where there is no colour. */
export function keyOf({ index }: Listed): string {
  return KEYS.charAt(index % KEYS.length);
}

export function dumpText(lines: readonly Line[], ink: Ink, width: number): string[] {
  return lines.flatMap((line) => {
    if ('note' in line) return hang(`${line.address}  ... `, line.note, width).map(ink.dim);
    const owners = line.owners.map((fields) => fields.at(-1));
    const body = rowText(line.cells, owners, (text, field) =>
      field ? ink.tint(text, field.tint) : text,
    );
    const row = `${ink.dim(`${line.address}:`)} ${body}`.trimEnd();
    if (ink.hasColour || !owners.some(Boolean)) return row;
    const marks = hexColumns(line.cells.hex, owners, (text, field) =>
      field ? keyOf(field).padEnd(text.length, '-') : ' '.repeat(text.length),
    );
    return [row, `${' '.repeat(line.address.length)}  ${marks}`.trimEnd()];
  });
}

export function mapText(map: VolumeMap, unit: string, ink: Ink, width: number): string[] {
  const { rows, legend } = drawMap(map);
  const digits = String(rows.at(-1)?.first ?? 0).length;
  const paint = (text: string, look: Look): string =>
    look.isDamage ? ink.alarm(text) : ink.tint(text, look.tint);
  const grid = rows.map(({ first, segments, folded }) => {
    const cells = segments.map(({ look, cells: count }) => {
      const label = folded ? `${look.letter.repeat(3)} ${itemsText(unit, ...folded)} ` : '';
      return paint(label.padEnd(count, look.letter), look);
    });
    return `${ink.dim(String(first).padStart(digits))}  ${cells.join('')}`;
  });
  const key = legend.flatMap((entry) =>
    hang('   ', printable(`${entry.name}: ${entry.blocks}`), width).map((line, index) =>
      index ? line : paint(entry.letter, entry) + line.slice(1),
    ),
  );
  return [...grid, '', ...key];
}
