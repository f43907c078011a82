import { hex } from '@fs/core/base';
import type { Explanation, Region } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { addressOf } from '../../hexdump/row.js';
import { type Block, cellText, outlineOf, runFacts } from '../outline.js';
import { type Listed, linesOf } from '../rows.js';
import * as say from '../wording.js';
import { dumpText, keyOf, mapText } from './figures.js';
import { columns, hang, widthOf, wrap } from './flow.js';
import type { Ink } from './ink.js';

interface Page {
  readonly ink: Ink;
  readonly width: number;
  readonly unit: string;
}

/** The report for a terminal, a block at a time. */
export function* textReport(
  explanation: Explanation,
  name: string,
  ink: Ink,
  width: number,
): Generator<string> {
  const page = { ink, width, unit: explanation.unit };
  const { summary, verdict, chapters } = outlineOf(explanation);
  const paragraph = (lines: readonly string[]): string => `\n${lines.join('\n')}\n`;
  yield paragraph(wrap(`${name}: ${summary}; ${verdict.text}`, width)).slice(1);
  for (const { title, blocks } of chapters) {
    const heading = wrap(title, width);
    yield paragraph([...heading.map(ink.bold), '='.repeat(Math.max(...heading.map(widthOf)))]);
    for (const block of blocks) {
      const lines = blockLines(block, page);
      if (lines.length > 0) yield paragraph(lines);
    }
  }
}

function blockLines(block: Block, page: Page): string[] {
  const { ink, width, unit } = page;
  switch (block.is) {
    case 'text':
      return wrap(block.text, width);
    case 'facts':
      return columns(block.rows, width).flat();
    case 'list':
      return block.items.flatMap((item, index) =>
        hang(block.numbered ? `${index + 1}. ` : '- ', item, width),
      );
    case 'table': {
      const [head = [], ...rows] = columns(
        [block.head, ...block.rows.map((row) => row.map(cellText))],
        width,
      );
      return [...head.map(ink.bold), ...rows.flat()];
    }
    case 'findings':
      return block.findings.flatMap((finding) => [
        ...findingLines(finding, '', page),
        ...hang(
          '   ',
          `${finding.offset === null ? '' : `At ${hex(finding.offset)}. `}Usual cause: ${finding.cause}`,
          width,
        ).map(ink.dim),
      ]);
    case 'layout':
      return [];
    case 'map':
      return mapText(block.map, unit, ink, width);
    case 'region':
      return regionLines(block.region, block.isTitled, page);
  }
}

function findingLines(finding: Finding, indent: string, { ink, width }: Page): string[] {
  const isNote = finding.severity === 'note';
  const lines = hang(`${indent}${isNote ? '->' : '!!'} `, say.findingText(finding), width);
  return isNote ? lines : lines.map(ink.alarm);
}

function regionLines(region: Region, isTitled: boolean, page: Page): string[] {
  const { ink, width, unit } = page;
  const { fields, lines } = linesOf(region);
  const findingsOf = say.findingsByField(region, fields);
  const parts = [
    [
      ...(isTitled ? hang('-- ', say.titleOf(region), width).map(ink.bold) : []),
      ...wrap(say.capital(say.whereOf(region, unit).join(', ')), width).map(ink.dim),
      ...region.notes.flatMap((note) => wrap(note, width)),
      ...findingsOf().flatMap((finding) => findingLines(finding, '', page)),
    ],
    dumpText(lines, ink, width),
    fields.flatMap((field) => fieldLines(field, findingsOf(field), page)),
    columns(runFacts(region), width).flat(),
  ];
  return parts
    .filter(({ length }) => length > 0)
    .flatMap((part, at) => (at ? ['', ...part] : part));
}

function fieldLines(field: Listed, findings: readonly Finding[], page: Page): string[] {
  const { ink, width } = page;
  const address = addressOf(field.offset);
  const lead = ink.hasColour ? `${address}  ` : `${keyOf(field)} ${address}  `;
  const indent = ' '.repeat(lead.length);
  const value = say.valueText(field, field);
  const type = field.type === field.name ? '' : ` (${say.typeText(field)})`;
  const [first = '', ...rest] = wrap(
    `${field.name}${type}${value && ` = ${value}`}`,
    width - lead.length,
  );
  const name = first.slice(0, field.name.length);
  const { before, bits } = field;
  const items = bits?.map(({ item }) => item ?? '-').join(' ');
  return [
    ink.dim(lead) + ink.tint(name, field.tint) + first.slice(name.length),
    ...rest.map((line) => indent + line),
    ...hang(indent, readingText(field), width),
    ...(items ? hang(indent, `The bits stand for ${items}.`, width).map(ink.dim) : []),
    ...(before ? hang(`${indent}was `, say.beforeText(before, field), width) : []),
    ...findings.flatMap((finding) => findingLines(finding, indent, page)),
  ];
}

/** `4B 4C is 0x4C4B is 19531. Blocks in the volume.` */
function readingText(field: Listed): string {
  const step = say.stepOf(field, field);
  const steps =
    step && `${say.bytesText(field, field)} is ${step} is ${say.valueText(field, field)}. `;
  return (steps ?? '') + say.sentence(say.meaningText(field));
}
