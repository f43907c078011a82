import { hex } from '@fs/core/base';
import type { Explanation } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { escapeMarkdown as escape } from '../escape.js';
import { paletteOf } from '../palette.js';
import { type Fact, sentence } from '../wording.js';
import { type Part, cellText, outlineOf } from './outline.js';
import type { FieldView, RegionView } from './region.js';
import { dumpText, keyOf, mapText } from './text.js';

const plain = paletteOf(false);

/** The report in GitHub's Markdown, a part at a time. */
export function* markdownReport(explanation: Explanation, name: string): Generator<string> {
  const { summary, verdict, chapters } = outlineOf(explanation);
  yield `# ${escape(name)}\n\n${escape(summary)}: **${verdict.text}**.\n`;
  for (const { title, parts } of chapters) {
    yield `\n## ${escape(title)}\n`;
    for (const part of parts) {
      for (const text of paragraphsOf(part, explanation.unit)) if (text) yield `\n${text}\n`;
    }
  }
}

function paragraphsOf(part: Part, unit: string): string[] {
  switch (part.is) {
    case 'text':
      return [escape(part.text)];
    case 'facts':
      return [facts(part.rows)];
    case 'list': {
      const bullet = (index: number): string => (part.numbered ? `${index + 1}.` : '-');
      return [part.items.map((item, index) => `${bullet(index)} ${escape(item)}`).join('\n')];
    }
    case 'table': {
      const rows = part.rows.map((row) => row.map(cellText).map(escape));
      return [table(part.head, rows)];
    }
    case 'findings':
      return [table(['Offset', 'Finding', 'Usual cause'], part.findings.map(findingCells))];
    case 'layout':
      return [];
    case 'map':
      return [code(mapText(part.map, unit, plain, Infinity))];
    case 'region':
      return regionParagraphs(part.view());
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

function facts(rows: readonly Fact[]): string {
  return rows.map(([key, value]) => `- **${escape(key)}:** ${escape(value)}`).join('\n');
}

function findingText({ severity, message, code: name }: Finding): string {
  return `**${severity}** \`${name}\`: ${escape(message)}`;
}

function findingCells(finding: Finding): string[] {
  const place = finding.offset === null ? '' : hex(finding.offset);
  return [place, findingText(finding), escape(finding.cause)];
}

function regionParagraphs(view: RegionView): string[] {
  const head = ['Key', 'Offset', 'Bytes', 'Type', 'Field', 'Value', 'Meaning'];
  return [
    view.title && `### ${escape(view.title)}`,
    [sentence(view.where.join(', ')), ...view.region.notes].map(escape).join(' '),
    ...view.findings.map((finding) => `> ${findingText(finding)}`),
    code(dumpText(view.lines, plain, Infinity)),
    table(head, view.fields.map(fieldCells)),
    facts(view.facts),
  ];
}

function fieldCells(view: FieldView): string[] {
  const { field, bytes, type, step, value, meaning, before, findings } = view;
  const was = before === undefined ? [] : [`**Was** ${escape(before)}`];
  return [
    keyOf(view),
    hex(field.offset),
    `\`${bytes}\``,
    escape(type),
    escape(field.name),
    escape(step ? `${step} = ${value}` : value),
    [escape(meaning), ...was, ...findings.map(findingText)].join('<br>'),
  ];
}
