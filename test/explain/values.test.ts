import { explain, formatVolume, openVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import { TIME, fieldAt, fieldsOf, sampleVolume } from '../support/explain.js';

const tableOf = (report, offsets) =>
  offsets.map((offset) => [offset, fieldAt(report, offset)?.name, fieldAt(report, offset)?.value]);

function expectTable(report, rows) {
  expect(
    tableOf(
      report,
      rows.map(([offset]) => offset),
    ),
  ).toEqual(rows);
}

describe('a new contig volume', () => {
  const report = explain(formatVolume({ type: 'contig', time: TIME }));

  test('has its header, with signatures that no float has rounded', () => {
    expect(fieldAt(report, 0x40)).toMatchObject({
      value: 0x526f626572742042n.toString(),
      hex: '0x526F626572742042',
      bytes: '42 20 74 72 65 62 6F 52',
    });
    expect([0x48, 0x50, 0x58].map((at) => fieldAt(report, at).value)).toEqual([
      9999872, 512, 19531,
    ]);
  });

  test('has its VCB', () => {
    expect(report.regions.find(({ kind }) => kind === 'vcb')).toMatchObject({
      offset: 512,
      length: 88,
      path: null,
      blocks: [0, 0],
    });
    expectTable(report, [
      [512, 'numBlocks', 19531],
      [520, 'numFreeBlocks', 19531],
      [528, 'freeSpaceMap', 2],
      [536, 'magicNum', 123456],
      [544, 'firstBlock', 18],
      [552, 'rootDirectory', 7],
      [560, 'directoryLength', 50],
      [564, 'sizeOfBlock', 512],
      [568, 'volumeName', 'VCB'],
    ]);
    expect(fieldAt(report, 528)).toMatchObject({ target: 0x400 });
    expect(fieldAt(report, 552).meaning).toBe(
      'block 7, at 0x1000 (file block 8): the start of directory /',
    );
    expect(report.geometry.arithmetic.join()).toMatch(/19531 bits.* 2442 bytes.* 5 blocks/);
  });

  test('has its bitmap, byte by byte and as runs', () => {
    const { fields, runs, notes } = report.regions.find(({ kind }) => kind === 'free');
    expect(fields.map(({ value, length }) => [value, length])).toEqual([
      [0x00, 2],
      [0xfc, 1],
      [0xff, 2438],
      [0x07, 1],
      [null, 118],
    ]);
    expect(fields[1].meaning).toBe('blocks 16-17 used, blocks 18-23 free');
    expect(fields[1].bits.at(-1)).toEqual({ value: 0, item: 16, used: true });
    expect(runs).toEqual({ used: [[0, 17]], free: [[18, 19530]] });
    expect(notes.join()).toContain('0 means used');
  });

  test('has its root', () => {
    expectTable(report, [
      [0x1000, 'identifier', 3],
      [0x1008, 'size', 5600],
      [0x1010, 'createdTime', TIME],
      [0x1028, 'location', 7],
      [0x102c, 'type', 0x64],
      [0x102d, 'fileName', '.'],
      [0x104b, 'owner', 's'],
      [0x1070 + 45, 'fileName', '..'],
      [0x1070 + 75, 'owner', 'system'],
    ]);
    expect(fieldAt(report, 0x1010).meaning).toBe('2023-11-14 22:13:20 UTC');
    expect(report.regions.at(-1)).toMatchObject({ label: '48 empty slots', length: 48 * 112 });
  });
});

describe('a new chain volume', () => {
  test('has its VCB, FAT and root', () => {
    const report = explain(formatVolume({ type: 'chain', time: TIME }));
    expectTable(report, [
      [512, 'signature', 0x007874654275696cn.toString()],
      [520, 'volume_size', 9999872],
      [528, 'block_size', 512],
      [536, 'num_blocks', 19531],
      [544, 'FAT_start', 1],
      [552, 'FAT_length', 153],
      [560, 'DE_start', 154],
      [568, 'DE_length', 1],
      [0x400, 'block 154', 3],
      [0x13600, 'is_directory', 1],
      [0x13601, 'name', '/'],
      [0x13620, 'block_location', 154],
      [0x13628, 'file_size', 192],
      [0x13641, 'name', '..'],
      [0x13681, 'name', '.'],
    ]);
  });

  test('has free links in the absolute variant', () => {
    const volume = formatVolume({ type: 'chain', options: { variant: 'absolute' } });
    const words = [155, 19529, 19530];
    const report = explain(volume, { at: words.map((word) => 0x400 + 4 * word + 1) });
    expect(fieldsOf(report).map(({ name, value }) => [name, value])).toEqual([
      ['block 155', 0x270],
      ['block 19529', 0x13128],
      ['block 19530', 0x13128],
    ]);
  });
});

test('each 12-bit word of a FAT12 chain leads to the next', () => {
  const volume = sampleVolume({ type: 'fat12', size: 1_474_560 });
  const [{ node }] = explain(volume, { select: ['/noise.bin'] }).sections;
  const [first, last] = node.runs[0].blocks;
  // An even word starts on its own byte, and an odd one ends on its own.
  const at = (cluster) => 512 + Math.floor(cluster * 1.5) + (cluster % 2);
  const words = fieldsOf(explain(volume, { at: [first, first + 1, last].map(at) }));
  expect(words.map(({ name, value }) => [name, value])).toEqual([
    [`cluster ${first}`, first + 1],
    [`cluster ${first + 1}`, first + 2],
    [`cluster ${last}`, 0xfff],
  ]);
  expect(words[0].target).toBe(node.runs[0].offset + 512);
});

test('a path shows its entry, its i-node, its pointer tree and its data', () => {
  const volume = formatVolume({ type: 'inode', blockSize: 1024 });
  volume.writeFile('/big', new Uint8Array(110 * 1024).fill(7));
  const { sections, regions } = explain(volume, { select: ['/big'] });
  expect([...new Set(regions.map(({ kind }) => kind))]).toEqual(
    expect.arrayContaining(['entry', 'inode', 'node-header', 'index', 'data', 'slack']),
  );
  expect(sections[0].node.runs.map(({ role, logical, depth }) => [role, logical, depth])).toEqual([
    ['data', 0, 0],
    ['index', 7, 0],
    ['data', 7, 1],
    ['index', 107, 0],
    ['index', 107, 1],
    ['data', 107, 2],
  ]);
});

describe('--at', () => {
  const volume = sampleVolume({ type: 'contig' });
  const [{ offset }] = explain(volume, { select: ['/docs/note.txt'] }).sections[0].node.runs;

  test.each([
    [540, 'vcb', null, { name: 'magicNum', offset: 536, length: 8 }],
    [offset + 8, 'data', '/docs/note.txt', { value: 0x6d, meaning: 'byte 8 of /docs/note.txt' }],
    [offset + 12, 'slack', '/docs/note.txt', {}],
    [
      0x1000 + 20 * 112 + 41,
      'empty-slot',
      '/',
      { name: 'location', offset: 0x1000 + 20 * 112 + 40 },
    ],
    [5_000_000, 'free-blocks', null, {}],
  ])('finds byte %d in %s', (at, kind, path, field) => {
    expect(explain(volume, { at: [at] }).regions).toMatchObject([{ kind, path, fields: [field] }]);
  });

  test('refuses a byte past the end', () => {
    expect(() => explain(volume, { at: [10_000_384] })).toThrow('outside the image');
  });
});

test('a finding appears at its byte, which gets a field of its own', () => {
  const { bytes } = formatVolume({ type: 'contig' });
  bytes[0x400 + 1000] = 0;
  const report = explain(openVolume(bytes));
  const bitmap = report.regions.find(({ kind }) => kind === 'free');
  expect(bitmap.findings).toMatchObject([{ code: 'block-leaked', offset: 0x400 + 1000 }]);
  expect(fieldAt(report, 0x400 + 1000)).toMatchObject({
    length: 1,
    meaning: 'blocks 8000-8007 used',
  });
  expect(report.map.runs).toContainEqual(
    expect.objectContaining({ kind: 'leaked', blocks: [8000, 8007] }),
  );
});
