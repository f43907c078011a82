import { plural } from '@fs/core/base';
import { type Column, distinct, hint, read } from '../base/column.js';
import { type Decision, type Namer, rank, rivalry } from '../base/rank.js';
import { blocksIn } from '../base/runs.js';
import { countOf, range, sum, unique } from '../base/tally.js';
import type { Directory, Slot } from './directories.js';
import { freeColumns } from './frame.js';
import { type Scene, filesAmong, leadsToChild } from './scene.js';

/** How long a directory is. */
export type Length =
  | { readonly is: 'field'; readonly column: Column; readonly unit: 'bytes' | 'blocks' | 'entries' }
  | { readonly is: 'fixed'; readonly blocks: number }
  | { readonly is: 'chain' };

const SUITS = /size|len|count|num|bytes|blocks|entries/i;
const UNIT_PRIOR = { bytes: 0, blocks: -1, entries: -2 };

/** Measures directories under one idea of their length. */
export class Ruler {
  constructor(
    private readonly scene: Pick<Scene, 'frame' | 'all'>,
    readonly length: Length,
    /** The bytes before the first entry. */
    private readonly header: number,
  ) {}

  bytesOf(directory: Directory): number {
    const { length, scene } = this;
    const { size } = scene.all.payload;
    if (length.is !== 'field')
      return (length.is === 'fixed' ? length.blocks : blocksIn(directory.room)) * size;
    const value = directory.self ? read(directory.self, length.column) : 0;
    if (length.unit === 'entries') return this.header + value * scene.frame.recordSize;
    return length.unit === 'blocks' ? value * size : value;
  }

  blocksOf(directory: Directory): number {
    return Math.ceil(this.bytesOf(directory) / this.scene.all.payload.size);
  }

  slotCountOf(directory: Directory): number {
    return Math.max(
      0,
      Math.floor((this.bytesOf(directory) - this.header) / this.scene.frame.recordSize),
    );
  }

  slotsOf(directory: Directory): Slot[] {
    return directory.slots.slice(0, this.slotCountOf(directory));
  }
}

/** What the other questions have settled so far. */
export interface Clues {
  readonly header: number;
  /** The blocks at which something other than a directory starts. */
  readonly others: ReadonlySet<number>;
  /** The field that holds a file's size. */
  readonly size: Column | undefined;
  /** The blocks that a directory owns, where that does not follow from its length. */
  listed(directory: Directory): number | undefined;
}

export function chooseLength(scene: Scene, clues: Clues): Decision<Length> {
  const { header } = clues;
  const judge = new Judge(scene, clues);
  const rulers = hypotheses(scene, judge).map((length) => new Ruler(scene, length, header));
  const scored = rulers.map((ruler) => ({ value: ruler, points: judge.points(ruler) }));
  const outcome = (ruler: Ruler): string =>
    judge.directories
      .map((each) => [
        each.isChained || ruler.blocksOf(each),
        countOf(ruler.slotsOf(each), judge.isSound),
      ])
      .join();
  const fallback = new Ruler(scene, { is: 'fixed', blocks: 1 }, header);
  const ranking = rank(scored, outcome) ?? { value: fallback, points: 0, rival: undefined };
  const ruler = ranking.value;
  const { directories } = judge;
  const tight = countOf(directories, (each) => judge.endsWell(each, ruler.blocksOf(each)));
  const lengths = unique(directories.map((each) => ruler.slotCountOf(each)))
    .slice(0, 4)
    .join(' or ');
  return {
    value: ruler.length,
    explain: (nameOf) => ({
      answer: describe(ruler.length, nameOf),
      evidence: `that makes ${lengths} slots, and ${tight} of ${plural(directories.length, 'directory', 'directories')} then end where something else starts`,
      doubt:
        rivalry(ranking, ({ length }) => describe(length, nameOf)) ??
        (ranking.points < 1 ? 'little speaks for it' : undefined),
    }),
  };
}

function describe(length: Length, nameOf: Namer): string {
  if (length.is === 'chain') return 'as long as its chain';
  if (length.is === 'fixed') return `always ${plural(length.blocks, 'block')}`;
  return `${nameOf(length.column)} of ".", in ${length.unit}`;
}

function hypotheses(scene: Scene, judge: Judge): Length[] {
  const { frame, name } = scene;
  const selves = judge.directories.flatMap(({ self }) => self ?? []);
  const columns = freeColumns(frame, [4, 2], [name, frame.location]).filter((column) =>
    selves.some((self) => read(self, column) > 0 && read(self, column) < 2 ** 24),
  );
  const fields = distinct(columns, [...selves, ...scene.entries.slice(0, 24)], SUITS).flatMap(
    (column) =>
      (['bytes', 'blocks', 'entries'] as const).map((unit) => ({
        is: 'field' as const,
        column,
        unit,
      })),
  );
  if (judge.directories.some(({ isChained }) => isChained)) return [...fields, { is: 'chain' }];
  const sizes = judge.directories.flatMap((directory) => judge.naturalEnds(directory));
  return [...fields, ...unique(sizes).map((blocks) => ({ is: 'fixed' as const, blocks }))];
}

class Judge {
  readonly directories: readonly Directory[];

  constructor(
    private readonly scene: Scene,
    private readonly clues: Clues,
  ) {
    this.directories = scene.directories.slice(0, 24);
  }

