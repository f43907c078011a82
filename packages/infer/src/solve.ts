import { byteLength } from '@fs/core/base/names';
import type { Run } from '@fs/core/base/runs';
import type { AnyRecord } from '@fs/core/record/record';
import { type Column, type Condition, holds, read } from './base/column.js';
import type { Decision } from './base/rank.js';
import { countOf, range, unique } from './base/tally.js';
import { findDirectoryLink, findFat, tableStarts } from './blocks/find-links.js';
import { Fitter, type Storage } from './blocks/fit.js';
import type { Fat, Links } from './blocks/links.js';
import { type Mapping, columnsUsedBy, place, trimmed } from './blocks/mapping.js';
import { chooseStorage, mapsDirectory } from './blocks/storage.js';
import { chooseFreeMap } from './space/free.js';
import type { FreeMap } from './space/maps.js';
import { Usage } from './space/usage.js';
import { Vcb } from './space/vcb.js';
import { Directories, type Directory, type Slot, take } from './tree/directories.js';
import { type Emptiness, chooseEmptiness, isEmpty } from './tree/empty.js';
import { type Frame, fitTogether, headerSize } from './tree/frame.js';
import { chooseKind } from './tree/kind.js';
import { type Length, Ruler, chooseLength } from './tree/length.js';
import { type Scene, dotsOf, leadsToChild } from './tree/scene.js';
import { findTimes } from './tree/times.js';

/** An answer to every question about the tree and the free space. */
export interface Solution {
  readonly scene: Scene;
  readonly vcb: Vcb;
  readonly fat: Links<Fat> | undefined;
  readonly usage: Usage;
  /** The bytes before a directory's first entry. */
  readonly header: number;
  /** Whether directories map their blocks as files do. */
  readonly isUniform: boolean;
  readonly length: Decision<Length>;
  readonly kind: Decision<Condition | undefined>;
  readonly empty: Decision<Emptiness>;
  readonly storage: Decision<Storage>;
  readonly free: Decision<FreeMap | undefined>;
}

/** The answers depend on one another, so each round asks again in the light of the last. */
const ROUNDS = 3;

export function solve(frame: Frame, records: readonly AnyRecord[]): Solution | undefined {
  const solver = new Solver(frame, records);
  let solution: Solution | undefined;
  for (let round = 0; round < ROUNDS; round++) solution = solver.round(solution) ?? solution;
  return solution;
}

const isNamed = ({ look }: Slot): boolean => look === 'named';

class Solver {
  private readonly vcb: Vcb;
  private readonly fat: Links<Fat> | undefined;
  private readonly all: Directories;
  private readonly root: Directory | undefined;
  private readonly inVcb: readonly number[];

  constructor(
    private readonly frame: Frame,
    records: readonly AnyRecord[],
  ) {
    const { grid, starts } = frame;
    this.vcb = new Vcb(grid, records, [Math.min(...starts)]);
    this.inVcb = unique(this.vcb.columns.map((column) => this.vcb.read(column)));
    const plain = new Directories(frame, undefined);
    const early = [...starts].slice(0, 12);
    const targets = early
      .flatMap((start) => plain.at(start)?.slots.slice(0, 24).filter(isNamed) ?? [])
      .map(({ target }) => target);
    const heads = unique([...early, ...targets]).filter((block) => grid.has(block));
    const afterRoot = range(1, 130)
      .map((step) => Math.min(...starts) + step)
      .find((block) => !grid.isWritten(block - 1) && grid.isWritten(block));
    this.fat = findFat(frame, heads, tableStarts(grid, [...this.inVcb, afterRoot ?? 1]));
    const links = this.fat ?? findDirectoryLink(frame);
    this.all = links ? new Directories(frame, links) : plain;
    this.root = this.all.findRoot(this.inVcb);
  }

