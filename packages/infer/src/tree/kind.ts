import { plural } from '@fs/core/base';
import { type Column, type Condition, flagBitsOf, hint, holds, read } from '../base/column.js';
import { type Decision, type Scored, rank, rivalry } from '../base/rank.js';
import { byFrequency, countOf, sum, unique } from '../base/tally.js';
import { describeCondition } from '../output/wording.js';
import type { Slot } from './directories.js';
import { freeColumns } from './frame.js';
import { type Scene, dotsOf, filesAmong, isInTime, leadsToChild } from './scene.js';

const SUITS = /dir|type|file|attr|flag|mode|kind/i;
const SAMPLE = 200;

/** Finds the test that tells directories, which "." and ".." are examples of, from files. */
export function chooseKind(
  scene: Scene,
  taken: readonly Column[],
  length: readonly Column[],
): Decision<Condition | undefined> {
  const entries = scene.entries.slice(0, SAMPLE);
  const dots = dotsOf(scene).slice(0, SAMPLE);
  const children = entries.filter((slot) => leadsToChild(scene, slot));
  const files = filesAmong(scene, entries);
  const known = [...children, ...dots];
  // A field that only directories fill in, such as their length, can serve as the mark too.
  const shared = length.map((column) => ({ ...column, prior: column.prior - 2 }));
  const unused = scene.slots
    .filter(({ look }) => look === 'blank' || look === 'filler')
    .slice(0, 24);
  const parents = new Set(scene.entries.map(({ home }) => home));
  const scored = [...freeColumns(scene.frame, [4, 2, 1], taken), ...shared]
    .filter((column) => varies(column, known, files))
    .flatMap((column) => {
      const isLive = withoutTombstones(column, unused, known, files);
      const [liveChildren, liveFiles] = [children.filter(isLive), files.filter(isLive)];
      return conditionsOn(column, [...liveChildren, ...dots], liveFiles).map(
        ({ value, points }) => {
          // An empty directory may have been removed, and its type cleared.
          const wrong =
            sum(liveChildren, (slot) =>
              holds(slot, value) ? 0 : parents.has(slot.target) ? 5 : 2.5,
            ) +
            3 * countOf(liveFiles, (slot) => holds(slot, value)) +
            Math.min(
              4,
              countOf(dots, (slot) => !holds(slot, value)),
            );
          return { value, points: points - wrong - (isInTime(scene, column) ? 3 : 0) };
        },
      );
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

function varies(column: Column, known: readonly Slot[], files: readonly Slot[]): boolean {
  const first = known[0] ? read(known[0], column) : 0;
  const differs = (slot: Slot): boolean => read(slot, column) !== first;
  return (
    known.some(differs) ||
    files.some(differs) ||
    (files.length === 0 && (first !== 0 || column.prior === 0))
  );
}

/** A type field may have a third value, which marks unused slots and so deleted entries too. */
function withoutTombstones(
  column: Column,
  unused: readonly Slot[],
  known: readonly Slot[],
  files: readonly Slot[],
): (slot: Slot) => boolean {
  const [mark] = byFrequency(unused.map((slot) => read(slot, column)));
  const isLive = (slot: Slot): boolean => read(slot, column) !== mark;
  const isThird = mark !== 0 && files.some(isLive) && countOf(known, isLive) * 2 > known.length;
  return isThird ? isLive : () => true;
}

/** The tests on one column that most directories pass, with points for how usual each is. */
function conditionsOn(
  column: Column,
  known: readonly Slot[],
  files: readonly Slot[],
): Scored<Condition>[] {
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
  for (const mask of flagBitsOf(column).filter((bit) =>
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

function valuePrior(value: number, other: number | undefined): number {
  if (value === 1 || /[dDTyY]/.test(String.fromCharCode(value))) return 3;
  if (value === 0) return other === 1 ? 2.5 : other === undefined ? -1 : 0;
  return value === 2 || value === 4 ? 1.5 : 0;
}
