import type { Source } from './device.js';

export const PAGE_SIZE = 4096;
const PAGES_PER_SLAB = 32;
const MOST_CLEAN_PAGES = 4096;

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
  private slab = new Uint8Array(0);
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

  clear(): void {
    this.dirty.clear();
    this.clean.clear();
    this.last = this.beforeLast = undefined;
  }

  private load(index: number): Page {
    if (this.clean.size >= MOST_CLEAN_PAGES) this.clean.clear();
    // One allocation for many pages: a typed array with its own buffer is slow to make.
    if (this.slab.length === 0) this.slab = new Uint8Array(PAGES_PER_SLAB * PAGE_SIZE);
    const bytes = this.slab.subarray(0, PAGE_SIZE);
    this.slab = this.slab.subarray(PAGE_SIZE);
    this.source.read(index * PAGE_SIZE, bytes);
    const page = { offset: index * PAGE_SIZE, bytes, dirtyStart: PAGE_SIZE, dirtyEnd: 0 };
    this.clean.set(index, page);
    return page;
  }
}
