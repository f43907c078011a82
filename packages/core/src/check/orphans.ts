import type { Environment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import { type Range, rangeOf } from '../base/runs.js';
import { plural } from '../base/text.js';
import { ignoreFaults } from '../findings/finding.js';
import { createNode } from '../parts/edits.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { foldName, freshName } from '../parts/naming.js';
import type { NodeId } from '../parts/node.js';
import type { Survey } from '../survey/survey.js';
import { type Found, type Reporter, pathOf } from '../survey/tree.js';

const LOST_AND_FOUND = 'lost+found';

export function checkOrphans(
  fs: FileSystem,
  table: NodeTable,
  surveyed: Survey,
  environment: Environment,
  reporter: Reporter,
): void {
  const adopter = new Adopter(fs, table, environment);
  for (const orphan of surveyed.orphans) {
    const { node, type } = orphan;
    const { parent, name } = table.homeOf?.(node) ?? {};
    const home = parent === undefined ? undefined : surveyed.find(parent);
    const directory = home?.type === 'dir' && isRooted(home) ? home : undefined;
    const blocks: Range[] = [];
    fs.nodes
      .storageOf(node)
      .map.walk(node, (start, count) => blocks.push(rangeOf(start, count)), ignoreFaults);
    const what =
      type === 'dir' ? 'directory' : `${type} of ${plural(fs.nodes.sizeOf(node), 'byte')}`;
    const elsewhere = fs.traits.types.includes('dir') ? `/${LOST_AND_FOUND}` : '/';
    reporter(orphan)(
      'node-orphan',
      `no entry leads to this ${what}${name ? `, named "${name}"` : ''}`,
      {
        offset: fs.nodes.areasOf(node)[0]?.offset,
        blocks,
        repair: `Reattach it in ${directory ? pathOf(directory) : elsewhere}`,
        fix: () => adopter.adopt(node, directory?.node, name ? name : `#${node}`),
      },
    );
  }
}

function isRooted(found: Found): boolean {
  let top = found;
  while (top.above) top = top.above;
  return top.parent !== undefined;
}

class Adopter {
  private readonly names = new Map<NodeId, Set<string>>();
  private shelter: NodeId | undefined;

  constructor(
    private readonly fs: FileSystem,
    private readonly table: NodeTable,
    private readonly environment: Environment,
  ) {}

  adopt(node: NodeId, home: NodeId | undefined, name: string): void {
    const parent = home ?? (this.shelter ??= this.findShelter());
    this.table.link(parent, this.nameIn(parent, name), node);
  }

  /** lost+found, or the root where there can be none. */
  private findShelter(): NodeId {
    const { fs } = this;
    const existing = fs.directories
      .list(fs.root, ignoreFaults)
      .find(({ name, node }) => name === LOST_AND_FOUND && fs.nodes.typeOf(node) === 'dir');
    if (existing) return existing.node;
    if (!fs.traits.types.includes('dir')) return fs.root;
    const now = this.environment.now();
    const directory = {
      type: 'dir',
      mode: 0o700,
      created: now,
      modified: now,
      accessed: now,
    } as const;
    try {
      return createNode(fs, fs.root, this.nameIn(fs.root, LOST_AND_FOUND), directory).node;
    } catch (error) {
      // Whatever the attempt took is freed as a leak, later in the repair.
      if (error instanceof FsError && error.code === 'ENOSPC') return fs.root;
      throw error;
    }
  }

  private nameIn(directory: NodeId, wanted: string): string {
    const { directories, traits } = this.fs;
    const taken =
      this.names.get(directory) ??
      new Set(directories.list(directory, ignoreFaults).map(({ name }) => foldName(traits, name)));
    this.names.set(directory, taken);
    return freshName(traits, wanted, taken);
  }
}
