import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FsError, openVolume } from '@fs/core/index';
import { extractTree } from '@fs/core/node/extract';
import { GEOMETRIES } from './support/formats.js';
import { mutateField, targetsOf } from './support/mutate-fields.js';
import { seeded } from './support/random.js';
import { scratch } from './support/run.js';
import { sampleVolume } from './support/sample.js';

/** For a long run: FS_FUZZ_CASES for each geometry, starting at the seed FS_FUZZ_FROM. */
const CASES = Number(process.env.FS_FUZZ_CASES ?? 60);
const FROM = Number(process.env.FS_FUZZ_FROM ?? 0);
const LARGEST_READ = 1 << 20;

/** The result, or undefined for a refusal. Any other error is a crash. */
function orRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof FsError) return undefined;
    throw error;
  }
}

function damage(pristine, targets, seed) {
  const random = seeded(seed);
  const bytes = pristine.slice();
  if (random.chance(0.05)) {
    const length = random.below(random.pick([2000, 100_000, bytes.length]));
    return { bytes: bytes.subarray(0, length), story: `cut to ${length}` };
  }
  const changes = Array.from({ length: random.pick([1, 1, 1, 2, 5]) }, () =>
    mutateField(bytes, targets, random),
  );
  return { bytes, story: changes.join('; ') };
}

/** The files that can be read whole. */
function contentsOf(volume) {
  const entries = orRefused(() => volume.list('/', { recursive: true })) ?? [];
  return entries
    .filter(({ type, size }) => type === 'file' && size > 0 && size <= LARGEST_READ)
    .flatMap(({ path }) => orRefused(() => [Buffer.from(volume.readFile(path))]) ?? []);
}

function exercise(bytes, format, genuine, folder) {
  const volume = orRefused(() => openVolume(bytes, { format }));
  if (!volume || !orRefused(() => volume.check())) return 'refused';
  const { fs } = volume.mount;
  orRefused(() => extractTree(fs, fs.root, folder, { onProblem: () => undefined }));
  rmSync(folder, { recursive: true, force: true });
  const readable = contentsOf(volume).filter((bytes) => genuine.some((each) => each.equals(bytes)));
  const result = orRefused(() => volume.repair());
  if (!result) return 'refused';
  const reopened = openVolume(volume.bytes, { format: volume.mount.format });
  // A repair may raise a file's size over blocks that it finds past the end.
  const kept = contentsOf(reopened);
  const lost = readable.filter(
    (bytes) => !kept.some((each) => each.subarray(0, bytes.length).equals(bytes)),
  );
  expect(
    lost.map(({ length }) => length),
    'sizes of the files lost',
  ).toEqual([]);
  expect(reopened.check()).toEqual(result.remaining);
  const left = result.remaining.filter(({ severity }) => severity === 'error');
  if (process.env.FS_FUZZ_LEFT && left.length > 0 && left[0].code !== 'image-truncated')
    throw new Error(`left: ${left[0].code}: ${left[0].message}`);
  if (left.length > 0) return 'left';
  orRefused(() => reopened.writeFile('/after', 'repair'));
  expect(reopened.check().filter(({ severity }) => severity === 'error')).toEqual([]);
  return 'sound';
}

describe.each(GEOMETRIES)('damaged $name images', (geometry) => {
  it(
    'go through fsck, explain, extraction and repair, and lose nothing',
    { timeout: 60_000 + 500 * CASES },
    () => {
      const sample = sampleVolume(geometry);
      const targets = targetsOf(sample.mount.fs);
      const genuine = contentsOf(sample);
      const folder = join(scratch(), 'out');
      const failures = [];
      let sound = 0;
      for (let seed = FROM; seed < FROM + CASES; seed++) {
        const { bytes, story } = damage(sample.bytes, targets, seed);
        try {
          if (exercise(bytes, geometry.format, genuine, folder) === 'sound') sound++;
        } catch (error) {
          failures.push(
            `seed ${seed} (${story}): ${error.message.slice(0, 150)} ${error.stack.match(/at .*/)?.[0]}`,
          );
        }
      }
      expect(failures).toEqual([]);
      expect(sound).toBeGreaterThan(0.8 * CASES);
    },
  );
});
