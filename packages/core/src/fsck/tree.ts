/* The walk of a directory tree, which fsck, listing and extraction share. */
import { FsError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { childPath } from '../base/names.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import type { FileSystem, Place, Sieve } from '../parts/file-system.js';
import type { Entry, NodeId, NodeType } from '../parts/node.js';

/** A node, and the way to it. */
export interface Dentry extends Place {
  readonly node: NodeId;
  readonly above: Dentry | undefined;
  /** At the top of a tree, what stands for the path: `/`, or `<i-node 7>` for an orphan. */
  readonly name: string;
  readonly depth: number;
}

/** Makes the `Report` for faults of one node, or with no argument, of the whole volume. */
export type Reporter = (about?: Dentry) => Report;

export const ignoreAll: Reporter = () => ignoreFaults;

export function rootOf({ root }: FileSystem): Dentry {
  return {
    node: root,
    type: 'dir',
    name: '/',
    parent: root,
    entry: undefined,
    above: undefined,
    depth: 0,
  };
}

/** The top of a tree that the root does not lead to. */
export function strayOf(node: NodeId, type: NodeType, name: string): Dentry {
  return { node, type, name, parent: undefined, entry: undefined, above: undefined, depth: 0 };
}

/** What an entry leads to; undefined if it dangles. No entry may name the root. */
export function typeAt({ nodes, root }: FileSystem, { node }: Entry): NodeType | undefined {
  return node === root ? undefined : nodes.typeOf(node);
}

export function childOf(above: Dentry, entry: Entry, type: NodeType): Dentry {
  const { node, name } = entry;
  return { node, type, name, parent: above.node, entry, above, depth: above.depth + 1 };
}

export function pathOf(dentry: Dentry): string {
  const names: string[] = [];
  let top = dentry;
  for (; top.above; top = top.above) names.push(top.name);
  return names.reduceRight(childPath, top.name);
}

/** No format stores an entry or an i-node in fewer bytes, so the image's length bounds their number. */
export const MIN_ENTRY_SIZE = 8;

export interface TreeVisitor {
  /** Every node below the start. A directory comes before what it holds. */
  node(dentry: Dentry): void;
  /** The files that it takes are neither listed nor visited. */
  readonly sieve?: Sieve & { readonly leftOut: number };
  /** A further entry for a directory that was already found. It is not entered again. */
  repeat?(dentry: Dentry, first: Dentry): void;
  /** A directory's entries before they are visited, dangling ones included. */
  entries?(directory: Dentry, entries: readonly Entry[]): void;
}

/** Walks trees without recursion, and enters no directory twice, over all of its walks. */
export class TreeWalk {
  private readonly directories = new Map<number, Dentry>();
  private entryCount = 0;

  constructor(
    private readonly fs: FileSystem,
    private readonly reporter: Reporter,
    private readonly visitor: TreeVisitor,
  ) {}

  below(start: Dentry): void {
    this.directories.set(this.identityOf(start), start);
    const queue = [start];
    // A directory whose ".." disagrees waits, so that the entry which it agrees with wins.
    const doubtful: Dentry[] = [];
    for (let next = 0, nextDoubtful = 0; ;) {
      const directory = queue[next];
      if (directory) {
        this.enter(directory, queue, doubtful);
        next++;
      } else {
        const waiting = doubtful[nextDoubtful++];
        if (!waiting) return;
        this.admit(waiting, queue);
      }
    }
  }

  private enter(directory: Dentry, queue: Dentry[], doubtful: Dentry[]): void {
    const { directories } = this.fs;
    const { sieve } = this.visitor;
    const entries = directories.list(directory.node, this.reporter(directory), sieve);
    this.requireWithinLimits(directory, entries.length + (sieve?.leftOut ?? 0));
    this.visitor.entries?.(directory, entries);
    for (const entry of entries) {
      const type = typeAt(this.fs, entry);
      if (!type) continue;
      const dentry = childOf(directory, entry, type);
      if (type !== 'dir') this.visitor.node(dentry);
      else if (directories.isChildOf?.(entry.node, directory.node) === false) doubtful.push(dentry);
      else this.admit(dentry, queue);
    }
  }

  private admit(directory: Dentry, queue: Dentry[]): void {
    const identity = this.identityOf(directory);
    const first = this.directories.get(identity);
    if (first) {
      this.visitor.repeat?.(directory, first);
      return;
    }
    this.directories.set(identity, directory);
    this.visitor.node(directory);
    queue.push(directory);
  }

  private identityOf({ node }: Dentry): number {
    return this.fs.directories.identityOf?.(node) ?? node;
  }

  private requireWithinLimits(directory: Dentry, entries: number): void {
    if (entries > 0 && directory.depth >= LIMITS.depth) {
      throw new FsError('ELIMIT', `directories are nested more than ${LIMITS.depth} deep`);
    }
    // More than this means that blocks are read again.
    const max = Math.min(LIMITS.entries, Math.ceil(this.fs.disk.size / MIN_ENTRY_SIZE));
    this.entryCount += entries;
    if (this.entryCount > max)
      throw new FsError('ELIMIT', `the volume lists more than ${max} entries`);
  }
}

/** Visits everything below `start`. A directory with several entries is entered at one of them. */
export function walkTree(
  fs: FileSystem,
  start: Dentry,
  reporter: Reporter,
  visit: (dentry: Dentry, isRepeat: boolean) => void,
): void {
  new TreeWalk(fs, reporter, {
    node: (dentry) => visit(dentry, false),
    repeat: (dentry) => visit(dentry, true),
  }).below(start);
}
