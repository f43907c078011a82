import { FsError, layoutFormat, openVolume } from '@fs/core';
import { Mount } from '@fs/core/engine';
import { expect, it } from 'vitest';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { runModel } from '../support/model.js';
import { mutateField, targetsOf } from '../support/mutate-fields.js';
import { seeded } from '../support/random.js';
import { drawDesign } from '../support/student/design.js';
import { studentVolume } from '../support/student/volume.js';
import { complaintsOf, treeOf } from '../support/tree.js';

const SEEDS = Array.from({ length: Number(process.env.FS_SEEDS ?? 40) }, (_, seed) => seed);
const volumeOf = (seed, bugs) =>
  studentVolume(seed, { bugs, isExotic: seed % 2 === 1, blocks: 1200 });

it.each(SEEDS)('design %i gives its tree and verdict, and is repaired', (seed) => {
  const { bytes, layout, tree, codes: defects } = volumeOf(seed, seed % 5 < 2 ? 'one' : 'none');
  const volume = openVolume(bytes, { format: layoutFormat(layout) });
  expect(treeOf(volume)).toEqual(tree);
  const codes = complaintsOf(volume.check()).map((line) => line.split(':')[0]);
  expect(codes).toEqual(defects.length > 0 ? expect.arrayContaining(defects) : []);
  expect(complaintsOf(volume.repair().remaining)).toEqual([]);
  expect(treeOf(volume)).toEqual(expect.arrayContaining(tree.filter(({ size }) => size > 0)));
});

it.each(SEEDS.slice(0, SEEDS.length / 4))('design %i agrees with the model', (seed) => {
  const { layout } = drawDesign(seeded(seed), seed % 2 === 1);
  runModel({ format: layoutFormat(layout), size: 250_000 }, seed, { steps: 60 });
});

it.each(SEEDS.slice(0, SEEDS.length / 2))('design %i survives damage to any field', (seed) => {
  const { bytes: image, layout } = volumeOf(seed, 'none');
  const format = layoutFormat(layout);
  const targets = targetsOf(new Mount(new MemoryDevice(image), { format }).fs);
  const random = seeded(seed);
  for (let round = 0; round < 8; round++) {
    const bytes = Uint8Array.from(image);
    const damage = mutateField(bytes, targets, random);
    try {
      const volume = openVolume(bytes, { format });
      const left = complaintsOf(volume.repair().remaining);
      expect(complaintsOf(volume.check()), damage).toEqual(left);
      if (left.length === 0)
        expect(() => volume.cp('/docs', '/copy', { recursive: true })).not.toThrow('fs-fsck');
    } catch (error) {
      if (!(error instanceof FsError)) throw new Error(`${damage}: ${error}`, { cause: error });
    }
  }
});
