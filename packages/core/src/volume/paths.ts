import { FsError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { printable } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import { type Dentry, childOf, pathOf, rootOf, typeAt } from '../fsck/tree.js';
import { readLink } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { foldName } from '../parts/naming.js';
import type { Entry, NodeId } from '../parts/node.js';
import type { Mount } from './mount.js';

/** Where a path leads. */
export interface Lookup {
  readonly parent: Dentry;
  readonly name: string;
  /** What is there already. */
  readonly dentry: Dentry | undefined;
  /** The path ended in a slash. */
  readonly isForDirectory?: boolean;
}

export function splitPath(path: string): string[] {
  return path.split(/[/\\]/).filter((name) => name !== '');
}

/** The names that lead from the root to a node. */
export function namesOf(dentry: Dentry): string[] {
  const names: string[] = [];
  for (let step = dentry; step.above; step = step.above) names.push(step.name);
  return names.reverse();
}

export function isWithin(names: readonly string[], ancestor: readonly string[]): boolean {
  return ancestor.every((name, index) => names[index] === name);
}

/** Resolves paths, with an index of each directory that it has read. */
export class Paths {
  /** The working directory. */
  cwd: readonly string[] = [];
  private readonly indexes = new Map<NodeId, Map<string, Entry>>();
  private indexed: FileSystem | undefined;

  constructor(private readonly mount: Mount) {}

  /** The node at a path. `follow`: whether a symbolic link at its end is followed. */
  find(path: string, follow = true): Dentry {
    const { dentry } = this.locate(path, follow);
    if (!dentry) throw new FsError('ENOENT', 'no such file or directory');
    if (dentry.type !== 'dir' && follow && /[/\\]$/.test(path))
      throw new FsError('ENOTDIR', 'not a directory');
    return dentry;
  }

  /** Resolves a path whose last name need not exist. */
  locate(path: string, follow = false): Lookup {
    if (path === '') throw new FsError('ENOENT', 'the path is empty');
    const names = path.split('/').filter(Boolean);
    const lookup = this.resolve([...(/^[/\\]/.test(path) ? [] : this.cwd), ...names], follow);
    return { ...lookup, isForDirectory: path.endsWith('/') };
  }

  resolve(names: readonly string[], follow = false): Lookup {
    const { fs } = this.mount;
    if (fs.nodes.typeOf(fs.root) !== 'dir') {
      throw new FsError('ECORRUPT', 'the root directory is damaged; run fs-fsck');
    }
    const pending = names.toReversed();
    let here = rootOf(fs);
    let links = 0;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (here.type !== 'dir') throw new FsError('ENOTDIR', `${pathOf(here)} is not a directory`);
      const dentry =
        name === '.' ? here : name === '..' ? (here.above ?? here) : this.child(here, name);
      // A backslash separates names, unless an entry has one in its name or is printed with one.
      if (!dentry && name.includes('\\')) {
        const printed = this.namePrintedAs(here, name);
        pending.push(...(printed === undefined ? splitPath(name).reverse() : [printed]));
        continue;
      }
      if (!dentry) {
        if (pending.length === 0) return { parent: here, name, dentry };
        throw new FsError('ENOENT', `no such file or directory: ${pathOf(here)} has no "${name}"`);
      }
      if (dentry.type === 'symlink' && (follow || pending.length > 0)) {
        if (++links > LIMITS.symlinks)
          throw new FsError('ELOOP', 'too many levels of symbolic links');
        const target = readLink(fs, dentry.node);
        if (target.startsWith('/')) here = rootOf(fs);
        pending.push(...target.split('/').filter(Boolean).reverse());
      } else here = dentry;
    }
    return { parent: here.above ?? here, name: here.name, dentry: here };
  }

  child(directory: Dentry, name: string): Dentry | undefined {
    const { fs } = this.mount;
    const entry = this.indexOf(directory.node).get(foldName(fs.traits, name));
    const type = entry && typeAt(fs, entry);
    return entry && type && childOf(directory, entry, type);
  }

  /** Keeps the index true after an entry was added. */
  added(directory: NodeId, entry: Entry): void {
    // A directory that cannot grow in place moves as a whole, and its entries with it.
    if (this.mount.fs.traits.movesDirectories) this.forget();
    const index = this.indexes.get(directory);
    if (index) this.enter(index, entry);
  }

  /** Call it after an entry was removed or moved: other entries, and so node ids, may have too. */
  forget(): void {
    this.indexes.clear();
  }

  private namePrintedAs(directory: Dentry, typed: string): string | undefined {
    const wanted = typed.replace(/(?<=\\x)[\da-f]{2}|(?<=\\u)[\da-f]{4}/gi, (digits) =>
      digits.toUpperCase(),
    );
    const entries = [...this.indexOf(directory.node).values()];
    return entries.find((entry) => printable(entry.name) === wanted && typeAt(this.mount.fs, entry))
      ?.name;
  }

  private indexOf(directory: NodeId): Map<string, Entry> {
    const { fs } = this.mount;
    if (fs !== this.indexed) this.forget();
    this.indexed = fs;
    let index = this.indexes.get(directory);
    if (!index) {
      this.indexes.set(directory, (index = new Map<string, Entry>()));
      // Of two entries with one name, the first wins.
      for (const entry of fs.directories.list(directory, ignoreFaults).toReversed())
        this.enter(index, entry);
    }
    return index;
  }

  private enter(index: Map<string, Entry>, entry: Entry): void {
    const { traits } = this.mount.fs;
    index.set(foldName(traits, entry.name), entry);
    const alias = entry.alias === undefined ? undefined : foldName(traits, entry.alias);
    if (alias !== undefined && !index.has(alias)) index.set(alias, entry);
  }
}
