import { plural } from '@fs/core/base';
import { type Column, distinct, nameBonus, read, valuesIn } from '../base/column.js';
import { blocksIn, countOf, range, sum, unique } from '../base/lists.js';
import { type Decision, type Namer, decide, rank } from '../base/rank.js';
import { type Directory, type Slot, isNamed, isVacant } from './directories.js';
import { freeColumns } from './dirent.js';
import { type Tree, filesAmong, leadsToChild, selvesOf } from './tree.js';

/** How long a directory is. */
export type DirectoryLength =
  | { readonly is: 'field'; readonly column: Column; readonly unit: 'bytes' | 'blocks' | 'entries' }
  | { readonly is: 'fixed'; readonly blocks: number }
  | { readonly is: 'chain' };

const LIKELY_NAME = /size|len|count|num|bytes|blocks|entries/i;
const ONE_BLOCK: DirectoryLength = { is: 'fixed', blocks: 1 };
const UNITS = ['bytes', 'blocks', 'entries'] as const;
const UNIT_PRIOR = { bytes: 0, blocks: -1, entries: -2 };

export function lengthColumns(length: DirectoryLength): Column[] {
  return length.is === 'field' ? [length.column] : [];
}

/** Measures directories under one idea of their length. */
export class DirectorySizer {
  constructor(
    private readonly tree: Pick<Tree, 'dirent' | 'reader'>,
    readonly length: DirectoryLength,
    /** The bytes before the first entry. */
    private readonly header: number,
  ) {}

  bytesOf(directory: Directory): number {
    const { length, tree } = this;
    const { size } = tree.reader.payload;
    if (length.is !== 'field')
      return (length.is === 'fixed' ? length.blocks : blocksIn(directory.room)) * size;
    const value = directory.self ? read(directory.self, length.column) : 0;
    if (length.unit === 'entries') return this.header + value * tree.dirent.recordSize;
    return length.unit === 'blocks' ? value * size : value;
  }

  blocksOf(directory: Directory): number {
    return Math.ceil(this.bytesOf(directory) / this.tree.reader.payload.size);
  }

  slotCountOf(directory: Directory): number {
    const room = this.bytesOf(directory) - this.header;
    return Math.max(0, Math.floor(room / this.tree.dirent.recordSize));
  }

  slotsOf(directory: Directory): Slot[] {
    return directory.slots.slice(0, this.slotCountOf(directory));
  }
}

/** What the other questions have settled so far. */
interface LengthContext {
  readonly header: number;
  /** The blocks at which something other than a directory starts. */
  readonly others: ReadonlySet<number>;
  /** The field that holds a file's size. */
  readonly size: Column | undefined;
  /** The blocks that a directory owns, where that does not follow from its length. */
  listed(directory: Directory): number | undefined;
}

export function chooseLength(tree: Tree, context: LengthContext): Decision<DirectoryLength> {
  const scorer = new LengthScorer(tree, context);
  const { directories } = scorer;
  const sizerOf = (length: DirectoryLength) => new DirectorySizer(tree, length, context.header);
  const lengths = hypotheses(tree, scorer);
  const scored = lengths.map((value) => ({ value, points: scorer.points(sizerOf(value)) }));
  const outcome = (length: DirectoryLength): string => scorer.outcome(sizerOf(length));
  const ranking = rank(scored, outcome) ?? { value: ONE_BLOCK, points: 0 };
  const sizer = sizerOf(ranking.value);
  const tight = countOf(directories, (each) => scorer.endsWell(each, sizer.blocksOf(each)));
  const counts = unique(directories.map((each) => sizer.slotCountOf(each))).slice(0, 4);
  const evidence = `that makes ${counts.join(' or ')} slots, and ${tight} of ${plural(directories.length, 'directory', 'directories')} then end where something else starts`;
  const doubt = ranking.points < 1 ? 'little speaks for it' : undefined;
  return decide(ranking, describe, evidence, doubt);
}

function describe(length: DirectoryLength, nameOf: Namer): string {
  if (length.is === 'chain') return 'as long as its chain';
  if (length.is === 'fixed') return `always ${plural(length.blocks, 'block')}`;
  return `${nameOf(length.column)} of ".", in ${length.unit}`;
}

function hypotheses(tree: Tree, scorer: LengthScorer): DirectoryLength[] {
  const { dirent, name } = tree;
  const selves = selvesOf(tree, 24);
  const columns = freeColumns(dirent, [4, 2], [name, dirent.location]).filter((column) =>
    selves.some((self) => read(self, column) > 0 && read(self, column) < 2 ** 24),
  );
  const fields = distinct(columns, [...selves, ...tree.entries.slice(0, 24)], LIKELY_NAME).flatMap(
    (column) => UNITS.map((unit): DirectoryLength => ({ is: 'field', column, unit })),
  );
  if (scorer.directories.some(({ isChained }) => isChained)) return [...fields, { is: 'chain' }];
  const sizes = scorer.directories.flatMap((directory) => scorer.naturalEnds(directory));
  return [...fields, ...unique(sizes).map((blocks) => ({ is: 'fixed' as const, blocks }))];
}

class LengthScorer {
  readonly directories: readonly Directory[];

  constructor(
    private readonly tree: Tree,
    private readonly context: LengthContext,
  ) {
    this.directories = tree.directories.slice(0, 24);
  }

  /** Whether a slot looks like a live child, so that a length which leaves it out is too short. */
  private readonly isSound = (slot: Slot): boolean => {
    const { volume, isUsed } = this.tree;
    const { target, home } = slot;
    if (!isNamed(slot) || !volume.has(target)) return false;
    if (target <= home && !volume.isWritten(target)) return false;
    return isUsed ? isUsed(target) : leadsToChild(this.tree, slot) || volume.isWritten(target);
  };

