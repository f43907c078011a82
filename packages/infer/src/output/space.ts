import type { FatLayout, FreeLayout, Layout, RegionLayout } from '@fs/core/layout';
import type { Grid } from '../base/grid.js';
import { range, unique } from '../base/tally.js';
import { type Fat, type Links, isMark } from '../blocks/links.js';
import type { FreeMap } from '../space/maps.js';
import { type Draft, only } from './draft.js';
import { endMarks, extentOf } from './mappings.js';
import { RecordBuilder, integerType, valueOf } from './records.js';

type ItemMap = Extract<FreeMap, { kind: 'bitmap' | 'bytemap' }>;

export function spaceOf(draft: Draft): Pick<Layout, 'fat' | 'free' | 'counters'> {
  const { fat, free } = draft.solution;
  const freeBlocks = draft.vcbField('freeBlocks');
  return {
    ...(fat ? { fat: fatOf(draft, fat) } : {}),
    ...(free.value ? { free: freeOf(draft, free.value) } : {}),
    ...(freeBlocks ? { counters: { freeBlocks } } : {}),
  };
}

function fatOf(draft: Draft, links: Links<Fat>): FatLayout {
  const { start, first, itemSize, at, size } = links.shape;
  const { grid } = draft.solution.scene;
  const free = draft.solution.free.value;
  const end = endMarks(draft, links).filter((mark) => mark !== 'self');
  const reserved = unique(
    range(first, Math.min(draft.solution.usage.first, 4096)).map((block) => links.next(block)),
  ).filter(
    (mark) =>
      isMark(mark) &&
      mark !== 0 &&
      !end.includes(mark) &&
      !(free?.kind === 'fat' && mark === free.free),
  );
  const item = new RecordBuilder(0, undefined);
  const next = item.add({ at, size, prior: 0 }, 'next');
  if (free?.kind === 'fat' && free.flag) item.add(free.flag, 'state');
  const room = roomFrom(draft, start);
  return {
    start: draft.vcbField('fatStart') ?? start,
    ...(room < blocksNeeded(grid, first, itemSize) ? { blocks: room } : {}),
    ...(first > 0 || grid.clusters ? { first } : {}),
    ...(size === itemSize
      ? { type: integerType(size) }
      : { type: draft.addRecord('FatItem', item.finish(itemSize)), next }),
    end: only(end.map(valueOf)),
    ...(reserved.length > 0 ? { reserved: only(reserved.slice(0, 4).map(valueOf)) } : {}),
  };
}

/** The blocks from a table's start up to the tree or the free map, if they come after it. */
function roomFrom(draft: Draft, start: number): number {
  const { scene, usage, free } = draft.solution;
  const later = [
    scene.grid.offsetOf(usage.first) / scene.grid.blockSize,
    free.value && 'start' in free.value ? free.value.start : 0,
  ];
  return Math.min(...later.filter((block) => block > start)) - start;
}

function freeOf(draft: Draft, map: FreeMap): FreeLayout {
  switch (map.kind) {
    case 'fat':
      return { kind: 'fat', free: valueOf(map.free), ...(map.flag ? { field: 'state' } : {}) };
    case 'chain': {
      const tail = draft.vcbField('freeTail');
      return {
        kind: 'chain',
        head: draft.vcb.add(map.head, 'freeHead'),
        ...(tail ? { tail } : {}),
      };
    }
    case 'bitmap': {
      const { order, wordSize, used } = map;
      return {
        kind: 'bitmap',
        ...regionOf(draft, map),
        order,
        ...(wordSize > 1 ? { wordSize } : {}),
        used,
      };
    }
    case 'bytemap': {
      const type = map.size > 1 ? { type: integerType(map.size) } : {};
      const used = map.used.length <= 3 ? { used: only(map.used.map(valueOf)) } : {};
      return {
        kind: 'bytemap',
        ...regionOf(draft, map),
        ...type,
        free: valueOf(map.free),
        ...used,
      };
    }
    case 'extents': {
      const row = new RecordBuilder(0, undefined);
      const used = map.used ? { used: row.test(map.used, 'state') } : {};
      const count = map.count ? { count: draft.vcb.add(map.count, 'freeRows') } : {};
      const extent = extentOf(draft, 'FreeRun', map.shape, map.unused, row);
      return {
        kind: 'extents',
        start: draft.vcbField('mapStart') ?? map.start,
        blocks: tableBlocks(draft, map),
        extent,
        ...count,
        ...used,
      };
    }
  }
}

function tableBlocks(draft: Draft, { rows, shape }: Extract<FreeMap, { kind: 'extents' }>): number {
  return Math.ceil((rows * shape.stride) / draft.solution.scene.grid.blockSize);
}

/** The blocks of a table that has an item for every block from `first` on. */
function blocksNeeded(grid: Grid, first: number, itemSize: number): number {
  return Math.ceil(((grid.count - first) * itemSize) / grid.blockSize);
}

function mapBlocks(grid: Grid, map: ItemMap): number {
  return blocksNeeded(grid, map.first, map.kind === 'bitmap' ? 1 / 8 : map.size);
}

/** A map gets the blocks that it needs, or those that there is room for. */
function regionOf(draft: Draft, map: ItemMap): RegionLayout & { first?: number } {
  const { start, room, first } = map;
  const { grid } = draft.solution.scene;
  const needed = mapBlocks(grid, map);
  return {
    start: draft.vcbField('mapStart') ?? start,
    ...(room < needed || room === needed + 1 ? { blocks: room } : {}),
    ...(first > 0 || grid.clusters ? { first } : {}),
  };
}

/** Blocks before the tree that no table needs, though the program sets them aside. */
export function reservedOf(draft: Draft): RegionLayout[] {
  const { scene, usage, fat, free, vcb } = draft.solution;
  const { grid } = scene;
  const map = free.value;
  if (grid.clusters || !map) return [];
  const tables = [{ start: 0, blocks: Math.ceil((vcb.record?.size ?? 1) / grid.blockSize) }];
  if (fat)
    tables.push({
      start: fat.shape.start,
      blocks: blocksNeeded(grid, fat.shape.first, fat.shape.itemSize),
    });
  if (map.kind === 'extents') tables.push({ start: map.start, blocks: tableBlocks(draft, map) });
  else if ('start' in map) {
    const needed = mapBlocks(grid, map);
    tables.push({ start: map.start, blocks: map.room === needed + 1 ? map.room : needed });
  }
  const isSpare = (block: number): boolean =>
    block < usage.first &&
    map.isUsed(block) !== false &&
    !tables.some(({ start, blocks }) => block >= start && block < start + blocks);
  return range(1, Math.min(usage.first, 8192))
    .filter((block) => isSpare(block) && !isSpare(block - 1))
    .slice(0, 16)
    .map((start) => ({
      start,
      blocks: (range(start, usage.first).find((block) => !isSpare(block)) ?? usage.first) - start,
    }));
}
