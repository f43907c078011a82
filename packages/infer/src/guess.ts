import { listOf } from '@fs/core/base';
import { type Layout, layoutFormat } from '@fs/core/layout';
import type { FindingCode, Format } from '@fs/core/parts';
import { type Choice, TREE_TOPICS, type Topic } from './infer.js';

/** The choices that each finding rests on. Any other rests on those that make the tree. */
const GROUNDS: Partial<Record<FindingCode, readonly Topic[]>> = {
  'geometry-invalid': ['VCB'],
  'image-truncated': [],
  'dot-entry': ['entries', 'root', 'directory mark', 'empty slot'],
  'map-invalid': ['free space'],
  'map-untidy': ['free space'],
  'free-count': ['free space', 'free count'],
  'block-leaked': [...TREE_TOPICS, 'free space'],
  'block-marked-free': [...TREE_TOPICS, 'free space'],
};

/** The topics whose answer may be wrong for this volume. */
export function doubtful(choices: readonly Choice[]): Topic[] {
  return choices.filter(({ doubt }) => doubt !== undefined).map(({ topic }) => topic);
}

/** A format that only reads, and whose findings say when they rest on an uncertain choice. */
export function guessedFormat(layout: Layout, choices: readonly Choice[]): Format {
  const uncertain = doubtful(choices);
  return {
    ...layoutFormat(layout, { guess: true }),
    doubtAbout(code) {
      const topics = uncertain.filter((topic) => (GROUNDS[code] ?? TREE_TOPICS).includes(topic));
      return topics.length > 0
        ? `this rests on an uncertain guess: ${listOf(topics, 'and')}`
        : undefined;
    },
  };
}
