import { plural } from '@fs/core/base';
import {
  type Column,
  type Condition,
  flagBitsOf,
  holds,
  nameBonus,
  passing,
  read,
  valuesIn,
} from '../base/column.js';
import { byFrequency, countOf, sum, unique } from '../base/lists.js';
import {
  type Decision,
  type Scored,
  decide,
  describeCondition,
  notFound,
  plus,
  rank,
} from '../base/rank.js';
import type { Slot } from './directories.js';
import { freeColumns } from './dirent.js';
import { type Tree, dotsOf, filesAmong, isInTime, leadsToChild } from './tree.js';

const LIKELY_NAME = /dir|type|file|attr|flag|mode|kind/i;
const SAMPLE = 200;

/** Finds the test that tells directories, which "." and ".." are examples of, from files. */
export function chooseDirectoryMark(
  tree: Tree,
  taken: readonly Column[],
  length: readonly Column[],
): Decision<Condition | undefined> {
  const entries = tree.entries.slice(0, SAMPLE);
  const dots = dotsOf(tree).slice(0, SAMPLE);
  const children = entries.filter((slot) => leadsToChild(tree, slot));
  const files = filesAmong(tree, entries);
  const known = [...children, ...dots];
  // A field that only directories fill in, such as their length, can serve as the mark too.
  const shared = length.map((column) => ({ ...column, prior: column.prior - 2 }));
  const unused = tree.slots
    .filter(({ look }) => look === 'blank' || look === 'filler')
    .slice(0, 24);
  const parents = new Set(tree.entries.map(({ home }) => home));
  const penalty = (test: Condition, children: Slot[], files: Slot[]): number =>
    // An empty directory may have been removed, and its type cleared.
    sum(children, (slot) => (holds(slot, test) ? 0 : parents.has(slot.target) ? 5 : 2.5)) +
    3 * passing(files, test) +
    Math.min(4, dots.length - passing(dots, test));
  const scored = [...freeColumns(tree.dirent, [4, 2, 1], taken), ...shared]
    .filter((column) => varies(column, known, files))
    .flatMap((column) => {
      const isLive = withoutTombstones(column, unused, known, files);
      const [liveChildren, liveFiles] = [children.filter(isLive), files.filter(isLive)];
      const tests = conditionsOn(column, [...liveChildren, ...dots], liveFiles);
      const inTime = isInTime(tree, column) ? 3 : 0;
      return plus(tests, (test) => -penalty(test, liveChildren, liveFiles) - inTime);
    });
  const ranking = rank(scored, (test) => entries.map((slot) => Number(holds(slot, test))).join(''));
  if (!ranking) return notFound('no field is the same in all of them');
  const test = ranking.value;
  const failing = files.length - passing(files, test);
  const evidence = `${passing(known, test)} of ${plural(known.length, 'entry', 'entries')} that lead to directories pass, and `;
  if (files.length === 0) {
    const doubt = 'another constant field may be the real mark';
    return decide(ranking, describeCondition, `${evidence}there is no file to compare`, doubt);
  }
  const isClean = failing === files.length && passing(children, test) === children.length;
  const doubt = isClean ? undefined : 'some entries contradict it';
  const others = `${failing} of the ${files.length} others fail`;
  return decide(ranking, describeCondition, evidence + others, doubt);
}

function varies(column: Column, known: readonly Slot[], files: readonly Slot[]): boolean {
  const first = known[0] ? read(known[0], column) : 0;
  const differs = (slot: Slot): boolean => read(slot, column) !== first;
  const mayBeConstant = files.length === 0 && (first !== 0 || column.prior === 0);
  return known.some(differs) || files.some(differs) || mayBeConstant;
}

/** A type field may have a third value, which marks unused slots and so deleted entries too. */
function withoutTombstones(
  column: Column,
  unused: readonly Slot[],
  known: readonly Slot[],
  files: readonly Slot[],
): (slot: Slot) => boolean {
  const [mark] = byFrequency(valuesIn(unused, column));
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
  const values = valuesIn(known, column);
  const [usual = 0] = byFrequency(values);
  const others = valuesIn(files, column);
  const [plain] = byFrequency(others);

  const isPure = unique(others).length <= 1;
  const tests: Scored<Condition>[] = [];
  if (Math.abs(usual) < 256) {
    const points = valuePrior(usual, plain) + (isPure ? 3 : 0);
    tests.push({ value: { column, equals: usual }, points });
  }
  if (plain !== undefined && Math.abs(plain) < 256 && isPure) {
    const points = valuePrior(plain, usual) + (plain === 0 ? 0 : -1);
    tests.push({ value: { column, equals: plain, negated: true }, points });
  }
  const isFlag = unique([...values, ...others]).length <= 4;
  for (const mask of flagBitsOf(column).filter((bit) => (usual ^ (plain ?? 0)) & bit)) {
    const isOnly = plain !== undefined && (usual ^ plain) === mask;
    const points = (isFlag ? 2 : -3) + (isOnly ? 1.5 : 0) + (usual & mask ? 0 : -1);
    tests.push({ value: { column, mask, equals: 0, negated: (usual & mask) !== 0 }, points });
  }
  return plus(tests, () => column.prior + nameBonus(column, LIKELY_NAME));
}

function valuePrior(value: number, other: number | undefined): number {
  if (value === 1 || /[dDTyY]/.test(String.fromCharCode(value))) return 3;
  if (value === 0) return other === 1 ? 2.5 : other === undefined ? -1 : 0;
  return value === 2 || value === 4 ? 1.5 : 0;
}
