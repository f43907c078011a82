import { plural } from '@fs/core/base';
import { type Decision, type Namer, type Scored, rank, rivalry } from '../base/rank.js';
import { range } from '../base/tally.js';
import type { Fat, Links } from '../blocks/links.js';
import { describeValue } from '../output/wording.js';
import {
  type FreeMap,
  type Region,
  bitmaps,
  byteMaps,
  extentTables,
  fatMarks,
  freeChains,
} from './maps.js';
import type { Usage } from './usage.js';
import type { Vcb } from './vcb.js';

export interface Tables {
  readonly vcb: Vcb;
  readonly fat: Links<Fat> | undefined;
  /** The chains that files follow, if they do. */
  readonly links: Links | undefined;
  /** The blocks at which a table might start. */
  readonly places: readonly number[];
}

/** Finds the record of free space: the one that best tells the tree's blocks from idle ones. */
export function chooseFreeMap(
  usage: Usage,
  { vcb, fat, links, places }: Tables,
): Decision<FreeMap | undefined> {
  const regions = places.flatMap((start) => regionAt(usage, start, fat) ?? []);
  const scored = [
    ...(fat ? fatMarks(usage, fat) : []),
    ...(links ? freeChains(usage, links, vcb) : []),
    ...regions.flatMap((region) =>
      [
        ...bitmaps(usage, region),
        ...byteMaps(usage, region),
        ...extentTables(usage, region, vcb),
      ].map(({ value, points }) => ({
        value,
        points: points + (region.start === 1 || vcb.holds(region.start) ? 0 : -2),
      })),
    ),
  ].map(({ value, points }) => ({ value, points: points + usage.points(value.isUsed) }));
  const owned = usage.owners.size;
  // What marks the VCB and nothing of the tree is still a map: one that is never written back.
  const ranking = rank(
    scored
      .filter(({ value }) => isBelievable(value, usage))
      .filter(({ points }) => points > -owned / 4 - 8),
    ({ isUsed }) => usage.outcome(isUsed),
  );
  if (!ranking) {
    return {
      value: undefined,
      explain: () => ({
        evidence:
          'no bitmap, byte map, FAT or table of runs agrees with the tree, so leaks go unseen',
      }),
    };
  }
  const map = ranking.value;
  const agreed = usage.agreement(map.isUsed);
  const isTwin = ({ value }: Scored<FreeMap>): boolean =>
    value.kind === 'bitmap' &&
    map.kind === 'bitmap' &&
    value.order !== map.order &&
    usage.outcome(value.isUsed) === usage.outcome(map.isUsed);
  const aside = scored.some(isTwin)
    ? '; the other bit order reads the same so far, so check it against your code'
    : '';
  const rootIsMarked = map.isUsed(usage.first) === true;
  return {
    value: map,
    explain: (nameOf) => ({
      answer: describe(map, nameOf),
      evidence: `it marks ${agreed} of the tree's ${plural(owned, 'block')} used, and the blocks that were never written free${aside}`,
      doubt:
        rivalry(ranking, (rival) => describe(rival, nameOf)) ??
        (agreed * 2 < owned && !rootIsMarked ? 'it agrees with little of the tree' : undefined),
    }),
  };
}

/** A map must mark something, unless it lies just where a bitmap would and is all blank. */
function isBelievable(map: FreeMap, usage: Usage): boolean {
  const { grid, first } = usage;
  if (
    map.isUsed(first) === true &&
    (map.isUsed(0) !== false || usage.agreement(map.isUsed) * 2 > usage.owners.size)
  )
    return true;
  if (usage.agreement(map.isUsed) * 4 > usage.owners.size * 3) return true;
  const needed = Math.ceil(grid.count / 8 / grid.blockSize);
  return (
    map.kind === 'bitmap' &&
    map.start + needed === first &&
    range(first, first + 64).filter(map.isUsed).length < 8
  );
}

function regionAt(
  { grid, owners }: Usage,
  start: number,
  fat: Links<Fat> | undefined,
): Region | undefined {
  const isInFat = (block: number): boolean =>
    fat !== undefined &&
    block >= fat.shape.start &&
    (block + 1) * grid.blockSize <= fat.itemOf(grid.count);
  const isTaken = (block: number): boolean =>
    isInFat(block) || owners.has(grid.blockAt(block * grid.blockSize));
  const most = Math.min(grid.blockCount, start + Math.ceil((grid.count * 8) / grid.blockSize) + 2);
  const room = (range(start, most).find(isTaken) ?? most) - start;
  return room > 0 ? { start, room } : undefined;
}

function describe(map: FreeMap, nameOf: Namer): string {
  switch (map.kind) {
    case 'bitmap': {
      const order = map.order === 'lsb' ? 'least' : 'most';
      const words = map.wordSize > 1 ? ` of each ${map.wordSize * 8}-bit word` : '';
      const first = map.first > 0 ? `, starting with block ${map.first}` : '';
      return `a bitmap at block ${map.start}, ${order} significant bit${words} first, ${map.used} for used${first}`;
    }
    case 'bytemap':
      return `${plural(map.size, 'byte')} a block from block ${map.start}, ${describeValue(map.free)} for free`;
    case 'extents':
      return `a table of free runs at block ${map.start}, ${map.shape.stride} bytes a row`;
    case 'fat':
      return `${describeValue(map.free)} in ${map.flag ? `byte ${map.flag.at} of ` : ''}a block's FAT item`;
    case 'chain':
      return `one more chain, from the VCB's ${nameOf(map.head)}`;
  }
}
