import { printable } from '@fs/core/base';
import type { Layout } from '@fs/core/layout';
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

/** A layout as JSON, with each small object on one line. */
export function layoutText(layout: Layout): string {
  return `${nested(layout, '')}\n`;
}

function nested(value: unknown, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, each]) => (isList ? '' : `"${key}": `) + nested(each, inner),
  );
  const [open, close] = isList ? ['[', ']'] : ['{ ', ' }'];
  const flat = open + parts.join(', ') + close;
  if (flat.length + indent.length <= 76 && !flat.includes('\n')) return flat;
  return `${open.trim()}\n${parts.map((part) => inner + part).join(',\n')}\n${indent}${close.trim()}`;
}
