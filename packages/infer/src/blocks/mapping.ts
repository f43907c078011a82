import type { Extent } from '@fs/core/base';
import { type Column, type Row, read, readInt } from '../base/column.js';
import type { RawVolume } from '../base/raw-volume.js';
import { type Links, type Payload, isMark } from './chains.js';

/** One row of a list of extents. */
export interface ExtentShape {
  readonly stride: number;
  readonly start: Column;
  readonly length: Column;
}

/** What marks a row that holds no extent. */
export interface Unused {
  readonly field: 'start' | 'length';
  readonly equals: number;
}

interface MappingFields {
  readonly volume: RawVolume;
  /** The field that holds the first block, or the block of a table. In a list, its first item. */
  readonly start: Column;
  readonly count?: Column | undefined;
}

interface PointerMapping extends MappingFields {
  readonly kind: 'pointers';
  readonly rows: number;
}

interface ExtentMapping extends MappingFields {
  readonly kind: 'extents' | 'extent-table';
  readonly shape: ExtentShape;
  readonly rows: number;
  readonly unused: Unused;
}

/** How an entry finds its blocks. */
export type FileMapping =
  | (MappingFields & { readonly kind: 'contiguous'; readonly minBlocks: number })
  | (MappingFields & { readonly kind: 'chain'; readonly links: Links; readonly payload: Payload })
  | PointerMapping
  | ExtentMapping;

export interface Allocation {
  readonly extents: readonly Extent[];
  /** The block that holds its list of extents. */
  readonly table?: number;
  /** Whether something in it leads outside the volume. */
  readonly isBroken: boolean;
}

const NOWHERE: Allocation = { extents: [], isBroken: false };
const BROKEN: Allocation = { extents: [], isBroken: true };

/** Whether its list of blocks or extents lies in the entry itself. */
export function isInline(
  mapping: FileMapping,
): mapping is FileMapping & { kind: 'pointers' | 'extents' } {
  return mapping.kind === 'pointers' || mapping.kind === 'extents';
}

/** Whether it says how many blocks there are, so that this does not just follow from the size. */
export function tellsLength(mapping: FileMapping): boolean {
  return mapping.kind !== 'contiguous' || mapping.count !== undefined;
}

export function payloadOf(mapping: FileMapping): Payload {
  return mapping.kind === 'chain' ? mapping.payload : { at: 0, size: mapping.volume.size };
}

/** The bytes of an entry that a mapping reads. */
export function columnsUsedBy(mapping: FileMapping): Column[] {
  return [listColumnOf(mapping), ...(mapping.count ? [mapping.count] : [])];
}

/** The whole of an inline list, or else the field that the mapping starts from. */
export function listColumnOf(mapping: FileMapping): Column {
  const { start } = mapping;
  if (mapping.kind === 'pointers') return { ...start, size: start.size * mapping.rows };
  if (mapping.kind !== 'extents') return start;
  const { shape, rows } = mapping;
  return { ...start, at: start.at - shape.start.at, size: shape.stride * rows };
}

/** The same mapping with an inline list that stops short of other fields. */
export function endedAt(mapping: FileMapping, others: readonly Column[]): FileMapping {
  if (!isInline(mapping)) return mapping;
  const { at, size } = listColumnOf(mapping);
  const stride = size / mapping.rows;
  const ends = others
    .filter((other) => other.at >= at + stride)
    .map((other) => Math.floor((other.at - at) / stride));
  return { ...mapping, rows: Math.min(mapping.rows, ...ends) };
}

/** The same mapping with an inline list cut to the rows that some of these entries use. */
export function trimmed(mapping: FileMapping, entries: readonly Row[]): FileMapping {
  if (!isInline(mapping)) return mapping;
  const used = entries.slice(0, 200).map((entry) => allocationOf(mapping, entry).extents.length);
  return { ...mapping, rows: Math.max(1, ...used) };
}

/** The blocks of an entry whose content is `size` bytes long. */
export function allocationOf(mapping: FileMapping, entry: Row, size = 0): Allocation {
  const { volume } = mapping;
  const start = read(entry, mapping.start);
  const count = mapping.count && read(entry, mapping.count);
  if (count === 0 && mapping.kind !== 'extent-table') return NOWHERE;
  if (!volume.has(start)) return start <= 0 || (size === 0 && !count) ? NOWHERE : BROKEN;
  const checked = (extents: readonly Extent[], wanted = extents.length): Allocation => {
    const good = extents.filter((extent) => volume.contains(extent));
    const empty = extents.filter((extent) => extent.count === 0);
    return { extents: good, isBroken: good.length + empty.length !== wanted };
  };
  switch (mapping.kind) {
    case 'contiguous': {
      const needed = Math.max(mapping.minBlocks, Math.ceil(size / volume.size));
      return checked([{ start, count: count ?? needed }]);
    }
    case 'chain': {
      const { extents, end } = mapping.links.from(start);
      return { extents, isBroken: !isMark(end) };
    }
    case 'pointers':
      return checked(pointersOf(entry, mapping, count), count);
    case 'extents': {
      const list = { bytes: entry.bytes, at: entry.at + listColumnOf(mapping).at };
      return checked(extentsOf(list, mapping, count), count);
    }
    case 'extent-table':
      return { ...checked(extentsOf(volume.rowAt(start), mapping, count), count), table: start };
  }
}

function pointersOf({ bytes, at }: Row, mapping: PointerMapping, count = Infinity): Extent[] {
  const { start: first, rows } = mapping;
  const extents: Extent[] = [];
  while (extents.length < Math.min(rows, count)) {
    const start = readInt(bytes, at + first.at + extents.length * first.size, first.size);
    if (start <= 0) break;
    extents.push({ start, count: 1 });
  }
  return extents;
}

export function extentAt(list: Row, { stride, start, length }: ExtentShape, index: number): Extent {
  const row = { bytes: list.bytes, at: list.at + index * stride };
  return { start: read(row, start), count: read(row, length) };
}

export function isUnused(extent: Extent, { field, equals }: Unused): boolean {
  return (field === 'start' ? extent.start : extent.count) === equals;
}

function extentsOf(list: Row, { shape, rows, unused }: ExtentMapping, count = rows): Extent[] {
  const extents: Extent[] = [];
  while (extents.length < Math.min(rows, count)) {
    const extent = extentAt(list, shape, extents.length);
    if (isUnused(extent, unused)) break;
    extents.push(extent);
  }
  return extents;
}

/** Stride, then the offset and size of the start and of the length. */
const SHAPES = [
  [8, 0, 4, 4, 4],
  [16, 0, 8, 8, 8],
  [16, 0, 8, 8, 4],
  [8, 4, 4, 0, 4],
  [4, 0, 2, 2, 2],
  [8, 0, 4, 4, 2],
  [12, 0, 4, 4, 4],
  [12, 4, 4, 8, 4],
  [16, 8, 8, 0, 8],
  [24, 0, 8, 8, 8],
] as const;

/** The rows that teams declare, the most usual first. */
export const EXTENT_SHAPES: readonly ExtentShape[] = SHAPES.map(
  ([stride, at, size, lengthAt, lengthSize], index) => ({
    stride,
    start: { at, size, prior: -index / 5 },
    length: { at: lengthAt, size: lengthSize, prior: 0 },
  }),
);

export const UNUSED_MARKS: readonly Unused[] = [
  { field: 'length', equals: 0 },
  { field: 'start', equals: -1 },
  { field: 'start', equals: 0 },
  { field: 'length', equals: -1 },
];
