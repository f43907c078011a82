import type { Extent } from '@fs/core/base';
import type { AnyRecord } from '@fs/core/parts';
import { type Column, type Condition, holds, read } from './base/column.js';
import { blocksIn, countOf, listBlocks, range, take, unique } from './base/lists.js';
import type { Decision } from './base/rank.js';
import {
  type FatShape,
  type Links,
  findDirectoryLink,
  findFat,
  tableStarts,
} from './blocks/chains.js';
import { allocationOf, columnsUsedBy, tellsLength, trimmed } from './blocks/mapping.js';
import { type Storage, StorageScorer, chooseStorage, mapsDirectory } from './blocks/storage.js';
import { type FreeMap, chooseFreeMap, mapStartOf } from './space/free-map.js';
import { BlockUsage } from './space/usage.js';
import { Vcb } from './space/vcb.js';
import { type Directory, DirectoryReader, type Slot, isNamed } from './tree/directories.js';
import {
  type DirectoryLength,
  DirectorySizer,
  chooseLength,
  lengthColumns,
} from './tree/directory-length.js';
import { chooseDirectoryMark } from './tree/directory-mark.js';
import { type Dirent, headerSize } from './tree/dirent.js';
import { type EmptySlotRule, chooseEmptySlot, isEmpty } from './tree/empty-slot.js';
import { type Tree, filesAmong, firstTree, walkTree } from './tree/tree.js';

interface Marks {
  readonly directoryMark: Decision<Condition | undefined>;
  readonly empty: Decision<EmptySlotRule>;
}

/** The answers that make the tree. */
interface TreeAnswers extends Marks {
  readonly tree: Tree;
  /** The bytes before a directory's first entry. */
  readonly header: number;
  readonly length: Decision<DirectoryLength>;
  readonly sizer: DirectorySizer;
  readonly storage: Decision<Storage>;
}

interface Space {
  readonly usage: BlockUsage;
  readonly free: Decision<FreeMap | undefined>;
}

export interface Solution extends TreeAnswers, Space {
  readonly vcb: Vcb;
  readonly fat: Links<FatShape> | undefined;
  /** Whether directories map their blocks as files do. */
  readonly isUniform: boolean;
}

const MAX_ROUNDS = 4;

/** The answers depend on one another, so each round asks again in the light of the last. */
export function solve(dirent: Dirent, records: readonly AnyRecord[]): Solution | undefined {
  const solver = new Solver(dirent, records);
  let last = solver.round(undefined);
  for (let round = 1; last && round < MAX_ROUNDS; round++) {
    const next = solver.round(last) ?? last;
    if (summary(next) === summary(last)) return next;
    last = next;
  }
  return last;
}

function summary({ length, storage, directoryMark, empty, free }: Solution): string {
  const nameOf = ({ at, size }: Column): string => `${at}+${size}`;
  const decisions = [length, storage, directoryMark, empty, free];
  return decisions.map((each) => each.explain(nameOf).answer).join();
}

export function flagsOf({ directoryMark, empty }: Marks): Column[] {
  return [directoryMark.value, empty.value.test].flatMap((test) => test?.column ?? []);
}

class Solver {
  private readonly vcb: Vcb;
  private readonly inVcb: readonly number[];
  private readonly fat: Links<FatShape> | undefined;
  private readonly reader: DirectoryReader;
  private readonly root: Directory | undefined;

  constructor(
    private readonly dirent: Dirent,
    records: readonly AnyRecord[],
  ) {
    const { volume, starts } = dirent;
    const first = Math.min(...starts);
    this.vcb = new Vcb(volume, records, [first]);
    this.inVcb = unique(this.vcb.columns.map((column) => this.vcb.read(column)));
    const plain = new DirectoryReader(dirent, undefined);
    const early = [...starts].slice(0, 12);
    const entries = early.flatMap((start) => plain.at(start)?.slots.slice(0, 24) ?? []);
    const targets = entries.filter(isNamed).map(({ target }) => target);
    const files = targets.filter((block) => block > first && volume.holdsData(block));
    const heads = unique([...early, ...files]);
    this.fat = findFat(dirent, heads, tableStarts(volume, this.inVcb));
    const links = this.fat ?? findDirectoryLink(dirent);
    this.reader = links ? new DirectoryReader(dirent, links) : plain;
    this.root = this.reader.findRoot(this.inVcb);
  }

