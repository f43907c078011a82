import { expect, it } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { bytesSource, readBytes } from './device.js';
import { MemoryDevice } from './memory.js';
import { BatchContent } from './patches.js';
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

it('keeps what was written when it uses the memory of its views again', () => {
  const model = seeded(1).bytes(1000 * 4096);
  const disk = new Transaction(new MemoryDevice(model.slice()));
  for (let pass = 0; pass < 2; pass++) {
    for (let at = 0; at < model.length; at += 4096) {
      expect(disk.view(at, 8)).toEqual(model.subarray(at, at + 8));
      if (at % 7 === 0) disk.write(at, model.fill(pass, at, at + 4).subarray(at, at + 4));
      disk.releaseViews();
    }
  }
});

it('offers its host file to other threads only while it has changed nothing', () => {
  const file = { size: 100, read: () => undefined, backing: () => ({ fd: 7, start: 0 }) };
  const disk = new Transaction(sliceDevice(file, 10, 50));
  expect(disk.backing()).toEqual({ fd: 7, start: 10 });
  disk.fill(0, 1, 1);
  expect(disk.backing()).toBeUndefined();
});

it('reads any part of a bundle as its padded sources end to end', () => {
  const random = seeded(1);
  const parts = [3, 0, 8, 9, 1].map((size) => random.bytes(size));
  const model = Buffer.concat(
    parts.map((part) => Buffer.concat([part], Math.ceil(part.length / 8) * 8)),
    48,
  );
  const bundle = new BatchContent(parts.map(bytesSource), 8, 40);
  for (let start = 0; start < 48; start++) {
    for (let end = start; end <= 48; end++) {
      const into = Buffer.alloc(end - start, 0xff);
      bundle.read(start, into);
      expect(into).toEqual(model.subarray(start, end));
    }
  }
});
