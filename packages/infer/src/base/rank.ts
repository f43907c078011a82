import type { Column } from './column.js';

/*
 * Every question about a layout is settled the same way: list hypotheses, give each points for what
 * it explains and for how usual it is, and take the best. A point is roughly a doubling of the odds.
 */

export interface Scored<T> {
  readonly value: T;
  readonly points: number;
}

export interface Ranking<T> extends Scored<T> {
  /** The best hypothesis that reads this volume differently, if it comes close. */
  readonly rival: T | undefined;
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

export function rivalry<T>(
  ranking: Ranking<T>,
  describe: (value: T) => string,
): string | undefined {
  return ranking.rival === undefined
    ? undefined
    : `this fits almost as well: ${describe(ranking.rival)}`;
}
