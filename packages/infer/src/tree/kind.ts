import { plural } from '@fs/core/base/text';
import { BITS, type Column, type Condition, hint, holds, read } from '../base/column.js';
import { type Decision, type Scored, rank, rivalry } from '../base/rank.js';
import { byFrequency, countOf, unique } from '../base/tally.js';
import { describeCondition } from '../output/wording.js';
import type { Slot } from './directories.js';
import { freeColumns } from './frame.js';
import { type Scene, dotsOf, leadsToChild } from './scene.js';

const SUITS = /dir|type|file|attr|flag|mode|kind/i;
const SAMPLE = 200;

/** Finds the test that tells directories, which "." and ".." are examples of, from files. */
export function chooseKind(
  scene: Scene,
  taken: readonly Column[],
): Decision<Condition | undefined> {
  const entries = scene.entries.slice(0, SAMPLE);
  const dots = dotsOf(scene).slice(0, SAMPLE);
  const children = entries.filter((slot) => leadsToChild(scene, slot));
  const files = entries.filter(({ target }) => !scene.frame.starts.has(target));
  const known = [...children, ...dots];
  const scored = freeColumns(scene.frame, [4, 2, 1], taken)
    .flatMap((column) => conditionsOn(column, known, files))
    .map(({ value, points }) => {
      const misses = (slots: readonly Slot[], wanted: boolean): number =>
        countOf(slots, (slot) => holds(slot, value) !== wanted);
      const wrong =
        4 * misses(children, true) + 3 * misses(files, false) + Math.min(4, misses(dots, true));
      return { value, points: points - wrong };
    });
  const ranking = rank(scored, (test) => entries.map((slot) => Number(holds(slot, test))).join(''));
  if (!ranking) {
    return {
      value: undefined,
      explain: () => ({ evidence: 'no field is the same in all of them' }),
    };
  }
  const test = ranking.value;
  const passing = countOf(known, (slot) => holds(slot, test));
  const failing = countOf(files, (slot) => !holds(slot, test));
  const isClean = failing === files.length && children.every((slot) => holds(slot, test));
  return {
    value: test,
    explain: (nameOf) => ({
      answer: describeCondition(test, nameOf),
      evidence:
        `${passing} of ${plural(known.length, 'entry', 'entries')} that lead to directories pass, and ` +
        (files.length > 0
          ? `${failing} of the ${files.length} others fail`
          : 'there is no file to compare'),
      doubt:
        rivalry(ranking, (rival) => describeCondition(rival, nameOf)) ??
        (files.length === 0 ? 'another constant field may be the real mark' : undefined) ??
        (isClean ? undefined : 'some entries contradict it'),
    }),
  };
}

/** The tests on one column that most directories pass, with points for how usual each is. */
function conditionsOn(
  column: Column,
  known: readonly Slot[],
  files: readonly Slot[],
): Scored<Condition>[] {
  const first = known[0] ? read(known[0], column) : 0;
  const isSame = (slot: Slot): boolean => read(slot, column) === first;
  if (known.every(isSame) && (files.length > 0 ? files.every(isSame) : first === 0)) return [];
  const values = known.map((slot) => read(slot, column));
  const [usual = 0] = byFrequency(values);
  const others = files.map((slot) => read(slot, column));
  const [plain] = byFrequency(others);

  const prior = column.prior + hint(column, SUITS);
  const isPure = unique(others).length <= 1;
  const tests: Scored<Condition>[] = [];
  if (Math.abs(usual) < 256) {
    const points = valuePrior(usual, plain) + (isPure ? 3 : 0);
    tests.push({ value: { column, equals: usual }, points: prior + points });
  }
  if (plain !== undefined && Math.abs(plain) < 256 && isPure) {
    const points = valuePrior(plain, usual) + (plain === 0 ? 0 : -1);
    tests.push({ value: { column, equals: plain, negated: true }, points: prior + points });
  }
  const masks = column.size === 1 || column.name !== undefined ? bitsOf(column) : [];
  for (const mask of masks.filter((bit) =>
    plain === undefined ? usual & bit : (usual ^ plain) & bit,
  )) {
    const isFlag = unique([...values, ...others]).length <= 4;
    const isOnly = plain !== undefined && (usual ^ plain) === mask;
    const points = (isFlag ? 2 : -3) + (isOnly ? 1.5 : 0) + (usual & mask ? 0 : -1);
    tests.push({
      value: { column, mask, equals: 0, negated: (usual & mask) !== 0 },
      points: prior + points,
    });
  }
  return tests;
}

/** The single bits of a column, as far as masks reach. */
export function bitsOf({ size }: Column): number[] {
  return [0, 8, 16, 24].slice(0, size).flatMap((shift) => BITS.map((bit) => bit << shift));
}

function valuePrior(value: number, other: number | undefined): number {
  if (value === 1 || /[dDTyY]/.test(String.fromCharCode(value))) return 3;
  if (value === 0) return other === 1 ? 2.5 : other === undefined ? -1 : 0;
  return value === 2 || value === 4 ? 1.5 : 0;
}
