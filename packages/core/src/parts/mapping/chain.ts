import { FsError } from '../../base/errors.js';
import { type Extent, rangeOf } from '../../base/extents.js';
import type { Codec, Store } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { type Geometry, isData, outsideData } from '../geometry.js';
import type { NodeId } from '../node.js';
import type { Allocator } from '../space/allocator.js';
import type { BlockMap, ExtentVisitor } from './block-map.js';

/** A link that ends its chain, and a node with no first block. */
export const END = -1;
/** A link that is marked free or bad, so that it says nothing. */
export const UNLINKED = -2;

/** A walk that has taken this many steps tries a leap. */
const LEAP_EVERY = 32;

/** Each block's successor, kept in a table or in the blocks themselves. */
export interface Links {
  /** A block number as stored, even an impossible one; `END`; or `UNLINKED`. */
  next(block: number): number;
  setNext(block: number, next: number): void;
  /** `next` in bulk: how many blocks from this one on each link to the data block after it. */
  measureExtent?(start: number): number;
  /** `setNext` in bulk: links each of these blocks to the one after it. */
  linkExtent?(start: number, count: number): void;
  offsetOf(block: number): number;
}

/** Where a node keeps its first block. */
export interface Anchor {
  /** `END` if it has none. */
  first(node: NodeId): number;
  setFirst(node: NodeId, block: number): void;
  offsetOf(node: NodeId): number;
  /** Where a stored length ends a chain, whatever its last link says. */
  longest?(node: NodeId): number;
}

/** Blocks that each name the next, as in FAT. */
export class Chain implements BlockMap {
  constructor(
    private readonly geometry: Geometry,
    private readonly space: Allocator,
    private readonly links: Links,
    private readonly anchor: Anchor,
  ) {}

  walk(node: NodeId, visit: ExtentVisitor, report: Report): void {
    const { links, anchor } = this;
    const { firstData, end } = this.geometry;
    const first = anchor.first(node);
    if (first === END) return;
    if (first < firstData || first >= end) {
      this.reportStart(node, first, report);
      return;
    }
    const longest = anchor.longest?.(node);
    // A loop has to step backwards, so most chains never pay for measuring one.
    let distinct: number | undefined;
    // The extent at hand starts at block `start`, which is number `logical` of the chain.
    for (let start = first, logical = 0, block = first, length = 1; ; length++) {
      const next = links.next(block);
      const isLast = next === END || length === longest;
      const isValid = !isLast && next >= firstData && next < end;
      if (isValid && next <= block) distinct ??= this.countBeforeRepeat(first);
      const goesOn = isValid && length !== distinct;
      if (!goesOn || next !== block + 1) {
        if (!goesOn && !isLast) this.reportLink(block, next, report);
        visit(start, length - logical, logical, 'data');
        if (!goesOn) return;
        start = next;
        logical = length;
      }
      block = next;
      // Until a chain has stepped backwards, a leap cannot pass the end of a loop.
      if (length % LEAP_EVERY === 0 && (distinct ?? Infinity) === Infinity && !longest) {
        const leap = links.measureExtent?.(block) ?? 0;
        block += leap;
        length += leap;
      }
    }
  }

  reserve(node: NodeId, _from: number, to: number, visit: ExtentVisitor): void {
    let logical = 0;
    let last = END;
    for (const { start, count } of this.soundExtents(node)) {
      logical += count;
      last = start + count - 1;
    }
    this.extend(node, last, logical, to, visit);
  }

  /** `reserve`, for a caller that knows the last block (or `END`) and the chain's length. */
  extend(node: NodeId, last: number, length: number, to: number, visit: ExtentVisitor): void {
    for (let logical = length, tail = last; logical < to;) {
      const { start, count } = this.space.take(to - logical);
      if (tail === END) this.anchor.setFirst(node, start);
      else this.links.setNext(tail, start);
      tail = start + count - 1;
      if (this.links.linkExtent) this.links.linkExtent(start, count - 1);
      else for (let block = start; block < tail; block++) this.links.setNext(block, block + 1);
      this.links.setNext(tail, END);
      visit(start, count, logical, 'data');
      logical += count;
    }
  }

