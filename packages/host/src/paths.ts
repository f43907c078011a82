import { readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { byteLength, encodeName, hasRawBytes, hashText } from '@fs/core/base';
import { attempt, errnoOf } from './errors.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-';

const SIDE_FILES = ['journal', 'lock', 'new'] as const;
/** Hosts allow 255 bytes in a name, and the suffix needs some. */
const MAX_STEM = 240;

/** What messages call an input. */
export function labelOf(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

/** A path as system calls take it: as bytes, if it is not UTF-8. */
export function native(path: string): string | Buffer {
  return hasRawBytes(path) ? Buffer.from(encodeName(path)) : path;
}

/** Where `path` leads once every symbolic link is followed. The file itself need not exist. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (errnoOf(error) !== 'ENOENT' || path === '' || /[\\/]$/.test(path)) throw error;
  }
  const folder = realpathSync.native(dirname(path));
  let target: string | undefined;
  attempt(() => (target = readlinkSync(path)));
  return target === undefined ? join(folder, basename(path)) : realPathOf(resolve(folder, target));
}

/** The path of one of the files that we keep beside `realPath` while we work on it. */
export function sideFile(realPath: string, kind: (typeof SIDE_FILES)[number]): string {
  const name = basename(realPath);
  if (byteLength(name) <= MAX_STEM) return `${realPath}.fs-${kind}`;
  return join(dirname(realPath), `${hashText(name).toString(16)}.fs-${kind}`);
}

/** A name in the same folder as `path` that no other process uses, for a file until it is whole. */
export function temporaryBeside(path: string): string {
  return join(dirname(path), `.fs-${process.pid}-${Math.random().toString(36).slice(2)}.part`);
}

/** An image and everything that may lie beside it, for leaving them out of a folder. */
export function withSideFiles(path: string): string[] {
  let real = path;
  attempt(() => (real = realPathOf(path)));
  return [path, real, ...SIDE_FILES.map((kind) => sideFile(real, kind))];
}

/** Whether two paths lead to one existing file, through any links. */
export function isSameFile(a: string, b: string): boolean {
  if (a === STANDARD_STREAM || b === STANDARD_STREAM) return false;
  let same = false;
  attempt(() => {
    const first = statSync(native(a), { bigint: true });
    const second = statSync(native(b), { bigint: true });
    same = first.dev === second.dev && first.ino === second.ino;
  });
  return same;
}
