import { rangeOf } from '../../base/extents.js';
import type { Report } from '../../findings/finding.js';
import { type Geometry, isData, outsideData } from '../geometry.js';
import { END, type Links, UNLINKED } from '../mapping/chain.js';
import type { FreeMap } from './free-map.js';

/** Where the volume keeps one end of the free chain. */
export interface ChainEnd {
  readonly name: string;
  readonly offset: number;
  /** `END` if no block is free. */
  get(): number;
  set(block: number): void;
}

/**
 * Free blocks that form one chain. It is followed once and then kept in memory, and `save` writes
 * only the links of blocks that are still free: a damaged chain may run through a file's blocks.
 */
export class FreeChain implements FreeMap {
  readonly first: number;
  readonly end: number;
  private readonly isFree: Uint8Array;
  private readonly after: Int32Array;
  private readonly before: Int32Array;
  private readonly relinked = new Set<number>();
  private head = END;
  private tail = END;
  private isChanged = false;
  /** The link that the chain could not be followed through. */
  private broken: number | undefined;

  constructor(
    private readonly geometry: Geometry,
    private readonly links: Links,
    private readonly ends: { readonly head: ChainEnd; readonly tail?: ChainEnd },
  ) {
    this.first = geometry.firstData;
    this.end = geometry.end;
    this.isFree = new Uint8Array(geometry.end);
    this.after = new Int32Array(geometry.end);
    this.before = new Int32Array(geometry.end);
    let block = ends.head.get();
    for (; isData(geometry, block) && !this.isFree[block]; block = links.next(block)) {
      this.isFree[block] = 1;
      this.join(this.tail, block);
      this.join(block, END);
    }
    if (block !== END) this.broken = block;
  }

  find(used: boolean, from: number, limit: number): number {
    const index = this.isFree.subarray(from, limit).indexOf(used ? 0 : 1);
    return index < 0 ? limit : from + index;
  }

  mark(start: number, count: number, used: boolean): void {
    // Backwards, so that a released extent hangs on the chain in ascending order.
    for (let block = start + count - 1; block >= start; block--) {
      if (!isData(this.geometry, block) || this.isFree[block] === (used ? 0 : 1)) continue;
      this.isFree[block] = used ? 0 : 1;
      this.isChanged = true;
      const previous = used ? (this.before[block] ?? END) : block;
      this.join(previous, used ? (this.after[block] ?? END) : this.head);
      if (!used) this.join(END, block);
      this.relinked.add(previous);
    }
  }

  offsetOf(block: number): number {
    return this.links.offsetOf(block);
  }

  save(): void {
    if (!this.isChanged) return;
    for (const block of [...this.relinked, this.tail]) {
      if (this.isFree[block]) this.links.setNext(block, this.after[block] ?? END);
    }
    this.ends.head.set(this.head);
    this.ends.tail?.set(this.tail);
    this.relinked.clear();
    this.isChanged = false;
    this.broken = undefined;
  }

  check(report: Report): void {
    const { broken, tail, ends, geometry } = this;
    const fix = (): void => {
      this.isChanged = true;
    };
    if (broken !== undefined) {
      const from = tail === END ? ends.head.name : `${geometry.unit} ${tail}`;
      report('map-invalid', `the free chain breaks: ${from} ${this.describeLink(broken)}`, {
        offset: tail === END ? ends.head.offset : this.offsetOf(tail),
        blocks: tail === END ? [] : [rangeOf(tail)],
        repair: 'End the free chain at its last good block',
        fix,
      });
    } else if (ends.tail && tail !== END && ends.tail.get() !== tail) {
      const stored = `${ends.tail.name} is ${ends.tail.get()}`;
      report('map-invalid', `${stored}, but the free chain ends at ${geometry.unit} ${tail}`, {
        offset: ends.tail.offset,
        fix,
      });
    }
  }

  private describeLink(next: number): string {
    if (next === UNLINKED) return 'has no link or end mark';
    if (isData(this.geometry, next)) return `links back to ${this.geometry.unit} ${next}`;
    return `links to ${next}, ${outsideData(this.geometry)}`;
  }

  private join(block: number, next: number): void {
    if (block === END) this.head = next;
    else this.after[block] = next;
    if (next === END) this.tail = block;
    else this.before[next] = block;
  }
}
