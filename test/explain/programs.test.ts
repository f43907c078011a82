import {
  closeSync,
  ftruncateSync,
  openSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import { expectCovered, expectValid, fieldsOf, sampleVolume } from '../support/explain.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { run, runTool, scratch } from '../support/run.js';

function saved(bytes, name = 'a.img') {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

function sparse(size, pieces = []) {
  const path = saved('');
  const fd = openSync(path, 'r+');
  ftruncateSync(fd, size);
  for (const [offset, bytes] of pieces) writeSync(fd, bytes, 0, bytes.length, offset);
  closeSync(fd);
  return path;
}

function json(...args) {
  const { status, stdout, stderr } = run('fs-explain', [...args, '--format', 'json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const report = JSON.parse(stdout);
  expectValid(report);
  return report;
}

const contig = sampleVolume({ type: 'contig', size: 2 ** 18 });

describe('fs-explain', () => {
  test.each([
    ['r.html', /^<!doctype html>/],
    ['r.MD', /^# a\.img/],
    ['r.svg', /^<svg /],
  ])('takes the form from -o %s', (name, start) => {
    const output = join(scratch(), name);
    expect(run('fs-explain', [saved(contig.bytes), 'vcb', '-o', output]).status).toBe(0);
    expect(readFileSync(output, 'utf8')).toMatch(start);
  });

  test('shows what is asked for, in order, from a gzip file', () => {
    const path = saved(gzipSync(contig.bytes));
    const { sections } = json(path, 'free', 'docs\\note.txt', '--block', '0-1', '--at', '0x218');
    expect(sections.map(({ title }) => title)).toEqual([
      'free-space bitmap',
      'File /docs/note.txt',
      'Blocks 0-1',
      'The byte at 0x218',
    ]);
  });

  test('compares two images', () => {
    const volume = formatVolume({ type: 'chain', size: 2 ** 18 });
    const before = saved(volume.bytes);
    volume.mkdir('/new');
    const { stdout } = run('fs-explain', [saved(volume.bytes), '--diff', before]);
    expect(stdout).toMatch(/^added +dir +\/new /m);
    expect(stdout).toMatch(/file_size \(u64\) = 256\n.*\n(.*\n)? +was 192/);
  });

  test.each([
    [['/nope'], 1, /\/nope: no such file/],
    [['--inode', '1'], 1, /no i-nodes; ask for a path/],
    [['--block', '512'], 1, /no block 512; the volume has 0-511/],
    [['--block', '3-1'], 2, /such as 7 or 7-17/],
    [['--struct', 'vcb'], 2, /--struct needs --src/],
    [['-o', 'report.pdf'], 2, /prints to PDF/],
  ])('refuses %j in one line', (args, status, message) => {
    const result = run('fs-explain', [saved(contig.bytes), ...args], { cwd: scratch() });
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(result.stderr.trim().split('\n')).toHaveLength(1);
  });

  test('does not write its report over the image', () => {
    const path = saved(contig.bytes);
    expect(run('fs-explain', [path, '--format', 'md', '-o', path]).status).toBe(1);
    expect(readFileSync(path).equals(contig.bytes)).toBe(true);
  });

  describe('with no volume', () => {
    const bytes = formatVolume({ type: 'contig', size: 2 ** 18, blockSize: 1024 }).bytes.fill(
      0,
      1024,
    );
    bytes.set([0xfe, 0xca, 0, 0, 0, 0, 0, 0, 0x4b, 0x4c], 1024);

    test('shows the header that is left, and says why there is no more', () => {
      const report = json(saved(bytes), '--all');
      expect(report).toMatchObject({ type: null, problem: expect.stringContaining('--struct') });
      expect(fieldsOf(report)).toContainEqual(
        expect.objectContaining({ name: 'blocksize', value: 1024 }),
      );
      expectCovered(report, bytes);
    });

    test('refuses a file in which nothing is known, unless bytes are asked for', () => {
      const path = saved('no image');
      expect(run('fs-explain', [path])).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('not a known'),
      });
      expect(fieldsOf(json(path, '--at', 1))).toMatchObject([{ offset: 1, value: 0x6f }]);
    });

    test('lays a C structure over a block', () => {
      const source = saved('typedef struct { int magic; long blocks; } vcb;', 'vcb.h');
      const args = ['--src', join(source, '..'), '--struct', 'vcb', '--block', 0, '--count', 2];
      const { regions } = json(saved(bytes), ...args);
      expect(regions.map(({ offset }) => offset)).toEqual([1024, 1040]);
      expect(regions[0].fields.map(({ name, value }) => [name, value])).toEqual([
        ['magic', 0xcafe],
        ['padding', null],
        ['blocks', 19531],
      ]);
    });
  });

  describe.skipIf(lacks('sfdisk'))('in a disk', () => {
    test.each(['dos', 'gpt'])('covers a %s table, the gaps and the other partition', (label) => {
      const { bytes } = sampleVolume({ type: 'fat', size: 2 ** 19 });
      const path = sparse(3 * 2 ** 20, [
        [2 ** 20, bytes],
        [2 ** 21, bytes],
      ]);
      const input = `label: ${label}\nstart=2048, size=1100\nstart=4096, size=1024\n`;
      expect(runTool('sfdisk', [path], { input }).status).toBe(0);
      const report = json(path, '--partition', 1, '--all');
      expectCovered(report, readFileSync(path));
      expect(report.regions[0].kind).toBe('header');
      // The second partition starts at sector 4096, which only its entry in the table says.
      expect(fieldsOf(report).some(({ offset, value }) => offset < 2 ** 20 && value === 4096)).toBe(
        true,
      );
      expect(report.regions.find(({ kind }) => kind === 'boot').offset).toBe(2 ** 20);
      expect(report.regions).toContainEqual(
        expect.objectContaining({ label: 'partition 2', offset: 2 ** 21 }),
      );
      expect(json(path).layout.filter(({ kind }) => kind === 'partition')).toHaveLength(2);
    });
  });

  test.each(['fat32', 'ext2'])(
    'keeps the page of a 40 GiB %s volume small, and says what it left out',
    (type) => {
      const path = join(scratch(), 'large.img');
      expect(
        run('fs-mkfs', ['-q', '-t', type, '-s', '40G', '-b', '4k', '--no-sync', path]).status,
      ).toBe(0);
      const { stdout } = run('fs-explain', [path, '--format', 'html']);
      expect(stdout).toContain('too large to check');
      expect(stdout.length).toBeLessThan(1_000_000);
    },
  );
});

describe('fs-hexdump', () => {
  /** The course's rows, written the slow and obvious way. */
  function rowsOf(bytes, base = 0) {
    let text = '';
    for (let at = 0; at < bytes.length; at += 16) {
      const row = Buffer.from(bytes.subarray(at, at + 16));
      const pairs = row.toString('hex').toUpperCase().match(/../g);
      const digits = `${pairs.slice(0, 8).join(' ')}  ${pairs.slice(8).join(' ')}`.padEnd(48);
      const address = (base + at).toString(16).toUpperCase().padStart(6, '0');
      text += `${address}: ${digits} | ${row.toString('latin1').replace(/[^ -~]/g, '.')}\n`;
      if ((at + row.length) % 256 === 0) text += '\n';
    }
    return text;
  }
  const dump = (args, options) => run('fs-hexdump', args, options).stdout;
  const noise = seeded(6).bytes(70_005);

  test('prints the rows of the course', () => {
    const [first] = dump([
      '--file',
      saved(formatVolume({ type: 'contig' }).bytes),
      '-s',
      1,
      '-c',
      1,
    ]).split('\n');
    expect(first).toBe(
      '000200: 4B 4C 00 00 00 00 00 00  4B 4C 00 00 00 00 00 00 | KL......KL......',
    );
  });

  test('gives the same for a file, a pipe and gzip data', () => {
    const packed = gzipSync(noise);
    expect(dump([saved(noise)])).toBe(rowsOf(noise));
    expect(dump(['-', '-s', 130], { input: noise })).toBe(
      rowsOf(noise.subarray(130 * 512), 130 * 512),
    );
    expect(dump([saved(packed), '-s', 1, '-c', 2])).toBe(rowsOf(noise.subarray(512, 1536), 512));
    expect(dump([saved(packed), '--raw', '-c', 1])).toBe(rowsOf(packed.subarray(0, 512)));
  });

  test('works past 4 GiB', () => {
    const offset = 2 ** 32 - 512;
    const path = sparse(2 ** 32 + 1024, [[offset, noise.subarray(0, 1024)]]);
    const expected = rowsOf(noise.subarray(0, 1024), offset);
    expect(dump([path, '-s', offset / 512, '-c', 2])).toBe(expected);
    const annotated = dump([path, '-s', offset / 512, '-c', 2, '--explain']);
    expect(annotated.replace('  [unknown]', '')).toBe(expected);
  });

  test('squeezes repeated rows, and keeps the last', () => {
    const bytes = new Uint8Array(2 ** 17).fill(7, 70_000, 70_016);
    const row = (at) => rowsOf(bytes.subarray(at, at + 16), at).trim();
    const lines = [row(0), '*', row(70_000), row(70_016), '*', row(2 ** 17 - 16)];
    expect(
      dump([saved(bytes), '--squeeze'])
        .trim()
        .split('\n'),
    ).toEqual(lines);
  });

  test('puts notes beside the same rows', () => {
    const annotated = dump([saved(contig.bytes), '--explain']);
    expect(annotated).toMatch(/^000210: .*freeSpaceMap = 2 \(block 1.*; magicNum = 123456/m);
    expect(annotated.match(/\[content of \/noise\.bin\]/g)).toHaveLength(1);
    expect(annotated.replace(/^(.{75}).+/gm, '$1')).toBe(rowsOf(contig.bytes));
  });

  test('counts paragraphs from an --offset inside a block', () => {
    const rows = dump([saved(noise), '--offset', 100, '-c', 1]);
    expect(rows).toBe(rowsOf(noise.subarray(100, 612), 100));
  });

  test('finds a partition in a pipe', () => {
    const path = join(scratch(), 'disk.img');
    expect(run('fs-mkfs', ['-q', '-t', 'fat', '-s', '2M', '-O', 'table=mbr', path]).status).toBe(0);
    const input = readFileSync(path);
    for (const form of [[], ['--explain']]) {
      const args = ['--partition', 1, '-c', 1, ...form];
      const piped = dump(['-', ...args], { input });
      expect(piped).toMatch(/^100000: EB /);
      expect(piped).toBe(dump([path, ...args]));
    }
  });

  test('refuses a start past the end', () => {
    expect(run('fs-hexdump', [saved(noise), '--offset', 70_100]).stderr).toContain(
      'no offset 70100: the file has 70005 bytes',
    );
    expect(run('fs-hexdump', [saved(noise), '-s', 137])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no block 137: the file has 137 blocks'),
    });
  });
});
