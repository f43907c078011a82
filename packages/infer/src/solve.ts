import type { AnyRecord } from '@fs/core/parts';
import type { Column, Condition } from './base/column.js';
import type { Decision } from './base/rank.js';
import { countOf, range, unique } from './base/tally.js';
import { findDirectoryLink, findFat, tableStarts } from './blocks/find-links.js';
import { Fitter, type Storage } from './blocks/fit.js';
import type { Fat, Links } from './blocks/links.js';
import { columnsUsedBy, trimmed } from './blocks/mapping.js';
import { chooseStorage, mapsDirectory } from './blocks/storage.js';
import {
  isDirectory,
  listedBlocks,
  otherStarts,
  reservedBlocks,
  trusted,
  usageOf,
} from './clues.js';
import { chooseFreeMap } from './space/free.js';
import type { FreeMap } from './space/maps.js';
import { Usage } from './space/usage.js';
import { Vcb } from './space/vcb.js';
import { Directories, type Directory, type Slot } from './tree/directories.js';
import { type Emptiness, chooseEmptiness, isEmpty } from './tree/empty.js';
import { type Frame, headerSize } from './tree/frame.js';
import { chooseKind } from './tree/kind.js';
import { type Length, Ruler, chooseLength } from './tree/length.js';
import { type Scene, filesAmong, isNamed } from './tree/scene.js';
import { examplesOf, firstScene, sceneOf } from './tree/scenery.js';

/** The answers that make the tree. */
export interface Tree {
  readonly scene: Scene;
  /** The bytes before a directory's first entry. */
  readonly header: number;
  readonly length: Decision<Length>;
  readonly storage: Decision<Storage>;
  readonly kind: Decision<Condition | undefined>;
  readonly empty: Decision<Emptiness>;
}

export interface Solution extends Tree {
  readonly vcb: Vcb;
  readonly fat: Links<Fat> | undefined;
  /** Whether directories map their blocks as files do. */
  readonly isUniform: boolean;
  readonly usage: Usage;
  readonly free: Decision<FreeMap | undefined>;
}

const MAX_ROUNDS = 4;

/** The answers depend on one another, so each round asks again in the light of the last. */
export function solve(frame: Frame, records: readonly AnyRecord[]): Solution | undefined {
  const solver = new Solver(frame, records);
  let last = solver.round(undefined);
  for (let round = 1; last && round < MAX_ROUNDS; round++) {
    const next = solver.round(last) ?? last;
    if (summary(next) === summary(last)) return next;
    last = next;
  }
  return last;
}

function summary({ length, storage, kind, empty, free }: Solution): string {
  const nameOf = ({ at, size }: Column): string => `${at}+${size}`;
  return [length, storage, kind, empty, free].map((each) => each.explain(nameOf).answer).join();
}

export function flagsOf({ kind, empty }: Pick<Tree, 'kind' | 'empty'>): Column[] {
  return [kind.value, empty.value.test].flatMap((test) => test?.column ?? []);
}

class Solver {
  private readonly vcb: Vcb;
  private readonly inVcb: readonly number[];
  private readonly fat: Links<Fat> | undefined;
  private readonly all: Directories;
  private readonly root: Directory | undefined;

  constructor(
    private readonly frame: Frame,
    records: readonly AnyRecord[],
  ) {
    const { grid, starts } = frame;
    const first = Math.min(...starts);
    this.vcb = new Vcb(grid, records, [first]);
    this.inVcb = unique(this.vcb.columns.map((column) => this.vcb.read(column)));
    const plain = new Directories(frame, undefined);
    const early = [...starts].slice(0, 12);
    const entries = early.flatMap((start) => plain.at(start)?.slots.slice(0, 24) ?? []);
    const targets = entries.filter(isNamed).map(({ target }) => target);
    const heads = unique([
      ...early,
      ...targets.filter((block) => block > first && grid.has(block) && grid.isWritten(block)),
    ]);
    this.fat = findFat(frame, heads, tableStarts(grid, this.inVcb));
    const links = this.fat ?? findDirectoryLink(frame);
    this.all = links ? new Directories(frame, links) : plain;
    this.root = this.all.findRoot(this.inVcb);
  }

  round(last: Solution | undefined): Solution | undefined {
    const { root, vcb, fat } = this;
    const tree = root && this.readTree(root, last);
    if (!tree) return undefined;
    const { scene, storage } = tree;
    const { mapping } = storage.value;
    const ruler = new Ruler(scene, tree.length.value, tree.header);
    const alike = countOf(scene.directories, (each) => mapsDirectory(scene, mapping, ruler, each));
    const isUniform = alike * 2 > scene.directories.length;
    const usage = usageOf(tree, ruler, isUniform);
    const links = mapping.kind === 'chain' ? mapping.links : fat;
    const places = this.mapPlaces(root.start, ruler.blocksOf(root));
    return {
      ...tree,
      vcb,
      fat,
      isUniform,
      usage,
      free: chooseFreeMap(usage, { vcb, fat, links, places }),
    };
  }

