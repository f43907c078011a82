import { accessSync, constants, statSync } from 'node:fs';
import { FsError } from '@fs/core/base';
import { type FileSystem, type NodeId, openContent } from '@fs/core/parts';
import { onHost } from './errors.js';
import { copyToFile, copyToStream } from './host-copy.js';
import { STANDARD_STREAM, draftBeside, realPathOf } from './paths.js';
import { replaceFile } from './replace.js';

/** Names for a descriptor that is open already. Whatever file it leads to is not ours to replace. */
const DESCRIPTOR = /^\/(?:dev\/(?:stdout|stderr|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/** Copies a file's content to a host file, which changes only once the copy is whole, or a pipe. */
export function extractFile(fs: FileSystem, node: NodeId, path: string): void {
  const content = openContent(fs, node);
  if (path === STANDARD_STREAM || DESCRIPTOR.test(path)) {
    copyToStream(content, path, 'a');
    return;
  }
  const old = onHost(path, () => statSync(path, { throwIfNoEntry: false }));
  if (old?.isDirectory()) throw new FsError('EISDIR', 'is a folder; name a file', { path });
  if (old && !old.isFile()) {
    copyToStream(content, path, 'w');
    return;
  }
  if (old) onHost(path, () => accessSync(path, constants.W_OK));
  const realPath = onHost(path, () => realPathOf(path));
  replaceFile(
    { draft: draftBeside(realPath), path: realPath, label: path, old, sync: false },
    (file) => copyToFile(content, file),
  );
}
