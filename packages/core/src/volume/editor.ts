import { FsError, withPath } from '../base/errors.js';
import { childPath } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import { type Dentry, TreeWalk, pathOf, typeAt } from '../fsck/tree.js';
import { openContent, readLink, snapshotContent } from '../parts/content.js';
import { linkNode, moveNode, removeNode } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import { nameError } from '../parts/naming.js';
import type { Entry, Item, NodeId } from '../parts/node.js';
import { Importer } from './importer.js';
import type { Mount } from './mount.js';
import { type Lookup, type Paths, isWithin, namesOf } from './paths.js';
import { preflight, refusalOf } from './preflight.js';
import { childrenOf } from './stats.js';

/** Holds a path open across renames. */
export interface Pin {
  names: readonly string[];
}

/** Changes to the tree. Each method must run inside `Mount.change`. */
export class Editor {
  /** Open files. They may move, but not be removed. */
  readonly pins = new Set<Pin>();

  constructor(
    private readonly mount: Mount,
    private readonly paths: Paths,
  ) {}

  private get fs(): FileSystem {
    return this.mount.fs;
  }

  /** Puts an item where a path leads. A directory merges into one that is there. */
  put({ parent, name, dentry, isForDirectory }: Lookup, item: Item, replace: boolean): void {
    if (isForDirectory && item.type !== 'dir' && dentry?.type !== 'dir') {
      throw new FsError('ENOTDIR', 'not a directory; give the name of the file');
    }
    const isMerge = dentry?.type === 'dir' && item.type === 'dir';
    const into = isMerge ? dentry : parent;
    const items = isMerge ? (item.children ?? []) : [{ ...item, name }];
    if (dentry && !dentry.above && !isMerge) throw new FsError('EISDIR', 'is a directory');
    const unfit = preflight(this.fs, items, pathOf(into), into.depth);
    if (unfit.size > 0) throw refusalOf([...unfit.values()]);
    this.merge(new Importer(this.fs, this.mount.environment), into, items, replace);
  }

  link({ parent, name, dentry }: Lookup, existing: Dentry): void {
    if (dentry) throw new FsError('EEXIST', 'already exists');
    if (existing.type === 'dir')
      throw new FsError('EPERM', 'a directory cannot have a second name');
    this.requireName(name);
    this.paths.added(parent.node, linkNode(this.fs, parent.node, name, existing.node));
    this.touch(parent);
  }

  remove(dentry: Dentry, recursive: boolean): void {
    const { above, entry } = requireChild(dentry);
    const names = namesOf(dentry);
    if ([...this.pins].some((pin) => isWithin(pin.names, names))) {
      throw new FsError('EBUSY', 'a file is open here; close it first');
    }
    if (dentry.type === 'dir') {
      if (recursive) this.requireSound(dentry);
      else if (this.list(dentry.node).length > 0)
        throw new FsError('ENOTEMPTY', 'directory not empty');
    }
    this.touch(above);
    this.removeTree(above.node, entry);
    this.paths.forget();
    if (isWithin(this.paths.cwd, names)) this.paths.cwd = names.slice(0, -1);
  }

  /** Moves a node, over a file or an empty directory that is in the way. */
  move(source: Dentry, { parent, name, dentry }: Lookup): void {
    requireChild(source);
    if (dentry) requireChild(dentry);
    const from = namesOf(source);
    const into = namesOf(parent);
    if (isWithin(into, from)) throw new FsError('EINVAL', 'cannot move a directory into itself');
    if (dentry?.entry?.offset === source.entry?.offset) {
      if (name === source.name) return;
    } else if (dentry) {
      if (dentry.node === source.node) return;
      if (dentry.type === 'dir' && source.type !== 'dir')
        throw new FsError('EISDIR', `${pathOf(dentry)} is a directory`);
      if (dentry.type !== 'dir' && source.type === 'dir')
        throw new FsError('ENOTDIR', `${pathOf(dentry)} is not a directory`);
    }
    this.requireName(name);
    if (source.type === 'dir' && parent.depth >= source.depth)
      this.requireSound({ ...source, depth: parent.depth + 1 });
    if (dentry && dentry.node !== source.node) this.remove(dentry, false);

    // The removal may have moved entries, so both ends are looked up again.
    const { above, entry } = requireChild(this.paths.resolve(from).dentry ?? source);
    const target = this.paths.resolve(into).dentry ?? parent;
    this.touch(above);
    this.touch(target);
    moveNode(this.fs, above.node, entry, target.node, name);
    this.paths.forget();
    const follow = (names: readonly string[]): readonly string[] =>
      isWithin(names, from) ? [...into, name, ...names.slice(from.length)] : names;
    for (const pin of this.pins) pin.names = follow(pin.names);
    this.paths.cwd = follow(this.paths.cwd);
  }

