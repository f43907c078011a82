import { plural } from '@fs/core/base';
import {
  type Column,
  type Condition,
  columnAt,
  flagBitsOf,
  holds,
  isLetter,
  nameBonus,
  overlaps,
  passing,
  read,
  valuesIn,
} from '../base/column.js';
import { byFrequency, countOf, damped, groupBy, sum, unique } from '../base/lists.js';
import { type Decision, type Namer, decide, describeCondition, quote, rank } from '../base/rank.js';
import type { FileFit } from '../blocks/storage.js';
import { type Slot, isNamed, isVacant } from './directories.js';
import { fitTogether, freeColumns, headerSize } from './dirent.js';
import { type Tree, dotsOf, isInTime, leadsToChild } from './tree.js';

/** A slot is empty if it has one of `names`, or passes `test`. */
export interface EmptySlotRule {
  readonly names: readonly string[];
  readonly test?: Condition;
}

/** What the other questions say of a slot, were it live. */
interface EmptySlotContext {
  readonly directoryMark: Condition | undefined;
  /** Zero there means an empty file, not an empty slot. */
  readonly size: Column;
  /** The columns that have a role. A flag has to fit in one record with them. */
  readonly taken: readonly Column[];
  /** How well each file's size and blocks agree. */
  readonly fits: ReadonlyMap<Slot, FileFit>;
}

const LIKELY_NAME =
  /use|free|valid|empty|exist|alloc|active|occup|status|state|delet|avail|taken|flag/i;
const MAX_NAMED = 1000;

export function isEmpty(slot: Slot, { names, test }: EmptySlotRule): boolean {
  return names.includes(slot.name) || (test !== undefined && holds(slot, test));
}

/**
 * Finds the test for an empty slot. What matters is the slots that have a name and are empty all
 * the same, since many teams leave the name of a deleted entry in place.
 */
export function chooseEmptySlot(tree: Tree, context: EmptySlotContext): Decision<EmptySlotRule> {
  const scorer = new EmptySlotScorer(tree, context);
  const fillers = scorer.unused.filter(({ look }) => look === 'filler').map(({ name }) => name);
  const [filler] = byFrequency(fillers);
  const scored = [
    { names: [] },
    ...(filler === undefined ? [] : [{ names: [filler] }]),
    ...scorer.tests().map((test) => ({ names: [], test })),
  ].map((rule) => ({ value: scorer.completed(rule), points: scorer.points(rule) }));
  const liveUnder = (rule: EmptySlotRule): Slot[] =>
    tree.slots.filter((slot) => slot.look !== 'dot' && !isEmpty(slot, rule));
  const outcome = (rule: EmptySlotRule): string =>
    liveUnder(rule)
      .map(({ home, index }) => `${home}.${index}`)
      .join();
  const ranking = rank(scored, outcome) ?? { value: { names: [''] }, points: 0 };
  const { value } = ranking;
  // What a removed directory still holds is no part of the tree.
  const homes = new Set(liveUnder(value).map(({ target }) => target));
  const isInTree = ({ home }: Slot): boolean =>
    homes.has(home) || home === tree.directories[0]?.start;
  const slots = tree.slots.filter(isInTree);
  const deleted = slots.filter((slot) => isNamed(slot) && isEmpty(slot, value));
  const live = liveUnder(value).filter(isInTree);
  const namesakes = groupBy(live, ({ home, name }) => `${home}/${name}`);
  const odd = [
    ...[...namesakes.values()].flatMap((slots) => slots.slice(1)),
    ...live.filter((slot) => !isNamed(slot) || scorer.liveness(slot) < -1),
  ];
  const describeChoice = (rule: EmptySlotRule, nameOf: Namer): string => {
    const disputed = scorer.named.filter((slot) => isEmpty(slot, value) !== isEmpty(slot, rule));
    const aside = disputed.length > 0 ? `, which differs over ${quote(disputed)}` : '';
    return describe(rule, nameOf) + aside;
  };
  const evidence =
    `${countOf(slots, (slot) => isEmpty(slot, value))} of ${plural(slots.length, 'slot')} pass` +
    (deleted.length > 0 ? `, among them ${quote(deleted)}, taken to be deleted` : '');
  const doubt = odd.length > 0 ? `${quote(odd)} may not be live` : undefined;
  return decide(ranking, describeChoice, evidence, doubt);
}

function describe({ names, test }: EmptySlotRule, nameOf: Namer): string {
  const parts = names.map((name) => `the name is ${name === '' ? 'empty' : quote([{ name }])}`);
  if (test) parts.unshift(describeCondition(test, nameOf));
  return parts.join(', or ') || 'none is empty';
}

class EmptySlotScorer {
  readonly dots: readonly Slot[];
  readonly named: readonly Slot[];
  /** A sample of the slots that no live entry would be called as. */
  readonly unused: readonly Slot[];
  /** Slots with no name that lie before a named one, and so were once in use. */
  private readonly cleared: readonly Slot[];
  /** The directories that have children. */
  private readonly parents: ReadonlySet<number>;
  private readonly livenesses: ReadonlyMap<Slot, number>;

