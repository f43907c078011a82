import { formatVolume, layoutFormat } from '@fs/core';
import { inferLayout } from '@fs/infer';
import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../packages/core/src/device/device.js';
import { projectOf } from '../support/c-project.js';
import { corpusImages } from '../support/corpus.js';
import { guess, readTree, treeLines } from '../support/inference.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { studentVolume } from '../support/student/volume.js';

/** FS_VOLUMES=100 gives the rates in docs/inference.md, on seeds that daily runs never show. */
const COUNT = Number(process.env.FS_VOLUMES ?? 6);
const FIRST_SEED = process.env.FS_VOLUMES ? 40_000 : 0;

describe.skipIf(lacks('corpus'))('a real student volume', () => {
  it.each(corpusImages('student'))('gives its tree and verdict: $name', (image) => {
    const { tree, defects } = image.expected();
    const found = guess(image.bytes());
    expect(found.tree).toEqual(treeLines(tree));
    expect(found.errors.length > 0).toBe(
      defects.some((defect) => !defect.startsWith('Not visible')),
    );
  });
});

describe('random designs', () => {
  it.each([
    ['with the usual bugs', {}, false],
    ['with the usual bugs, and sources', {}, true],
    ['with no bugs', { bugs: 'none' }, false],
    ['with no bugs, and sources', { bugs: 'none' }, true],
    ['only formatted', { isFresh: true }, false],
  ])(
    'are mostly read right, and hardly ever wrongly with no doubt: %s',
    { timeout: 0 },
    (name, options, hasSources) => {
      const tally = { tree: 0, treeAndVerdict: 0, rightButUnsure: 0, wrongButSure: [] };
      for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
        const { bytes, source, tree, isDamaged } = studentVolume(seed, options);
        const project = hasSources ? projectOf({ 'fs.h': source }) : undefined;
        const found = guess(bytes, project);
        const isRight = found.tree?.join() === treeLines(tree).join();
        tally.tree += Number(isRight);
        tally.treeAndVerdict += Number(isRight && found.errors.length > 0 === Boolean(isDamaged));
        tally.rightButUnsure += Number(isRight && !found.isSure);
        if (!isRight && found.isSure) tally.wrongButSure.push(seed);
      }
      if (process.env.FS_VOLUMES) console.log(name, JSON.stringify(tally));
      expect(tally.wrongButSure.length).toBeLessThanOrEqual(Math.floor(COUNT / 100));
      expect(tally.treeAndVerdict).toBeGreaterThanOrEqual(Math.floor(0.75 * COUNT));
    },
  );
});

describe('a volume with more files than are sampled', () => {
  it('is read right', () => {
    const format = layoutFormat(guess(studentVolume(5).bytes).layout);
    const volume = formatVolume({ format, size: 4_000_000, time: 1_790_000_000 });
    const random = seeded(1);
    volume.transaction(() => {
      for (let file = 0; file < 240; file++) {
        volume.mkdir(`/d${file >> 5}/e${file >> 2}`, { recursive: true });
        volume.writeFile(`/d${file >> 5}/e${file >> 2}/f${file}`, random.bytes(random.below(4000)));
      }
    });
    expect(guess(volume.bytes)).toMatchObject({ tree: readTree(volume), errors: [] });
  });
});

describe('bytes that are no sound volume', () => {
  const { bytes: sound, habits } = studentVolume(1);
  const { blockSize } = habits;
  const withBlocks = (fill) => {
    const bytes = Buffer.from(sound);
    fill(bytes.subarray(2 * blockSize));
    return bytes;
  };

  it('give the fields of a VCB, where that is all there is', () => {
    const { layout, choices } = inferLayout(bytesSource(withBlocks((rest) => rest.fill(0))));
    expect(layout).toBeUndefined();
    expect(choices[0].answer).toBeUndefined();
    expect(choices[1].answer).toContain('blockCount (byte ');
  });

  it.each([
    ['an empty file', () => new Uint8Array(0)],
    ['noise', () => withBlocks((rest) => rest.set(seeded(1).bytes(rest.length)))],
    [
      'nothing but dots',
      () =>
        withBlocks((rest) => rest.fill(Buffer.from('.'.padEnd(16, '\0') + '..'.padEnd(16, '\0')))),
    ],
  ])('give no tree as certain: %s', (_name, make) => {
    expect(guess(make()).isSure).toBe(false);
  });

  it('give an answer or none, whatever is overwritten', { timeout: 0 }, () => {
    for (let seed = 0; seed < COUNT; seed++) {
      const random = seeded(seed);
      const { bytes } = studentVolume(seed);
      const written = [...bytes.subarray(0, 200_000).keys()].filter((at) => at > 512 && bytes[at]);
      for (let hits = random.pick([5, 50, 500]); hits > 0; hits--) {
        bytes[random.pick(written) + random.below(3)] = random.pick([
          0,
          1,
          0x2e,
          0x7f,
          0xff,
          random.below(256),
        ]);
      }
      const { choices } = guess(
        random.chance(0.2) ? bytes.subarray(0, random.pick(written)) : bytes,
      );
      expect(choices[0].topic).toBe('entries');
    }
  });
});
