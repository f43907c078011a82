import { roundUp } from '@fs/core/base/bytes';
import { hex } from '@fs/core/base/text';
import type {
  DirectoriesLayout,
  ExtentLayout,
  FatLayout,
  FreeLayout,
  Layout,
  MappingLayout,
  RecordLayout,
  RegionLayout,
  Test,
  VolumeLayout,
} from '@fs/core/formats/layout/layout';
import { integer } from '@fs/core/record/types';
import { type Column, type Condition, read, readInt } from '../base/column.js';
import { byFrequency, countOf, range, unique } from '../base/tally.js';
import type { Storage } from '../blocks/fit.js';
import { type Fat, type Link, type Links, type Payload, isMark } from '../blocks/links.js';
import {
  type ExtentShape,
  type Mapping,
  type Unused,
  endedAt,
  listColumnOf,
  place,
} from '../blocks/mapping.js';
import { type Solution, flagsOf } from '../solve.js';
import type { FreeMap, Region } from '../space/maps.js';
import type { VcbRole, VcbRoles } from '../space/vcb-roles.js';
import { type Slot, blocksIn } from '../tree/directories.js';
import { isEmpty } from '../tree/empty.js';
import { Ruler } from '../tree/length.js';
import { RecordBuilder, identifier, integerType, valueOf } from './records.js';

const TIME_ROLES = [
  ['created', /creat|ctime|birth/i],
  ['modified', /mod|mtime|updat|edit|writ/i],
  ['accessed', /acc|atime|open|read/i],
] as const;

/** Writes a solution down as a layout. */
export class Emitter {
  readonly entry: RecordBuilder;
  readonly vcb: RecordBuilder;
  private readonly records: Record<string, RecordLayout> = {};

  constructor(
    private readonly solution: Solution,
    private readonly roles: VcbRoles,
  ) {
    const { frame } = solution.scene;
    this.entry = new RecordBuilder(frame.firstName - solution.header, frame.struct?.record);
    this.vcb = new RecordBuilder(0, solution.vcb.record);
  }

  layout(header: VolumeLayout['header'], kind: Condition): Layout {
    const { solution, entry, records } = this;
    const { frame } = solution.scene;
    const { size } = solution.storage.value;
    const lengthField = solution.length.value.is === 'field' ? [solution.length.value.column] : [];
    const endOfRecord = {
      at: solution.header + frame.recordSize - frame.firstName,
      size: 0,
      prior: 0,
    };
    const mapping = endedAt(solution.storage.value.mapping, [
      ...flagsOf(solution),
      ...lengthField,
      endOfRecord,
    ]);
    const files = { mapping: this.mapping(mapping), ...this.minBlocks({ size, mapping }) };
    const sizeField = entry.add(size, 'size');
    const directories = this.directories();
    const { test } = solution.empty.value;
    const isCounted =
      directories.length?.field !== undefined && directories.length.unit !== 'blocks';
    const names =
      test || isCounted || solution.empty.value.names.length > 0
        ? solution.empty.value.names
        : [''];
    // Where the two tests share a field, the wider view of it comes first.
    if (test && test.column.size > kind.column.size) entry.test(test, 'state');
    const directory = entry.test(kind, 'type');
    const marks = test ? [entry.test(test, 'state')] : [];
    const times = this.times();
    const name = this.name();
    const empty: Test[] = [
      ...marks,
      ...(names.length > 0 ? [{ field: name, equals: only(names) }] : []),
    ];
    const space = this.space();
    const volume = this.volume(header);
    const entryRecord = this.recordName(frame.struct?.record.name ?? 'Entry');
    return {
      version: 1,
      name: 'inferred',
      records: { ...records, [entryRecord]: entry.finish(frame.recordSize) },
      volume,
      entry: { record: entryRecord, name, ...(empty.length > 0 ? { empty: only(empty) } : {}) },
      node: { size: sizeField, directory, ...times },
      files,
      directories,
      ...space,
    };
  }

  private recordName(wanted: string): string {
    const name = identifier(wanted);
    const isTaken = name in this.records || /^([iu]\d+|char|(time|ptr)\d+)$/.test(name);
    return isTaken ? this.recordName(`${name}_`) : name;
  }

  private addRecord(wanted: string, record: RecordLayout): string {
    const name = this.recordName(wanted);
    this.records[name] = record;
    return name;
  }

  private field(role: VcbRole): string | undefined {
    const column = this.roles[role];
    return column && this.vcb.add(column, role);
  }

