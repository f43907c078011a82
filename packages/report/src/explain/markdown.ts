import { hex } from '@fs/core/base';
import type { Explanation, Region } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { escapeMarkdown as escape } from '../markup.js';
import { type Block, cellText, outlineOf, runFacts } from './outline.js';
import { type Listed, linesOf } from './rows.js';
import { dumpText, keyOf, mapText } from './text/figures.js';
import { inkOf } from './text/ink.js';
import * as say from './wording.js';

const plain = inkOf(false);

/** The report in GitHub's Markdown, a block at a time. */
export function* markdownReport(explanation: Explanation, name: string): Generator<string> {
  const { summary, verdict, chapters } = outlineOf(explanation);
  yield `# ${escape(name)}\n\n${escape(summary)}: **${verdict.text}**.\n`;
  for (const { title, blocks } of chapters) {
    yield `\n## ${escape(title)}\n`;
    for (const block of blocks) {
      for (const part of partsOf(block, explanation.unit)) if (part) yield `\n${part}\n`;
    }
  }
}

function partsOf(block: Block, unit: string): string[] {
  switch (block.is) {
    case 'text':
      return [escape(block.text)];
    case 'facts':
      return [facts(block.rows)];
    case 'list':
      return [
        block.items
          .map((item, index) => `${block.numbered ? `${index + 1}.` : '-'} ${escape(item)}`)
          .join('\n'),
      ];
    case 'table':
      return [
        table(
          block.head,
          block.rows.map((row) => row.map(cellText).map(escape)),
        ),
      ];
    case 'findings':
      return [
        table(
          ['Offset', 'Finding', 'Usual cause'],
          block.findings.map((finding) => [
            finding.offset === null ? '' : hex(finding.offset),
            findingText(finding),
            escape(finding.cause),
          ]),
        ),
      ];
    case 'layout':
      return [];
    case 'map':
      return [code(mapText(block.map, unit, plain, Infinity))];
    case 'region':
      return regionParts(block.region, block.isTitled, unit);
  }
}

/** No line here starts with text from the image, so none can close the fence. */
function code(lines: readonly string[]): string {
  return lines.length > 0 ? ['```text', ...lines, '```'].join('\n') : '';
}

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function facts(rows: readonly (readonly [string, string])[]): string {
  return rows.map(([key, value]) => `- **${escape(key)}:** ${escape(value)}`).join('\n');
}

function findingText({ severity, message, code: name }: Finding): string {
  return `**${severity}** \`${name}\`: ${escape(message)}`;
}

function regionParts(region: Region, isTitled: boolean, unit: string): string[] {
  const { fields, lines } = linesOf(region);
  const findingsOf = say.findingsByField(region, fields);
  return [
    isTitled ? `### ${escape(say.titleOf(region))}` : '',
    [say.sentence(say.whereOf(region, unit).join(', ')), ...region.notes].map(escape).join(' '),
    ...findingsOf().map((finding) => `> ${findingText(finding)}`),
    code(dumpText(lines, plain, Infinity)),
    table(
      ['Key', 'Offset', 'Bytes', 'Type', 'Field', 'Value', 'Meaning'],
      fields.map((field) => fieldCells(field, findingsOf(field))),
    ),
    facts(runFacts(region)),
  ];
}

function fieldCells(field: Listed, findings: readonly Finding[]): string[] {
  const { before } = field;
  const step = say.stepOf(field, field);
  return [
    keyOf(field),
    hex(field.offset),
    `\`${say.bytesText(field, field)}\``,
    escape(say.typeText(field)),
    escape(field.name),
    escape(`${step ? `${step} = ` : ''}${say.valueText(field, field)}`),
    [
      escape(say.meaningText(field)),
      ...(before ? [`**Was** ${escape(say.beforeText(before, field))}`] : []),
      ...findings.map(findingText),
    ].join('<br>'),
  ];
}
