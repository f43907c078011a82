import { type Range, rangeOf } from '../base/extents.js';
import { childPath } from '../base/names.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import { blockAt, isData } from '../parts/geometry.js';
import { ownedExtents } from '../parts/mapping/block-map.js';
import { foldName, freshName, pathProblem } from '../parts/naming.js';
import type { Entry, NodeId } from '../parts/node.js';
import { type Dentry, pathOf, typeAt } from './tree.js';
import { rangesAre } from './wording.js';

function blocksAt({ geometry }: FileSystem, offset: number): Range[] {
  const block = blockAt(geometry, offset);
  return isData(geometry, block) ? [rangeOf(block)] : [];
}

/** Checks that each entry leads somewhere, under a name that is valid and its own. */
export function checkEntries(
  fs: FileSystem,
  directory: Dentry,
  entries: readonly Entry[],
  report: Report,
): void {
  const { traits } = fs;
  const taken = new Set<string>();
  for (const entry of entries) {
    if (typeAt(fs, entry) === undefined) reportDangling(fs, directory.node, entry, report);
    else {
      const problem = entry.flaw ?? pathProblem(entry.name);
      const isDuplicate = taken.size === taken.add(foldName(traits, entry.name)).size;
      if (problem !== undefined || isDuplicate)
        reportName(fs, directory, entry, problem, taken, report);
    }
  }
}

function reportDangling(fs: FileSystem, parent: NodeId, entry: Entry, report: Report): void {
  const { directories, table } = fs;
  const { name, node, offset } = entry;
  const target = node === fs.root ? 'is the root' : 'is not in use';
  report('entry-dangling', `the entry "${name}" names i-node ${node}, which ${target}`, {
    offset,
    blocks: blocksAt(fs, offset),
    fix: () => directories.remove(parent, entry),
    ...(table &&
      fs.repair?.isIntact?.(node) && {
        repair: 'Mark the i-node used, since its blocks still are',
        fix: () => table.map.mark(node, 1, true),
      }),
  });
}

/** With no `problem`, the name is a duplicate. By the time of the fix, `taken` has all the names. */
function reportName(
  fs: FileSystem,
  directory: Dentry,
  entry: Entry,
  problem: string | undefined,
  taken: Set<string>,
  report: Report,
): void {
  const { name, offset, flawSeverity: severity } = entry;
  const parent = directory.node;
  const evidence = {
    offset,
    blocks: blocksAt(fs, offset),
    paths: [childPath(pathOf(directory), name)],
    fix: () =>
      fs.directories.move(parent, entry, parent, freshName(fs.traits, name || 'unnamed', taken)),
  };
  if (problem === undefined) report('name-duplicate', `two entries are named "${name}"`, evidence);
  else report('name-invalid', `the name "${name}" ${problem}`, { ...evidence, severity });
}

/** Further entries for nodes that may have only one. */
export class SecondEntries {
  /** The offsets of those to drop, for each directory. */
  private readonly doomed = new Map<NodeId, Map<number, Entry>>();

  constructor(private readonly fs: FileSystem) {}

  report(dentry: Dentry, first: Dentry, report: Report): void {
    const { fs } = this;
    const { entry, parent, node } = dentry;
    if (!entry || parent === undefined) return;
    this.doomed.set(
      parent,
      (this.doomed.get(parent) ?? new Map<number, Entry>()).set(entry.offset, entry),
    );
    const evidence = {
      offset: entry.offset,
      paths: [pathOf(first)],
      repair: 'Drop this entry',
      // Apart from the other fixes of entries, since these are not found in their stored order.
      stage: 'orphans' as const,
      fix: () => this.dropFrom(parent),
    };
    if (fs.table) {
      const blocks = blocksAt(fs, entry.offset);
      report('node-shared', `i-node ${node} is already ${pathOf(first)}`, { ...evidence, blocks });
      return;
    }
    const extents = ownedExtents(fs.nodes.storageOf(node).map, node);
    const blocks = extents.map(({ start, count }) => rangeOf(start, count));
    const owned = blocks.length > 0 ? rangesAre(fs.geometry.unit, blocks) : 'its directory is';
    report('block-shared', `${owned} already the directory ${pathOf(first)}`, {
      ...evidence,
      blocks,
    });
  }

  /** An entry that another fix has moved is not found, and waits for the next round. */
  private dropFrom(parent: NodeId): void {
    const { directories } = this.fs;
    const doomed = this.doomed.get(parent);
    this.doomed.delete(parent);
    if (!doomed) return;
    for (const entry of directories.list(parent, ignoreFaults).toReversed()) {
      if (doomed.get(entry.offset)?.name === entry.name) directories.remove(parent, entry);
    }
  }
}