  /** A node and all that it holds, as it is now, for `put`. */
  itemOf(dentry: Dentry): Item {
    if (dentry.type === 'dir') this.requireSound(dentry);
    return this.describe(dentry);
  }

  touch({ node }: Dentry): void {
    this.fs.nodes.setAttributes(node, { modified: this.mount.environment.now() });
  }

  private merge(importer: Importer, into: Dentry, items: readonly Item[], replace: boolean): void {
    for (const item of items) {
      const existing = this.paths.child(into, item.name);
      if (existing?.type === 'dir' && item.type === 'dir') {
        this.merge(importer, existing, item.children ?? [], replace);
        continue;
      }
      if (existing) {
        const place = { path: pathOf(existing) };
        if (existing.type === 'dir')
          throw new FsError('EISDIR', 'already exists, and is a directory', place);
        if (!replace) throw new FsError('EEXIST', 'already exists', place);
        this.remove(existing, false);
      }
      this.paths.added(into.node, importer.add(into.node, pathOf(into), item));
      this.touch(into);
    }
  }

  private describe(dentry: Dentry): Item {
    const { fs } = this;
    const { node, type, name } = dentry;
    const item = { ...fs.nodes.attributesOf(node), name, type };
    try {
      if (type === 'symlink') return { ...item, target: readLink(fs, node) };
      if (type === 'file') {
        const content = openContent(fs, node);
        const data = content.segments.map(({ position, length }) => ({ start: position, length }));
        return { ...item, content: snapshotContent(fs, content), data };
      }
    } catch (error) {
      throw withPath(error, pathOf(dentry));
    }
    if (type !== 'dir') return item;
    return { ...item, children: childrenOf(fs, dentry).map((child) => this.describe(child)) };
  }

  private removeTree(parent: NodeId, entry: Entry): void {
    if (this.fs.nodes.typeOf(entry.node) === 'dir') {
      // Last first, so that no entry moves before its turn.
      for (const child of this.list(entry.node).toReversed()) this.removeTree(entry.node, child);
    }
    removeNode(this.fs, parent, entry);
  }

  /** Refuses a tree that is too deep, or has a cycle though the volume is marked clean. */
  private requireSound(top: Dentry): void {
    const refuse = (path: string, fault: string): never => {
      throw new FsError('ECORRUPT', `${fault}; run fs-fsck`, { path });
    };
    new TreeWalk(this.fs, () => ignoreFaults, {
      node: () => undefined,
      repeat: (dentry, first) =>
        refuse(pathOf(dentry), `it is the same directory as ${pathOf(first)}`),
      entries: (directory, entries) => {
        const dangling = entries.find((entry) => typeAt(this.fs, entry) === undefined);
        if (dangling)
          refuse(childPath(pathOf(directory), dangling.name), 'the entry leads nowhere');
      },
    }).below(top);
  }

  private requireName(name: string): void {
    const error = nameError(this.fs.traits, name);
    if (error) throw error;
  }

  private list(directory: NodeId): Entry[] {
    return this.fs.directories.list(directory, ignoreFaults);
  }
}

function requireChild({ above, entry }: Dentry): { above: Dentry; entry: Entry } {
  if (!above || !entry) throw new FsError('EBUSY', 'the root directory cannot be removed or moved');
  return { above, entry };
}
