import { type Stats, lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { decodeName, hasRawBytes } from '@fs/core/base';
import type { Item } from '@fs/core/parts';
import { hostError, onHost } from './errors.js';
import { FOLDERS_WORTH_A_HELPER, helper } from './helper/helper.js';
import { type Listing, type Status, statusAt } from './helper/tasks.js';
import { type Draft, type HostOptions, itemOf } from './host-item.js';
import { isSameFile, native, withSideFiles } from './paths.js';
import { tuneForBulkWork } from './tuning.js';

/** With this much found, there is likely enough to do for a thread to pay off. */
const WORTH_A_HELPER = { folders: FOLDERS_WORTH_A_HELPER, files: 10_000, bytes: 64 * 2 ** 20 };
const WIDE_FOLDER = 2 ** 16;

/** A folder's names, in an order that depends on neither the host nor the locale. */
function namesIn(folder: string): string[] {
  return readdirSync(native(folder), 'buffer')
    .map((bytes) => decodeName(bytes))
    .sort();
}

/** A host folder and all that is in it. Symbolic links are kept, not followed. */
export function readFolder(path: string, stats: Stats, options: HostOptions): Item {
  const root = { ...itemOf('', path, stats, options), name: '' };
  helper.alongside(() => new FolderScan(options).run({ path, item: root, size: stats.size }));
  return root;
}

interface Folder {
  readonly path: string;
  readonly item: Draft;
  /** What the host gives as its size, which mostly grows with its names. */
  readonly size: number;
}

class FolderScan {
  private readonly waiting: Folder[] = [];
  private readonly excluded: readonly string[];
  private readonly excludedNames: ReadonlySet<string>;
  private readonly dentry = { folders: 0, files: 0, bytes: 0 };

  constructor(private readonly options: HostOptions) {
    this.excluded = (options.exclude ?? []).flatMap(withSideFiles);
    this.excludedNames = new Set(this.excluded.map((path) => basename(path)));
  }

  run(root: Folder): void {
    this.waiting.push(root);
    do {
      for (let folder = this.waiting.pop(); folder; folder = this.waiting.pop()) this.list(folder);
    } while (helper.awaitOne());
  }

  private list({ path, item, size }: Folder): void {
    if (size >= WIDE_FOLDER) tuneForBulkWork();
    const prefix = path.endsWith(sep) ? path : path + sep;
    const take = (listing?: Listing): void => {
      item.children = this.itemsOf(
        prefix,
        listing?.names ?? onHost(path, () => namesIn(path)),
        listing,
      );
      const { folders, files, bytes } = this.dentry;
      const most = WORTH_A_HELPER;
      if (folders >= most.folders || files >= most.files || bytes >= most.bytes) helper.start();
    };
    if (hasRawBytes(prefix)) take();
    else helper.run('list', prefix, take);
  }

  private itemsOf(prefix: string, names: readonly string[], listing?: Listing): Item[] {
    const items: Item[] = [];
    for (let index = 0; index < names.length; index++) {
      const name = names[index] ?? '';
      if (this.excludedNames.has(name) && this.isExcluded(prefix, name)) continue;
      try {
        const status = listing ? statusAt(listing, index) : lstatSync(native(prefix + name));
        items.push(this.childOf(prefix, name, status));
      } catch (error) {
        throw hostError(error, prefix + name);
      }
    }
    return items;
  }

  private childOf(prefix: string, name: string, status: Status): Item {
    const item = itemOf(prefix, name, status, this.options);
    if (item.type === 'dir') {
      this.waiting.push({ path: prefix + name, item, size: status.size });
      this.dentry.folders++;
      return item;
    }
    this.dentry.files++;
    this.dentry.bytes += status.size;
    if (status.nlink > 1) {
      // I-node numbers can pass 2^53.
      const { dev, ino } = lstatSync(native(prefix + name), { bigint: true });
      item.linkKey = `${dev}:${ino}`;
    }
    return item;
  }

  private isExcluded(folder: string, name: string): boolean {
    return this.excluded.some(
      (path) => basename(path) === name && isSameFile(dirname(path), folder),
    );
  }
}
