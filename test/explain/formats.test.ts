import { FsError, explain, formatVolume, openVolume } from '@fs/core';
import { FORMATS } from '@fs/core/engine';
import { describe, expect, test } from 'vitest';
import { TIME, contentFrom, expectCovered, expectValid } from '../support/explain.js';
import { seeded } from '../support/random.js';

const SIZES = { contig: 2 ** 19, chain: 2 ** 19, fat: 2 ** 19, ext2: 2 ** 20 };
const holds = ({ offset, length }, at) => at >= offset && at < offset + length;
const copyOf = (volume) => openVolume(Uint8Array.from(volume.bytes), { time: TIME + 60 });

describe.each(FORMATS.map(({ name }) => name))('%s', (type) => {
  const content = seeded(2).bytes(30_000);
  const volume = formatVolume({ type, size: SIZES[type], time: TIME });
  volume.writeFile('/a.bin', content);
  volume.writeFile('/b.txt', 'short');
  const all = explain(volume, { all: true });

  test('--all covers the image, and finds each byte of a file', () => {
    expectCovered(all, volume.bytes);
    expectValid({ version: 1, ...all });
    expect(contentFrom(all, volume.bytes, '/a.bin', content.length).equals(content)).toBe(true);
    expect(all.regions.filter(({ kind }) => kind === 'leaked' || kind === 'unknown')).toEqual([]);
  });

  test('--at agrees with --all, and gives one field', () => {
    const random = seeded(3);
    const wanted = Array.from({ length: 60 }, () => random.pick(all.regions));
    const at = wanted.map(({ offset, length }) => offset + random.below(length));
    explain(volume, { at }).regions.forEach((region, index) => {
      expect(region).toMatchObject({ kind: wanted[index].kind, path: wanted[index].path });
      expect(region.fields.map((field) => holds(field, at[index]))).toEqual([true]);
    });
  });

  test('the map runs from the first block to the last', () => {
    const { geometry, map } = explain(volume);
    const starts = map.runs.map(({ blocks }) => blocks[0]);
    const ends = map.runs.map(({ blocks }) => blocks[1] + 1);
    expect([...starts, geometry.blocks[1] + 1]).toEqual([geometry.blocks[0], ...ends]);
    expect(map.runs.map(({ label }) => label)).toContain('/a.bin');
  });

  test('--diff tells what was done, and accounts for each byte', () => {
    const later = copyOf(volume);
    later.writeFile('/c.bin', seeded(4).bytes(5000));
    later.writeFile('/b.txt', 'shorT');
    later.unlink('/a.bin');
    const report = explain(later, { diff: volume });
    expectValid({ version: 1, ...report });
    const { paths, taken, freed, bytes } = report.changes;
    expect(paths.filter(({ path }) => path !== '/')).toMatchObject([
      { path: '/a.bin', change: 'removed' },
      {
        path: '/b.txt',
        change: 'changed',
        details: expect.arrayContaining(['content from byte 4']),
      },
      { path: '/c.bin', change: 'added' },
    ]);
    const count = (ranges) => ranges.reduce((sum, [first, last]) => sum + last + 1 - first, 0);
    expect(count(freed) - count(taken)).toBe(later.info().freeBlocks - volume.info().freeBlocks);

    const [before, after] = [volume.bytes, later.bytes];
    const changed = [];
    for (let at = 0; at < after.length; at++) if (after[at] !== (before[at] ?? 0)) changed.push(at);
    expect(bytes).toBe(changed.length);
    expect(changed.filter((at) => !report.regions.some((region) => holds(region, at)))).toEqual([]);
    const fields = report.regions.flatMap((region) => region.fields);
    expect(fields.length).toBeGreaterThan(2);
    expect(
      fields.filter((field) => !field.before || !changed.some((at) => holds(field, at))),
    ).toEqual([]);
  });

  test('--diff tells a move from a new file, and finds nothing in a copy', () => {
    const later = copyOf(volume);
    expect(explain(later, { diff: volume })).toMatchObject({ regions: [], changes: { paths: [] } });
    later.rename('/a.bin', '/z.bin');
    const { paths } = explain(later, { diff: volume }).changes;
    expect(paths.at(-1)).toMatchObject({
      path: '/z.bin',
      change: 'moved',
      details: ['from /a.bin'],
    });
  });

  test('a damaged or cut image is still covered', () => {
    const random = seeded(5);
    const fields = all.regions.flatMap((region) => region.fields).filter(({ hex }) => hex);
    let explained = 0;
    for (let round = 0; round < 12; round++) {
      const { offset: cut } = random.pick(all.regions.slice(-12));
      const bytes = volume.bytes.slice(0, round % 4 === 0 ? cut + 7 : undefined);
      for (let hit = 0; hit < 3; hit++) {
        const { offset, length } = random.pick(fields);
        bytes[offset + random.below(Math.min(8, length))] = random.pick([0, 1, 2, 0x7f, 0xff]);
      }
      try {
        const damaged = openVolume(bytes, { type });
        expectCovered(explain(damaged, { all: true }), bytes);
        expectValid({ version: 1, ...explain(damaged) });
        explained++;
      } catch (error) {
        if (!(error instanceof FsError) || error.code !== 'EFORMAT') throw error;
      }
    }
    expect(explained).toBeGreaterThan(3);
  });
});
