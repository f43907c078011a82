import { printable } from '@fs/core/base/names';
import type { Choice } from '../infer.js';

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
