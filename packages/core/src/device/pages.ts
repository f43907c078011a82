import type { Source } from './device.js';

export const PAGE_SIZE = 4096;
const PAGES_PER_SLAB = 32;
const MAX_CLEAN_PAGES = 4096;
const MIN_RECYCLED = 256;

export interface Page {
  readonly offset: number;
  readonly bytes: Uint8Array;
  /** The bytes written lie from `dirtyStart` up to `dirtyEnd`, which is 0 in a clean page. */
  dirtyStart: number;
  dirtyEnd: number;
}

/** Pages of a source: every one that was written, and a bounded number that were only read. */
export class PageCache {
  readonly dirty = new Map<number, Page>();
  private readonly clean = new Map<number, Page>();
  private slab = new ArrayBuffer(0);
  private slabUsed = 0;
  private readonly spare: Uint8Array[] = [];
  private last: Page | undefined;
  private beforeLast: Page | undefined;

  constructor(private readonly source: Source) {}

  /** The page that holds the byte at `offset`. */
  at(offset: number): Page {
    // Work tends to alternate between two places, such as a table and a directory.
    const { last, beforeLast } = this;
    if (last && offset >= last.offset && offset < last.offset + PAGE_SIZE) return last;
    const index = Math.floor(offset / PAGE_SIZE);
    const page =
      beforeLast?.offset === index * PAGE_SIZE
        ? beforeLast
        : (this.dirty.get(index) ?? this.clean.get(index) ?? this.load(index));
    this.beforeLast = last;
    return (this.last = page);
  }

  markDirty(page: Page, start: number, end: number): void {
    if (page.dirtyEnd === 0) this.dirty.set(page.offset / PAGE_SIZE, page);
    // `| 0` keeps them small integers. One boxed number here has V8 rebuild every patch.
    if (start < page.dirtyStart) page.dirtyStart = start | 0;
    if (end > page.dirtyEnd) page.dirtyEnd = end | 0;
  }

  /** Drops the pages that were only read, and keeps their memory: new memory is slow at first. */
  recycle(): void {
    if (this.clean.size < MIN_RECYCLED) return;
    for (const page of this.clean.values()) if (page.dirtyEnd === 0) this.spare.push(page.bytes);
    this.clean.clear();
    this.last = this.beforeLast = undefined;
  }

  clear(): void {
    this.dirty.clear();
    this.clean.clear();
    this.last = this.beforeLast = undefined;
  }

  private load(index: number): Page {
    if (this.clean.size >= MAX_CLEAN_PAGES) this.clean.clear();
    const bytes = this.spare.pop() ?? this.allocate();
    this.source.read(index * PAGE_SIZE, bytes);
    const page = { offset: index * PAGE_SIZE, bytes, dirtyStart: PAGE_SIZE, dirtyEnd: 0 };
    this.clean.set(index, page);
    return page;
  }

  /** One allocation serves many pages: a typed array with its own buffer is slow to make. */
  private allocate(): Uint8Array {
    if (this.slabUsed === this.slab.byteLength) {
      this.slab = new ArrayBuffer(PAGES_PER_SLAB * PAGE_SIZE);
      this.slabUsed = 0;
    }
    this.slabUsed += PAGE_SIZE;
    return new Uint8Array(this.slab, this.slabUsed - PAGE_SIZE, PAGE_SIZE);
  }
}
