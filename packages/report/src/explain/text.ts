/* The report for a terminal. Markdown borrows its dump and its map, for code blocks. */
import { hex, printable } from '@fs/core/base';
import { type Explanation, type UsageMap, itemsText } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { addressOf, highlightDigits } from '../hexdump/row.js';
import type { Palette } from '../palette.js';
import { capital, sentence } from '../wording.js';
import { hang, widthOf, wrap, wrapColumns } from '../wrap.js';
import { type BlockStyle, drawMap } from './map.js';
import { type Part, cellText, outlineOf } from './outline.js';
import {
  type DumpLine,
  type FieldView,
  type ListedField,
  type RegionView,
  tintRow,
} from './region.js';

interface Page {
  readonly palette: Palette;
  readonly width: number;
  readonly unit: string;
}

/** The report, a part at a time. */
export function* textReport(
  explanation: Explanation,
  name: string,
  palette: Palette,
  width: number,
): Generator<string> {
  const page = { palette, width, unit: explanation.unit };
  const { summary, verdict, chapters } = outlineOf(explanation);
  const paragraph = (lines: readonly string[]): string => `\n${lines.join('\n')}\n`;
  yield paragraph(wrap(`${name}: ${summary}; ${verdict.text}`, width)).slice(1);
  for (const { title, parts } of chapters) {
    const heading = wrap(title, width);
    yield paragraph([...heading.map(palette.bold), '='.repeat(Math.max(...heading.map(widthOf)))]);
    for (const part of parts) {
      const lines = partLines(part, page);
      if (lines.length > 0) yield paragraph(lines);
    }
  }
}

function partLines(part: Part, page: Page): string[] {
  const { palette, width, unit } = page;
  switch (part.is) {
    case 'text':
      return wrap(part.text, width);
    case 'facts':
      return wrapColumns(part.rows, width).flat();
    case 'list':
      return part.items.flatMap((item, index) =>
        hang(part.numbered ? `${index + 1}. ` : '- ', item, width),
      );
    case 'table': {
      const cells = part.rows.map((row) => row.map(cellText));
      const [head = [], ...rows] = wrapColumns([part.head, ...cells], width);
      return [...head.map(palette.bold), ...rows.flat()];
    }
    case 'findings':
      return part.findings.flatMap((finding) => {
        const place = finding.offset === null ? '' : `At ${hex(finding.offset)}. `;
        const advice = hang('   ', `${place}Usual cause: ${finding.cause}`, width);
        return [...findingLines(finding, '', page), ...advice.map(palette.dim)];
      });
    case 'layout':
      return [];
    case 'map':
      return mapText(part.map, unit, palette, width);
    case 'region':
      return regionLines(part.view(), page);
  }
}

function findingLines(finding: Finding, indent: string, { palette, width }: Page): string[] {
  const { severity, code, message } = finding;
  const text = `${severity}: ${message} [${code}]`;
  if (severity === 'note') return hang(`${indent}-> `, text, width);
  return hang(`${indent}!! `, text, width).map(palette.alarm);
}

function regionLines(view: RegionView, page: Page): string[] {
  const { palette, width } = page;
  const paragraphs = [
    [
      ...(view.title ? hang('-- ', view.title, width).map(palette.bold) : []),
      ...wrap(capital(view.where.join(', ')), width).map(palette.dim),
      ...view.region.notes.flatMap((note) => wrap(note, width)),
      ...view.findings.flatMap((finding) => findingLines(finding, '', page)),
    ],
    dumpText(view.lines, palette, width),
    view.fields.flatMap((field) => fieldLines(field, page)),
    wrapColumns(view.facts, width).flat(),
  ];
  return paragraphs
    .filter(({ length }) => length > 0)
    .flatMap((lines, at) => (at ? ['', ...lines] : lines));
}

function fieldLines(view: FieldView, page: Page): string[] {
  const { palette, width } = page;
  const { field, bytes, step, value, before } = view;
  const lead = `${palette.hasColour ? '' : `${keyOf(view)} `}${addressOf(field.offset)}  `;
  const indent = ' '.repeat(lead.length);
  const type = field.type === field.name ? '' : ` (${view.type})`;
  const heading = `${field.name}${type}${value && ` = ${value}`}`;
  const [first = '', ...rest] = wrap(heading, width - lead.length);
  const name = first.slice(0, field.name.length);
  const steps = step ? `${bytes} is ${step} is ${value}. ` : '';
  const items = field.bits?.map(({ item }) => item ?? '-').join(' ');
  return [
    palette.dim(lead) + palette.tint(name, view.tint) + first.slice(name.length),
    ...rest.map((line) => indent + line),
    ...hang(indent, steps + sentence(view.meaning), width),
    ...(items ? hang(indent, `The bits stand for ${items}.`, width).map(palette.dim) : []),
    ...(before === undefined ? [] : hang(`${indent}was `, before, width)),
    ...view.findings.flatMap((finding) => findingLines(finding, indent, page)),
  ];
}

const KEYS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The letter that marks a field's bytes where there is no colour. */
export function keyOf({ index }: ListedField): string {
  return KEYS.charAt(index % KEYS.length);
}

export function dumpText(lines: readonly DumpLine[], palette: Palette, width: number): string[] {
  return lines.flatMap((line) => {
    if ('note' in line) return hang(`${line.address}  ... `, line.note, width).map(palette.dim);
    const owners = line.owners.map((fields) => fields.at(-1));
    const body = palette.hasColour ? tintRow(line.row, owners, palette) : line.row;
    const row = `${palette.dim(`${line.address}:`)} ${body}`.trimEnd();
    if (palette.hasColour || !owners.some(Boolean)) return row;
    const marks = highlightDigits(line.row, owners, (text, field) =>
      field ? keyOf(field).padEnd(text.length, '-') : ' '.repeat(text.length),
    );
    return [row, `${' '.repeat(line.address.length)}  ${marks}`.trimEnd()];
  });
}

export function mapText(map: UsageMap, unit: string, palette: Palette, width: number): string[] {
  const { rows, legend } = drawMap(map);
  const digits = String(rows.at(-1)?.first ?? 0).length;
  const paint = (text: string, style: BlockStyle): string =>
    style.isDamage ? palette.alarm(text) : palette.tint(text, style.tint);
  const lines = rows.map(({ first, bars, folded }) => {
    const cells = bars.map(({ style, cells: count }) => {
      const label = folded ? `${style.letter.repeat(3)} ${itemsText(unit, ...folded)} ` : '';
      return paint(label.padEnd(count, style.letter), style);
    });
    return `${palette.dim(String(first).padStart(digits))}  ${cells.join('')}`;
  });
  const key = legend.flatMap((entry) =>
    hang('   ', printable(`${entry.name}: ${entry.blocks}`), width).map((line, index) =>
      index ? line : paint(entry.letter, entry) + line.slice(1),
    ),
  );
  return [...lines, '', ...key];
}
