import { expect, it } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { bytesSource, readBytes } from './device.js';
import { MemoryDevice } from './memory.js';
import { sliceDevice } from './slice.js';
import { Transaction } from './transaction.js';

const SIZE = 40_000;

it.each([0, 1, 2, 3, 4])(
  'behaves like an array, and reaches the device only when saved (seed %i)',
  (seed) => {
    const random = seeded(seed);
    const original = random.bytes(SIZE);
    const device = new MemoryDevice(original.slice());
    const model = original.slice();
    const disk = new Transaction(device);
    for (let step = 0; step < 200; step++) {
      const length = random.pick([1, 100, 4096, 9000]);
      const [offset, from] = [random.below(SIZE - length), random.below(SIZE - length)];
      const action = random.pick(['write', 'stream', 'copy', 'read']);
      const bytes = action === 'copy' ? model.slice(from, from + length) : random.bytes(length);
      const source = action === 'copy' ? disk.snapshot(from, length) : bytesSource(bytes);
      disk.absorb(offset, length);
      if (action === 'read')
        expect(
          Buffer.compare(readBytes(disk, offset, length), model.subarray(offset, offset + length)),
        ).toBe(0);
      else if (action === 'write') disk.write(offset, bytes);
      else disk.stream(offset, length, source, 0);
      if (action !== 'read') model.set(bytes, offset);
    }
    expect(Buffer.compare(device.bytes, original)).toBe(0);
    disk.save();
    expect(Buffer.compare(device.bytes, model)).toBe(0);
  },
);

it('keeps a slice from reading or writing outside itself', () => {
  const whole = new MemoryDevice(Uint8Array.of(1, 2, 3, 4, 5));
  const disk = new Transaction(sliceDevice(whole, 1, 2));
  expect([...readBytes(disk, 0, 4)]).toEqual([2, 3, 0, 0]);
  expect(() => disk.fill(1, 2, 9)).toThrow(/past the image's end/);
  disk.fill(0, 2, 9);
  disk.save();
  expect([...whole.bytes]).toEqual([1, 9, 9, 4, 5]);
});