  truncate(node: NodeId, count: number): void {
    let left = count;
    for (const extent of this.soundExtents(node)) {
      const kept = Math.min(left, extent.count);
      if (kept > 0 && kept === left) this.links.setNext(extent.start + kept - 1, END);
      this.space.release(extent.start + kept, extent.count - kept);
      left -= kept;
    }
    if (count === 0) this.detach(node);
  }

  detach(node: NodeId): void {
    this.anchor.setFirst(node, END);
  }

  private soundExtents(node: NodeId): Extent[] {
    const extents: Extent[] = [];
    this.walk(
      node,
      (start, count) => extents.push({ start, count }),
      (_code, message, evidence) => {
        throw new FsError('ECORRUPT', `${message}; run fs-fsck`, { offset: evidence?.offset });
      },
    );
    return extents;
  }

  /** How many blocks come before the first repeat; Infinity if none does. Brent's method. */
  private countBeforeRepeat(first: number): number {
    const { links } = this;
    let period = 1;
    for (let mark = first, probe = links.next(first), power = 1; mark !== probe; period++) {
      if (!isData(this.geometry, probe)) return Infinity;
      if (period === power) {
        mark = probe;
        power *= 2;
        period = 0;
      }
      probe = links.next(probe);
    }
    let ahead = first;
    for (let step = 0; step < period; step++) ahead = links.next(ahead);
    let lead = 0;
    for (let behind = first; behind !== ahead; lead++) {
      behind = links.next(behind);
      ahead = links.next(ahead);
    }
    return lead + period;
  }

  private reportStart(node: NodeId, block: number, report: Report): void {
    const { geometry, anchor } = this;
    report('block-out-of-range', `starts at ${geometry.unit} ${block}, ${outsideData(geometry)}`, {
      offset: anchor.offsetOf(node),
      blocks: [rangeOf(block)],
      fix: () => anchor.setFirst(node, END),
    });
  }

  private reportLink(block: number, next: number, report: Report): void {
    const { geometry, links } = this;
    const here = `${geometry.unit} ${block}`;
    const evidence = {
      offset: links.offsetOf(block),
      blocks: [rangeOf(block)],
      fix: () => links.setNext(block, END),
    };
    if (next === UNLINKED) {
      report('chain-broken', `the chain stops at ${here}, which has no link or end mark`, evidence);
    } else if (isData(geometry, next)) {
      report('chain-loop', `${here} links back to ${geometry.unit} ${next}`, evidence);
    } else {
      report('block-out-of-range', `${here} links to ${next}, ${outsideData(geometry)}`, evidence);
    }
  }
}

export interface StoredLinksSpec {
  /** One link. NaN stands for bytes that are no number. */
  readonly link: Codec<number>;
  /** The blocks from `first` up to `end` have a link. */
  readonly first: number;
  readonly end: number;
  /** What ends a chain; the first is written. `self` is the block's own number. */
  readonly endMarks: readonly (number | 'self')[];
  /** Marks that say nothing of a successor, such as those for free and reserved. */
  readonly otherMarks: readonly number[];
  offsetOf(block: number): number;
}

/** Links that are plain numbers with a few marks, in a table or in the blocks themselves. */
export function storedLinks(store: Store, spec: StoredLinksSpec): Links {
  const { link, endMarks, otherMarks } = spec;
  const endsAtSelf = endMarks.includes('self');
  const [endMark = 'self'] = endMarks;
  return {
    offsetOf: (block) => spec.offsetOf(block),
    next(block) {
      if (block < spec.first || block >= spec.end) return UNLINKED;
      const value = store.get(link, spec.offsetOf(block));
      if (endMarks.includes(value) || (endsAtSelf && value === block)) return END;
      // A stored -1 that is no end mark must not pass for END.
      return value >= 0 && !otherMarks.includes(value) ? value : UNLINKED;
    },
    setNext(block, next) {
      if (block < spec.first || block >= spec.end) return;
      const end = endMark === 'self' ? block : endMark;
      store.set(link, spec.offsetOf(block), next === END ? end : next);
    },
  };
}
