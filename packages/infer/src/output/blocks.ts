/* The sections of a layout that are about blocks: mappings, the FAT and free space. */
import type {
  ExtentLayout,
  FatLayout,
  FreeLayout,
  Layout,
  MappingLayout,
  RegionLayout,
} from '@fs/core/layout';
import { columnAt, read } from '../base/column.js';
import { blocksIn, byFrequency, range, unique } from '../base/lists.js';
import type { RawVolume } from '../base/raw-volume.js';
import { type FatShape, type Links, isMark } from '../blocks/chains.js';
import {
  type ExtentShape,
  type FileMapping,
  type Unused,
  allocationOf,
  listColumnOf,
} from '../blocks/mapping.js';
import type { Storage } from '../blocks/storage.js';
import {
  type Bitmap,
  type ByteMap,
  type ExtentTable,
  type FreeMap,
  mapStartOf,
} from '../space/free-map.js';
import type { Slot } from '../tree/directories.js';
import { type Tree, filesAmong } from '../tree/tree.js';
import { type LayoutBuilder, RecordBuilder, integerType, only, valueOf } from './builder.js';

export function mappingOf(builder: LayoutBuilder, mapping: FileMapping): MappingLayout {
  const { entry } = builder;
  const counted = (role: string): { count?: string } =>
    mapping.count ? { count: entry.add(mapping.count, role) } : {};
  switch (mapping.kind) {
    case 'contiguous': {
      const start = entry.add(mapping.start, 'location');
      return { kind: 'contiguous', start, ...counted('blockCount') };
    }
    case 'chain':
      return chainOf(builder, mapping);
    case 'pointers': {
      const { size } = mapping.start;
      const inner = (at: number, width: number): string | undefined =>
        width === size && at % size === 0 ? `[${at / size}]` : undefined;
      const type = `${integerType(size)}[${mapping.rows}]`;
      const list = entry.add(listColumnOf(mapping), 'blocks', type, inner);
      return { kind: 'pointers', list, ...counted('blockCount') };
    }
    case 'extent-table': {
      const extent = extentOf(builder, 'Extent', mapping.shape, mapping.unused);
      const table = entry.add(mapping.start, 'extentTable');
      return { kind: 'extents', extent, table, ...counted('extentCount') };
    }
    case 'extents': {
      const { shape, unused, rows } = mapping;
      const extent = extentOf(builder, 'Extent', shape, unused);
      const inner = (at: number): string | undefined =>
        at === shape.start.at ? '[0].start' : at === shape.length.at ? '[0].length' : undefined;
      const list = entry.add(listColumnOf(mapping), 'extents', `${extent.record}[${rows}]`, inner);
      return { kind: 'extents', extent, list, ...counted('extentCount') };
    }
  }
}

/** What the smallest file has, if that is more than it needs. */
export function minBlocksOf(tree: Tree, { size, mapping }: Storage): { minBlocks?: number } {
  const { volume, entries } = tree;
  const files = filesAmong(tree, entries).slice(0, 1000);
  const owned = files.map((file) => blocksIn(allocationOf(mapping, file).extents));
  const min =
    mapping.kind === 'contiguous' && !mapping.count ? mapping.minBlocks : Math.min(1024, ...owned);
  const isSpare = (file: Slot, index: number): boolean =>
    owned[index] === min && read(file, size) <= (min - 1) * volume.size;
  return min > 0 && files.some(isSpare) ? { minBlocks: min } : {};
}

function extentOf(
  builder: LayoutBuilder,
  name: string,
  shape: ExtentShape,
  unused: Unused,
  row = new RecordBuilder(),
): ExtentLayout {
  const [start, length] = [row.add(shape.start, 'start'), row.add(shape.length, 'length')];
  const isDefault = unused.field === 'length' && unused.equals === 0;
  const record = builder.addRecord(name, row.finish(shape.stride));
  return { record, start, length, ...(isDefault ? {} : { unused }) };
}

function chainOf(builder: LayoutBuilder, mapping: FileMapping & { kind: 'chain' }): MappingLayout {
  const { links, payload } = mapping;
  const start = builder.entry.add(mapping.start, 'location');
  const { shape } = links;
  if (shape.kind === 'fat') return { kind: 'fat', start };
  const end = endMarks(builder, links).map((mark) => (mark === 'self' ? mark : valueOf(mark)));
  const type = shape.digits ? `char[${shape.size}]` : integerType(shape.size);
  return { kind: 'linked', start, link: { at: shape.at, type, end: only(end) }, payload };
}

/** The marks that the tree's chains end in, the most usual first. */
function endMarks(builder: LayoutBuilder, links: Links): (number | 'self')[] {
  const { tree, free, storage } = builder.solution;
  const heads = [
    ...tree.directories.filter(({ isChained }) => isChained).map(({ start }) => start),
    ...tree.entries.map((slot) => read(slot, storage.value.mapping.start)),
  ];
  const all = heads.filter((head) => tree.reader.links === links || !tree.dirent.starts.has(head));
  const freeHead = free.value?.kind === 'chain' ? [builder.solution.vcb.read(free.value.head)] : [];
  const ends = byFrequency(
    [...all, ...freeHead].flatMap((head) => links.from(head).end ?? []).filter(isMark),
  );
  // A zero is the usual mark or else no mark at all, but a link that was never written.
  const marks = ends.filter((mark, index) => index === 0 || (mark !== 0 && mark !== 'self'));
  const isFreeMark = (mark: number | 'self'): boolean =>
    free.value?.kind === 'fat' && !free.value.flag && mark === free.value.free;
  const meant = marks.filter(
    (mark) => !isFreeMark(mark) && (mark !== 'self' || links.shape.kind === 'linked'),
  );
  return meant.length > 0 ? meant.slice(0, 4) : [isFreeMark(-1) ? -2 : -1];
}

