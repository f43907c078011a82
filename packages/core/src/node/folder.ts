import { type Stats, accessSync, constants, lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { FsError } from '../base/errors.js';
import { decodeName, hasRawBytes } from '../base/names.js';
import type { Item, NodeType } from '../parts/node.js';
import { HOST_BLOCK } from './chunks.js';
import { hostError, onHost } from './errors.js';
import { helper } from './helper/helper.js';
import { type Listing, type Status, statusAt } from './helper/tasks.js';
import { HostContent, dataRangesOf, mayBeSparse } from './host-content.js';
import { isSameFile, native, withSideFiles } from './paths.js';

export interface HostOptions {
  /**
   * Who owns the copies: by default root for a folder's files, and their own owners for a tar's.
   * `host` keeps the owners of a folder's too.
   */
  readonly owner?: { readonly uid: number; readonly gid: number } | 'host' | undefined;
  /** Images to leave out of a folder, each with its lock and journal. They need not exist. */
  readonly exclude?: readonly string[];
  /** Refuse a file that may not be read now, rather than when its content is fetched. */
  readonly verifyReadable?: boolean;
  /** Look for holes in every file, so that the image does not depend on how the host stores one. */
  readonly reproducible?: boolean;
}

/** An item while it is being put together. */
export type Draft = { -readonly [K in keyof Item]: Item[K] };

/** With this much found, there is likely enough to do for a thread to pay off. */
const WORTH_A_HELPER = { folders: 40, files: 10_000, bytes: 64 * 2 ** 20 };

const ROOT_OWNER = { uid: 0, gid: 0 };

const TYPES: Readonly<Record<number, NodeType>> = {
  [constants.S_IFREG]: 'file',
  [constants.S_IFDIR]: 'dir',
  [constants.S_IFLNK]: 'symlink',
  [constants.S_IFCHR]: 'char-device',
  [constants.S_IFBLK]: 'block-device',
  [constants.S_IFIFO]: 'fifo',
  [constants.S_IFSOCK]: 'socket',
};

/** The host file at `prefix + name` as an item, without the children of a folder. */
export function itemOf(prefix: string, name: string, stats: Status, options: HostOptions): Draft {
  const type = TYPES[stats.mode & constants.S_IFMT];
  if (!type)
    throw new FsError('ENOTSUP', 'is of a kind that no image can hold', { path: prefix + name });
  const { uid, gid } = options.owner === 'host' ? stats : (options.owner ?? ROOT_OWNER);
  const content =
    type === 'file' ? new HostContent(prefix, name, Math.trunc(stats.size)) : undefined;
  const modified = Math.floor(stats.mtimeMs / 1000);
  const item: Draft = { name, type, mode: stats.mode & 0o7777, uid, gid, modified, content };
  if (content) {
    if (options.verifyReadable) accessSync(native(content.path), constants.R_OK);
    if (options.reproducible ? stats.size >= HOST_BLOCK : mayBeSparse(stats)) {
      const data = dataRangesOf(content);
      content.hasHoles = data[0]?.length !== stats.size;
      if (content.hasHoles) item.data = data;
    }
  } else if (type === 'symlink') {
    item.target = decodeName(readlinkSync(native(prefix + name), 'buffer'));
    // A link's mode means nothing, and hosts differ in what they report.
    item.mode = 0o777;
  } else if (type === 'char-device' || type === 'block-device') {
    Object.assign(item, deviceNumbers(stats.rdev));
  }
  return item;
}

function deviceNumbers(device: number): { major: number; minor: number } {
  return process.platform === 'darwin'
    ? { major: device >>> 24, minor: device & 0xffffff }
    : { major: (device >>> 8) & 0xfff, minor: (device & 0xff) | ((device >>> 12) & 0xfff00) };
}

/** A folder's names, in an order that depends on neither the host nor the locale. */
function namesIn(folder: string): string[] {
  return readdirSync(native(folder), 'buffer')
    .map((bytes) => decodeName(bytes))
    .sort();
}

/** A host folder and all that is in it. Symbolic links are kept, not followed. */
export function readFolder(path: string, stats: Stats, options: HostOptions): Item {
  const root = { ...itemOf('', path, stats, options), name: '' };
  helper.alongside(() => new FolderScan(options).run({ path, item: root }));
  return root;
}

interface Folder {
  readonly path: string;
  readonly item: Draft;
}

class FolderScan {
  private readonly waiting: Folder[] = [];
  private readonly excluded: readonly string[];
  private readonly excludedNames: ReadonlySet<string>;
  private readonly found = { folders: 0, files: 0, bytes: 0 };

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

  private list({ path, item }: Folder): void {
    const prefix = path.endsWith(sep) ? path : path + sep;
    const take = (listing?: Listing): void => {
      item.children = this.itemsOf(
        prefix,
        listing?.names ?? onHost(path, () => namesIn(path)),
        listing,
      );
      const { folders, files, bytes } = this.found;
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
      this.waiting.push({ path: prefix + name, item });
      this.found.folders++;
      return item;
    }
    this.found.files++;
    this.found.bytes += status.size;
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
