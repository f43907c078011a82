import { hex, listOf, printable } from '@fs/core/base';
import { type Condition, isLetter } from '../base/column.js';
import type { Namer } from '../base/rank.js';
import { unique } from '../base/tally.js';

export function describeValue(value: number): string {
  return isLetter(value)
    ? `'${String.fromCharCode(value)}'`
    : value > 0xfff
      ? hex(value)
      : `${value}`;
}

export function describeCondition(
  { column, mask, equals, negated }: Condition,
  nameOf: Namer,
): string {
  if (mask) return `bit ${hex(mask >>> 0, 2)} of ${nameOf(column)} is ${negated ? 'set' : 'clear'}`;
  return `${nameOf(column)} is ${negated ? 'not ' : ''}${describeValue(equals)}`;
}

/** `"a", "b" and 3 more`. */
export function quote(slots: readonly { readonly name: string }[]): string {
  const names = unique(slots.map(({ name }) => `"${printable(name.slice(0, 40))}"`));
  return listOf(
    names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names,
    'and',
  );
}