  round(last: Solution | undefined): Solution | undefined {
    const { frame, root, fat, vcb } = this;
    if (!root) return undefined;
    const isUsed = last && trusted(last);
    const before = { ...(last?.scene ?? this.firstScene(root)), isUsed };
    const header = last?.header ?? headerSize(frame, [before.name, frame.location]);
    const length = chooseLength(
      before,
      header,
      this.otherStarts(before, last),
      last?.storage.value.size,
    );
    const ruler = new Ruler(before, length.value, header);
    const slotsOf = (directory: Directory): Slot[] => ruler.slotsOf(directory);

    // Content is the firmest evidence, so sizes and mappings are settled before any flag.
    const wide = { ...this.sceneOf(root, slotsOf, isNamed), isUsed };
    const examples = examplesOf(wide, last?.empty.value);
    const files = examples.filter((slot) => !frame.starts.has(slot.target));
    const reserved = this.blocksOf(before.directories, ruler);
    const storage = chooseStorage(wide, {
      files,
      ruler,
      fat,
      flags: last ? flagsOf(last) : [],
      reserved,
    });
    if (!storage) return undefined;

    const { size, mapping } = storage.value;
    const measures = [
      size,
      ...columnsUsedBy(trimmed(mapping, frame.grid, examples)),
      ...(length.value.is === 'field' ? [length.value.column] : []),
    ];
    const known = [wide.name, frame.location, ...measures];
    const taken = [...known, ...wide.times.filter((time) => fitTogether(frame, [time, ...known]))];
    const kind = chooseKind({ ...wide, entries: examples }, taken);
    const isDirectory = (slot: Slot): boolean => isDirectoryIn({ kind, scene: wide }, slot);
    const fits = new Fitter(
      wide,
      wide.entries.filter((slot) => !isDirectory(slot)).slice(0, 300),
      reserved,
    ).fits(storage.value);
    const empty = chooseEmptiness(wide, {
      kind: kind.value,
      taken: [...taken, ...(kind.value ? [kind.value.column] : [])],
      size,
      fits: new Map(fits.map((fit) => [fit.file, fit])),
    });

    const isLive = (slot: Slot): boolean => slot.look !== 'dot' && !isEmpty(slot, empty.value);
    const scene = { ...this.sceneOf(root, slotsOf, isLive, isDirectory), isUsed };
    const isUniform =
      countOf(scene.directories, (each) => mapsDirectory(scene, mapping, ruler, each)) * 2 >
      scene.directories.length;
    const usage = new Usage(frame.grid, [
      ...scene.directories.map((directory) =>
        directory.self &&
        isUniform &&
        !directory.isChained &&
        mapsDirectory(scene, mapping, ruler, directory)
          ? this.ownedBy(mapping, directory.self, ruler.bytesOf(directory))
          : runsOf(directory, ruler),
      ),
      ...scene.entries
        .filter((slot) => !isDirectory(slot))
        .map((file) => this.ownedBy(mapping, file, Math.max(0, read(file, size)))),
    ]);
    const links = mapping.kind === 'chain' ? mapping.links : fat;
    const free = chooseFreeMap(usage, {
      vcb,
      fat,
      links,
      places: this.mapPlaces(runsOf(root, ruler)),
    });
    const columns = [scene.name, frame.location, ...measures, ...flagsOf({ kind, empty })];
    return {
      scene,
      vcb,
      fat,
      usage,
      header: headerSize(frame, columns),
      isUniform,
      length,
      kind,
      empty,
      storage,
      free,
    };
  }

  /** Before any length is known, a directory is taken to end at the first block of a file. */
  private firstScene(root: Directory): Scene {
    const { recordSize, grid } = this.frame;
    const loose = this.sceneOf(
      root,
      ({ slots }) => slots,
      (slot) => isNamed(slot) && grid.has(slot.target),
    );
    const targets = unique(loose.entries.map(({ target }) => target));
    const slotsOf = ({ start, slots, isChained }: Directory): readonly Slot[] => {
      const next = Math.min(...targets.filter((target) => target > start && !isChained));
      return slots.slice(
        0,
        Math.min(slots.length, Math.ceil(((next - start) * grid.size) / recordSize)),
      );
    };
    return this.sceneOf(root, slotsOf, (slot) => isNamed(slot) && grid.has(slot.target));
  }

  private sceneOf(
    root: Directory,
    slotsOf: (directory: Directory) => readonly Slot[],
    isChild: (slot: Slot) => boolean,
    isDirectory = (slot: Slot): boolean => leadsToChild({ all: this.all }, slot),
  ): Scene {
    const { frame, all } = this;
    const directories = all.reachedFrom(root, (directory) =>
      slotsOf(directory).filter((slot) => isChild(slot) && isDirectory(slot)),
    );
    const slots = directories.flatMap(slotsOf);
    const entries = slots.filter(isChild);
    const sound = entries.filter(
      (slot) => isNamed(slot) && frame.grid.has(slot.target) && frame.grid.isWritten(slot.target),
    );
    const longest = entries
      .filter(({ name, target }) => frame.grid.has(target) && /^\w+(\.\w+)?$/.test(name))
      .concat(sound)
      .reduce((most, { name }) => Math.max(most, byteLength(name)), 2);
    const room = frame.location.at > 0 ? frame.location.at : frame.recordSize + frame.location.at;
    const name = {
      at: 0,
      size: frame.struct?.name.type.size ?? Math.min(longest + 1, room),
      prior: 0,
    };
    const times = findTimes(
      frame,
      [...dotsOf({ slots }).slice(0, 24), ...sound],
      [name, frame.location],
    );
    return { grid: frame.grid, frame, all, directories, slots, entries, name, times };
  }

