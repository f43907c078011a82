import { plural } from '@fs/core/base';
import {
  type Column,
  type Condition,
  flagBitsOf,
  hint,
  holds,
  isLetter,
  overlaps,
  read,
} from '../base/column.js';
import { type Decision, type Namer, rank, rivalry } from '../base/rank.js';
import { byFrequency, countOf, damped, groupBy, sum, unique } from '../base/tally.js';
import type { Fit } from '../blocks/fit.js';
import { describeCondition, quote } from '../output/wording.js';
import type { Slot } from './directories.js';
import { fitTogether, freeColumns, headerSize } from './frame.js';
import { type Scene, dotsOf, isInTime, leadsToChild } from './scene.js';

/** A slot is empty if it has one of `names`, or passes `test`. */
export interface Emptiness {
  readonly names: readonly string[];
  readonly test?: Condition;
}

/** What the other questions say of a slot, were it live. */
export interface Hints {
  readonly kind: Condition | undefined;
  /** Zero there means an empty file, not an empty slot. */
  readonly size: Column;
  /** The columns that have a role. A flag has to fit in one record with them. */
  readonly taken: readonly Column[];
  /** How well each file's size and blocks agree. */
  readonly fits: ReadonlyMap<Slot, Fit>;
}

const SUITS = /use|free|valid|empty|exist|alloc|active|occup|status|state|delet|avail|taken|flag/i;
const MAX_NAMED = 1000;

export function isEmpty(slot: Slot, { names, test }: Emptiness): boolean {
  return names.includes(slot.name) || (test !== undefined && holds(slot, test));
}

/**
 * Finds the test for an empty slot. What matters is the slots that have a name and are empty all
 * the same, since many teams leave the name of a deleted entry in place.
 */
export function chooseEmptiness(scene: Scene, hints: Hints): Decision<Emptiness> {
  const judge = new Judge(scene, hints);
  const fillers = byFrequency(
    judge.unused.filter(({ look }) => look === 'filler').map(({ name }) => name),
  );
  const byName = [[], ...fillers.slice(0, 1).map((name) => [name])].map((names) => ({ names }));
  const scored = [...byName, ...judge.tests().map((test) => ({ names: [], test }))].map(
    (value) => ({
      value: judge.completed(value),
      points: judge.points(value),
    }),
  );
  const liveUnder = (emptiness: Emptiness): Slot[] =>
    scene.slots.filter((slot) => slot.look !== 'dot' && !isEmpty(slot, emptiness));
  const outcome = (emptiness: Emptiness): string =>
    liveUnder(emptiness)
      .map(({ home, index }) => `${home}.${index}`)
      .join();
  const ranking = rank(scored, outcome) ?? { value: { names: [''] }, points: 0, rival: undefined };
  const { value, rival } = ranking;
  // What a removed directory still holds is no part of the tree.
  const homes = new Set([
    scene.directories[0]?.start,
    ...liveUnder(value).map(({ target }) => target),
  ]);
  const slots = scene.slots.filter(({ home }) => homes.has(home));
  const deleted = slots.filter((slot) => slot.look === 'named' && isEmpty(slot, value));
  const live = liveUnder(value).filter(({ home }) => homes.has(home));
  const twins = [...groupBy(live, ({ home, name }) => `${home}/${name}`).values()].flatMap(
    (slots) => slots.slice(1),
  );
  const odd = [
    ...twins,
    ...live.filter((slot) => slot.look !== 'named' || judge.standing(slot) < -1),
  ];
  const disputed = rival
    ? judge.named.filter((slot) => isEmpty(slot, value) !== isEmpty(slot, rival))
    : [];
  return {
    value,
    explain: (nameOf) => ({
      answer: describe(value, nameOf),
      evidence:
        `${countOf(slots, (slot) => isEmpty(slot, value))} of ${plural(slots.length, 'slot')} pass` +
        (deleted.length > 0 ? `, among them ${quote(deleted)}, taken to be deleted` : ''),
      doubt:
        rivalry(
          ranking,
          (other) =>
            describe(other, nameOf) +
            (disputed.length > 0 ? `, which differs over ${quote(disputed)}` : ''),
        ) ?? (odd.length > 0 ? `${quote(odd)} may not be live` : undefined),
    }),
  };
}

function describe({ names, test }: Emptiness, nameOf: Namer): string {
  const parts = names.map((name) =>
    name === '' ? 'the name is empty' : `the name is ${quote([{ name }])}`,
  );
  return (
    [...(test ? [describeCondition(test, nameOf)] : []), ...parts].join(', or ') || 'none is empty'
  );
}

class Judge {
  readonly dots: readonly Slot[];
  readonly named: readonly Slot[];
  /** A sample of the slots that no live entry would be called as. */
  readonly unused: readonly Slot[];
  /** Slots with no name that lie before a named one, and so were once in use. */
  private readonly cleared: readonly Slot[];
  /** The directories that have children. */
  private readonly parents: ReadonlySet<number>;
  private readonly standings: ReadonlyMap<Slot, number>;