  constructor(
    private readonly tree: Tree,
    private readonly context: EmptySlotContext,
  ) {
    const homes = [...groupBy(tree.slots, ({ home }) => home).values()].slice(0, 24);
    this.dots = dotsOf(tree).slice(0, 48);
    this.named = tree.slots.filter(isNamed).slice(0, MAX_NAMED);
    this.unused = homes.flatMap((slots) =>
      slots.filter(isVacant).filter((slot, at) => at < 12 || (slot.look !== 'blank' && at < 64)),
    );
    this.cleared = homes.flatMap((slots) => {
      const last = tree.dirent.dots === 'first' ? slots.findLastIndex(isNamed) : 0;
      return slots.slice(0, Math.max(0, last)).filter(({ look }) => look === 'blank');
    });
    this.parents = new Set(
      this.named
        .filter(({ target }) => tree.volume.has(target) && tree.isUsed?.(target) !== false)
        .map(({ home }) => home),
    );
    this.livenesses = new Map(this.named.map((slot) => [slot, this.weigh(slot)]));
  }

  /** Points for a named slot's being live, from all but the test in question. */
  liveness(slot: Slot): number {
    return this.livenesses.get(slot) ?? 0;
  }

  private weigh(slot: Slot): number {
    const { tree, context } = this;
    const isDirectory = context.directoryMark !== undefined && holds(slot, context.directoryMark);
    const fit = context.fits.get(slot);
    const lacksBlocks =
      fit?.isWhole === false &&
      (fit.allocation.extents.length === 0 || !tree.volume.isWritten(slot.target));
    if (isDirectory ? !leadsToChild(tree, slot) : lacksBlocks) return -3;
    if (!tree.volume.has(slot.target)) return slot.target > 0 ? -1 : 1.5;
    const marked = tree.isUsed === undefined ? 0.5 : tree.isUsed(slot.target) ? 1 : -3;
    // Only an empty directory can be removed.
    const isParent = isDirectory && this.parents.has(slot.target);
    return 1.5 + marked + (isParent ? 3 : 0) - (fit?.isOverlaid ? 2 : 0);
  }

  /** The tests that no "." passes, on a value that some other slot holds. */
  tests(): Condition[] {
    const { dirent } = this.tree;
    const rows = [...this.unused.slice(0, 40), ...this.named.slice(0, 40)];
    const allowed = Math.floor(this.dots.length / 4);
    const { directoryMark, taken, size } = this.context;
    const apartFromMark = taken.filter((column) => column !== directoryMark?.column);
    const others = freeColumns(dirent, [4, 2, 1], apartFromMark)
      .filter((column) => !isInTime(this.tree, column))
      .filter((column) => !directoryMark || fitTogether(dirent, [column, directoryMark.column]));
    return [...others, dirent.location, size]
      .flatMap((column) => this.testsOn(column, rows))
      .filter((test) => passing(this.dots, test) <= allowed);
  }

  private testsOn(column: Column, rows: readonly Slot[]): Condition[] {
    const [live = 0] = byFrequency(valuesIn(this.dots, column));
    const seen = byFrequency(valuesIn(rows, column).filter((value) => value !== live));
    const marksBelow = (limit: number): Condition[] =>
      seen
        .filter((value) => value < limit)
        .slice(0, 3)
        .map((equals) => ({ column, equals }));
    if (seen.length === 0) return [];
    if (column === this.context.size) return marksBelow(0);
    if (column === this.tree.dirent.location) return marksBelow(1);
    return [
      ...marksBelow(256),
      ...(live < 256 ? [{ column, equals: live, negated: true }] : []),
      ...flagBitsOf(column)
        .filter((mask) => seen.slice(0, 3).some((value) => (value ^ live) & mask))
        .map((mask) => ({ column, mask, equals: 0, negated: (live & mask) === 0 })),
    ];
  }

  /** No live entry has an empty name, whatever else marks a slot. */
  completed(rule: EmptySlotRule): EmptySlotRule {
    const isWanting = this.tree.slots.some((slot) => slot.look === 'blank' && !isEmpty(slot, rule));
    const isBare = !rule.test && rule.names.length === 0 && this.unused.length > 0;
    return isWanting || isBare ? { ...rule, names: [...rule.names, ''] } : rule;
  }

