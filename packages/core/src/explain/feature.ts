import { bisect } from '../base/extents.js';
import type { Shape } from '../parts/area.js';
import type { RegionKind } from './model.js';

/** Some bytes of the image file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** Anything that takes up bytes of the image. Features overlap: an i-node lies in its table. */
export interface Feature extends ByteRange {
  readonly kind: RegionKind;
  readonly label: string;
  readonly path?: string;
  readonly shape?: Shape;
  /** In a record that is stored in pieces: how many bytes came before, and all the pieces. */
  readonly skip?: number;
  readonly parts?: readonly ByteRange[];
  /** In a file's content, where in the file it starts. */
  readonly position?: number;
  /** Its table holds only records that are not in use, so one of them speaks for all. */
  readonly isIdle?: boolean;
  readonly isCopy?: boolean;
}

/** The part of a feature that no other hides. */
export interface Piece<F = Feature> extends ByteRange {
  readonly feature: F;
}

export function endOf({ offset, length }: ByteRange): number {
  return offset + length;
}

export function between(from: number, to: number): ByteRange {
  return { offset: from, length: Math.max(0, to - from) };
}

export function overlap(a: ByteRange, b: ByteRange): ByteRange {
  return between(Math.max(a.offset, b.offset), Math.min(endOf(a), endOf(b)));
}

export function holds(range: ByteRange, offset: number | null): boolean {
  return offset !== null && offset >= range.offset && offset < endOf(range);
}

/** A finding about a file as a whole gives the offset at which its entry or i-node starts. */
export function isWholeNode(
  node: ByteRange & { kind: RegionKind },
  offset: number | null,
): boolean {
  return offset === node.offset && (node.kind === 'entry' || node.kind === 'inode');
}

export function pieceOf<F extends ByteRange>(feature: F, within: ByteRange = feature): Piece<F> {
  const { offset, length } = overlap(feature, within);
  return { feature, offset, length };
}

/** Cuts `window` into pieces, in order. Each byte goes to the first feature that covers it. */
export function paint<F extends ByteRange>(features: readonly F[], window: ByteRange): Piece<F>[] {
  const visible = features.map((each) => pieceOf(each, window)).filter(({ length }) => length > 0);
  const edges = Float64Array.from(new Set(visible.flatMap((each) => [each.offset, endOf(each)])));
  edges.sort();
  const edgeAt = (offset: number): number =>
    bisect(edges.length, (index) => (edges[index] ?? 0) >= offset);

  // Painted gaps link forward, so that many features over the same bytes cost no more than one.
  const owners = new Array<F | undefined>(edges.length);
  const next = Int32Array.from(edges, (_, index) => index);
  const unpainted = (from: number): number => {
    let gap = from;
    for (let ahead = next[gap] ?? gap; ahead !== gap; ahead = next[gap] ?? gap) {
      gap = next[gap] = next[ahead] ?? ahead;
    }
    return gap;
  };
  for (const piece of visible) {
    const end = edgeAt(endOf(piece));
    for (let gap = unpainted(edgeAt(piece.offset)); gap < end; gap = unpainted(gap)) {
      owners[gap] = piece.feature;
      next[gap] = gap + 1;
    }
  }

  const pieces: Piece<F>[] = [];
  for (let gap = 0; gap < edges.length - 1;) {
    const feature = owners[gap];
    const from = edges[gap] ?? 0;
    while (gap < edges.length - 1 && owners[gap] === feature) gap++;
    if (feature) pieces.push({ feature, offset: from, length: (edges[gap] ?? 0) - from });
  }
  return pieces;
}

/** Extents that may overlap one another, sorted for look-up. */
export class ByteRangeIndex<T extends ByteRange> {
  readonly all: readonly T[];
  /** The furthest end among the extents up to each one. */
  private readonly reach: Float64Array;

  constructor(ranges: readonly T[]) {
    this.all = ranges.toSorted((a, b) => a.offset - b.offset);
    let furthest = -Infinity;
    this.reach = Float64Array.from(
      this.all,
      (each) => (furthest = Math.max(furthest, endOf(each))),
    );
  }

  touching(window: ByteRange): T[] {
    const found: T[] = [];
    let index = bisect(this.all.length, (at) => (this.reach[at] ?? 0) > window.offset);
    for (
      let each = this.all[index];
      each && each.offset < endOf(window);
      each = this.all[++index]
    ) {
      if (endOf(each) > window.offset) found.push(each);
    }
    return found;
  }
}
