import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { expect, it } from 'vitest';
import { damaged } from './support/damage.js';
import { GEOMETRIES } from './support/formats.js';
import { Fuzzer } from './support/fuzz.js';
import { scratch } from './support/run.js';
import { sampleVolume } from './support/sample.js';
import { treeOf } from './support/tree.js';

const CASES = 40;

it('leaves a layout alone whose VCB puts the FAT over the root', () => {
  const geometry = GEOMETRIES.find(({ name }) => name === 'layout with a free chain');
  const bytes = damaged(sampleVolume(geometry), ({ poke, areaOf }) =>
    poke(areaOf('vcb'), { fatStart: 2 }),
  );
  const { repaired, remaining } = openVolume(bytes, { format: geometry.format }).repair();
  expect(repaired).toEqual([]);
  expect(remaining.map(({ code }) => code)).toContain('metadata-overlap');
});

it.each([1570, 1575, 2206, 2766])(
  'keeps the files of a layout through the damage of seed %i',
  (seed) => {
    const geometry = GEOMETRIES.find(({ name }) => name === 'layout with a free chain');
    expect(new Fuzzer(geometry, join(scratch(), 'out')).run(seed).outcome).not.toBe('failed');
  },
);

it('keeps a file that an ext2 descriptor takes for the block bitmap', () => {
  const sample = sampleVolume(GEOMETRIES.find(({ name }) => name === 'ext2'));
  for (let index = 0; index < 12; index++) {
    const bytes = damaged(sample, ({ poke, areaOf, blockOf }) =>
      poke(areaOf('descriptors'), { bg_block_bitmap: blockOf('/docs/big') + index }),
    );
    const volume = openVolume(bytes);
    expect(volume.repair().remaining).toEqual([]);
    expect(treeOf(volume)).toEqual(treeOf(sample));
  }
});

it.each(GEOMETRIES)(
  'damaged $name images go through every engine, and lose nothing',
  (geometry) => {
    const fuzzer = new Fuzzer(geometry, join(scratch(), 'out'));
    const results = Array.from({ length: CASES }, (_, seed) => ({ seed, ...fuzzer.run(seed) }));
    expect(results.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
    expect(results.filter(({ outcome }) => outcome === 'sound').length).toBeGreaterThan(
      0.8 * CASES,
    );
  },
);
