import { type Stats, accessSync, constants, lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { FsError } from '../base/errors.js';
import { decodeName } from '../base/names.js';
import type { Item, NodeType } from '../parts/node.js';
import { hostError, onHost } from './errors.js';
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
}

/** An item while it is being put together. */
export type Draft = { -readonly [K in keyof Item]: Item[K] };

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

/** One host file as an item, without the children of a folder. */
export function itemOf(name: string, path: string, stats: Stats, options: HostOptions): Draft {
  const type = TYPES[stats.mode & constants.S_IFMT];
  if (!type) throw new FsError('ENOTSUP', 'is of a kind that no image can hold', { path });
  const { uid, gid } = options.owner === 'host' ? stats : (options.owner ?? ROOT_OWNER);
  const content = type === 'file' ? new HostContent(path, stats.size) : undefined;
  const modified = Math.floor(stats.mtimeMs / 1000);
  const item: Draft = { name, type, mode: stats.mode & 0o7777, uid, gid, modified, content };
  if (content) {
    if (options.verifyReadable) accessSync(native(path), constants.R_OK);
    if (mayBeSparse(stats)) item.data = dataRangesOf(content);
  } else if (type === 'symlink') {
    item.target = decodeName(readlinkSync(native(path), 'buffer'));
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
  const names = readdirSync(native(folder));
  // Node puts U+FFFD for bytes that are not UTF-8.
  if (!names.some((name) => name.includes('\ufffd'))) return names.sort();
  return readdirSync(native(folder), 'buffer')
    .map((bytes) => decodeName(bytes))
    .sort();
}

/** A host folder and all that is in it. Symbolic links are kept, not followed. */
export function readFolder(path: string, stats: Stats, options: HostOptions): Item {
  const excluded = (options.exclude ?? [])
    .flatMap(withSideFiles)
    .map((each) => [dirname(each), basename(each)] as const);
  const linkKeys = new Map<string, string>();
  const root = itemOf('', path, stats, options);
  const waiting = [{ folder: path, item: root }];

  const childOf = (name: string, childPath: string): Item => {
    const found = lstatSync(native(childPath));
    const item = itemOf(name, childPath, found, options);
    if (item.type === 'dir') waiting.push({ folder: childPath, item });
    else if (found.nlink > 1) item.linkKey = linkKeyOf(childPath, linkKeys);
    return item;
  };

  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { folder, item } = next;
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    item.children = onHost(folder, () => namesIn(folder))
      .filter((name) => !excluded.some(([at, left]) => left === name && isSameFile(at, folder)))
      .map((name) => {
        try {
          return childOf(name, prefix + name);
        } catch (error) {
          throw hostError(error, prefix + name);
        }
      });
  }
  return root;
}

/** Counts hard-linked files in the order met, so that no host's i-node number reaches the image. */
function linkKeyOf(path: string, keys: Map<string, string>): string {
  // I-node numbers can pass 2^53.
  const { dev, ino } = lstatSync(native(path), { bigint: true });
  const identity = `${dev}:${ino}`;
  const key = keys.get(identity) ?? String(keys.size);
  keys.set(identity, key);
  return key;
}
