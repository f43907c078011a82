import type { Environment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import { ignoreFaults } from '../findings/finding.js';
import { createNode } from './edits.js';
import type { FileSystem } from './file-system.js';
import { foldName, freshName } from './naming.js';
import type { NodeId } from './node.js';

export const LOST_AND_FOUND = 'lost+found';

/** Runs a step of a repair that is worth doing, but not worth failing for. */
export function ifThereIsRoom<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof FsError && error.code === 'ENOSPC') return undefined;
    throw error;
  }
}

/** Where a repair puts what has lost its place, and under which name. */
export class LostAndFound {
  private readonly names = new Map<NodeId, Set<string>>();
  private found: NodeId | undefined;

  constructor(
    private readonly fs: FileSystem,
    private readonly environment: Environment,
  ) {}

  /** lost+found, made on first use, or the root where there can be none. */
  directory(): NodeId {
    return (this.found ??= this.findDirectory());
  }

  private findDirectory(): NodeId {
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
    // Whatever a failed attempt took is freed as a leak, later in the repair.
    const made = ifThereIsRoom(() =>
      createNode(fs, fs.root, this.nameIn(fs.root, LOST_AND_FOUND), directory),
    );
    return made?.node ?? fs.root;
  }

  /** A name like `wanted` that the directory does not have yet. */
  nameIn(directory: NodeId, wanted: string): string {
    const { directories, traits } = this.fs;
    const taken =
      this.names.get(directory) ??
      new Set(directories.list(directory, ignoreFaults).map(({ name }) => foldName(traits, name)));
    this.names.set(directory, taken);
    return freshName(traits, wanted, taken);
  }
}
