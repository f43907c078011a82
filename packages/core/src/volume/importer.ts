import type { Environment } from '../base/environment.js';
import { withPath } from '../base/errors.js';
import { childPath } from '../base/names.js';
import { ZEROS } from '../device/device.js';
import { writeBatch } from '../parts/batch.js';
import { fillContent } from '../parts/content.js';
import { createNode, linkNode } from '../parts/edits.js';
import type { BatchWriter, FileSystem } from '../parts/file-system.js';
import type { Entry, Item, NewFile, NodeId } from '../parts/node.js';

/** Files are made in batches of this many, so that their descriptions die young. */
const MAX_BATCH = 512;

/** Makes nodes from items that passed the preflight, under names that are known to be free. */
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
    const batchWriter = this.fs.bulk?.batchWriter;
    const plain: Item[] = [];
    const flush = (): void => {
      if (batchWriter && plain.length > 0)
        this.addBatch(batchWriter, parent, path, plain.splice(0));
    };
    for (const item of items) {
      if (this.unfit.size > 0 && this.unfit.has(item)) continue;
      if (batchWriter && item.type === 'file' && !item.data && item.linkKey === undefined) {
        if (plain.push(item) === MAX_BATCH) flush();
      } else {
        flush();
        this.add(parent, path, item);
      }
    }
    flush();
  }

  /** Whatever stops a batch, such as a full directory, `add` gets past. */
  private addBatch(
    batchWriter: BatchWriter,
    parent: NodeId,
    path: string,
    items: readonly Item[],
  ): void {
    const files = items.map((item) => this.describe(item));
    for (let next = 0; next < items.length; next++) {
      try {
        next += writeBatch(this.fs, batchWriter, parent, files, next);
      } catch (error) {
        throw withPath(error, path);
      }
      const item = items[next];
      if (item) this.add(parent, path, item);
    }
  }

  /** The item, with the times that it gets in the volume. */
  private describe(item: Item): NewFile {
    const { name, type, content = ZEROS, target, mode, uid, gid, major, minor, flags } = item;
    const { now } = this;
    const modified = Math.min(item.modified ?? now, this.environment.latest);
    // prettier-ignore
    return {
      name, type, content, target, mode, uid, gid, major, minor, flags,
      created: now, modified, accessed: now,
    };
  }

  private addOne(parent: NodeId, item: Item): Entry {
    const { fs } = this;
    // Where there are no hard links, each name gets a copy.
    const key = fs.traits.hardLinks ? item.linkKey : undefined;
    const twin = key === undefined ? undefined : this.linked.get(key);
    if (twin !== undefined) return linkNode(fs, parent, item.name, twin);
    const node = this.describe(item);
    const entry = createNode(fs, parent, item.name, node);
    if (item.type === 'file') fillContent(fs, entry.node, node.content, item.data);
    if (key !== undefined) this.linked.set(key, entry.node);
    return entry;
  }
}