  constructor(
    private readonly scene: Scene,
    private readonly hints: Hints,
  ) {
    const homes = [...groupBy(scene.slots, ({ home }) => home).values()].slice(0, 24);
    const isUnused = ({ look }: Slot): boolean => look !== 'dot' && look !== 'named';
    this.dots = dotsOf(scene).slice(0, 48);
    this.named = scene.slots.filter(({ look }) => look === 'named').slice(0, MAX_NAMED);
    this.unused = homes.flatMap((slots) =>
      slots.filter(isUnused).filter((slot, at) => at < 12 || (slot.look !== 'blank' && at < 64)),
    );
    this.cleared = homes.flatMap((slots) => {
      const last =
        scene.frame.dots === 'first' ? slots.findLastIndex((slot) => slot.look === 'named') : 0;
      return slots.slice(0, Math.max(0, last)).filter(({ look }) => look === 'blank');
    });
    this.parents = new Set(
      this.named
        .filter(({ target }) => scene.grid.has(target) && scene.isUsed?.(target) !== false)
        .map(({ home }) => home),
    );
    this.standings = new Map(this.named.map((slot) => [slot, this.weigh(slot)]));
  }

  /** Points for a named slot's being live, from all but the test in question. */
  standing(slot: Slot): number {
    return this.standings.get(slot) ?? 0;
  }

  private weigh(slot: Slot): number {
    const { scene, hints } = this;
    const isDirectory = hints.kind !== undefined && holds(slot, hints.kind);
    const fit = hints.fits.get(slot);
    if (
      isDirectory
        ? !leadsToChild(scene, slot)
        : fit &&
          !fit.isWhole &&
          (fit.placement.runs.length === 0 || !scene.grid.isWritten(slot.target))
    )
      return -3;
    if (!scene.grid.has(slot.target)) return slot.target > 0 ? -1 : 1.5;
    const marked = scene.isUsed === undefined ? 0.5 : scene.isUsed(slot.target) ? 1 : -3;
    // Only an empty directory can be removed.
    const isParent = isDirectory && this.parents.has(slot.target);
    return 1.5 + marked + (isParent ? 3 : 0) - (fit?.isOverlaid ? 2 : 0);
  }

  /** The tests that no "." passes, on a value that some other slot holds. */
  tests(): Condition[] {
    const { frame } = this.scene;
    const rows = [...this.unused.slice(0, 40), ...this.named.slice(0, 40)];
    const allowed = Math.floor(this.dots.length / 4);
    const { kind, taken, size } = this.hints;
    const others = freeColumns(
      frame,
      [4, 2, 1],
      taken.filter((column) => column !== kind?.column),
    ).filter(
      (column) =>
        !isInTime(this.scene, column) && (!kind || fitTogether(frame, [column, kind.column])),
    );
    return [...others, frame.location, size]
      .flatMap((column): Condition[] => {
        if ([this.dots, rows].every((slots) => slots.every((slot) => read(slot, column) === 0)))
          return [];
        const [live = 0] = byFrequency(this.dots.map((slot) => read(slot, column)));
        const seen = byFrequency(rows.map((slot) => read(slot, column))).filter(
          (value) => value !== live,
        );
        if (seen.length === 0) return [];
        const isMeasure = column === size;
        const marks = seen.filter((value) =>
          isMeasure ? value < 0 : isMarkValue(value, column === frame.location),
        );
        const equal = marks.slice(0, 3).map((equals) => ({ column, equals }));
        if (isMeasure || column === frame.location) return equal;
        return [
          ...equal,
          ...(isMarkValue(live, false) ? [{ column, equals: live, negated: true }] : []),
          ...flagBitsOf(column)
            .filter((mask) => seen.slice(0, 3).some((value) => (value ^ live) & mask))
            .map((mask) => ({ column, mask, equals: 0, negated: (live & mask) === 0 })),
        ];
      })
      .filter((test) => countOf(this.dots, (slot) => holds(slot, test)) <= allowed);
  }

  /** No live entry has an empty name, whatever else marks a slot. */
  completed(emptiness: Emptiness): Emptiness {
    const isWanting = this.scene.slots.some(
      (slot) => slot.look === 'blank' && !isEmpty(slot, emptiness),
    );
    const isBare = !emptiness.test && emptiness.names.length === 0 && this.unused.length > 0;
    return isWanting || isBare ? { ...emptiness, names: [...emptiness.names, ''] } : emptiness;
  }

