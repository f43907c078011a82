import type { Environment } from '../base/environment.js';
import { withPath } from '../base/errors.js';
import { childPath } from '../base/names.js';
import { ZEROS } from '../device/device.js';
import { fillContent } from '../parts/content.js';
import { createNode, linkNode } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Entry, Item, NewNode, NodeId } from '../parts/node.js';

/** Makes nodes from items that were screened, under names that are known to be free. */
export class Importer {
  private readonly linked = new Map<string, NodeId>();
  private readonly now: number;

  constructor(
    private readonly fs: FileSystem,
    private readonly environment: Environment,
    /** Items to leave out. */
    private readonly unfit: ReadonlyMap<Item, unknown> = new Map(),
  ) {
    this.now = environment.now();
  }

  /** Adds an item and all that it holds. `path` is the parent's, for errors. */
  add(parent: NodeId, path: string, item: Item): Entry {
    let entry: Entry;
    try {
      entry = this.addOne(parent, item);
    } catch (error) {
      throw withPath(error, childPath(path, item.name));
    }
    if (item.children) this.addAll(entry.node, childPath(path, item.name), item.children);
    return entry;
  }

  addAll(parent: NodeId, path: string, items: readonly Item[]): void {
    for (const item of items) {
      if (this.unfit.size === 0 || !this.unfit.has(item)) this.add(parent, path, item);
    }
  }

  /** The item's attributes, with the times that it gets in the volume. */
  describe(item: NewNode): NewNode {
    const { type, target, mode, uid, gid, major, minor, flags } = item;
    const modified = Math.min(item.modified ?? this.now, this.environment.latest);
    return {
      type,
      target,
      mode,
      uid,
      gid,
      major,
      minor,
      flags,
      created: this.now,
      modified,
      accessed: this.now,
    };
  }

  private addOne(parent: NodeId, item: Item): Entry {
    const { fs } = this;
    // Where there are no hard links, each name gets a copy.
    const key = fs.traits.hardLinks ? item.linkKey : undefined;
    const twin = key === undefined ? undefined : this.linked.get(key);
    if (twin !== undefined) return linkNode(fs, parent, item.name, twin);
    const entry = createNode(fs, parent, item.name, this.describe(item));
    if (item.type === 'file') fillContent(fs, entry.node, item.content ?? ZEROS, item.data);
    if (key !== undefined) this.linked.set(key, entry.node);
    return entry;
  }
}