  points(rule: EmptySlotRule): number {
    const missed = this.unused.filter((slot) => !isEmpty(slot, rule));
    const left = missed.filter(({ look }) => look !== 'blank');
    // A slot that keeps its filler name and yet has blocks may be a true ghost.
    const ghosts = sum(left, ({ look, target }) =>
      look === 'filler' && this.tree.volume.has(target) ? 0.15 : 1,
    );
    const { test, names } = rule;
    if (!test) return -4 * damped(ghosts) - names.length;
    const deleted = this.named.filter((slot) => holds(slot, test));
    const kept = this.named.filter((slot) => !holds(slot, test));
    const blanks = countOf(this.unused, ({ look }) => look === 'blank');
    const coverage = blanks === 0 ? 1 : 1 - (missed.length - left.length) / blanks;
    const isFlag = this.isFlag(test, kept, deleted) && !this.isNextSlots(test.column);
    const isLocation = test.column === this.tree.dirent.location;
    // A program that keeps the names of some deleted entries seldom clears those of others.
    const clears = deleted.length > 0 && this.cleared.length > 0;
    const isIdle =
      missed.length === this.unused.length && !deleted.some((slot) => this.liveness(slot) < 0);
    const prior =
      test.column.prior / 2 +
      nameBonus(test.column, LIKELY_NAME) -
      (test.mask ? 1 : 0) -
      (test.negated ? 0.25 : 0);
    return (
      prior +
      (isFlag ? 1 + (coverage > 0.9 ? 5 : 3) * damped(deleted.length) : isLocation ? -1 : -5) -
      4 * damped(ghosts) -
      (coverage > 0.9 ? 0 : 2) -
      (clears ? 2 : 0) -
      (isIdle ? 2 : 0) -
      (this.cleared.some((slot) => !holds(slot, test)) ? 3 : 0) -
      3 * passing(this.dots, test) -
      sum(deleted, (slot) => this.liveness(slot))
    );
  }

  /** Whether a field does nothing but mark slots: live entries of one kind all agree in it. */
  private isFlag(test: Condition, kept: readonly Slot[], deleted: readonly Slot[]): boolean {
    const { column, mask, equals, negated } = test;
    const { directoryMark, size } = this.context;
    if (column === size) return equals < 0;
    if (column === this.tree.dirent.location) return equals < -1;
    const isFile = (slot: Slot): boolean => !(directoryMark && holds(slot, directoryMark));
    // A count of blocks or extents is 1 in most entries too, and 0 in an empty file.
    const isHollow = (slot: Slot): boolean =>
      isFile(slot) && slot.target <= 0 && read(slot, size) === 0;
    const isCount = deleted.every((slot) => isHollow(slot) && read(slot, column) === 0);
    const isUnlikely = !mask && !nameBonus(column, LIKELY_NAME);
    if (deleted.length === 1 && isCount && !kept.some(isHollow) && isUnlikely) return false;
    // With no live file, any field that is set in directories would pass for a flag.
    if (!kept.some(isFile) && deleted.some((slot) => isFile(slot) && this.liveness(slot) > -1.5))
      return false;
    const live = [
      ...this.dots.filter((slot) => !holds(slot, test)),
      ...kept.filter((slot) => this.liveness(slot) >= 0),
    ];
    const dead = deleted.filter((slot) => this.liveness(slot) > -3 || !negated);
    const liveValues = unique(valuesIn(live, column));
    const deadValues = unique(valuesIn(dead, column));
    const [value = 0] = liveValues;
    if (deadValues.length > 2) return false;
    if (directoryMark && overlaps(directoryMark.column, column))
      return liveValues.length <= (mask ? 4 : 2);
    if (liveValues.length > 1 || this.isPartOfMore(column, live)) return false;
    return mask
      ? deadValues.every((dead) => (dead ^ value) === mask)
      : [isSmall, isCharacter].some((isMark) => [value, ...deadValues].every(isMark));
  }

  /** Whether only this field calls for a header. Then it is the next slot's, before its name. */
  private isNextSlots(column: Column): boolean {
    const { dirent } = this.tree;
    const { taken } = this.context;
    return headerSize(dirent, taken) === 0 && headerSize(dirent, [...taken, column]) > 0;
  }

  /** Whether a byte is but a piece of a text or of a larger number, such as the 1 in 0o755. */
  private isPartOfMore(column: Column, live: readonly Slot[]): boolean {
    if (column.name !== undefined) return column.name.endsWith(']');
    const [before, after] = [columnAt(column.at - 1, 1), columnAt(column.at + column.size, 1)];
    const isOther = (neighbour: Column): boolean =>
      this.context.taken.some((each) => overlaps(each, neighbour));
    const isText = (neighbour: Column): boolean =>
      !isOther(neighbour) &&
      live.every((slot) => isLetter(read(slot, column) & 0xff) && isLetter(read(slot, neighbour)));
    if (isText(before) || isText(after)) return true;
    const isOdd = (this.tree.dirent.firstName + column.at) % 2 === 1;
    const large = valuesIn(live, before).filter((value) => !isSmall(value) && !isCharacter(value));
    return isOdd && !isOther(before) && large.length * 4 > live.length * 3;
  }
}

const isSmall = (value: number): boolean => Math.abs(value) <= 3;
/** A letter, '0' or '1'. */
const isCharacter = (value: number): boolean => isLetter(value) || value === 0x30 || value === 0x31;