  points(emptiness: Emptiness): number {
    const missed = this.unused.filter((slot) => !isEmpty(slot, emptiness));
    const left = missed.filter(({ look }) => look !== 'blank');
    // A slot that keeps its filler name and yet has blocks may be a true ghost.
    const ghosts = sum(left, ({ look, target }) =>
      look === 'filler' && this.scene.grid.has(target) ? 0.15 : 1,
    );
    const { test, names } = emptiness;
    if (!test) return -4 * damped(ghosts) - names.length;
    const deleted = this.named.filter((slot) => holds(slot, test));
    const kept = this.named.filter((slot) => !holds(slot, test));
    const blanks = countOf(this.unused, ({ look }) => look === 'blank');
    const coverage = blanks === 0 ? 1 : 1 - (missed.length - left.length) / blanks;
    const isFlag = this.isFlag(test, kept, deleted) && !this.isNextSlots(test.column);
    const isLocation = test.column === this.scene.frame.location;
    // A program that keeps the names of some deleted entries seldom clears those of others.
    const clears = deleted.length > 0 && this.cleared.length > 0;
    const prior =
      test.column.prior / 2 +
      hint(test.column, SUITS) -
      (test.mask ? 1 : 0) -
      (test.negated ? 0.25 : 0);
    return (
      prior +
      (isFlag ? 1 + (coverage > 0.9 ? 5 : 3) * damped(deleted.length) : isLocation ? -1 : -5) -
      4 * damped(ghosts) -
      (coverage > 0.9 ? 0 : 2) -
      (clears ? 2 : 0) -
      (missed.length === this.unused.length && !deleted.some((slot) => this.standing(slot) < 0)
        ? 2
        : 0) -
      (this.cleared.some((slot) => !holds(slot, test)) ? 3 : 0) -
      3 * countOf(this.dots, (slot) => holds(slot, test)) -
      sum(deleted, (slot) => this.standing(slot))
    );
  }

  /** Whether a field does nothing but mark slots: live entries of one kind all agree in it. */
  private isFlag(test: Condition, kept: readonly Slot[], deleted: readonly Slot[]): boolean {
    const { column, mask, equals, negated } = test;
    const { kind, size } = this.hints;
    if (column === size) return equals < 0;
    if (column === this.scene.frame.location) return equals < -1;
    const isFile = (slot: Slot): boolean => !(kind && holds(slot, kind));
    // A count of blocks or runs is 1 in most entries too, and 0 in an empty file.
    const isHollow = (slot: Slot): boolean =>
      isFile(slot) && slot.target <= 0 && read(slot, size) === 0;
    const isCount = deleted.every((slot) => isHollow(slot) && read(slot, column) === 0);
    if (deleted.length === 1 && isCount && !kept.some(isHollow) && !mask && !hint(column, SUITS))
      return false;
    // With no live file, any field that is set in directories would pass for a flag.
    if (!kept.some(isFile) && deleted.some((slot) => isFile(slot) && this.standing(slot) > -1.5))
      return false;
    const valuesOf = (slots: readonly Slot[]): number[] =>
      unique(slots.map((slot) => read(slot, column)));
    const live = [
      ...this.dots.filter((slot) => !holds(slot, test)),
      ...kept.filter((slot) => this.standing(slot) >= 0),
    ];
    const [liveValues, deadValues] = [
      valuesOf(live),
      valuesOf(deleted.filter((slot) => this.standing(slot) > -3 || !negated)),
    ];
    const [value = 0] = liveValues;
    if (deadValues.length > 2) return false;
    if (kind && overlaps(kind.column, column)) return liveValues.length <= (mask ? 4 : 2);
    if (liveValues.length > 1 || this.isPartOfMore(column, live)) return false;
    return mask
      ? deadValues.every((dead) => (dead ^ value) === mask)
      : [isSmall, isCharacter].some((isMark) => [value, ...deadValues].every(isMark));
  }

  /** Whether only this field calls for a header. Then it is the next slot's, before its name. */
  private isNextSlots(column: Column): boolean {
    const { frame } = this.scene;
    const { taken } = this.hints;
    return headerSize(frame, taken) === 0 && headerSize(frame, [...taken, column]) > 0;
  }

  /** Whether a byte is but a piece of a text or of a larger number, such as the 1 in 0o755. */
  private isPartOfMore(column: Column, live: readonly Slot[]): boolean {
    if (column.name !== undefined) return column.name.endsWith(']');
    const beside = (at: number): Column => ({ at, size: 1, prior: 0 });
    const [before, after] = [beside(column.at - 1), beside(column.at + column.size)];
    const isOther = (neighbour: Column): boolean =>
      this.hints.taken.some((each) => overlaps(each, neighbour));
    const isText = (neighbour: Column): boolean =>
      !isOther(neighbour) &&
      live.every((slot) => isLetter(read(slot, column) & 0xff) && isLetter(read(slot, neighbour)));
    if (isText(before) || isText(after)) return true;
    const isOdd = (this.scene.frame.firstName + column.at) % 2 === 1;
    return (
      isOdd &&
      !isOther(before) &&
      countOf(
        live,
        (slot) => ![isSmall, isCharacter].some((isMark) => isMark(read(slot, before))),
      ) *
        4 >
        live.length * 3
    );
  }
}

const isSmall = (value: number): boolean => Math.abs(value) <= 3;
/** A letter, '0' or '1'. */
const isCharacter = (value: number): boolean => isLetter(value) || value === 0x30 || value === 0x31;

function isMarkValue(value: number, inLocation: boolean): boolean {
  return inLocation ? value <= 0 : value < 256;
}