  /** The blocks at which files and tables are believed to start. */
  private otherStarts({ entries, grid }: Scene, last: Solution | undefined): Set<number> {
    const mapping = last?.storage.value.mapping;
    const free = last?.free.value;
    const blocks = entries
      .filter((slot) => isNamed(slot) && (last !== undefined || grid.isWritten(slot.target)))
      .flatMap((slot) => [slot.target, mapping ? (place(mapping, grid, slot, 1).table ?? 0) : 0]);
    return new Set(
      [...blocks, free && 'start' in free && !grid.clusters ? free.start : 0].filter((block) =>
        grid.has(block),
      ),
    );
  }

  private blocksOf(directories: readonly Directory[], ruler: Ruler): Set<number> {
    const runs = directories.flatMap((directory) => take(runsOf(directory, ruler), 256));
    const tables = range(this.frame.grid.first, Math.min(...this.frame.starts, 4096));
    return new Set([...tables, ...runs.flatMap(({ start, count }) => range(start, start + count))]);
  }

  private ownedBy(mapping: Mapping, slot: Slot, size: number): Run[] {
    const { runs, table } = place(mapping, this.frame.grid, slot, size);
    return [...runs, ...(table === undefined ? [] : [{ start: table, count: 1 }])];
  }

  /** A free map may also follow the root or the FAT. */
  private mapPlaces(root: readonly Run[]): number[] {
    const { grid } = this.frame;
    const { start = 0, itemSize = 0 } = this.fat?.shape ?? {};
    const afterFat = start + Math.ceil((grid.count * itemSize) / grid.blockSize);
    const afterRoot = root.slice(0, 1).map((run) => run.start + run.count);
    const written = range(this.root?.start ?? 0, (this.root?.start ?? 0) + 8);
    return tableStarts(grid, [
      ...this.inVcb,
      afterFat,
      ...afterRoot,
      ...written.filter(() => (this.root?.start ?? 0) < 3),
    ]);
  }
}

function isDirectoryIn({ kind, scene }: Pick<Solution, 'kind' | 'scene'>, slot: Slot): boolean {
  return kind.value ? holds(slot, kind.value) : scene.frame.starts.has(slot.target);
}

export function flagsOf({ kind, empty }: Pick<Solution, 'kind' | 'empty'>): Column[] {
  return [kind.value, empty.value.test].flatMap((test) => test?.column ?? []);
}

/** The entries to learn from: those that lead to something, and are not known to be deleted. */
function examplesOf({ entries, grid, frame, isUsed }: Scene, empty: Emptiness | undefined): Slot[] {
  const placed = entries.filter(({ target }) => grid.has(target));
  const sound = placed.filter(
    ({ target }) => grid.isWritten(target) || grid.isWritten(target + 1) || isUsed?.(target),
  );
  const live = sound.filter((slot) => !(empty && isEmpty(slot, empty)));
  const hasFile = (slots: readonly Slot[]): boolean =>
    slots.some(({ target }) => !frame.starts.has(target));
  return [live, sound].find(hasFile) ?? (placed.length < 2 * sound.length + 8 ? placed : sound);
}

function runsOf(directory: Directory, ruler: Ruler): readonly Run[] {
  return directory.isChained
    ? directory.room
    : take(directory.room, Math.max(1, ruler.blocksOf(directory)));
}

/** The free map of the last round, if it agrees with enough of the tree to count as evidence. */
function trusted({ free: { value: map }, usage, scene }: Solution): Scene['isUsed'] {
  if (!map) return undefined;
  const isUsed = (block: number): boolean => map.isUsed(block) !== false;
  const targets = scene.entries
    .map(({ target }) => target)
    .filter((block) => usage.owners.has(block));
  return isUsed(usage.first) && countOf(targets, isUsed) * 2 >= targets.length ? isUsed : undefined;
}