  private name(): string {
    const { frame, name } = this.solution.scene;
    const size = frame.struct
      ? name.size
      : Math.min(256, this.entry.roomAt(name, frame.recordSize));
    return this.entry.add({ ...name, size }, 'name', `char[${size}]`);
  }

  /** Bytes cannot tell one time from another, so they are taken in the usual order. */
  private times(): Record<string, string> {
    const { scene, header } = this.solution;
    const { firstName, recordSize } = scene.frame;
    const isInside = ({ at, size }: Column): boolean =>
      firstName + at >= header && firstName + at + size <= header + recordSize;
    const columns = scene.times.filter((column) => isInside(column) && this.entry.isFree(column));
    const usual = columns.length === 1 ? TIME_ROLES.slice(1) : TIME_ROLES;
    const roles = columns.flatMap((column, index) => {
      const [role] =
        TIME_ROLES.find(([, suits]) => suits.test(column.name ?? '')) ?? usual[index] ?? [];
      return role ? [[role, this.entry.add(column, role, `time${column.size * 8}`)] as const] : [];
    });
    return Object.fromEntries(roles);
  }

  /** What the smallest file has, if that is more than it needs. */
  private minBlocks({ size, mapping }: Storage): { minBlocks?: number } {
    const { grid, frame, entries } = this.solution.scene;
    const files = entries.filter(({ target }) => !frame.starts.has(target)).slice(0, 1000);
    const owned = files.map((file) => blocksIn(place(mapping, grid, file, 0).runs));
    const least =
      mapping.kind === 'contiguous' && !mapping.count
        ? mapping.minBlocks
        : Math.min(1024, ...owned);
    const isSpare = (file: Slot, index: number): boolean =>
      owned[index] === least && read(file, size) <= (least - 1) * grid.size;
    return least > 0 && files.some(isSpare) ? { minBlocks: least } : {};
  }

  private mapping(mapping: Mapping): MappingLayout {
    const { entry } = this;
    const counted = (role: string): { count?: string } =>
      mapping.count ? { count: entry.add(mapping.count, role) } : {};
    switch (mapping.kind) {
      case 'contiguous':
        return {
          kind: 'contiguous',
          start: entry.add(mapping.start, 'location'),
          ...counted('blockCount'),
        };
      case 'chain':
        return this.chain(mapping.links, mapping.payload, mapping.start);
      case 'pointers': {
        const { size } = mapping.start;
        const inner = (at: number, width: number): string | undefined =>
          width === size && at % size === 0 ? `[${at / size}]` : undefined;
        const list = entry.add(
          listColumnOf(mapping),
          'blocks',
          `${integerType(size)}[${mapping.rows}]`,
          inner,
        );
        return { kind: 'pointers', list, ...counted('blockCount') };
      }
      case 'extent-table': {
        const extent = this.extent('Extent', mapping.shape, mapping.unused);
        return {
          kind: 'extents',
          extent,
          table: entry.add(mapping.start, 'extentTable'),
          ...counted('extentCount'),
        };
      }
      case 'extents': {
        const { shape, unused, rows } = mapping;
        const extent = this.extent('Extent', shape, unused);
        const inner = (at: number): string | undefined =>
          at === shape.start.at ? '[0].start' : at === shape.length.at ? '[0].length' : undefined;
        const list = entry.add(
          listColumnOf(mapping),
          'extents',
          `${extent.record}[${rows}]`,
          inner,
        );
        return { kind: 'extents', extent, list, ...counted('extentCount') };
      }
    }
  }

  private extent(
    name: string,
    shape: ExtentShape,
    unused: Unused,
    row = new RecordBuilder(0, undefined),
  ): ExtentLayout {
    const [start, length] = [row.add(shape.start, 'start'), row.add(shape.length, 'length')];
    const isDefault = unused.field === 'length' && unused.equals === 0;
    return {
      record: this.addRecord(name, row.finish(shape.stride)),
      start,
      length,
      ...(isDefault ? {} : { unused }),
    };
  }

  private chain(links: Links, payload: Payload, column: Column): MappingLayout {
    const start = this.entry.add(column, 'location');
    const { shape } = links;
    if (shape.kind === 'fat') return { kind: 'fat', start };
    const end = this.endMarks(links).map((mark) => (mark === 'self' ? mark : valueOf(mark)));
    return {
      kind: 'linked',
      start,
      link: { at: shape.at, type: linkType(shape), end: only(end) },
      payload,
    };
  }