export function spaceOf(builder: LayoutBuilder): Pick<Layout, 'fat' | 'free' | 'counters'> {
  const { fat, free } = builder.solution;
  const freeBlocks = builder.vcbField('freeBlocks');
  return {
    ...(fat ? { fat: fatOf(builder, fat) } : {}),
    ...(free.value ? { free: freeOf(builder, free.value) } : {}),
    ...(freeBlocks ? { counters: { freeBlocks } } : {}),
  };
}

function fatOf(builder: LayoutBuilder, links: Links<FatShape>): FatLayout {
  const { start, first, itemSize, at, size } = links.shape;
  const { usage } = builder.solution;
  const { volume } = usage;
  const free = builder.solution.free.value;
  const end = endMarks(builder, links).filter((mark) => mark !== 'self');
  const others = [0, ...end, ...(free?.kind === 'fat' ? [free.free] : [])];
  const early = range(first, Math.min(usage.first, 4096)).map((block) => links.next(block));
  const reserved = unique(early).filter((mark) => isMark(mark) && !others.includes(mark));
  const item = new RecordBuilder();
  const next = item.add(columnAt(at, size), 'next');
  if (free?.kind === 'fat' && free.flag) item.add(free.flag, 'state');
  // It ends at the tree or the free map, if they come after it.
  const later = [volume.offsetOf(usage.first) / volume.blockSize, mapStartOf(free) ?? 0];
  const room = Math.min(...later.filter((block) => block > start)) - start;
  return {
    start: builder.vcbField('fatStart') ?? start,
    ...(room < fatBlocks(volume, links) ? { blocks: room } : {}),
    ...(first > 0 || volume.clusters ? { first } : {}),
    ...(size === itemSize
      ? { type: integerType(size) }
      : { type: builder.addRecord('FatItem', item.finish(itemSize)), next }),
    end: only(end.map(valueOf)),
    ...(reserved.length > 0 ? { reserved: only(reserved.slice(0, 4).map(valueOf)) } : {}),
  };
}

function freeOf(builder: LayoutBuilder, map: FreeMap): FreeLayout {
  switch (map.kind) {
    case 'fat':
      return { kind: 'fat', free: valueOf(map.free), ...(map.flag ? { field: 'state' } : {}) };
    case 'chain': {
      const tail = builder.vcbField('freeTail');
      const head = builder.vcb.add(map.head, 'freeHead');
      return { kind: 'chain', head, ...(tail ? { tail } : {}) };
    }
    case 'bitmap': {
      const { order, wordSize, used } = map;
      const words = wordSize > 1 ? { wordSize } : {};
      return { kind: 'bitmap', ...regionOf(builder, map), order, ...words, used };
    }
    case 'bytemap': {
      const type = map.size > 1 ? { type: integerType(map.size) } : {};
      const used = map.used.length <= 3 ? { used: only(map.used.map(valueOf)) } : {};
      const free = valueOf(map.free);
      return { kind: 'bytemap', ...regionOf(builder, map), ...type, free, ...used };
    }
    case 'extents': {
      const row = new RecordBuilder();
      const used = map.used ? { used: row.test(map.used, 'state') } : {};
      const count = map.count ? { count: builder.vcb.add(map.count, 'freeRows') } : {};
      const extent = extentOf(builder, 'FreeRun', map.shape, map.unused, row);
      const start = builder.vcbField('mapStart') ?? map.start;
      const blocks = mapBlocks(builder.solution.tree.volume, map);
      return { kind: 'extents', start, blocks, extent, ...count, ...used };
    }
  }
}

function fatBlocks(volume: RawVolume, { shape }: Links<FatShape>): number {
  return volume.blocksFor((volume.count - shape.first) * shape.itemSize);
}

function mapBlocks(volume: RawVolume, map: Bitmap | ByteMap | ExtentTable): number {
  if (map.kind === 'extents') return volume.blocksFor(map.rows * map.shape.stride);
  return volume.blocksFor((volume.count - map.first) * (map.kind === 'bitmap' ? 1 / 8 : map.size));
}

/** A map gets the blocks that it needs, or those that there is room for. */
function regionOf(builder: LayoutBuilder, map: Bitmap | ByteMap) {
  const { start, room, first } = map;
  const { volume } = builder.solution.tree;
  const needed = mapBlocks(volume, map);
  return {
    start: builder.vcbField('mapStart') ?? start,
    ...(room < needed || room === needed + 1 ? { blocks: room } : {}),
    ...(first > 0 || volume.clusters ? { first } : {}),
  };
}

/** Blocks before the tree that no table needs, though the program sets them aside. */
export function reservedOf(builder: LayoutBuilder): RegionLayout[] {
  const { tree, usage, fat, free, vcb } = builder.solution;
  const { volume } = tree;
  const map = free.value;
  if (volume.clusters || !map) return [];
  const tables = [{ start: 0, blocks: volume.blocksFor(vcb.record?.size ?? 1) }];
  if (fat) tables.push({ start: fat.shape.start, blocks: fatBlocks(volume, fat) });
  if ('start' in map) {
    const needed = mapBlocks(volume, map);
    const hasSpare = map.kind !== 'extents' && map.room === needed + 1;
    tables.push({ start: map.start, blocks: needed + Number(hasSpare) });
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
