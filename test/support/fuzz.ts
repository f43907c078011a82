import { deepStrictEqual } from 'node:assert';
import { rmSync } from 'node:fs';
import { FsError, explain, openVolume } from '@fs/core';
import { paletteOf, textReport } from '@fs/report';
import { extractTree } from '../../packages/host/src/extract/tree.js';
import { DOCUMENTS } from '../../tools/explain/src/documents.js';
import { mutateField, targetsOf } from './mutate-fields.js';
import { seeded } from './random.js';
import { sampleVolume } from './sample.js';

const FORMS = [(...args) => textReport(...args, paletteOf(false), 80), ...Object.values(DOCUMENTS)];
const LARGEST_READ = 1 << 20;
const REQUESTS = [
  {},
  { select: ['/docs', '/docs/big'] },
  { select: ['/'] },
  { at: [600, 1030, 20_000] },
  { blocks: [[60, 62]] },
];

/** The result, or undefined for a refusal. Any other error is a crash. */
function orRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof FsError) return undefined;
    throw error;
  }
}

/** The files that can be read whole. */
function contentsOf(volume) {
  const entries = orRefused(() => volume.list('/', { recursive: true })) ?? [];
  return entries
    .filter(({ type, size }) => type === 'file' && size > 0 && size <= LARGEST_READ)
    .flatMap(({ path }) => orRefused(() => [Buffer.from(volume.readFile(path))]) ?? []);
}

const errorsIn = (findings) => findings.filter(({ severity }) => severity === 'error');

/** Damages a sample volume in seeded ways, and puts each result through every engine. */
export class Fuzzer {
  /** `folder` is made and removed for each extraction. */
  constructor(geometry, folder) {
    const sample = sampleVolume(geometry);
    this.options = { format: geometry.format };
    this.folder = folder;
    this.pristine = sample.bytes;
    this.image = new Uint8Array(sample.bytes.length);
    this.targets = targetsOf(sample.mount.fs);
    this.genuine = contentsOf(sample);
  }

  /** The outcome is `sound` (after repair), `left` (errors remain), `refused`, or `failed`. */
  run(seed) {
    const random = seeded(seed);
    const { bytes, story } = this.damage(random);
    try {
      return { story, ...this.exercise(bytes, random) };
    } catch (error) {
      return { story, outcome: 'failed', detail: error.stack.split('\n').slice(0, 4).join(' ') };
    }
  }

  damage(random) {
    const { image } = this;
    image.set(this.pristine);
    if (random.chance(0.05)) {
      const length = random.below(random.pick([2000, 100_000, image.length]));
      return { bytes: image.subarray(0, length), story: `cut to ${length}` };
    }
    const count = random.pick([1, 1, 1, 2, 5]);
    const changes = Array.from({ length: count }, () => mutateField(image, this.targets, random));
    return { bytes: image, story: changes.join('; ') };
  }

  exercise(bytes, random) {
    const volume = orRefused(() => openVolume(bytes, this.options));
    if (!volume) return { outcome: 'refused' };
    const explanation = orRefused(() => explain(volume, random.pick(REQUESTS)));
    if (explanation) Array.from(random.pick(FORMS)(explanation, 'image'));
    const { fs, format } = volume.mount;
    orRefused(() => extractTree(fs, fs.root, this.folder, { onProblem: () => undefined }));
    rmSync(this.folder, { recursive: true, force: true });

    const readable = contentsOf(volume).filter((file) =>
      this.genuine.some((each) => each.equals(file)),
    );
    const result = orRefused(() => volume.repair());
    if (!result) return { outcome: 'refused' };
    const reopened = openVolume(volume.bytes, { format });
    // A repair may raise a file's size over blocks that it finds past the end.
    const kept = contentsOf(reopened);
    const lost = readable.filter(
      (file) => !kept.some((each) => each.subarray(0, file.length).equals(file)),
    );
    deepStrictEqual(
      lost.map(({ length }) => `lost a file of ${length} bytes`),
      [],
    );
    const [left] = errorsIn(result.remaining);
    if (left) return { outcome: 'left', detail: `${left.code}: ${left.message}` };
    orRefused(() => reopened.writeFile('/after', 'repair'));
    deepStrictEqual(
      errorsIn(reopened.check()).map(({ message }) => message),
      [],
    );
    return { outcome: 'sound' };
  }
}
