/* What a user is told: each choice, its evidence, and the findings that rest on a doubtful one. */
import { listOf, printable } from '@fs/core/base';
import { type Layout, layoutFormat } from '@fs/core/layout';
import type { FindingCode, Format } from '@fs/core/parts';
import type { Reasons } from './base/rank.js';

/** The questions that inference answers, in the order in which it tells them. */
export const TOPICS = [
  'entries',
  'root',
  'directory length',
  'directory mark',
  'empty slot',
  'files',
  'free space',
  'free count',
  'VCB',
] as const;

export type Topic = (typeof TOPICS)[number];

/** Those that decide which files there are, and what they hold. */
export const TREE_TOPICS: readonly Topic[] = TOPICS.slice(0, TOPICS.indexOf('free space'));

export interface Choice extends Reasons {
  readonly topic: Topic;
}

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

/** Each choice with its evidence, and with what may be wrong about it. */
export function describeChoices(choices: readonly Choice[]): string[] {
  const width = Math.max(...choices.map(({ topic }) => topic.length)) + 2;
  const line = (label: string, text: string): string => label.padEnd(width) + printable(text);
  return choices.flatMap(({ topic, answer = 'NOT FOUND', evidence, doubt }) => [
    line(topic, answer),
    line('', `  ${evidence}`),
    ...(doubt === undefined ? [] : [line('', `  UNCERTAIN: ${doubt}`)]),
  ]);
}