  round(last: Solution | undefined): Solution | undefined {
    const { root, vcb, fat } = this;
    const answers = root && this.readTree(root, last);
    if (!answers) return undefined;
    const { tree, storage, sizer } = answers;
    const { mapping } = storage.value;
    const alike = countOf(tree.directories, (each) => mapsDirectory(mapping, sizer, each));
    const isUniform = alike * 2 > tree.directories.length;
    const links = mapping.kind === 'chain' ? mapping.links : fat;
    const usage = usageOf(answers, isUniform);
    const space = this.freeSpace(usage, links, root.start, sizer.blocksOf(root));
    return { ...answers, ...space, vcb, fat, isUniform };
  }

  private readTree(root: Directory, last: Solution | undefined): TreeAnswers | undefined {
    const { dirent, reader, fat } = this;
    const lastTree = last?.tree ?? firstTree(reader, root);
    const isUsed = trustedMap(lastTree, last ?? this.firstFreeSpace(lastTree, root));
    const before = { ...lastTree, isUsed };
    const lastHeader = last?.header ?? headerSize(dirent, [before.name, dirent.location]);
    const length = chooseLength(before, {
      header: lastHeader,
      others: otherStarts(before, last),
      size: last?.storage.value.size,
      listed: (directory) => last && listedBlocks(last, directory),
    });
    const sizer = new DirectorySizer(before, length.value, lastHeader);
    const slotsOf = (directory: Directory): Slot[] => sizer.slotsOf(directory);

    // Content is the firmest evidence, so sizes and mappings are settled before any flag.
    const rough = { ...walkTree(reader, root, { slotsOf, isChild: isNamed }), isUsed };
    const examples = examplesOf(rough, last?.empty.value);
    const files = filesAmong(rough, examples);
    const reserved = reservedBlocks(before, sizer);
    const flags = last ? flagsOf(last) : [];
    const storage = chooseStorage(rough, { files, sizer, fat, reserved, flags });
    if (!storage) return undefined;

    const { size, mapping } = storage.value;
    const lengthField = lengthColumns(length.value);
    const mapped = columnsUsedBy(trimmed(mapping, examples));
    const known = [rough.name, dirent.location, size, ...lengthField, ...mapped];
    const marks = chooseMarks(rough, examples, storage.value, known, lengthField, reserved);
    const tree = walkTree(reader, root, {
      slotsOf,
      isChild: (slot) => slot.look !== 'dot' && !isEmpty(slot, marks.empty.value),
      isDirectory: (slot) => isDirectory(dirent, marks.directoryMark.value, slot),
    });
    const header = headerSize(dirent, [...known, ...flagsOf(marks)]);
    const answers = { tree: { ...tree, isUsed }, header, length, storage, ...marks };
    return { ...answers, sizer: new DirectorySizer(tree, length.value, header) };
  }

  /** The free map, judged by no more than the first block of each directory and file. */
  private firstFreeSpace(tree: Tree, { start: root }: Directory): Space {
    const targets = examplesOf(tree).map(({ target }) => target);
    const heads = [root, ...targets.filter((block) => block > root)];
    const owned = heads.map((start) => [{ start, count: 1 }]);
    return this.freeSpace(new BlockUsage(tree.volume, owned), this.fat, root, 1);
  }

  private freeSpace(usage: BlockUsage, links: Links | undefined, root: number, rootBlocks: number) {
    const { vcb, fat, inVcb } = this;
    const { volume } = usage;
    // A free map may also follow the root or the FAT.
    const afterFat = fat ? [volume.blocksFor(fat.itemOf(volume.count))] : [];
    const afterRoot = root < 3 ? range(root, root + 8) : [];
    const places = tableStarts(volume, [...inVcb, ...afterFat, root + rootBlocks, ...afterRoot]);
    return { usage, free: chooseFreeMap(usage, { vcb, fat, links, places }) };
  }
}

/** Settles the tests for a directory and for an empty slot, among the fields that are left. */
function chooseMarks(
  tree: Tree,
  examples: readonly Slot[],
  storage: Storage,
  known: readonly Column[],
  lengthField: readonly Column[],
  reserved: ReadonlySet<number>,
): Marks {
  const { dirent } = tree;
  const fitsOf = (files: readonly Slot[]) =>
    new StorageScorer(tree, files.slice(0, 300), reserved).fits(storage);

  // Leftovers in an unused slot can pass for a file, but seldom for a sound one.
  const fits = fitsOf(filesAmong(tree, examples));
  const hasSound = fits.some(({ endsExactly }) => endsExactly);
  const unsound = new Set(
    fits
      .filter((fit) => hasSound && !fit.endsExactly && (!fit.isWhole || fit.isOverlaid))
      .map(({ file }) => file),
  );
  const directoryMark = chooseDirectoryMark(
    { ...tree, entries: examples.filter((slot) => !unsound.has(slot)) },
    known,
    lengthField.filter((column) => column.at !== storage.size.at),
  );
  const files = tree.entries.filter((slot) => !isDirectory(dirent, directoryMark.value, slot));
  const empty = chooseEmptySlot(tree, {
    directoryMark: directoryMark.value,
    size: storage.size,
    taken: [...known, ...(directoryMark.value ? [directoryMark.value.column] : [])],
    fits: new Map(fitsOf(files).map((fit) => [fit.file, fit])),
  });
  return { directoryMark, empty };
}

