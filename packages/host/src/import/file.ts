/* One host file as an item. */
import { type Stats, accessSync, constants, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { FsError, LIMITS, decodeName } from '@fs/core/base';
import { type Item, type Source, typeOfMode } from '@fs/core/parts';
import { spoolFile } from '../archive/spool.js';
import { HOST_BLOCK, eachChunk, skippingBlanks } from '../chunks.js';
import { hostEnvironment } from '../environment.js';
import { onHost } from '../errors.js';
import { STANDARD_STREAM, native } from '../paths.js';
import type { Status } from '../worker/tasks.js';
import { HostContent } from './content.js';

export interface ImportOptions {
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
export type MutableItem = { -readonly [K in keyof Item]: Item[K] };

const ROOT_OWNER = { uid: 0, gid: 0 };

/** The host file at `prefix + name` as an item, without the children of a folder. */
export function itemOf(
  prefix: string,
  name: string,
  stats: Status,
  options: ImportOptions,
): MutableItem {
  const type = typeOfMode(stats.mode);
  if (!type)
    throw new FsError('ENOTSUP', 'is of a kind that no image can hold', { path: prefix + name });
  const { uid, gid } = options.owner === 'host' ? stats : (options.owner ?? ROOT_OWNER);
  const content =
    type === 'file' ? new HostContent(prefix, name, Math.trunc(stats.size)) : undefined;
  const modified = Math.floor(stats.mtimeMs / 1000);
  const item: MutableItem = { name, type, mode: stats.mode & 0o7777, uid, gid, modified, content };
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

/** Whether the host stores less of a file than its size, by more than a rounding. */
function mayBeSparse({ size, blocks }: Pick<Stats, 'size' | 'blocks'>): boolean {
  return size - blocks * 512 >= HOST_BLOCK;
}

/** The ranges that are not all zeros. Node cannot ask where the holes are, so this reads it all. */
function dataRangesOf(content: Source): NonNullable<Item['data']> {
  const ranges: { start: number; length: number }[] = [];
  const note = skippingBlanks((start, { length }) => {
    const last = ranges.at(-1);
    if (last && last.start + last.length === start) last.length += length;
    else ranges.push({ start, length });
  });
  eachChunk(content, 0, content.size, note);
  return ranges;
}

/** Files under /proc and /sys claim one of these sizes, whatever they hold. */
const NOMINAL_SIZES = [0, 4096];

export function withDefaults(options: ImportOptions): ImportOptions {
  return { reproducible: hostEnvironment().latest < Infinity, ...options };
}

/** Undefined for standard input. */
export function statOf(path: string): Stats | undefined {
  return path === STANDARD_STREAM ? undefined : onHost(path, () => statSync(native(path)));
}

/** A host file, a pipe or standard input (`-`), to copy into a volume. */
export function readHostFile(path: string, options: ImportOptions = {}): Item {
  const stats = statOf(path);
  if (stats?.isDirectory()) {
    throw new FsError('EISDIR', 'is a folder; use -r to copy it with all it holds', { path });
  }
  const name = basename(path);
  const spooled = (): Source => spoolFile(path, { limit: LIMITS.spooledBytes, unpack: false });
  if (!stats?.isFile()) {
    const owner = typeof options.owner === 'object' ? options.owner : {};
    return { name, type: 'file', ...owner, content: spooled() };
  }
  const isNominal = stats.blocks === 0 && NOMINAL_SIZES.includes(stats.size);
  if (isNominal) stats.size = 0;
  const item = onHost(path, () =>
    itemOf('', path, stats, { ...withDefaults(options), verifyReadable: true }),
  );
  item.name = name;
  return isNominal ? { ...item, content: spooled() } : item;
}
