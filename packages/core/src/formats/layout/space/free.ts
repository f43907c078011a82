/* The ways to record free space, and the counters that follow it. */
import {
  type Area,
  type BitCoding,
  Bitmap,
  type ChainEnd,
  END,
  type Extent,
  ExtentTable,
  FreeChain,
  type FreeMap,
  type Geometry,
  JsonProblem,
  type Links,
  type NodeTable,
  type Report,
  type Shape,
  type StoredExtent,
  asBlock,
  asCustom,
  byteMap,
  countFree,
} from '../../../parts/index.js';
import { compileTest } from '../language/expressions.js';
import { marksOf } from '../language/integers.js';
import type { IntegerField, Scope } from '../language/records.js';
import type { BitsLayout, FreeLayout, Layout } from '../layout.js';
import { ExtentRows, countWithin } from '../mapping/listed.js';
import type { Superblock } from '../superblock.js';
import {
  type AreaSpec,
  BlockTable,
  type Coverage,
  type VolumeSpace,
  compileArea,
} from './areas.js';
import type { FatSpec } from './fat.js';

/** The record of free space in one volume. */
export interface FreeSpace {
  readonly map: FreeMap & {
    check?(report: Report): void;
    /** Writes what `mark` has only noted. */
    save?(): void;
    countDamaged?(): number;
  };
  readonly shape?: Shape;
}

export interface FreeHost {
  readonly volume: Superblock;
  readonly geometry: Geometry;
  /** Where its `areaSpec` lies. */
  readonly area: Area | undefined;
  readonly fat: Coverage | undefined;
  /** Those of the FAT, or else those in the blocks of files. */
  readonly links: Links | undefined;
  readonly report: Report;
  /** Whether the volume is being made, so that the structure has to be started. */
  readonly isNew: boolean;
}

export interface FreeSpec {
  readonly label: string;
  readonly areaSpec?: AreaSpec;
  open(host: FreeHost): FreeSpace | undefined;
}

type Of<Kind> = Extract<FreeLayout, { kind: Kind }>;
const PATH = ['free'];

export function compileFree(scope: Scope, layout: FreeLayout, fat: FatSpec | undefined): FreeSpec {
  if (layout.kind === 'bitmap') return compileBitmap(scope, layout);
  if (layout.kind === 'bytemap') return compileByteMap(scope, layout);
  if (layout.kind === 'extents') return compileExtents(scope, layout);
  if (!fat && (layout.kind === 'fat' || scope.layout.files.mapping.kind !== 'linked')) {
    throw new JsonProblem([...PATH, 'kind'], 'this needs a "fat" section, which says where it is');
  }
  return layout.kind === 'chain' ? compileChain(scope, layout) : compileFatMarks(fat);
}

export function codingOf(
  scope: Scope,
  { order = 'lsb', used = 1, wordSize }: BitsLayout,
): BitCoding {
  return { order, usedBit: used, wordBytes: wordSize, bigEndian: scope.isBigEndian };
}

function compileBitmap(scope: Scope, layout: Of<'bitmap'>): FreeSpec {
  const { wordSize } = layout;
  const label = 'bitmap';
  const table = new BlockTable(scope, layout, PATH, { kind: 'free', label, bits: 1, wordSize });
  return {
    label,
    areaSpec: table.areaSpec,
    open({ volume, area, report }) {
      if (!area) return undefined;
      const { base, first, end } = table.cover(volume, area, report);
      const coding = codingOf(scope, layout);
      const map = new Bitmap(volume.disk, { offset: area.offset, coding, base, first, end });
      return { map, shape: map.shape('block') };
    },
  };
}

