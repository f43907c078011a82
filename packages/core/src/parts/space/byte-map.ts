import { type Range, formatRanges } from '../../base/extents.js';
import type { Codec, Store } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { type FreeMap, extentsOf, itemMap } from './free-map.js';

export interface ByteMapSpec {
  readonly mark: Codec<number>;
  readonly first: number;
  readonly end: number;
  readonly free: number;
  /** The marks of a block in use; the first is written. */
  readonly used: readonly number[];
  /** Whether any other mark is damage. Otherwise it means used too, as a link in a FAT does. */
  readonly isStrict: boolean;
  offsetOf(block: number): number;
}

export interface ByteMap extends FreeMap {
  /** How many blocks have a mark that is neither free nor used. They count as free. */
  countDamaged(): number;
  check(report: Report): void;
}

/** A mark of one or more bytes for each block. */
export function byteMap(store: Store, spec: ByteMapSpec): ByteMap {
  const { mark, free, used, isStrict } = spec;
  const markOf = (block: number): number => store.get(mark, spec.offsetOf(block));
  const isUsed = (block: number): boolean =>
    isStrict ? used.includes(markOf(block)) : markOf(block) !== free;
  const setUsed = (block: number, wanted: boolean): void => {
    if (wanted && isUsed(block)) return;
    store.set(mark, spec.offsetOf(block), wanted ? (used[0] ?? 1) : free);
  };
  const isDamaged = (block: number): boolean => !isUsed(block) && markOf(block) !== free;
  const damaged = (): Range[] =>
    Array.from(
      isStrict ? extentsOf(itemMap({ ...spec, isUsed: isDamaged, setUsed }), true) : [],
      ({ start, count }) => [start, start + count - 1],
    );
  return {
    ...itemMap({ ...spec, isUsed, setUsed }),
    countDamaged: () => damaged().reduce((sum, [first, last]) => sum + last - first + 1, 0),
    check(report) {
      const blocks = damaged();
      if (!blocks[0]) return;
      const message = `the marks of blocks ${formatRanges(blocks)} say neither free nor used`;
      report('map-invalid', message, {
        offset: spec.offsetOf(blocks[0][0]),
        blocks,
        // Those in use get their mark in the same stage, as blocks that are marked free.
        fix() {
          for (const [first, last] of damaged()) {
            for (let block = first; block <= last; block++) setUsed(block, false);
          }
        },
      });
    },
  };
}
