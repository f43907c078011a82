import { expect, it } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { MemoryDevice } from '../../device/memory.js';
import { Transaction } from '../../device/transaction.js';
import { Chain } from '../../parts/mapping/chain.js';
import { planVolume } from './maker.js';
import { FatTable } from './table.js';

const SIZES = [
  [12, 2 ** 21],
  [16, 2 ** 25],
  [32, 2 ** 26],
];

function emptyTable(width, size) {
  const geometry = planVolume({ width, size, sectorSize: 512, fatCount: 2, rootSlotsNeeded: 0 });
  const disk = new Transaction(new MemoryDevice(new Uint8Array(geometry.dataOffset)));
  return { disk, geometry, table: new FatTable(disk, geometry, 0) };
}

it.each(SIZES)('FAT%i: a search finds what a look at each entry finds', (width, size) => {
  const random = seeded(width);
  const { table } = emptyTable(width, size);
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
  expect(table.badExtents()).toEqual(bad);
  for (let round = 0; round < 200; round++) {
    const from = random.between(first, end);
    const limit = random.between(from, end);
    const used = random.chance(0.5);
    const index = values.subarray(from, limit).findIndex((value) => (value !== 0) === used);
    expect(table.find(used, from, limit)).toBe(index < 0 ? limit : from + index);
  }
});

it.each(SIZES)('FAT%i: a change in bulk does what one for each entry does', (width, size) => {
  const random = seeded(width);
  const [bulk, single] = [emptyTable(width, size), emptyTable(width, size)];
  const { first, end, mask } = bulk.table;
  for (let round = 0; round < 40; round++) {
    const start = random.between(first, end - 2);
    const count = Math.min(end - 1 - start, random.pick([1, 4, 130, 20_000]));
    const action = random.pick(['take', 'free', 'link']);
    if (action === 'link') bulk.table.linkExtent(start, count);
    else bulk.table.mark(start, count, action === 'take');
    for (let cluster = start; cluster < start + count; cluster++) {
      const values = { take: single.table.get(cluster) || mask, free: 0, link: cluster + 1 };
      single.table.set(cluster, values[action]);
    }
    const [ours, theirs] = [bulk, single].map(({ table: { freed, lastTaken } }) => [
      freed,
      lastTaken,
    ]);
    expect(ours).toEqual(theirs);
    for (const { table } of [bulk, single]) table.mirror();
  }
  const [ours, theirs] = [bulk, single].map(({ disk }) => disk.view(0, disk.size));
  expect(Buffer.compare(ours, theirs)).toBe(0);
});

it.each(SIZES)('FAT%i: a walk that leaps meets what one that steps meets', (width, size) => {
  const random = seeded(width);
  for (let round = 0; round < 30; round++) {
    const { table, geometry } = emptyTable(width, Math.min(size, 2 ** 25 + 2 ** 21));
    const { first, end, mask } = table;
    const from = random.pick([first, end - 600]);
    table.linkExtent(from, 599);
    for (let cut = random.below(4); cut > 0; cut--) {
      table.set(from + random.below(600), random.pick([0, mask, end, from + random.below(600)]));
    }
    const stepping = {
      next: (cluster) => table.next(cluster),
      offsetOf: (cluster) => table.offsetOf(cluster),
    };
    const [ours, theirs] = [table, stepping].map((links) => {
      const met = [];
      const chain = new Chain(geometry, undefined, links, { first: () => from });
      chain.walk(
        0,
        (...run) => met.push(run),
        (...fault) => met.push(fault[1]),
      );
      return met;
    });
    expect(ours).toEqual(theirs);
  }
});