  /** The marks that the tree's chains end in, the most usual first. */
  private endMarks(links: Links): (number | 'self')[] {
    const { scene, free, storage } = this.solution;
    const heads = [
      ...scene.directories.filter(({ isChained }) => isChained).map(({ start }) => start),
      ...scene.entries.map((slot) => read(slot, storage.value.mapping.start)),
    ];
    const all = heads.filter((head) => scene.all.links === links || !scene.frame.starts.has(head));
    const freeHead = free.value?.kind === 'chain' ? [this.solution.vcb.read(free.value.head)] : [];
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

  private directories(): DirectoriesLayout {
    const { scene, header, isUniform, storage } = this.solution;
    const { frame, all, directories } = scene;
    const { mapping } = storage.value;
    const isChained =
      all.links !== undefined &&
      countOf(directories, (each) => each.isChained) * 2 >= directories.length;
    const isSame =
      isUniform &&
      (mapping.kind === 'chain' ? isChained && mapping.links === all.links : !isChained);
    const own = (): MappingLayout =>
      all.links && isChained
        ? this.chain(all.links, all.payload, frame.location)
        : { kind: 'contiguous', start: this.entry.add(frame.location, 'location') };
    const length = this.length();
    const record = (): string =>
      this.addRecord('DirectoryHeader', { size: header - all.payload.at, fields: {} });
    return {
      root: this.field('root') ?? directories[0]?.start ?? 0,
      ...(isSame ? {} : { mapping: own() }),
      ...(length ? { length } : {}),
      ...(header > all.payload.at ? { header: { record: record() } } : {}),
      ...(frame.dots === 'first' ? {} : { dots: frame.dots }),
    };
  }

  private length(): DirectoriesLayout['length'] {
    const { scene, header, empty, isUniform, storage } = this.solution;
    const length = this.solution.length.value;
    const ruler = new Ruler(scene, length, header);
    if (length.is === 'chain') return undefined;
    if (length.is === 'field') {
      const { mapping } = storage.value;
      const field = length.column;
      // The length of a directory's first run is not the directory's, once it has a second.
      const isInList =
        mapping.kind === 'extents' && !this.entry.isFree(field) && length.unit === 'blocks';
      if (isInList && isUniform) return undefined;
      const [initial = 0] = byFrequency(
        scene.directories.map(({ self }) => (self ? read(self, field) : 0)),
      );
      const isFull = empty.value.names.length === 0 && !empty.value.test;
      return {
        unit: length.unit,
        field: this.entry.add(field, 'directoryLength'),
        ...(isFull || initial <= 0 ? {} : { initial }),
      };
    }
    // The last block may have room for a slot that the program never uses, or clears.
    const junk = scene.directories.flatMap((each) =>
      ruler.slotsOf(each).filter((slot) => slot.look === 'junk' && !isEmpty(slot, empty.value)),
    );
    const bytes = header + Math.min(...junk.map(({ index }) => index)) * scene.frame.recordSize;
    const isTail = Math.ceil(bytes / scene.all.payload.size) === length.blocks;
    return isTail ? { unit: 'bytes', fixed: bytes } : { unit: 'blocks', fixed: length.blocks };
  }

  private space(): Pick<Layout, 'fat' | 'free' | 'counters'> {
    const { fat, free } = this.solution;
    const freeBlocks = this.field('freeBlocks');
    return {
      ...(fat ? { fat: this.fat(fat) } : {}),
      ...(free.value ? { free: this.free(free.value) } : {}),
      ...(freeBlocks ? { counters: { freeBlocks } } : {}),
    };
  }

  private fat(links: Links<Fat>): FatLayout {
    const { start, first, itemSize, at, size } = links.shape;
    const { grid } = this.solution.scene;
    const free = this.solution.free.value;
    const end = this.endMarks(links).filter((mark) => mark !== 'self');
    const reserved = unique(
      range(first, Math.min(this.solution.usage.first, 4096)).map((block) => links.next(block)),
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
    const room = this.roomFrom(start);
    return {
      start: this.field('fatStart') ?? start,
      ...(room < Math.ceil(((grid.count - first) * itemSize) / grid.blockSize)
        ? { blocks: room }
        : {}),
      ...(first > 0 || grid.clusters ? { first } : {}),
      ...(size === itemSize
        ? { type: integerType(size) }
        : { type: this.addRecord('FatItem', item.finish(itemSize)), next }),
      end: only(end.map(valueOf)),
      ...(reserved.length > 0 ? { reserved: only(reserved.slice(0, 4).map(valueOf)) } : {}),
    };
  }

  /** The blocks from a table's start up to the tree or the free map, if they come after it. */
  private roomFrom(start: number): number {
    const { scene, usage, free } = this.solution;
    const later = [
      scene.grid.offsetOf(usage.first) / scene.grid.blockSize,
      free.value && 'start' in free.value ? free.value.start : 0,
    ];
    return Math.min(...later.filter((block) => block > start)) - start;
  }

  private free(map: FreeMap): FreeLayout {
    switch (map.kind) {
      case 'fat':
        return { kind: 'fat', free: valueOf(map.free), ...(map.flag ? { field: 'state' } : {}) };
      case 'chain': {
        const tail = this.field('freeTail');
        return {
          kind: 'chain',
          head: this.vcb.add(map.head, 'freeHead'),
          ...(tail ? { tail } : {}),
        };
      }
      case 'bitmap': {
        const { order, wordSize, used } = map;
        return {
          kind: 'bitmap',
          ...this.region(map, 1 / 8),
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
          ...this.region(map, map.size),
          ...type,
          free: valueOf(map.free),
          ...used,
        };
      }
      case 'extents': {
        const row = new RecordBuilder(0, undefined);
        const used = map.used ? { used: row.test(map.used, 'state') } : {};
        const count = map.count ? { count: this.vcb.add(map.count, 'freeRows') } : {};
        const extent = this.extent('FreeRun', map.shape, map.unused, row);
        return {
          kind: 'extents',
          start: this.field('mapStart') ?? map.start,
          blocks: this.tableBlocks(map),
          extent,
          ...count,
          ...used,
        };
      }
    }
  }

  private tableBlocks({ rows, shape }: Extract<FreeMap, { kind: 'extents' }>): number {
    return Math.ceil((rows * shape.stride) / this.solution.scene.grid.blockSize);
  }

  /** A map gets the blocks that it needs, or those that there is room for. */
  private region(
    { start, room, first }: Region & { first: number },
    bytesPerBlock: number,
  ): RegionLayout & { first?: number } {
    const { grid } = this.solution.scene;
    const needed = Math.ceil(((grid.count - first) * bytesPerBlock) / grid.blockSize);
    return {
      start: this.field('mapStart') ?? start,
      ...(room < needed || room === needed + 1 ? { blocks: room } : {}),
      ...(first > 0 || grid.clusters ? { first } : {}),
    };
  }

  /** Blocks before the tree that no table needs, though the program sets them aside. */
  private reserved(): RegionLayout[] {
    const { scene, usage, fat, free } = this.solution;
    const { grid } = scene;
    const map = free.value;
    if (grid.clusters || !map) return [];
    const blocksOf = (items: number, size: number): number =>
      Math.ceil((items * size) / grid.blockSize);
    const tables = [{ start: 0, blocks: blocksOf(this.solution.vcb.record?.size ?? 1, 1) }];
    if (fat)
      tables.push({
        start: fat.shape.start,
        blocks: blocksOf(grid.count - fat.shape.first, fat.shape.itemSize),
      });
    if (map.kind === 'extents') tables.push({ start: map.start, blocks: this.tableBlocks(map) });
    else if ('start' in map) {
      const needed = blocksOf(grid.count - map.first, map.kind === 'bitmap' ? 1 / 8 : map.size);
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

  private volume(header: VolumeLayout['header']): VolumeLayout {
    const { grid, record } = this.solution.vcb;
    const blockSize = this.field('blockSize') ?? (header === 'course' ? undefined : grid.blockSize);
    const blockCount = this.field('blockCount');
    this.field('volumeSize');
    const { signature } = this.roles;
    const magic = signature && {
      field: this.vcb.add(signature, 'signature', `u${signature.size * 8}`),
      equals: hex(integer(signature.size).exact(grid.bytes, signature.at)),
    };
    const reserved = this.reserved();
    // Fields of unknown meaning may follow the last known one.
    const tail = range(roundUp(this.vcb.end, 4), Math.min(this.vcb.end + 32, grid.blockSize), 4);
    const last = tail.findLast((at) => grid.has(readInt(grid.bytes, at, 4)));
    const size = record?.size ?? Math.max(this.vcb.end, last === undefined ? 0 : last + 4);
    return {
      header,
      record: this.addRecord(record?.name ?? 'VCB', this.vcb.finish(size)),
      ...(blockSize === undefined ? {} : { blockSize }),
      ...(blockCount === undefined ? {} : { blockCount }),
      ...(magic ? { magic } : {}),
      ...(grid.clusters ? { clusters: grid.clusters } : {}),
      ...(reserved.length > 0 ? { reserved } : {}),
    };
  }
}

function linkType({ digits, size }: Link): string {
  return digits ? `char[${size}]` : integerType(size);
}

/** A list of one is written as its item. */
function only<T>(items: readonly T[]): T | readonly T[] {
  const [first] = items;
  return items.length === 1 && first !== undefined ? first : items;
}
