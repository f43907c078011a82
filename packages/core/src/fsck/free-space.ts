import { type Extent, rangeOf } from '../base/extents.js';
import { extentsOf } from '../parts/space/free-map.js';
import type { Checking } from './faults.js';
import { Rescue } from './rescue.js';
import { ownerNames, pathsOf, rangesAre } from './wording.js';

const MAX_OWNERS_NAMED = 64;

/** Holds the free map against what is really allocated. */
export function checkFreeSpace(checking: Checking, used: readonly Extent[]): void {
  const { fs } = checking;
  const report = checking.reporter();
  const { geometry } = fs;
  const { map } = fs.space;
  const rescue = new Rescue(checking);

  const extentsBetween = (isUsed: boolean, from: number, to: number): Iterable<Extent> =>
    extentsOf(map, isUsed, Math.max(from, map.first), Math.min(to, map.end));

  const expectUsed = (from: number, to: number): void => {
    for (const { start, count } of extentsBetween(false, from, to)) {
      const blocks = [rangeOf(start, count)];
      const owners = checking.owners().claims.on(start, count, MAX_OWNERS_NAMED);
      const message = `${rangesAre(geometry.unit, blocks)} marked free, but in use by ${ownerNames(owners)}`;
      report('block-marked-free', message, {
        blocks,
        paths: pathsOf(owners),
        offset: map.offsetOf(start),
        fix: () => map.mark(start, count, true),
      });
    }
  };

  const expectFree = (from: number, to: number): void => {
    for (const { start, count } of extentsBetween(true, from, to)) {
      const blocks = [rangeOf(start, count)];
      const { remark = '', ...plan } = rescue.plan({ start, count });
      const message = `${rangesAre(geometry.unit, blocks)} marked used, but owned by nothing`;
      report('block-leaked', message + remark, {
        blocks,
        offset: map.offsetOf(start),
        fix: () => map.mark(start, count, false),
        ...plan,
      });
    }
  };

  let next = map.first;
  for (const { start, count } of used) {
    expectFree(next, start);
    expectUsed(start, (next = start + count));
  }
  expectFree(next, map.end);
}
