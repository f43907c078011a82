/*
 * Every question about a layout is settled the same way: list hypotheses, give each points for what
 * it explains and for how usual it is, and take the best. A point is roughly a doubling of the odds.
 */
import { hex, listOf, printable } from '@fs/core/base';
import { type Column, type Condition, isLetter } from './column.js';
import { unique } from './lists.js';

export interface Scored<T> {
  readonly value: T;
  readonly points: number;
}

/** The same hypotheses, with further points. */
export function plus<T>(scored: readonly Scored<T>[], more: (value: T) => number): Scored<T>[] {
  return scored.map(({ value, points }) => ({ value, points: points + more(value) }));
}

export interface Ranking<T> extends Scored<T> {
  /** The best hypothesis that reads this volume differently, if it comes close. */
  readonly rival?: T | undefined;
}

/** A lead smaller than this leaves a choice uncertain. */
const SAFE_LEAD = 3;

/** `outcome` sums up how a hypothesis reads the volume: those that agree on it are no rivals. */
export function rank<T>(
  hypotheses: readonly Scored<T>[],
  outcome: (value: T) => string,
): Ranking<T> | undefined {
  const [best, ...others] = hypotheses.toSorted((a, b) => b.points - a.points);
  if (!best) return undefined;
  const chosen = outcome(best.value);
  const close = others.filter(({ points }) => best.points - points < SAFE_LEAD);
  return { ...best, rival: close.find(({ value }) => outcome(value) !== chosen)?.value };
}

/** Gives a column its name in the finished layout. */
export type Namer = (column: Column) => string;

export interface Reasons {
  /** Absent where nothing was found. */
  readonly answer?: string;
  readonly evidence: string;
  /** Why the answer may be wrong for this volume. */
  readonly doubt?: string | undefined;
}

/** A settled question. Its wording waits until the fields have their names and offsets. */
export interface Decision<T> {
  readonly value: T;
  explain(nameOf: Namer): Reasons;
}

/** Takes the best hypothesis. A close rival is the first reason to doubt it. */
export function decide<T>(
  { value, rival }: Ranking<T>,
  describe: (value: T, nameOf: Namer) => string,
  evidence: string,
  doubt: string | undefined,
): Decision<T> {
  return {
    value,
    explain: (nameOf) => ({
      answer: describe(value, nameOf),
      evidence,
      doubt: rival === undefined ? doubt : `this fits almost as well: ${describe(rival, nameOf)}`,
    }),
  };
}

export function notFound(evidence: string, answer?: string): Decision<undefined> {
  return { value: undefined, explain: () => ({ answer, evidence }) };
}

export function describeValue(value: number): string {
  if (isLetter(value)) return `'${String.fromCharCode(value)}'`;
  return value > 0xfff ? hex(value) : `${value}`;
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
  const shown = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
  return listOf(shown, 'and');
}
