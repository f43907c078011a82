import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { runModel } from '../support/model.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/run.js';
import { KIB, MIB, SILENT, fsckFat, save, treeOf, treeReadBy } from './support.js';

const SEEDS = Number(process.env.FS_ROUNDS ?? 1);

const GEOMETRIES = [
  { type: 'fat12', size: 360 * KIB },
  {
    type: 'fat12',
    size: 101 * KIB + 512,
    label: 'ODD',
    options: { fats: '1', 'root-entries': '16' },
  },
  { type: 'fat12', size: MIB, blockSize: 8 * KIB, options: { 'sector-size': '4096' } },
  { type: 'fat16', size: 2200 * KIB, options: { reserved: '3' } },
  { type: 'fat16', size: 9 * MIB, options: { 'sector-size': '2048' } },
  { type: 'fat32', size: 33 * MIB, label: 'WIDE' },
];

describe.skipIf(lacks('fsck.fat', 'mcopy', '7z'))('after random operations', () => {
  it.each(GEOMETRIES)('fsck.fat is silent and 7z and mtools read the same tree: %j', (geometry) => {
    const image = join(scratch(), 'image');
    const judge = (bytes) => {
      const tree = treeOf(openVolume(bytes));
      expect(fsckFat(save(image, bytes))).toEqual(SILENT);
      expect(treeReadBy('7z', image)).toEqual(tree);
      expect(treeReadBy('mtools', image)).toEqual(tree);
    };
    for (let seed = 0; seed < SEEDS; seed++)
      runModel(geometry, geometry.size + seed, { steps: 60, judge });
  });
});