function isDirectory({ starts }: Dirent, test: Condition | undefined, slot: Slot): boolean {
  return test ? holds(slot, test) : starts.has(slot.target);
}

/** How many blocks a directory's "." lists, where it counts them apart from its size. */
function listedBlocks({ isUniform, storage }: Solution, { self }: Directory): number | undefined {
  const { mapping } = storage.value;
  const isCounted = mapping.kind !== 'chain' && tellsLength(mapping);
  return self && isUniform && isCounted ? blocksIn(allocationOf(mapping, self).extents) : undefined;
}

/** The blocks at which files and tables are believed to start. */
function otherStarts({ entries, volume }: Tree, last: Solution | undefined): Set<number> {
  const mapping = last?.storage.value.mapping;
  const named = entries.filter(
    (slot) => isNamed(slot) && (last !== undefined || volume.isWritten(slot.target)),
  );
  const tables = named.map((slot) => mapping && allocationOf(mapping, slot, 1).table);
  const map = volume.clusters ? undefined : mapStartOf(last?.free.value);
  const blocks = [...named.map(({ target }) => target), ...tables, map];
  return new Set(
    blocks.flatMap((block) => (block !== undefined && volume.has(block) ? block : [])),
  );
}

/** The blocks that no file should have: those of directories, and all before the first. */
function reservedBlocks({ directories, volume, dirent }: Tree, sizer: DirectorySizer): Set<number> {
  const owned = directories.flatMap((each) =>
    listBlocks(each.room, Math.min(256, Math.max(1, sizer.blocksOf(each)))),
  );
  const tables = range(volume.first, Math.min(...dirent.starts, 4096));
  return new Set([...tables, ...owned]);
}

function usageOf(answers: TreeAnswers, isUniform: boolean): BlockUsage {
  const { tree, storage, directoryMark, sizer } = answers;
  const { size, mapping } = storage.value;
  const ownedBy = (slot: Slot, bytes: number): readonly Extent[] => {
    const { extents, table } = allocationOf(mapping, slot, bytes);
    return table === undefined ? extents : [...extents, { start: table, count: 1 }];
  };
  const directories = tree.directories.map((directory) => {
    const { self, isChained, room } = directory;
    if (isChained) return room;
    return self && isUniform && mapsDirectory(mapping, sizer, directory)
      ? ownedBy(self, sizer.bytesOf(directory))
      : take(room, Math.max(1, sizer.blocksOf(directory)));
  });
  const files = tree.entries
    .filter((slot) => isNamed(slot) && !isDirectory(tree.dirent, directoryMark.value, slot))
    .map((file) => ownedBy(file, Math.max(0, read(file, size))));
  return new BlockUsage(tree.volume, [...directories, ...files]);
}

/** The free map of the last round, if it agrees with enough of the tree to count as evidence. */
function trustedMap(tree: Tree, { usage, free }: Space): Tree['isUsed'] {
  const map = free.value;
  if (!map) return undefined;
  const isUsed = (block: number): boolean => map.isUsed(block) !== false;
  const targets = tree.entries
    .map(({ target }) => target)
    .filter((block) => usage.owners.has(block));
  return isUsed(usage.first) && countOf(targets, isUsed) * 2 >= targets.length ? isUsed : undefined;
}

/** The entries to learn from: those that lead to something, and are not known to be deleted. */
function examplesOf({ entries, volume, dirent, isUsed }: Tree, empty?: EmptySlotRule): Slot[] {
  const placed = entries.filter(({ target }) => volume.has(target));
  const sound = placed.filter(
    ({ target }) => volume.isWritten(target) || volume.isWritten(target + 1) || isUsed?.(target),
  );
  const live = sound.filter((slot) => !(empty && isEmpty(slot, empty)));
  const hasFile = (slots: readonly Slot[]): boolean => filesAmong({ dirent }, slots).length > 0;
  return [live, sound].find(hasFile) ?? (placed.length < 2 * sound.length + 8 ? placed : sound);
}
