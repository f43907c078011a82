// The tables in docs/ that come from the source. `npm run docs` rewrites them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS, formatSize } from '@fs/core/base';
import { FORMATS, allFindings } from '@fs/core/engine';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { linkedFormat } from '../packages/core/src/formats/drivers.js';
import { ROOT } from './support/needs.js';

const LIMIT_NAMES = {
  depth: 'Directories inside one another',
  entries: 'Entries in one volume',
  findingsPerCode: 'Findings of one code that are listed; one more says that there are others',
  symlinks: 'Symbolic links followed in one path',
  unpackedBytes: 'An image that is unpacked from gzip, or read from a pipe',
  spooledBytes: 'A tar that is unpacked from gzip, or a tar or file from a pipe',
  jsonBytes: 'A layout or manifest',
};

function table(head, rows) {
  const line = (cells) =>
    `| ${cells.map((cell) => String(cell).replace(/[|<]/g, '\\$&')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

async function expectSection(page, marker, content) {
  const path = join(ROOT, 'docs', page);
  const section = new RegExp(`<!-- ${marker} -->[^]*<!-- /${marker} -->`);
  const text = readFileSync(path, 'utf8');
  expect(text).toMatch(section);
  const fresh = text.replace(
    section,
    () => `<!-- ${marker} -->\n\n${content}\n\n<!-- /${marker} -->`,
  );
  await expect(
    await format(fresh, { ...(await resolveConfig(path)), filepath: path }),
  ).toMatchFileSnapshot(path);
}

it.each(FORMATS.map(linkedFormat))('gives the fields of $name', async ({ name, records }) => {
  const tables = records.map(({ name: title, size, list }) => {
    const rows = list.map((field) => [
      field.offset,
      `\`${field.type.name}\``,
      `\`${field.name}\``,
      field.about,
    ]);
    return `**${title}**, ${size} bytes\n\n${table(['Offset', 'Type', 'Field', 'Meaning'], rows)}`;
  });
  await expectSection(`formats/${name}.md`, 'fields', tables.join('\n\n'));
});

it('lists every finding', async () => {
  const rows = Object.entries(allFindings())
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([code, { severity, unsafe, summary, cause, repair }]) => [
      `\`${code}\``,
      severity + (unsafe ? ' †' : ''),
      summary,
      cause,
      repair ?? 'None',
    ]);
  await expectSection(
    'findings.md',
    'findings',
    table(['Code', 'Severity', 'Fault', 'Usual cause', 'Repair'], rows),
  );
});

it('lists every limit', async () => {
  expect(Object.keys(LIMIT_NAMES)).toEqual(Object.keys(LIMITS));
  const rows = Object.entries(LIMITS).map(([key, value]) => [
    LIMIT_NAMES[key],
    key.endsWith('Bytes') ? formatSize(value) : value.toLocaleString('en'),
  ]);
  await expectSection('limits.md', 'limits', table(['What', 'At most'], rows));
});