function compileByteMap(scope: Scope, layout: Of<'bytemap'>): FreeSpec {
  const typePath = [...PATH, 'type'];
  const { type } = scope.item(layout.type ?? 'u8', typePath).integer('value', typePath);
  const [free = 0] = marksOf(layout.free, type, [...PATH, 'free']);
  const used = marksOf(layout.used ?? (free === 0 ? 1 : 0), type, [...PATH, 'used']);
  if (used.includes(free)) throw new JsonProblem([...PATH, 'used'], 'it must differ from "free"');
  const isStrict = layout.used !== undefined;
  const label = 'byte map';
  const table = new BlockTable(scope, layout, PATH, { kind: 'free', label, bits: type.bits });
  const meaning = asCustom((mark) =>
    mark === free ? 'free' : !isStrict || used.includes(mark) ? 'used' : 'neither free nor used',
  );
  return {
    label,
    areaSpec: table.areaSpec,
    open({ volume, area, report }) {
      if (!area) return undefined;
      const covered = table.cover(volume, area, report);
      const { base: first, end } = covered;
      return {
        map: byteMap(volume.disk, { ...covered, mark: type, free, used, isStrict }),
        shape: { is: 'words', unit: 'block', first, count: end - first, type, meaning },
      };
    },
  };
}

function compileFatMarks(spec: FatSpec | undefined): FreeSpec {
  return {
    label: 'marks in the FAT',
    open({ volume, geometry, fat, isNew }) {
      if (!spec || !fat) return undefined;
      const map = spec.freeMap(volume, fat);
      // Some formats never look at the items of their own structures, and leave them all blank.
      const first = Math.min(fat.end, Math.max(fat.first, geometry.firstData));
      const isBlank = !isNew && countFree(map, fat.first, first) === first - fat.first;
      return { map: isBlank ? { ...map, first } : map };
    },
  };
}

function compileChain(scope: Scope, layout: Of<'chain'>): FreeSpec {
  const field = (name: string, key: string, about: string): IntegerField =>
    scope.vcb([...PATH, key]).integer(name, [...PATH, key], { about, meaning: asBlock(-1) });
  const head = field(layout.head, 'head', 'Head of the free chain');
  const tail = layout.tail === undefined ? undefined : field(layout.tail, 'tail', 'Its tail');
  const ends = [scope.layout.fat?.end ?? []].flat();
  return {
    label: 'chain of free blocks',
    open({ volume, geometry, links, isNew }) {
      const endAt = (stored: IntegerField): ChainEnd => {
        const marks = [-1, ...(geometry.firstData > 0 ? [0] : [])];
        const none = [...fitting(ends, stored), ...marksOf(marks, stored.type, PATH)];
        return {
          name: stored.name,
          offset: volume.offset + stored.offset,
          get: () => (isNew || none.includes(volume.lookup(stored)) ? END : volume.lookup(stored)),
          set: (block) =>
            stored.write(volume.disk, volume.offset, block === END ? (none[0] ?? END) : block),
        };
      };
      return (
        links && {
          map: new FreeChain(geometry, links, { head: endAt(head), tail: tail && endAt(tail) }),
        }
      );
    },
  };
}

/** The FAT's end marks as a field of another width holds them, if it can. */
function fitting(marks: readonly (number | string)[], { type }: IntegerField): number[] {
  try {
    return marksOf(marks, type, PATH);
  } catch {
    return [];
  }
}