  private readTree(root: Directory, last: Solution | undefined): Tree | undefined {
    const { frame, all, fat } = this;
    const scenery = last?.scene ?? firstScene(all, root);
    const isUsed = trusted(last ?? this.firstFreeMap(scenery, root));
    const before = { ...scenery, isUsed };
    const header = last?.header ?? headerSize(frame, [before.name, frame.location]);
    const length = chooseLength(before, {
      header,
      others: otherStarts(before, last),
      size: last?.storage.value.size,
      listed: (directory) => last && listedBlocks(last, directory),
    });
    const ruler = new Ruler(before, length.value, header);
    const slotsOf = (directory: Directory): Slot[] => ruler.slotsOf(directory);

    // Content is the firmest evidence, so sizes and mappings are settled before any flag.
    const wide = { ...sceneOf(all, root, { slotsOf, isChild: isNamed }), isUsed };
    const examples = examplesOf(wide, last?.empty.value);
    const files = filesAmong(wide, examples);
    const reserved = reservedBlocks(before, ruler);
    const storage = chooseStorage(wide, {
      files,
      ruler,
      fat,
      reserved,
      flags: last ? flagsOf(last) : [],
    });
    if (!storage) return undefined;

    const { size, mapping } = storage.value;
    const lengthField = length.value.is === 'field' ? [length.value.column] : [];
    const known = [
      wide.name,
      frame.location,
      size,
      ...lengthField,
      ...columnsUsedBy(trimmed(mapping, frame.grid, examples)),
    ];
    const marks = chooseMarks(wide, examples, storage.value, { known, lengthField, reserved });
    const scene = sceneOf(all, root, {
      slotsOf,
      isChild: (slot) => slot.look !== 'dot' && !isEmpty(slot, marks.empty.value),
      isDirectory: (slot) => isDirectory(frame, marks.kind.value, slot),
    });
    return {
      scene: { ...scene, isUsed },
      header: headerSize(frame, [...known, ...flagsOf(marks)]),
      length,
      storage,
      ...marks,
    };
  }

  /** The free map, judged by no more than the first block of each directory and file. */
  private firstFreeMap(scene: Scene, root: Directory): Pick<Solution, 'scene' | 'usage' | 'free'> {
    const { vcb, fat } = this;
    const heads = [
      root.start,
      ...examplesOf(scene, undefined)
        .map(({ target }) => target)
        .filter((block) => block > root.start),
    ];
    const usage = new Usage(
      scene.grid,
      heads.map((start) => [{ start, count: 1 }]),
    );
    return {
      scene,
      usage,
      free: chooseFreeMap(usage, { vcb, fat, links: fat, places: this.mapPlaces(root.start, 1) }),
    };
  }

  /** A free map may also follow the root or the FAT. */
  private mapPlaces(root: number, rootBlocks: number): number[] {
    const { grid } = this.frame;
    const afterFat = this.fat ? [Math.ceil(this.fat.itemOf(grid.count) / grid.blockSize)] : [];
    const afterRoot = root < 3 ? range(root, root + 8) : [];
    return tableStarts(grid, [...this.inVcb, ...afterFat, root + rootBlocks, ...afterRoot]);
  }
}

/** Settles the tests for a directory and for an empty slot, among the fields that are left. */
function chooseMarks(
  scene: Scene,
  examples: readonly Slot[],
  storage: Storage,
  {
    known,
    lengthField,
    reserved,
  }: { known: Column[]; lengthField: Column[]; reserved: ReadonlySet<number> },
): Pick<Tree, 'kind' | 'empty'> {
  const { frame } = scene;
  const fitsOf = (files: readonly Slot[]) =>
    new Fitter(scene, files.slice(0, 300), reserved).fits(storage);

  // Leftovers in an unused slot can pass for a file, but seldom for a sound one.
  const fits = fitsOf(filesAmong(scene, examples));
  const hasSound = fits.some(({ endsExactly }) => endsExactly);
  const unsound = new Set(
    fits
      .filter((fit) => hasSound && !fit.endsExactly && (!fit.isWhole || fit.isOverlaid))
      .map(({ file }) => file),
  );
  const kind = chooseKind(
    { ...scene, entries: examples.filter((slot) => !unsound.has(slot)) },
    known,
    lengthField.filter((column) => column.at !== storage.size.at),
  );
  const files = scene.entries.filter((slot) => !isDirectory(frame, kind.value, slot));
  const empty = chooseEmptiness(scene, {
    kind: kind.value,
    size: storage.size,
    taken: [...known, ...(kind.value ? [kind.value.column] : [])],
    fits: new Map(fitsOf(files).map((fit) => [fit.file, fit])),
  });
  return { kind, empty };
}
