import { FsError, withPath } from '../base/errors.js';
import { childPath } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import { openContent, readLink, snapshotContent } from '../parts/content.js';
import { linkNode, moveNode, removeNode } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import { nameError } from '../parts/naming.js';
import type { Entry, Item, NodeId } from '../parts/node.js';
import { type Found, TreeWalk, pathOf, typeAt } from '../survey/tree.js';
import { Importer } from './importer.js';
import { childrenOf } from './listing.js';
import type { Mount } from './mount.js';
import { type Paths, type Spot, isWithin, namesOf } from './paths.js';
import { refusalOf, screenItems } from './screen.js';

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

  /** Puts an item at a spot. A directory merges into one that is there. */
  put({ parent, name, found, isForDirectory }: Spot, item: Item, replace: boolean): void {
    if (isForDirectory && item.type !== 'dir' && found?.type !== 'dir') {
      throw new FsError('ENOTDIR', 'not a directory; give the name of the file');
    }
    const isMerge = found?.type === 'dir' && item.type === 'dir';
    const into = isMerge ? found : parent;
    const items = isMerge ? (item.children ?? []) : [{ ...item, name }];
    if (found && !found.above && !isMerge) throw new FsError('EISDIR', 'is a directory');
    const unfit = screenItems(this.fs, items, pathOf(into), into.depth);
    if (unfit.size > 0) throw refusalOf([...unfit.values()]);
    this.merge(new Importer(this.fs, this.mount.environment), into, items, replace);
  }

  link({ parent, name, found }: Spot, existing: Found): void {
    if (found) throw new FsError('EEXIST', 'already exists');
    if (existing.type === 'dir')
      throw new FsError('EPERM', 'a directory cannot have a second name');
    this.requireName(name);
    this.paths.added(parent.node, linkNode(this.fs, parent.node, name, existing.node));
    this.touch(parent);
  }

  remove(found: Found, recursive: boolean): void {
    const { above, entry } = requireChild(found);
    const names = namesOf(found);
    if ([...this.pins].some((pin) => isWithin(pin.names, names))) {
      throw new FsError('EBUSY', 'a file is open here; close it first');
    }
    if (found.type === 'dir') {
      if (recursive) this.requireSound(found);
      else if (this.list(found.node).length > 0)
        throw new FsError('ENOTEMPTY', 'directory not empty');
    }
    this.touch(above);
    this.removeTree(above.node, entry);
    this.paths.forget();
    if (isWithin(this.paths.cwd, names)) this.paths.cwd = names.slice(0, -1);
  }

  /** Moves a node, over a file or an empty directory that is in the way. */
  move(source: Found, { parent, name, found }: Spot): void {
    requireChild(source);
    if (found) requireChild(found);
    const from = namesOf(source);
    const into = namesOf(parent);
    if (isWithin(into, from)) throw new FsError('EINVAL', 'cannot move a directory into itself');
    if (found?.entry?.offset === source.entry?.offset) {
      if (name === source.name) return;
    } else if (found) {
      if (found.node === source.node) return;
      if (found.type === 'dir' && source.type !== 'dir')
        throw new FsError('EISDIR', `${pathOf(found)} is a directory`);
      if (found.type !== 'dir' && source.type === 'dir')
        throw new FsError('ENOTDIR', `${pathOf(found)} is not a directory`);
    }
    this.requireName(name);
    if (source.type === 'dir' && parent.depth >= source.depth)
      this.requireSound({ ...source, depth: parent.depth + 1 });
    if (found && found.node !== source.node) this.remove(found, false);

    // The removal may have moved entries, so both ends are looked up again.
    const { above, entry } = requireChild(this.paths.resolve(from).found ?? source);
    const target = this.paths.resolve(into).found ?? parent;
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
  itemOf(found: Found): Item {
    if (found.type === 'dir') this.requireSound(found);
    return this.describe(found);
  }

  touch({ node }: Found): void {
    this.fs.nodes.setAttributes(node, { modified: this.mount.environment.now() });
  }

  private merge(importer: Importer, into: Found, items: readonly Item[], replace: boolean): void {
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

  private describe(found: Found): Item {
    const { fs } = this;
    const { node, type, name } = found;
    const item = { ...fs.nodes.attributesOf(node), name, type };
    try {
      if (type === 'symlink') return { ...item, target: readLink(fs, node) };
      if (type === 'file') {
        const content = openContent(fs, node);
        const data = content.spans.map(({ position, length }) => ({ start: position, length }));
        return { ...item, content: snapshotContent(fs, content), data };
      }
    } catch (error) {
      throw withPath(error, pathOf(found));
    }
    if (type !== 'dir') return item;
    return { ...item, children: childrenOf(fs, found).map((child) => this.describe(child)) };
  }

  private removeTree(parent: NodeId, entry: Entry): void {
    if (this.fs.nodes.typeOf(entry.node) === 'dir') {
      // Last first, so that no entry moves before its turn.
      for (const child of this.list(entry.node).toReversed()) this.removeTree(entry.node, child);
    }
    removeNode(this.fs, parent, entry);
  }

  /** Refuses a tree that is too deep, or has a cycle though the volume is marked clean. */
  private requireSound(top: Found): void {
    const refuse = (path: string, fault: string): never => {
      throw new FsError('ECORRUPT', `${fault}; run fs-fsck`, { path });
    };
    new TreeWalk(this.fs, () => ignoreFaults, {
      node: () => undefined,
      repeat: (found, first) =>
        refuse(pathOf(found), `it is the same directory as ${pathOf(first)}`),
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

function requireChild({ above, entry }: Found): { above: Found; entry: Entry } {
  if (!above || !entry) throw new FsError('EBUSY', 'the root directory cannot be removed or moved');
  return { above, entry };
}
