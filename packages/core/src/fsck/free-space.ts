import type { Environment } from '../base/environment.js';
import { type Extent, rangeOf } from '../base/extents.js';
import type { Report } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import { LOST_AND_FOUND } from '../parts/lost-and-found.js';
import { extentsOf } from '../parts/space/free-map.js';
import type { Claims } from './claims.js';
import { LostDirectories } from './lost-directories.js';
import { ownerNames, pathsOf, rangesAre } from './wording.js';

const MAX_OWNERS_NAMED = 64;

/** Holds the free map against what is really allocated. */
export function checkFreeSpace(
  fs: FileSystem,
  claims: Claims,
  environment: Environment,
  report: Report,
): void {
  const { geometry } = fs;
  const { map } = fs.space;
  const lostDirectories = new LostDirectories(fs, claims, environment);
  const leaked: Extent[] = [];
  // What was one file may be several runs, so the first fix hands over all of them.
  const rescue = fs.repair?.rescue && {
    repair: `Keep what they hold in /${LOST_AND_FOUND}, and mark the rest free`,
    fix: () => fs.repair?.rescue?.(leaked.splice(0)),
  };

  const runsBetween = (used: boolean, from: number, to: number): Iterable<Extent> =>
    extentsOf(map, used, Math.max(from, map.first), Math.min(to, map.end));

  const expectUsed = (from: number, to: number): void => {
    for (const { start, count } of runsBetween(false, from, to)) {
      const blocks = [rangeOf(start, count)];
      const owners = claims.on(start, count, MAX_OWNERS_NAMED);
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
    for (const { start, count } of runsBetween(true, from, to)) {
      const blocks = [rangeOf(start, count)];
      if (rescue) leaked.push({ start, count });
      const lost = lostDirectories.in({ start, count });
      const message = `${rangesAre(geometry.unit, blocks)} marked used, but owned by nothing`;
      report('block-leaked', message + (lost?.remark ?? ''), {
        blocks,
        offset: map.offsetOf(start),
        fix: () => map.mark(start, count, false),
        ...rescue,
        ...lost?.evidence,
      });
    }
  };

  let usedFrom = map.first;
  let usedTo = map.first;
  for (const { start, count } of claims.list) {
    if (start > usedTo) {
      expectUsed(usedFrom, usedTo);
      expectFree(usedTo, start);
      usedFrom = start;
    }
    usedTo = Math.max(usedTo, start + count);
  }
  expectUsed(usedFrom, usedTo);
  expectFree(usedTo, map.end);
}
