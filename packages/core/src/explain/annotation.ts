/* An annotation names some bytes of the image. Where several overlap, the first one shows. */
import { isZero } from '../base/bytes.js';
import { bisect } from '../base/extents.js';
import { type Source, readBytes } from '../device/device.js';
import { type Area, type Shape, baseKind } from '../parts/area.js';
import { type ByteRange, between, endOf, overlap } from './byte-ranges.js';
import type { RegionKind } from './model.js';
import { rangeText } from './wording.js';

/** Anything that takes up bytes of the image. Annotations overlap: an i-node lies in its table. */
export interface Annotation extends ByteRange {
  readonly kind: RegionKind;
  readonly label: string;
  readonly path?: string;
  readonly shape?: Shape;
  /** In a record that is stored in pieces: how many bytes came before, and all the pieces. */
  readonly skip?: number;
  readonly pieces?: readonly ByteRange[];
  /** In a file's content, where in the file it starts. */
  readonly position?: number;
  /** Its table holds only records that are not in use, so one of them speaks for all. */
  readonly isIdle?: boolean;
  readonly isCopy?: boolean;
}

/** The part of an annotation that no other hides. */
export interface Slice<F = Annotation> extends ByteRange {
  readonly annotation: F;
}

/** A finding about a file as a whole gives the offset at which its entry or i-node starts. */
export function isWholeNode(
  node: ByteRange & { kind: RegionKind },
  offset: number | null,
): boolean {
  return offset === node.offset && ['entry', 'inode'].includes(baseKind(node.kind));
}

export function sliceOf<F extends ByteRange>(annotation: F, within: ByteRange): Slice<F> {
  const { offset, length } = overlap(annotation, within);
  return { annotation, offset, length };
}

export const wholeOf = (annotation: Annotation): Slice => sliceOf(annotation, annotation);

/** Cuts `window` into slices, in order. Each byte goes to the first annotation that covers it. */
export function flatten<F extends ByteRange>(
  annotations: readonly F[],
  window: ByteRange,
): Slice<F>[] {
  const visible = annotations
    .map((each) => sliceOf(each, window))
    .filter(({ length }) => length > 0);
  const edges = Float64Array.from(new Set(visible.flatMap((each) => [each.offset, endOf(each)])));
  edges.sort();
  const edgeAt = (offset: number): number =>
    bisect(edges.length, (index) => (edges[index] ?? 0) >= offset);

  // Taken gaps link forward, so that many annotations over the same bytes cost no more than one.
  const owners = new Array<F | undefined>(edges.length);
  const next = Int32Array.from(edges, (_, index) => index);
  const untaken = (from: number): number => {
    let gap = from;
    for (let ahead = next[gap] ?? gap; ahead !== gap; ahead = next[gap] ?? gap) {
      gap = next[gap] = next[ahead] ?? ahead;
    }
    return gap;
  };
  for (const slice of visible) {
    const end = edgeAt(endOf(slice));
    for (let gap = untaken(edgeAt(slice.offset)); gap < end; gap = untaken(gap)) {
      owners[gap] = slice.annotation;
      next[gap] = gap + 1;
    }
  }

  const slices: Slice<F>[] = [];
  for (let gap = 0; gap < edges.length - 1;) {
    const annotation = owners[gap];
    const from = edges[gap] ?? 0;
    while (gap < edges.length - 1 && owners[gap] === annotation) gap++;
    if (annotation) slices.push({ annotation, offset: from, length: (edges[gap] ?? 0) - from });
  }
  return slices;
}

/** Areas of a volume that starts at `base`, as annotations. The pieces of one record know each other. */
export function annotationsOf(
  areas: Iterable<Area>,
  base: number,
  pathOfArea: (pieces: readonly Area[]) => string | undefined = () => undefined,
): Annotation[] {
  const groups: Area[][] = [];
  for (const area of areas) {
    const group = area.skip ? groups.at(-1) : undefined;
    const last = group?.at(-1);
    if (!group || !last) groups.push([area]);
    else if (endOf(last) !== area.offset) group.push(area);
    else group[group.length - 1] = { ...last, length: last.length + area.length };
  }
  return groups.flatMap((group) => {
    const path = pathOfArea(group);
    const moved = group.map((area) => ({ ...area, offset: base + area.offset, path }));
    return moved.length > 1 ? moved.map((piece) => ({ ...piece, pieces: moved })) : moved;
  });
}

/** Sets a fixed structure apart from the padding after it. */
export function splitOffPadding(area: Annotation): Annotation[] {
  const { shape, offset, length, label } = area;
  if (shape?.is !== 'record' || area.pieces || length <= shape.record.size) return [area];
  const padding = between(offset + shape.record.size, endOf(area));
  return [
    { ...area, length: shape.record.size },
    { ...padding, kind: 'unused', label: `padding after the ${label}` },
  ];
}

export type Table = Extract<Shape, { is: 'table' }>;

/** `count` records of a table, from the one at `index`, as an annotation of their own. */
export function recordsOf(
  whole: Annotation,
  table: Table,
  index: number,
  count: number,
): Annotation {
  const { record } = table;
  const first = table.first + index;
  return {
    kind: whole.kind,
    label: `${whole.label}: ${count > 1 ? 'numbers' : 'number'} ${rangeText(first, first + count - 1)}`,
    path: whole.path,
    offset: whole.offset + index * record.size,
    length: count * record.size,
    shape: count > 1 ? { ...table, first, count } : { is: 'record', record },
    isIdle: count > 1,
  };
}

/** The records that touch the window, one by one. Those that are idle in a row come as one. */
export function* groupRecords(
  whole: Annotation,
  { record, count }: Table,
  window: ByteRange,
  isIdle: (index: number) => boolean,
): Generator<{ index: number; count: number }> {
  const from = Math.max(0, Math.floor((window.offset - whole.offset) / record.size));
  const to = Math.min(count, Math.ceil((endOf(window) - whole.offset) / record.size));
  for (let index = from, end = from + 1; index < to; index = end++) {
    if (isIdle(index)) while (end < to && isIdle(end)) end++;
    yield { index, count: end - index };
  }
}

/** Splits a slice of a table into its records. Blank ones stay together. */
export function splitTable(slice: Slice, image: Source): Slice[] {
  const { annotation } = slice;
  const { shape } = annotation;
  if (shape?.is !== 'table' || annotation.isIdle) return [slice];
  const { size } = shape.record;
  const isBlank = (index: number): boolean =>
    isZero(readBytes(image, annotation.offset + index * size, size));
  const records = Array.from(groupRecords(annotation, shape, slice, isBlank), ({ index, count }) =>
    sliceOf(recordsOf(annotation, shape, index, count), slice),
  );
  const tail = between(endOf(records.at(-1) ?? { ...slice, length: 0 }), endOf(slice));
  return tail.length > 0 ? [...records, { annotation, ...tail }] : records;
}
