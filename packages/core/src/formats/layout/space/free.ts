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
  type Report,
  type Shape,
  type StoredExtent,
  asBlock,
  asCustom,
  byteMap,
  countFree,
} from '../../../parts/index.js';
import { BlockTable, type Coverage } from '../geometry/block-table.js';
import type { Blocks } from '../geometry/blocks.js';
import { type Region, regionOf } from '../geometry/region.js';
import { conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { IntegerField } from '../language/struct.js';
import { marksOf } from '../language/types.js';
import type { BitsLayout, FreeLayout } from '../layout.js';
import { ExtentRows, countWithin } from './extent-rows.js';
import type { FatPlan } from './fat.js';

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
  readonly volume: Blocks;
  readonly geometry: Geometry;
  /** Where the plan's region lies. */
  readonly area: Area | undefined;
  readonly fat: Coverage | undefined;
  /** Those of the FAT, or else those in the blocks of files. */
  readonly links: Links | undefined;
  readonly report: Report;
  /** Whether the volume is being made, so that the structure has to be started. */
  readonly isNew: boolean;
}

export interface FreePlan {
  readonly label: string;
  readonly region?: Region;
  open(host: FreeHost): FreeSpace | undefined;
}

type Of<Kind> = Extract<FreeLayout, { kind: Kind }>;
const PATH = ['free'];

export function planFree(names: Names, layout: FreeLayout, fat: FatPlan | undefined): FreePlan {
  if (layout.kind === 'bitmap') return planBitmap(names, layout);
  if (layout.kind === 'bytemap') return planByteMap(names, layout);
  if (layout.kind === 'extents') return planExtents(names, layout);
  if (!fat && (layout.kind === 'fat' || names.layout.files.mapping.kind !== 'linked')) {
    throw new JsonProblem([...PATH, 'kind'], 'this needs a "fat" section, which says where it is');
  }
  return layout.kind === 'chain' ? planChain(names, layout) : planFatMarks(fat);
}

export function codingOf(
  names: Names,
  { order = 'lsb', used = 1, wordSize }: BitsLayout,
): BitCoding {
  return { order, usedBit: used, wordBytes: wordSize, bigEndian: names.isBigEndian };
}

function planBitmap(names: Names, layout: Of<'bitmap'>): FreePlan {
  const { wordSize } = layout;
  const label = 'bitmap';
  const table = new BlockTable(names, layout, PATH, { kind: 'free', label, bits: 1, wordSize });
  return {
    label,
    region: table.region,
    open({ volume, area, report }) {
      if (!area) return undefined;
      const { base, first, end } = table.cover(volume, area, report);
      const coding = codingOf(names, layout);
      const map = new Bitmap(volume.disk, { offset: area.offset, coding, base, first, end });
      return { map, shape: map.shape('block') };
    },
  };
}

function planByteMap(names: Names, layout: Of<'bytemap'>): FreePlan {
  const typePath = [...PATH, 'type'];
  const { type } = names.item(layout.type ?? 'u8', typePath).integer('value', typePath);
  const [free = 0] = marksOf(layout.free, type, [...PATH, 'free']);
  const used = marksOf(layout.used ?? (free === 0 ? 1 : 0), type, [...PATH, 'used']);
  if (used.includes(free)) throw new JsonProblem([...PATH, 'used'], 'it must differ from "free"');
  const isStrict = layout.used !== undefined;
  const label = 'byte map';
  const table = new BlockTable(names, layout, PATH, { kind: 'free', label, bits: type.bits });
  const meaning = asCustom((mark) =>
    mark === free ? 'free' : !isStrict || used.includes(mark) ? 'used' : 'neither free nor used',
  );
  return {
    label,
    region: table.region,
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

function planFatMarks(plan: FatPlan | undefined): FreePlan {
  return {
    label: 'marks in the FAT',
    open({ volume, geometry, fat, isNew }) {
      if (!plan || !fat) return undefined;
      const map = plan.freeMap(volume, fat);
      // Some formats never look at the items of their own structures, and leave them all blank.
      const first = Math.min(fat.end, Math.max(fat.first, geometry.firstData));
      const isBlank = !isNew && countFree(map, fat.first, first) === first - fat.first;
      return { map: isBlank ? { ...map, first } : map };
    },
  };
}

function planChain(names: Names, layout: Of<'chain'>): FreePlan {
  const field = (name: string, key: string, about: string): IntegerField =>
    names.vcb([...PATH, key]).integer(name, [...PATH, key], { about, meaning: asBlock(-1) });
  const head = field(layout.head, 'head', 'Head of the free chain');
  const tail = layout.tail === undefined ? undefined : field(layout.tail, 'tail', 'Its tail');
  const ends = [names.layout.fat?.end ?? []].flat();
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

function planExtents(names: Names, layout: Of<'extents'>): FreePlan {
  const extents = new ExtentRows(names, layout.extent, [...PATH, 'extent']);
  const { size } = extents.struct;
  const used = layout.used && conditionOf(extents.struct, layout.used, [...PATH, 'used']);
  const countPath = [...PATH, 'count'];
  const counter =
    layout.count === undefined
      ? undefined
      : names.vcb(countPath).integer(layout.count, countPath, { about: 'Rows in the free table' });
  const label = 'free table';
  return {
    label: 'table of extents',
    region: regionOf(names, layout, PATH, { kind: 'free', label, needs: () => size }),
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
          .flatMap((at) => extents.read(disk, at) ?? [])
          .filter(({ count }) => count !== 0);
      const write = (free: readonly Extent[]): boolean => {
        const runs = used ? withGaps(free, first, geometry.end) : free;
        if (runs.length > rows) return false;
        extents.write(disk, offset, rows, runs);
        runs.forEach((run, row) => used?.make(!free.includes(run), disk, offset + row * size));
        counter?.write(disk, volume.offset, runs.length);
        return true;
      };
      return {
        map: new ExtentTable(geometry, { offset, first, read, write }),
        shape: extents.shape(rows),
      };
    },
  };
}

/** The runs, and in order among them the runs that they leave out. */
function withGaps(runs: readonly Extent[], first: number, end: number): Extent[] {
  let next = first;
  return [...runs, { start: end, count: 0 }]
    .flatMap((run) => {
      const gap = { start: next, count: run.start - next };
      next = run.start + run.count;
      return [gap, run];
    })
    .filter(({ count }) => count > 0);
}
