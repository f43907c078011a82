import { writeFileSync } from 'node:fs';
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

/** Writes a result to the file of `-o`, or else to standard output. */
export function writeResult(path: string | undefined, text: string): void {
  if (path === undefined || path === '-') print(text);
  else onHost(path, () => writeFileSync(path, text));
}
