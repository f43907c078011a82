import { accessSync, constants, readlinkSync } from 'node:fs';
import { FsError, decodeName } from '@fs/core/base';
import type { Item, NodeType } from '@fs/core/parts';
import { HOST_BLOCK } from './chunks.js';
import type { Status } from './helper/tasks.js';
import { HostContent, dataRangesOf, mayBeSparse } from './host-content.js';
import { native } from './paths.js';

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