  /** Whether a slot looks like a live child, so that a length which leaves it out is too short. */
  readonly isSound = (slot: Slot): boolean => {
    const { grid, isUsed } = this.scene;
    if (
      slot.look !== 'named' ||
      !grid.has(slot.target) ||
      (slot.target <= slot.home && !grid.isWritten(slot.target))
    )
      return false;
    return isUsed
      ? isUsed(slot.target)
      : leadsToChild(this.scene, slot) || grid.isWritten(slot.target);
  };

  /** The lengths at which a directory meets a neighbour, blank blocks or free space. */
  naturalEnds({ start, room }: Directory): number[] {
    const { grid, isUsed } = this.scene;
    const lengths = range(1, Math.min(blocksIn(room), 1024) + 1);
    const tests = [
      (block: number) => this.isStart(block),
      (block: number) => !grid.isWritten(block),
      (block: number) => isUsed?.(block) === false,
    ];
    return tests.flatMap((test) => lengths.find((length) => test(start + length)) ?? []);
  }

  endsWell({ start, room, isChained }: Directory, blocks: number): boolean {
    if (isChained) return blocks === blocksIn(room);
    const { isUsed } = this.scene;
    const end = start + blocks;
    return this.isStart(end) || (isUsed !== undefined && isUsed(end - 1) && !isUsed(end));
  }

  points(ruler: Ruler): number {
    const each = sum(this.directories, (directory) => this.pointsOf(ruler, directory));
    const { length } = ruler;
    if (length.is !== 'field') return each - 1.5;
    // A flag reads as one block too.
    const isOne = this.directories.every(({ self }) => self && read(self, length.column) === 1);
    const prior =
      UNIT_PRIOR[length.unit] -
      2 * Number(isOne) +
      length.column.prior +
      hint(length.column, SUITS);
    const hasFiles = filesAmong(this.scene, this.scene.entries).length > 0;
    const isFileSize = hasFiles && length.column.at === this.clues.size?.at;
    return (
      each +
      prior +
      (length.unit === 'bytes'
        ? this.roundness(ruler) + this.inOthers(length.column) + 3 * Number(isFileSize)
        : 0)
    );
  }

  /** Leftovers can be alike in every ".", but a real size is sane in the other entries too. */
  private inOthers(column: Column): number {
    const { grid, entries } = this.scene;
    const rows = entries
      .filter(({ target }) => grid.has(target) && grid.isWritten(target))
      .slice(0, 24);
    const values = rows.map((row) => read(row, column));
    const wild = countOf(values, (value) => value < -1 || value > grid.count * grid.size);
    // Read one byte too early, any small number looks like a whole number of blocks.
    const isShifted = unique(values).length > 1 && values.every((value) => value % 256 === 0);
    return (
      Math.min(2, unique(values).length / 2) -
      (isShifted ? 4 : 0) -
      (6 * wild) / Math.max(1, rows.length)
    );
  }

  /** A size in bytes is unlikely to be a whole number of entries or blocks by chance. */
  private roundness(ruler: Ruler): number {
    const { frame, grid } = this.scene;
    const isRound = (bytes: number): boolean =>
      bytes >= 2 * frame.recordSize && (bytes % frame.recordSize === 0 || bytes % grid.size === 0);
    const round = this.directories.filter((each) => isRound(ruler.bytesOf(each)));
    const isExact = round.some((each) => ruler.bytesOf(each) % frame.recordSize === 0);
    // Where it covers unused slots, it is the capacity and not a count of the live entries.
    const isCapacity = round.some((each) =>
      ruler
        .slotsOf(each)
        .slice(-2)
        .every(({ look }) => look !== 'named' && look !== 'dot'),
    );
    return (3 * round.length) / this.directories.length + (isCapacity ? (isExact ? 3 : 1.5) : 0);
  }

  private pointsOf(ruler: Ruler, directory: Directory): number {
    const { start, room, slots, isChained } = directory;
    const blocks = ruler.blocksOf(directory);
    const count = ruler.slotCountOf(directory);
    if (count < 2) return directory === this.directories[0] ? -20 : -6;
    if (blocks > (isChained ? 2 : 1) * blocksIn(room) + Number(isChained)) return -6;
    const names = new Set(slots.slice(0, count).map(({ name }) => name));
    const beyond = countOf(
      slots.slice(count, count + 64),
      (slot) => !names.has(slot.name) && this.isSound(slot),
    );
    // A list with no gaps may have stale entries after it. One with a gap was cut short.
    const hasGap = slots
      .slice(2, count)
      .some((slot) => !this.isSound(slot) && (slot.look !== 'named' || slot.target !== 0));
    const lost = beyond * (hasGap ? 2.5 : 1);
    const named = slots.slice(0, count).filter(({ look }) => look === 'named');
    const repeats =
      named.length - unique(named.map(({ name, target }) => `${name} ${target}`)).length;
    const faults = 4 * lost + 2 * Math.min(repeats, 2);
    const owned = isChained ? blocksIn(room) : this.clues.listed(directory);
    if (owned) return (blocks > owned ? -2 : Number(blocks === owned)) - faults;
    const { grid, isUsed } = this.scene;
    const inside = range(start + 1, start + Math.min(blocks, 1024));
    const trespasses = inside.some(
      (block) => this.clues.others.has(block) || isUsed?.(block) === false,
    );
    const leavesSome = isUsed ? isUsed(start + blocks) : grid.isWritten(start + blocks);
    const ending = this.endsWell(directory, blocks) ? 3 : leavesSome ? -3 : 0;
    return ending - (trespasses ? 5 : 0) - faults;
  }

  private isStart(block: number): boolean {
    return this.scene.frame.starts.has(block) || this.clues.others.has(block);
  }
}
