import { closeSync, openSync, writeFileSync } from 'node:fs';
import { FsError } from '@fs/core/base/errors';
import { onHost } from '@fs/core/node/errors';
import { isSameFile } from '@fs/core/node/paths';
import { print } from './output.js';

/** Refuses to write a host file that is one of the images being read. */
export function requireOtherFile(path: string | undefined, images: readonly string[]): void {
  if (path === undefined || path === '-' || !images.some((image) => isSameFile(path, image)))
    return;
  throw new FsError('EINVAL', 'is the image itself; name another file', { path });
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
