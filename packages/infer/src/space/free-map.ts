/*
 * Settles how free space is recorded, by holding each kind of map against the blocks that the tree
 * owns (usage.ts). Most student maps are somewhat wrong, so none has to agree in full.
 */
import { type Extent, bisect, mergeRanges, plural, rangeOf } from '@fs/core/base';
import {
  type Column,
  type Condition,
  columnAt,
  holds,
  overlaps,
  read,
  readInt,
} from '../base/column.js';
import { byFrequency, countOf, range, unique } from '../base/lists.js';
import {
  type Decision,
  type Namer,
  type Scored,
  decide,
  describeValue,
  notFound,
  plus,
  rank,
} from '../base/rank.js';
import type { FatShape, Links } from '../blocks/chains.js';
import {
  EXTENT_SHAPES,
  type ExtentShape,
  UNUSED_MARKS,
  type Unused,
  extentAt,
  isUnused,
} from '../blocks/mapping.js';
import type { BlockUsage, IsUsed } from './usage.js';
import type { Vcb } from './vcb.js';

/** Blocks of the volume, never clusters. */
interface MapPlace {
  readonly start: number;
  /** The blocks up to the next thing that is known. */
  readonly room: number;
}

export interface Bitmap extends MapPlace {
  readonly kind: 'bitmap';
  readonly first: number;
  readonly order: 'lsb' | 'msb';
  readonly wordSize: 1 | 2 | 4 | 8;
  readonly used: 0 | 1;
}

export interface ByteMap extends MapPlace {
  readonly kind: 'bytemap';
  readonly first: number;
  readonly size: number;
  readonly free: number;
  readonly used: readonly number[];
}

export interface ExtentTable extends MapPlace {
  readonly kind: 'extents';
  readonly shape: ExtentShape;
  readonly rows: number;
  readonly unused: Unused;
  readonly used?: Condition | undefined;
  readonly count?: Column | undefined;
}

export type FreeMap = { readonly isUsed: IsUsed } & (
  | Bitmap
  | ByteMap
  | ExtentTable
  | { readonly kind: 'fat'; readonly flag?: Column; readonly free: number }
  | { readonly kind: 'chain'; readonly head: Column; readonly last: number }
);

/** The block at which a map's own table starts, if it has one. */
export function mapStartOf(map: FreeMap | undefined): number | undefined {
  return map && 'start' in map ? map.start : undefined;
}

const NO_MAP = 'no bitmap, byte map, FAT or table of runs agrees with the tree, so leaks go unseen';

interface FreeMapContext {
  readonly vcb: Vcb;
  readonly fat: Links<FatShape> | undefined;
  /** The chains that files follow, if they do. */
  readonly links: Links | undefined;
  /** The blocks at which a table might start. */
  readonly places: readonly number[];
}

/** Finds the record of free space: the one that best tells the tree's blocks from idle ones. */
export function chooseFreeMap(
  usage: BlockUsage,
  { vcb, fat, links, places }: FreeMapContext,
): Decision<FreeMap | undefined> {
  const tables = places
    .flatMap((start) => placeAt(usage, start, fat) ?? [])
    .flatMap((place) => {
      const maps = [bitmaps, byteMaps, extentTables].flatMap((list) => list(usage, place, vcb));
      return plus(maps, () => (place.start === 1 || vcb.holds(place.start) ? 0 : -2));
    });
  const inChains = [
    ...(fat ? fatMarks(usage, fat) : []),
    ...(links ? freeChains(usage, links, vcb) : []),
  ];
  const scored = plus([...inChains, ...tables], ({ isUsed }) => usage.points(isUsed));
  const owned = usage.owners.size;
  // What marks the VCB and nothing of the tree is still a map: one that is never written back.
  const likely = scored.filter(
    (map) => isBelievable(map.value, usage) && map.points > -owned / 4 - 8,
  );
  const ranking = rank(likely, ({ isUsed }) => usage.outcome(isUsed));
  if (!ranking) return notFound(NO_MAP);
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
  const evidence = `it marks ${agreed} of the tree's ${plural(owned, 'block')} used, and the blocks that were never written free${aside}`;
  const isWeak = agreed * 2 < owned && map.isUsed(usage.first) !== true;
  const doubt = isWeak ? 'it agrees with little of the tree' : undefined;
  return decide(ranking, describe, evidence, doubt);
}

