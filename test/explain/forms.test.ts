import { createHash } from 'node:crypto';
import { stripVTControlCharacters } from 'node:util';
import { explain, formatVolume } from '@fs/core';
import {
  htmlReport,
  jsonReport,
  markdownReport,
  paletteOf,
  svgReport,
  textReport,
} from '@fs/report';
import { describe, expect, test } from 'vitest';
import { widthOf } from '../../packages/report/src/wrap.js';
import { sampleVolume } from '../support/explain.js';

const joined = (parts) => [...parts].join('');
const asText = (report, colour = false) =>
  joined(textReport(report, 'a.img', paletteOf(colour), 80));

describe('the terminal form', () => {
  const report = explain(sampleVolume({ type: 'contig' }));

  test('ties bytes to notes by letter when it has no colour', () => {
    expect(asText(report)).toContain(
      [
        '000200: 4B 4C 00 00 00 00 00 00  4B 4C 00 00 00 00 00 00 | KL......KL......',
        '        a----------------------  b----------------------',
      ].join('\n'),
    );
    expect(asText(report)).toMatch(
      /^a 000200 +numBlocks \(i64\) = 19531\n +4B 4C 00 00 00 00 00 00 is 0x4C4B is 19531\./m,
    );
    expect(asText(report)).toMatch(/\.\.\. \d+ more rows of FF: bytes/);
  });

  test('gives a field and its bytes one colour', () => {
    const text = asText(report, true);
    const styleOf = (words) => text.slice(0, text.indexOf(words)).split('\x1b').at(-2);
    expect(styleOf('40 E2 01')).toBe(styleOf('magicNum'));
    expect(styleOf('magicNum')).not.toBe(styleOf('rootDirectory'));
  });

  test('counts two columns for full-width letters and CJK punctuation', () => {
    expect(widthOf('「データ」（Ａ１）')).toBe(18);
  });

  test.each(['inode', 'chain', 'fat', 'ext2'])('fits 80 columns in %s', (type) => {
    const volume = sampleVolume({ type, size: type === 'inode' ? undefined : 2 ** 21 });
    volume.writeFile(`/${'漢字'.repeat({ inode: 2, chain: 5 }[type] ?? 40)}`, 'wide');
    for (const options of [{}, { all: true }, { select: ['/noise.bin'] }]) {
      for (const colour of [false, true]) {
        const lines = stripVTControlCharacters(asText(explain(volume, options), colour)).split(
          '\n',
        );
        expect(lines.filter((line) => widthOf(line) > 80)).toEqual([]);
      }
    }
  });
});

describe('names from the image', () => {
  const volume = sampleVolume({ type: 'ext2', size: 2 ** 20 });
  const names = ['\x1b[2J\x9bx', 'a\n```\n# b', '<img src=x>|[c](d)', 'www.e.org\u202e', '\udcff'];
  for (const name of names) volume.writeFile(`/${name}`, 'x');
  const report = explain(volume, { all: true });

  test('cannot steer a terminal', () => {
    expect(asText(report)).not.toMatch(/[^\P{C}\n]/u);
    expect(asText(report)).toContain('/\\x1B[2J\\x9Bx');
  });

  test('stay text in Markdown, whose tables stay whole', () => {
    const [prose, ...rest] = joined(markdownReport(report, 'a.img')).split(/^```text\n[^]*?^```$/m);
    const outside = [prose, ...rest]
      .join('')
      .replace(/\\./g, '')
      .replace(/<w?br>/g, '');
    expect(outside).not.toMatch(/[<[]|^# b|^```/m);
    for (const table of outside.match(/(^\|.*\n)+/gm)) {
      const widths = table
        .trim()
        .split('\n')
        .map((row) => row.split('|').length);
      expect(new Set(widths).size).toBe(1);
    }
  });

  test('stay text in SVG', () => {
    const svg = svgReport(report, 'a.img');
    expect(svg).toContain('&#60;img src=x&#62;');
    expect(svg).not.toMatch(/<img|[^\P{C}\n]/u);
  });

  test('come back from JSON as they are', () => {
    const { regions } = JSON.parse(Buffer.from(joined(jsonReport(report))).toString());
    expect(regions.map(({ path }) => path?.slice(1))).toEqual(expect.arrayContaining(names));
  });
});

test('says that one i-node was left out, not one i-nodes', () => {
  const volume = formatVolume();
  for (let file = 0; file < 64; file++) volume.writeFile(`/${file}`, '');
  const { omitted } = explain(volume, { select: ['inodes'] });
  expect(omitted).toEqual(['The bytes of 1 more i-node: ask for --inode N.']);
});

test('a default page stays under 1 MB with a long name in every cell of its map', () => {
  const volume = formatVolume({ type: 'ext2', size: 2 ** 21, blockSize: 1024, inodeCount: 1200 });
  volume.transaction(() => {
    for (let file = 0; file < 1000; file++) volume.writeFile(`/${'<'.repeat(240)}${file}`, 'x');
  });
  const report = explain(volume);
  expect(report.map.runs.length).toBeGreaterThan(400);
  expect(Buffer.byteLength(joined(htmlReport(report, 'a.img')))).toBeLessThan(1_000_000);
});

test("the page's policy names the hash of its script", () => {
  const page = joined(htmlReport(explain(formatVolume()), 'a.img'));
  const [, script] = /<script>([^]*)<\/script>/.exec(page);
  const hash = createHash('sha256').update(script).digest('base64');
  expect(/script-src 'sha256-(.*?)'/.exec(page)[1]).toBe(hash);
});