  /** How a length reads the directories: the blocks and the live entries of each. */
  outcome(sizer: DirectorySizer): string {
    const blocks = this.directories.map((each) => each.isChained || sizer.blocksOf(each));
    const entries = this.directories.map((each) => countOf(sizer.slotsOf(each), this.isSound));
    return [blocks, entries].join();
  }

  /** The lengths at which a directory meets a neighbour, blank blocks or free space. */
  naturalEnds({ start, room }: Directory): number[] {
    const { volume, isUsed } = this.tree;
    const lengths = range(1, Math.min(blocksIn(room), 1024) + 1);
    const tests = [
      (block: number) => this.isStart(block),
      (block: number) => !volume.isWritten(block),
      (block: number) => isUsed?.(block) === false,
    ];
    return tests.flatMap((test) => lengths.find((length) => test(start + length)) ?? []);
  }

  endsWell({ start, room, isChained }: Directory, blocks: number): boolean {
    if (isChained) return blocks === blocksIn(room);
    const { isUsed } = this.tree;
    const end = start + blocks;
    return this.isStart(end) || (isUsed !== undefined && isUsed(end - 1) && !isUsed(end));
  }

  points(sizer: DirectorySizer): number {
    const each = sum(this.directories, (directory) => this.pointsOf(sizer, directory));
    const { length } = sizer;
    if (length.is !== 'field') return each - 1.5;
    const { column, unit } = length;
    // A flag reads as one block too.
    const isOne = this.directories.every(({ self }) => self && read(self, column) === 1);
    const prior =
      UNIT_PRIOR[unit] - 2 * Number(isOne) + column.prior + nameBonus(column, LIKELY_NAME);
    if (unit !== 'bytes') return each + prior;
    const hasFiles = filesAmong(this.tree, this.tree.entries).length > 0;
    const isFileSize = hasFiles && column.at === this.context.size?.at;
    return each + prior + (this.roundness(sizer) + this.inOthers(column) + 3 * Number(isFileSize));
  }

  /** Leftovers can be alike in every ".", but a real size is sane in the other entries too. */
  private inOthers(column: Column): number {
    const { volume, entries } = this.tree;
    const rows = entries.filter(({ target }) => volume.holdsData(target)).slice(0, 24);
    const values = valuesIn(rows, column);
    const wild = countOf(values, (value) => value < -1 || value > volume.count * volume.size);
    // Read one byte too early, any small number looks like a whole number of blocks.
    const isShifted = unique(values).length > 1 && values.every((value) => value % 256 === 0);
    const variety = Math.min(2, unique(values).length / 2);
    return variety - (isShifted ? 4 : 0) - (6 * wild) / Math.max(1, rows.length);
  }

  /** A size in bytes is unlikely to be a whole number of entries or blocks by chance. */
  private roundness(sizer: DirectorySizer): number {
    const { dirent, volume } = this.tree;
    const isRound = (bytes: number): boolean =>
      bytes >= 2 * dirent.recordSize &&
      (bytes % dirent.recordSize === 0 || bytes % volume.size === 0);
    const round = this.directories.filter((each) => isRound(sizer.bytesOf(each)));
    const isExact = round.some((each) => sizer.bytesOf(each) % dirent.recordSize === 0);
    // Where it covers unused slots, it is the capacity and not a count of the live entries.
    const isCapacity = round.some((each) => sizer.slotsOf(each).slice(-2).every(isVacant));
    return (3 * round.length) / this.directories.length + (isCapacity ? (isExact ? 3 : 1.5) : 0);
  }

  private pointsOf(sizer: DirectorySizer, directory: Directory): number {
    const { start, room, slots, isChained } = directory;
    const blocks = sizer.blocksOf(directory);
    const count = sizer.slotCountOf(directory);
    if (count < 2) return directory === this.directories[0] ? -20 : -6;
    if (blocks > (isChained ? 2 : 1) * blocksIn(room) + Number(isChained)) return -6;
    const within = slots.slice(0, count);
    const names = new Set(within.map(({ name }) => name));
    const isLost = (slot: Slot): boolean => !names.has(slot.name) && this.isSound(slot);
    const isGap = (slot: Slot): boolean => !this.isSound(slot) && !(isNamed(slot) && !slot.target);
    // A list with no gaps may have stale entries after it. One with a gap was cut short.
    const weight = within.slice(2).some(isGap) ? 2.5 : 1;
    const lost = weight * countOf(slots.slice(count, count + 64), isLost);
    const named = within.filter(isNamed).map(({ name, target }) => `${name} ${target}`);
    const faults = 4 * lost + 2 * Math.min(named.length - unique(named).length, 2);
    const owned = isChained ? blocksIn(room) : this.context.listed(directory);
    if (owned) return (blocks > owned ? -2 : Number(blocks === owned)) - faults;
    const { volume, isUsed } = this.tree;
    const isAlien = (block: number) => this.context.others.has(block) || isUsed?.(block) === false;
    const trespasses = range(start + 1, start + Math.min(blocks, 1024)).some(isAlien);
    const leavesSome = isUsed ? isUsed(start + blocks) : volume.isWritten(start + blocks);
    const ending = this.endsWell(directory, blocks) ? 3 : leavesSome ? -3 : 0;
    return ending - (trespasses ? 5 : 0) - faults;
  }

  private isStart(block: number): boolean {
    return this.tree.dirent.starts.has(block) || this.context.others.has(block);
  }
}
