/*
 * Which blocks and i-nodes are free, and who hands them out. A free map is only the stored form: a
 * bitmap, a table of marks, a chain or a list of extents. An allocator believes it.
 */
import { skipByte } from '../../base/bytes.js';
import type { Extent } from '../../base/extents.js';
import type { Store } from '../../device/device.js';
import { PAGE_SIZE } from '../../device/pages.js';

/** The stored record of which blocks, or which i-nodes, are free. */
export interface FreeMap {
  /** It tracks the items from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  /** The first item from `from` on, below `limit`, in the state asked for; else `limit`. */
  find(used: boolean, from: number, limit: number): number;
  mark(start: number, count: number, used: boolean): void;
  /** The byte that holds this item's state. */
  offsetOf(item: number): number;
}

/** The runs of used or of free items between `from` and `limit`. */
export function* extentsOf(
  map: Pick<FreeMap, 'first' | 'end' | 'find'>,
  used: boolean,
  from = map.first,
  limit = map.end,
): Generator<Extent> {
  for (let start = map.find(used, from, limit); start < limit;) {
    const end = map.find(!used, start, limit);
    yield { start, count: end - start };
    start = map.find(used, end, limit);
  }
}

/** The first free extent from `from` on, cut to `max` items. It is empty if nothing is free. */
export function firstFreeExtent(map: FreeMap, from: number, max: number): Extent {
  const start = map.find(false, from, map.end);
  const limit = Math.min(map.end, start + max);
  return { start, count: limit > start ? map.find(true, start, limit) - start : 0 };
}

export function countFree(map: FreeMap, from = map.first, limit = map.end): number {
  let free = 0;
  for (const extent of extentsOf(map, false, from, limit)) free += extent.count;
  return free;
}

export function isUsed(map: FreeMap, item: number): boolean {
  return map.find(true, item, item + 1) === item;
}

const MIN_SKIPPED = 32;

/** A map that is read and written one item at a time, such as a byte map or a table of links. */
export function itemMap(items: {
  readonly first: number;
  readonly end: number;
  isUsed(item: number): boolean;
  setUsed(item: number, used: boolean): void;
  offsetOf(item: number): number;
  /** Where items of `width` bytes lie side by side, and one that is all `byte` is free. */
  readonly blank?: { readonly store: Store; readonly byte: number; readonly width: number };
}): FreeMap {
  const nextUsed = (from: number, limit: number): number => {
    if (!items.blank || limit - from < MIN_SKIPPED) return from;
    const { store, byte, width } = items.blank;
    const offset = items.offsetOf(from);
    const bytes = store.view(
      offset,
      Math.min(PAGE_SIZE - (offset % PAGE_SIZE), (limit - from) * width),
    );
    return bytes[0] === byte ? from + Math.floor(skipByte(bytes, byte) / width) : from;
  };
  return {
    first: items.first,
    end: items.end,
    offsetOf: (item) => items.offsetOf(item),
    find(used, from, limit) {
      let item = from;
      while (item < limit && items.isUsed(item) !== used) {
        item = used ? nextUsed(item + 1, limit) : item + 1;
      }
      return Math.min(item, limit);
    },
    mark(start, count, used) {
      for (let item = start; item < start + count; item++) items.setUsed(item, used);
    },
  };
}
