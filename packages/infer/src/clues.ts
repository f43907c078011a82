/* What the answers so far say about the questions that are left. */
import type { Extent } from '@fs/core/base';
import { type Condition, holds, read } from './base/column.js';
import { blocksIn, listBlocks, take } from './base/runs.js';
import { countOf, range } from './base/tally.js';
import { type Mapping, place, tellsLength } from './blocks/mapping.js';
import { mapsDirectory } from './blocks/storage.js';
import type { Solution, Tree } from './solve.js';
import { Usage } from './space/usage.js';
import type { Directory, Slot } from './tree/directories.js';
import type { Frame } from './tree/frame.js';
import type { Ruler } from './tree/length.js';
import { type Scene, isNamed } from './tree/scene.js';

export function isDirectory({ starts }: Frame, test: Condition | undefined, slot: Slot): boolean {
  return test ? holds(slot, test) : starts.has(slot.target);
}

/** How many blocks a directory's "." lists, where it counts them apart from its size. */
export function listedBlocks(
  { scene, isUniform, storage }: Solution,
  { self }: Directory,
): number | undefined {
  const { mapping } = storage.value;
  const isCounted = mapping.kind !== 'chain' && tellsLength(mapping);
  return self && isUniform && isCounted
    ? blocksIn(place(mapping, scene.grid, self, 0).runs)
    : undefined;
}

/** The blocks at which files and tables are believed to start. */
export function otherStarts({ entries, grid }: Scene, last: Solution | undefined): Set<number> {
  const mapping = last?.storage.value.mapping;
  const free = last?.free.value;
  const named = entries.filter(
    (slot) => isNamed(slot) && (last !== undefined || grid.isWritten(slot.target)),
  );
  const blocks = named.flatMap((slot) => [
    slot.target,
    (mapping && place(mapping, grid, slot, 1).table) ?? 0,
  ]);
  const map = free && 'start' in free && !grid.clusters ? [free.start] : [];
  return new Set([...blocks, ...map].filter((block) => grid.has(block)));
}

/** The blocks that no file should have: those of directories, and all before the first. */
export function reservedBlocks({ directories, grid, frame }: Scene, ruler: Ruler): Set<number> {
  const owned = directories.flatMap((each) =>
    listBlocks(each.room, Math.min(256, Math.max(1, ruler.blocksOf(each)))),
  );
  const tables = range(grid.first, Math.min(...frame.starts, 4096));
  return new Set([...tables, ...owned]);
}

export function usageOf({ scene, storage, kind }: Tree, ruler: Ruler, isUniform: boolean): Usage {
  const { size, mapping } = storage.value;
  const directories = scene.directories.map((directory) => {
    const { self, isChained, room } = directory;
    if (isChained) return room;
    return self && isUniform && mapsDirectory(scene, mapping, ruler, directory)
      ? ownedBy(scene, mapping, self, ruler.bytesOf(directory))
      : take(room, Math.max(1, ruler.blocksOf(directory)));
  });
  const files = scene.entries
    .filter((slot) => isNamed(slot) && !isDirectory(scene.frame, kind.value, slot))
    .map((file) => ownedBy(scene, mapping, file, Math.max(0, read(file, size))));
  return new Usage(scene.grid, [...directories, ...files]);
}

function ownedBy({ grid }: Scene, mapping: Mapping, slot: Slot, size: number): Extent[] {
  const { runs, table } = place(mapping, grid, slot, size);
  return [...runs, ...(table === undefined ? [] : [{ start: table, count: 1 }])];
}

/** The free map of the last round, if it agrees with enough of the tree to count as evidence. */
export function trusted({
  free: { value: map },
  usage,
  scene,
}: Pick<Solution, 'scene' | 'usage' | 'free'>): Scene['isUsed'] {
  if (!map) return undefined;
  const isUsed = (block: number): boolean => map.isUsed(block) !== false;
  const targets = scene.entries
    .map(({ target }) => target)
    .filter((block) => usage.owners.has(block));
  return isUsed(usage.first) && countOf(targets, isUsed) * 2 >= targets.length ? isUsed : undefined;
}
