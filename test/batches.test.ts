// Files that are made in bulk must give the bytes, and the errors, that they give one by one.
import { formatVolume, openVolume } from '@fs/core';
import { formatNamed } from '@fs/core/engine';
import { describe, expect, test, vi } from 'vitest';
import { bytesSource } from '../packages/core/src/device/device.js';
import { linkedFormat } from '../packages/core/src/formats/drivers.js';
import { seeded } from './support/random.js';
import { complaintsOf } from './support/tree.js';

const TIME = 1_700_000_000;
const KIB = 1024;
const GEOMETRIES = [
  { type: 'ext2', size: 4096 * KIB, blockSize: 1024, inodeCount: 700 },
  { type: 'ext2', size: 8192 * KIB, blockSize: 4096, inodeCount: 300 },
  {
    type: 'ext2',
    size: 1500 * KIB,
    inodeCount: 600,
    options: { revision: '0', 'blocks-per-group': '256' },
  },
  { type: 'fat12', size: 1440 * KIB },
  { type: 'fat16', size: 9000 * KIB, blockSize: 2048 },
  { type: 'fat32', size: 34_000 * KIB },
];

function itemsOf(random, depth) {
  const stems = ['a', 'LONGFI', 'long file name ', 'Größe', 'x'.repeat(random.below(240))];
  return Array.from({ length: random.pick([1, 5, 60]) }, (_, index) => {
    const name = `${random.pick(stems)}${random.pick(['', '~'])}${index}${random.pick(['', '.TXT', '.txt', '.data'])}`;
    const attributes = random.chance(0.2) && {
      mode: random.below(0o10000),
      uid: random.below(2 ** 20),
      modified: random.below(TIME),
    };
    if (depth > 0 && random.chance(0.1))
      return { name, type: 'dir', children: itemsOf(random, depth - 1) };
    const size = random.pick([0, 1, 512, 1024, 4096, random.below(3000), random.below(14_000)]);
    return { name, type: 'file', ...attributes, content: bytesSource(random.bytes(size)) };
  });
}

/** Imports tree after tree, with gaps torn in between, and notes how each import ends. */
function build(geometry, seed, change) {
  const random = seeded(seed);
  const real = linkedFormat(formatNamed(geometry.type));
  const format = { ...real, open: (...args) => change(real.open(...args)) };
  const volume = openVolume(formatVolume({ ...geometry, time: TIME }).bytes, {
    format,
    time: TIME,
    offset: 0,
  });
  const endings = Array.from({ length: 6 }, (_, round) => {
    try {
      volume.put(
        `/${round}`,
        {
          name: '',
          type: 'dir',
          children: [{ name: 'd', type: 'dir', children: itemsOf(random, 2) }],
        },
        false,
      );
    } catch (error) {
      return error.message;
    }
    volume.transaction(() => {
      for (const name of volume.readdir(`/${round}/d`).filter(() => random.chance(0.3))) {
        volume.rm(`/${round}/d/${name}`, { recursive: true });
      }
    });
    return 'made';
  });
  return { volume, endings };
}

describe.each(GEOMETRIES)('$type of $size bytes', (geometry) => {
  test.each([0, 1, 2])('is the same with and without packing (seed %i)', (seed) => {
    const spies = [];
    const packed = build(
      geometry,
      seed,
      (fs) => (spies.push(vi.spyOn(fs.bulk.batchWriter, 'create')), fs),
    );
    const plain = build(geometry, seed, (fs) => Object.assign(fs, { bulk: undefined }));
    expect(spies.flatMap((spy) => spy.mock.calls).some(([, files]) => files.length > 1)).toBe(true);
    expect(packed.endings).toEqual(plain.endings);
    expect(Buffer.compare(packed.volume.bytes, plain.volume.bytes)).toBe(0);
    expect(complaintsOf(packed.volume.check())).toEqual([]);
  });
});
