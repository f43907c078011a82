import { type Range, rangeOf } from '../base/runs.js';
import { childPath } from '../base/names.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import { blockAt, isData } from '../parts/grid.js';
import { foldName, freshName, pathProblem } from '../parts/naming.js';
import type { Entry } from '../parts/node.js';
import { type Found, pathOf, typeAt } from '../survey/tree.js';
import { rangesAre } from './wording.js';

function blocksAt({ grid }: FileSystem, offset: number): Range[] {
  const block = blockAt(grid, offset);
  return isData(grid, block) ? [rangeOf(block)] : [];
}

/** Checks that each entry leads somewhere, under a name that is valid and its own. */
export function checkEntries(
  fs: FileSystem,
  directory: Found,
  entries: readonly Entry[],
  report: Report,
): void {
  const { traits, directories } = fs;
  const parent = directory.node;
  const taken = new Set<string>();
  for (const entry of entries) {
    const { name, node, offset } = entry;
    if (typeAt(fs, entry) === undefined) {
      const target = node === fs.root ? 'is the root' : 'is not in use';
      report('entry-dangling', `the entry "${name}" names i-node ${node}, which ${target}`, {
        offset,
        blocks: blocksAt(fs, offset),
        fix: () => directories.remove(parent, entry),
      });
      continue;
    }
    const problem = entry.flaw ?? pathProblem(name);
    const known = taken.size;
    const isDuplicate = taken.add(foldName(traits, name)).size === known;
    if (problem === undefined && !isDuplicate) continue;
    const evidence = {
      offset,
      blocks: blocksAt(fs, offset),
      paths: [childPath(pathOf(directory), name)],
      fix: () =>
        directories.move(parent, entry, parent, freshName(traits, name || 'unnamed', taken)),
    };
    if (problem === undefined)
      report('name-duplicate', `two entries are named "${name}"`, evidence);
    else
      report('name-invalid', `the name "${name}" ${problem}`, {
        ...evidence,
        severity: entry.flawSeverity,
      });
  }
}

/** Reports a second entry for a node that may have only one. */
export function reportSecondEntry(
  fs: FileSystem,
  found: Found,
  first: Found,
  report: Report,
): void {
  const { directories, nodes, grid, table } = fs;
  const { entry, parent, node } = found;
  if (!entry || parent === undefined) return;
  const evidence = {
    offset: entry.offset,
    paths: [pathOf(first)],
    repair: 'Drop this entry',
    // These are not found in the order of their entries, so each fix looks its entry up again.
    stage: 'orphans' as const,
    fix: () => {
      const isSame = (other: Entry): boolean =>
        other.offset === entry.offset && other.name === entry.name;
      const current = directories.list(parent, ignoreFaults).find(isSame);
      if (current) directories.remove(parent, current);
    },
  };
  if (table) {
    const blocks = blocksAt(fs, entry.offset);
    report('node-shared', `i-node ${node} is already ${pathOf(first)}`, { ...evidence, blocks });
    return;
  }
  const blocks: Range[] = [];
  nodes
    .storageOf(node)
    .map.walk(node, (start, count) => blocks.push(rangeOf(start, count)), ignoreFaults);
  const owned = blocks.length > 0 ? rangesAre(grid.unit, blocks) : 'its directory is';
  report('block-shared', `${owned} already the directory ${pathOf(first)}`, {
    ...evidence,
    blocks,
  });
}
