import { expect, test } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { MemoryDevice } from '../../device/memory.js';
import { Transaction } from '../../device/transaction.js';
import { Bitmap } from './bitmap.js';

test.each([
  { order: 'lsb', usedBit: 1 },
  { order: 'msb', usedBit: 0, wordBytes: 4 },
])('a bitmap with %j agrees with an array, over short runs and long', (coding) => {
  const random = seeded(3);
  const [base, first, end] = [3, 10, 5000];
  const disk = new Transaction(new MemoryDevice(new Uint8Array(8192)));
  const bitmap = new Bitmap(disk, { offset: 4001, coding, base, first, end });
  const model = new Array(end).fill(coding.usedBit === 0);
  for (let step = 0; step < 500; step++) {
    const start = random.between(first, end - 1);
    const count = random.below(Math.min(end - start, random.pick([9, 3000])) + 1);
    const used = random.chance(0.5);
    bitmap.mark(start, count, used);
    model.fill(used, start, start + count);
    const from = random.between(first, end);
    const limit = random.between(from, end);
    const found = model.slice(0, limit).indexOf(!used, from);
    expect(bitmap.find(!used, from, limit)).toBe(found < 0 ? limit : found);
  }
});
