import { accessSync, closeSync, constants, openSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { FsError } from '@fs/core/base';
import { isSameFile, onHost } from '@fs/host';
import { print } from './output.js';

/** Refuses to write a host file that is one of the images, or another file of the same command. */
export function requireOtherFile(
  path: string | undefined,
  images: readonly string[],
  others: readonly (string | undefined)[] = [],
): void {
  if (path === undefined || path === '-') return;
  const isSame = (other: string | undefined): boolean =>
    other !== undefined && (resolve(other) === resolve(path) || isSameFile(path, other));
  const role = images.some(isSame)
    ? 'the image itself'
    : others.some(isSame)
      ? 'given twice in this command'
      : undefined;
  if (role) throw new FsError('EINVAL', `is ${role}; name another file`, { path });
}

/** Refuses now what `writeResult` would refuse when the work is done. */
export function requireWritable(path: string | undefined): void {
  if (path === undefined || path === '-') return;
  onHost(path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new FsError('EISDIR', 'is a folder; name a file', { path });
    accessSync(stats ? path : dirname(path), constants.W_OK);
  });
}

/** Writes a result to the file of `-o`, or else to standard output. A long one comes in parts. */
export function writeResult(path: string | undefined, result: string | Iterable<string>): void {
  const parts = typeof result === 'string' ? [result] : result;
  if (path === undefined || path === '-') {
    for (const part of parts) print(part);
    return;
  }
  const fd = onHost(path, () => openSync(path, 'w'));
  try {
    for (const part of parts) onHost(path, () => writeFileSync(fd, part));
  } finally {
    closeSync(fd);
  }
}
