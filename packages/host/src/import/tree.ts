/*
 * Host folders, tars and files as trees of items, to copy into a volume or compare with one. Only
 * names and attributes are read here. Content is fetched when it is written, so it assumes that the
 * files stay as they are until then.
 */
import { type Stats, lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { LIMITS, decodeName, hasRawBytes } from '@fs/core/base';
import { type Item, readBytes } from '@fs/core/parts';
import { isGzip } from '../archive/gzip.js';
import { spoolFile } from '../archive/spool.js';
import { readTar } from '../archive/tar.js';
import { hostError, onHost } from '../errors.js';
import { isSameFile, labelOf, native, withSideFiles } from '../paths.js';
import { FOLDERS_WORTH_A_WORKER, jobs } from '../worker/jobs.js';
import { type Listing, type Status, statusAt } from '../worker/tasks.js';
import { HostContent } from './content.js';
import { type ImportOptions, type MutableItem, itemOf, statOf, withDefaults } from './file.js';

/** With this much found, there is likely enough to do for a thread to pay off. */
const WORTH_A_WORKER = { folders: FOLDERS_WORTH_A_WORKER, files: 10_000, bytes: 64 * 2 ** 20 };

/** A folder's names, in an order that depends on neither the host nor the locale. */
function namesIn(folder: string): string[] {
  return readdirSync(native(folder), 'buffer')
    .map((bytes) => decodeName(bytes))
    .sort();
}

/** The root of a host folder, or of a tar: plain or gzip, from a file, a pipe or `-`. */
export function readHostTree(path: string, options: ImportOptions = {}): Item {
  const stats = statOf(path);
  if (stats?.isDirectory()) return readFolder(path, stats, withDefaults(options));
  const file = stats?.isFile() ? new HostContent('', path, stats.size) : undefined;
  const archive =
    file && !isGzip(readBytes(file, 0, 3))
      ? file
      : spoolFile(path, { limit: LIMITS.spooledBytes, unpack: true });
  return readTar(archive, labelOf(path), options.owner === 'host' ? undefined : options.owner);
}

/** A host folder and all that is in it. Symbolic links are kept, not followed. */
function readFolder(path: string, stats: Stats, options: ImportOptions): Item {
  const root = { ...itemOf('', path, stats, options), name: '' };
  jobs.during(() => new FolderScan(options).run({ path, item: root }));
  return root;
}

interface Folder {
  readonly path: string;
  readonly item: MutableItem;
}

class FolderScan {
  private readonly waiting: Folder[] = [];
  private readonly excluded: readonly string[];
  private readonly excludedNames: ReadonlySet<string>;
  private readonly seen = { folders: 0, files: 0, bytes: 0 };

  constructor(private readonly options: ImportOptions) {
    this.excluded = (options.exclude ?? []).flatMap(withSideFiles);
    this.excludedNames = new Set(this.excluded.map((path) => basename(path)));
  }

  run(root: Folder): void {
    this.waiting.push(root);
    do {
      for (let folder = this.waiting.pop(); folder; folder = this.waiting.pop()) this.list(folder);
    } while (jobs.awaitOne());
  }

  private list({ path, item }: Folder): void {
    const prefix = path.endsWith(sep) ? path : path + sep;
    const take = (listing?: Listing): void => {
      item.children = this.itemsOf(
        prefix,
        listing?.names ?? onHost(path, () => namesIn(path)),
        listing,
      );
      const { folders, files, bytes } = this.seen;
      const enough = WORTH_A_WORKER;
      if (folders >= enough.folders || files >= enough.files || bytes >= enough.bytes)
        jobs.startWorker();
    };
    if (hasRawBytes(prefix)) take();
    else jobs.run('listFolder', prefix, take);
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
      this.waiting.push({ path: prefix + name, item });
      this.seen.folders++;
      return item;
    }
    this.seen.files++;
    this.seen.bytes += status.size;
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
