import { expect, it } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { MemoryDevice } from '../../device/memory.js';
import { Transaction } from '../../device/transaction.js';
import { planVolume } from './plan.js';
import { FatTable } from './table.js';

it.each([
  [12, 2 ** 21],
  [16, 2 ** 25],
  [32, 2 ** 26],
])('FAT%i: a search finds what a look at each entry finds', (width, size) => {
  const random = seeded(width);
  const geometry = planVolume({ width, size, sectorSize: 512, fatCount: 1, rootSlotsNeeded: 0 });
  const disk = new Transaction(new MemoryDevice(new Uint8Array(geometry.dataOffset)));
  const table = new FatTable(disk, geometry, 0);
  const { first, end, mask } = table;
  const values = new Uint32Array(end);
  const bad = [];
  for (let start = first, turn = 0; start < end; turn++) {
    const count = Math.min(end - start, random.pick([1, 31, 32, 33, 64, 65, end >> 3]));
    const value = [0, mask, 0, mask - 8][turn % 4];
    values.fill(value, start, start + count);
    for (let cluster = start; cluster < start + count; cluster++) table.set(cluster, value);
    if (value === mask - 8) bad.push({ start, count });
    start += count;
  }
  expect(table.badRuns()).toEqual(bad);
  for (let round = 0; round < 200; round++) {
    const from = random.between(first, end);
    const limit = random.between(from, end);
    const used = random.chance(0.5);
    const index = values.subarray(from, limit).findIndex((value) => (value !== 0) === used);
    expect(table.find(used, from, limit)).toBe(index < 0 ? limit : from + index);
  }
});
