import type { Codec, Store } from '../../device/device.js';
import { END, type Links, UNLINKED } from './chain.js';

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
