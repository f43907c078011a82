// The host folders that the speed targets are stated on. The same arguments give the same bytes.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seeded } from '../support/random.js';

export const MIB = 2 ** 20;

/** `count` folders, each inside one of the first eighth of those before it. */
function nestedFolders(root, count, random) {
  const made = [root];
  for (let index = 0; index < count - 1; index++) {
    made.push(join(made[random.below(1 + (index >> 3))], `dir${index}`));
    mkdirSync(made.at(-1));
  }
  return made;
}

function logNormal(mean, deviation, random) {
  const uniform = () => random.between(1, 2 ** 30) / 2 ** 30;
  const normal = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return Math.floor(Math.exp(mean + deviation * normal));
}

const tiny = (random) => random.between(1, 1023);

const MANY_FILES = {
  tree: {
    files: 20_000,
    folders: 1000,
    nameOf: (index) => `module-${index}.data`,
    sizeOf: (random) => Math.min(2 * MIB, logNormal(8, 1.45, random)),
  },
  many: { files: 100_000, folders: 2000, nameOf: (index) => `note-${index}.txt`, sizeOf: tiny },
  wide: {
    files: 5000,
    folders: 0,
    nameOf: (index) => `Sensor reading ${String(index).padStart(6, '0')}.json`,
    sizeOf: tiny,
  },
};

export const WORKLOADS = [...Object.keys(MANY_FILES), 'big'];

/** `scale` multiplies the count of files or, for `big`, the size of its one file. */
export function writeWorkload(name, root, scale = 1) {
  const random = seeded(1);
  const noise = random.bytes(4 * MIB);
  const noiseOf = (size) => noise.subarray(random.below(noise.length - size)).subarray(0, size);
  mkdirSync(root);
  if (name === 'big') {
    for (let done = 0; done < 512 * scale; done++)
      appendFileSync(join(root, 'big.bin'), noiseOf(MIB));
    return;
  }
  const { files, folders, nameOf, sizeOf } = MANY_FILES[name];
  const made = nestedFolders(root, folders * scale, random);
  for (let index = 0; index < files * scale; index++) {
    writeFileSync(join(random.pick(made), nameOf(index)), noiseOf(sizeOf(random)));
  }
}