/** A map must mark something, unless it lies just where a bitmap would and is all blank. */
function isBelievable(map: FreeMap, usage: BlockUsage): boolean {
  const { volume, first } = usage;
  const agreed = (): number => usage.agreement(map.isUsed);
  const owned = usage.owners.size;
  if (map.isUsed(first) === true && (map.isUsed(0) !== false || agreed() * 2 > owned)) return true;
  if (agreed() * 4 > owned * 3) return true;
  const needed = volume.blocksFor(volume.count / 8);
  if (map.kind !== 'bitmap' || map.start + needed !== first) return false;
  return range(first, first + 64).filter(map.isUsed).length < 8;
}

function placeAt(usage: BlockUsage, start: number, fat?: Links<FatShape>): MapPlace | undefined {
  const { volume, owners } = usage;
  const isInFat = (block: number): boolean =>
    fat !== undefined &&
    block >= fat.shape.start &&
    (block + 1) * volume.blockSize <= fat.itemOf(volume.count);
  const isTaken = (block: number): boolean =>
    isInFat(block) || owners.has(volume.blockAt(block * volume.blockSize));
  const max = Math.min(volume.blockCount, start + volume.blocksFor(volume.count * 8) + 2);
  const room = (range(start, max).find(isTaken) ?? max) - start;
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

const CODINGS = [
  { order: 'lsb', wordSize: 1, prior: 0 },
  { order: 'msb', wordSize: 1, prior: -0.25 },
  { order: 'msb', wordSize: 4, prior: -0.5 },
  { order: 'msb', wordSize: 8, prior: -1 },
  { order: 'msb', wordSize: 2, prior: -1 },
] as const;

/** Maps that start with the first data block are rare, so one counts only if it fits perfectly. */
function shifted(usage: BlockUsage, make: (first: number) => Scored<FreeMap>[]): Scored<FreeMap>[] {
  const isPerfect = ({ value }: Scored<FreeMap>): boolean =>
    value.isUsed(usage.first) === true && usage.agreement(value.isUsed) === usage.owners.size;
  const others = unique([1, usage.first]).flatMap(make).filter(isPerfect);
  return [...make(0), ...plus(others, () => -5)];
}

function bitmaps(usage: BlockUsage, place: MapPlace): Scored<FreeMap>[] {
  const { bytes, blockSize, count } = usage.volume;
  const bits = place.room * blockSize * 8;
  return shifted(usage, (first) =>
    CODINGS.flatMap(({ order, wordSize, prior }) =>
      ([1, 0] as const).map((used) => {
        const flip = order === 'msb' ? wordSize * 8 - 1 : 0;
        const isUsed: IsUsed = (block) => {
          if (block < first || block - first >= bits) return undefined;
          const bit = (block - first) ^ flip;
          return (((bytes[place.start * blockSize + (bit >> 3)] ?? 0) >> (bit & 7)) & 1) === used;
        };
        return {
          value: { kind: 'bitmap', ...place, first, order, wordSize, used, isUsed },
          points: prior - (bits + first < count ? 4 : 0),
        };
      }),
    ),
  );
}

function byteMaps(usage: BlockUsage, place: MapPlace): Scored<FreeMap>[] {
  const { bytes, blockSize } = usage.volume;
  const owned = [...usage.owners.keys()].slice(0, 500);
  return shifted(usage, (first) =>
    [1, 4, 2, 8].flatMap((size) => {
      const items = (place.room * blockSize) / size;
      if (items * 4 < usage.volume.count) return [];
      const itemOf = (block: number): number =>
        readInt(bytes, place.start * blockSize + (block - first) * size, size);
      const idle = usage.idle.filter((block) => block - first < items);
      const [free = 0] = byFrequency(idle.map(itemOf));
      const marks = owned.map(itemOf).filter((item) => item !== free);
      const used = byFrequency(marks);
      // Any text would pass for a map in which everything but zero means used.
      if (used.length === 0 || countOf(marks, (mark) => mark === used[0]) * 2 < marks.length)
        return [];
      const isUsed: IsUsed = (block) =>
        block < first || block - first >= items ? undefined : itemOf(block) !== free;
      const value = { kind: 'bytemap', ...place, first, size, free, used, isUsed } as const;
      return { value, points: (size === 1 ? -1 : -2) - Math.min(4, used.length - 1) };
    }),
  );
}

/** Free blocks marked in the FAT, by their link or by a flag beside it. */
function fatMarks(usage: BlockUsage, fat: Links<FatShape>): Scored<FreeMap>[] {
  const { at, size, itemSize, first } = fat.shape;
  const link = columnAt(at, size);
  const flags = range(0, itemSize, size)
    .filter((other) => other !== at)
    .flatMap((other) => [columnAt(other, size), columnAt(other, 1)]);
  return [link, ...flags].map((column) => {
    const itemOf = (block: number): number =>
      read({ bytes: usage.volume.bytes, at: fat.itemOf(block) }, column);
    const [free = 0] = byFrequency(usage.idle.map(itemOf));
    const isUsed: IsUsed = (block) => (block < first ? undefined : itemOf(block) !== free);
    const flag = column === link ? {} : { flag: column };
    return { value: { kind: 'fat', ...flag, free, isUsed }, points: column === link ? 2 : 2.5 };
  });
}

/** Free blocks as one more chain, whose head is in the VCB. */
function freeChains(usage: BlockUsage, links: Links, vcb: Vcb): Scored<FreeMap>[] {
  const { volume, idle, owners } = usage;
  if (countOf(idle, (block) => volume.has(links.next(block))) * 2 < idle.length) return [];
  const heads = vcb.columns.filter((head) => {
    const block = vcb.read(head);
    // A counter is a block number too, but one in the middle of the chain.
    return block >= usage.first && volume.has(block) && block < volume.count / 2 + owners.size;
  });
  return heads.slice(0, 16).map((head) => {
    const block = vcb.read(head);
    const { extents, length } = links.from(block);
    const { start = 0, count = 0 } = extents.at(-1) ?? {};
    const isMidway = !owners.has(block - 1) && links.next(block - 1) === block;
    const isStale = length * 2 < idle.length;
    // A head that was never written back still shows that there is a chain.
    const isUsed = isStale
      ? (other: number) => owners.has(other) || other < usage.first
      : outside(extents);
    const points =
      2 +
      Math.max(-2, head.prior) -
      (isMidway ? 3 : 0) -
      (isStale ? owners.size / 4 + Number(block === usage.first) : 0);
    return { value: { kind: 'chain', head, last: start + count - 1, isUsed }, points };
  });
}

function outside(extents: readonly Extent[]): IsUsed {
  const free = mergeRanges(extents.map(({ start, count }) => rangeOf(start, count)));
  return (block) =>
    (free[bisect(free.length, (at) => (free[at]?.[1] ?? 0) >= block)]?.[0] ?? Infinity) > block;
}

/** Tables of free extents. One of their rows reaches about as far as the end of the volume. */
function extentTables(usage: BlockUsage, place: MapPlace, vcb: Vcb): Scored<FreeMap>[] {
  const { volume } = usage;
  const list = { bytes: volume.bytes, at: place.start * volume.blockSize };
  const isSound = ({ start, count }: Extent): boolean =>
    start >= 0 && count > 0 && start + count < volume.count * 1.05;
  const isLast = (row: Extent): boolean =>
    isSound(row) && row.count > volume.count / 8 && row.start + row.count > volume.count * 0.95;
  return EXTENT_SHAPES.flatMap((shape) => {
    const rows = Math.floor((Math.min(place.room, 8) * volume.blockSize) / shape.stride);
    const early = range(0, Math.min(rows, 64)).map((index) => extentAt(list, shape, index));
    const lasts = countOf(early, isLast);
    if (lasts === 0 || lasts > 8) return [];
    const all = range(0, rows).map((index) => ({
      ...extentAt(list, shape, index),
      bytes: list.bytes,
      at: list.at + index * shape.stride,
    }));
    const lastRow = all.findIndex(isLast);
    const last = all[lastRow];
    if (!last) return [];
    const flags = range(0, shape.stride, 4)
      .map((at) => columnAt(at, 1))
      .filter((flag) => !overlaps(flag, shape.start) && !overlaps(flag, shape.length));
    const tests = flags.map((column) => ({ column, equals: read(last, column), negated: true }));
    const firstFlaw = all.findIndex((extent) => !isSound(extent));
    const isCount = (value: number): boolean => value > Math.max(1, lastRow) && value <= firstFlaw;
    const counts = vcb.columns.filter((column) => isCount(vcb.read(column)));
    const table = { kind: 'extents', ...place, shape, rows } as const;
    return UNUSED_MARKS.flatMap((unused, index) =>
      [undefined, ...tests].flatMap((used) =>
        [undefined, ...counts.slice(0, 3)].map((count) => {
          const counted = all.slice(0, count && vcb.read(count));
          const listed = counted.filter((row) => !isUnused(row, unused));
          const free = listed.filter((row) => isSound(row) && !(used && holds(row, used)));
          const flaws = countOf(listed, (row) => !isSound(row) && row.count !== 0);
          const prior = 3 + shape.start.prior - index / 10;
          return {
            value: { ...table, unused, used, count, isUsed: outside(free.slice(0, 64)) },
            points: prior - Math.min(6, flaws) - (used ? 0.5 : 0) - (count ? 2 : 0),
          };
        }),
      ),
    );
  });
}