function compileExtents(scope: Scope, layout: Of<'extents'>): FreeSpec {
  const table = new ExtentRows(scope, layout.extent, [...PATH, 'extent']);
  const { size } = table.struct;
  const used = layout.used && compileTest(table.struct, layout.used, [...PATH, 'used']);
  const countPath = [...PATH, 'count'];
  const counter =
    layout.count === undefined
      ? undefined
      : scope.vcb(countPath).integer(layout.count, countPath, { about: 'Rows in the free table' });
  const label = 'free table';
  return {
    label: 'table of extents',
    areaSpec: compileArea(scope, layout, PATH, { kind: 'free', label, needs: () => size }),
    open({ volume, geometry, area, isNew }) {
      if (!area) return undefined;
      const { offset, length } = area;
      const { disk, firstUnit: first } = volume;
      const rows = Math.floor(length / size);
      const rowsInUse = (report: Report): number =>
        counter
          ? countWithin(counter.name, volume.lookup(counter), rows, report, (within) => ({
              offset: volume.offset + counter.offset,
              fix: () => counter.write(disk, volume.offset, within),
            }))
          : rows;
      const read = (report: Report): StoredExtent[] =>
        Array.from({ length: isNew ? 0 : rowsInUse(report) }, (_, row) => offset + row * size)
          .filter((at) => !used?.holds(disk, at))
          .flatMap((at) => table.read(disk, at) ?? [])
          .filter(({ count }) => count !== 0);
      const write = (free: readonly Extent[]): boolean => {
        const extents = used ? withGaps(free, first, geometry.end) : free;
        if (extents.length > rows) return false;
        table.write(disk, offset, rows, extents);
        extents.forEach((extent, row) =>
          used?.make(!free.includes(extent), disk, offset + row * size),
        );
        counter?.write(disk, volume.offset, extents.length);
        return true;
      };
      return {
        map: new ExtentTable(geometry, { offset, first, read, write }),
        shape: table.shape(rows),
      };
    },
  };
}

/** The extents, and in order among them those that they leave out. */
function withGaps(extents: readonly Extent[], first: number, end: number): Extent[] {
  let next = first;
  return [...extents, { start: end, count: 0 }]
    .flatMap((extent) => {
      const gap = { start: next, count: extent.start - next };
      next = extent.start + extent.count;
      return [gap, extent];
    })
    .filter(({ count }) => count > 0);
}

type Kind = keyof NonNullable<Layout['counters']>;

const ABOUT: Record<Kind, string> = {
  freeBlocks: 'Count of free blocks',
  usedBlocks: 'Count of blocks in use',
  firstFree: 'Lowest free block',
  freeInodes: 'Count of free i-nodes',
};

/** The VCB's fields that follow the free space. */
export class Counters {
  private readonly fields: [Kind, IntegerField][];

  constructor(scope: Scope) {
    const given = Object.entries(scope.layout.counters ?? {}) as [Kind, string | undefined][];
    this.fields = given.flatMap(([kind, name]): [Kind, IntegerField][] => {
      const path = ['counters', kind];
      return name ? [[kind, scope.vcb(path).integer(name, path, { about: ABOUT[kind] })]] : [];
    });
  }

  store(volume: Superblock, space: VolumeSpace, table: NodeTable | undefined): void {
    for (const [kind, field] of this.fields) {
      const actual = actualOf(kind, space, table);
      if (actual !== undefined) field.write(volume.disk, volume.offset, actual);
    }
  }

  check(
    volume: Superblock,
    space: VolumeSpace,
    table: NodeTable | undefined,
    report: Report,
  ): void {
    for (const [kind, field] of this.fields) {
      const [stored, actual] = [volume.lookup(field), actualOf(kind, space, table)];
      if (actual === undefined || stored === actual) continue;
      report(
        'free-count',
        `${field.name} is ${stored}, but the ${ABOUT[kind].toLowerCase()} is ${actual}`,
        {
          offset: volume.offset + field.offset,
          // A search that starts too low or too high still finds only free blocks.
          severity: kind === 'firstFree' ? 'warning' : undefined,
          fix: () => field.write(volume.disk, volume.offset, actual),
        },
      );
    }
  }
}

function actualOf(
  kind: Kind,
  { free, geometry }: VolumeSpace,
  table: NodeTable | undefined,
): number | undefined {
  if (kind === 'freeInodes') return table && countFree(table.map);
  if (!free) return undefined;
  if (kind === 'firstFree') return free.find(false, free.first, free.end);
  const count = countFree(free) - (free.countDamaged?.() ?? 0);
  if (kind === 'freeBlocks') return count;
  return free.end - (geometry.unit === 'cluster' ? geometry.firstData : 0) - count;
}
