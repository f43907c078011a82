/* One file of a volume, copied to a host file or a stream. */
import { accessSync, constants, statSync } from 'node:fs';
import { FsError } from '@fs/core/base';
import { type FileSystem, type NodeId, type SegmentStore, openContent } from '@fs/core/parts';
import { type ChunkSink, eachChunk } from '../chunks.js';
import { onHost } from '../errors.js';
import { type RawFile, replaceFile, withDescriptor, writeFully } from '../file.js';
import { STANDARD_STREAM, realPathOf, temporaryBeside } from '../paths.js';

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
    { temporary: temporaryBeside(realPath), path: realPath, label: path, old, sync: false },
    (file) => copyToFile(content, file),
  );
}

/** Reads what is not a hole. Segments that touch are read as one, however they lie in the image. */
function eachDataChunk(content: SegmentStore, sink: ChunkSink): void {
  let [start, end] = [0, 0];
  for (const { position, length } of content.segments) {
    if (position > end) {
      eachChunk(content, start, end, sink);
      start = position;
    }
    end = Math.min(content.size, position + length);
  }
  eachChunk(content, start, end, sink);
}

/** Fills an empty file. Holes stay holes. */
export function copyToFile(content: SegmentStore, file: RawFile): void {
  eachDataChunk(content, (offset, bytes) => file.write(offset, bytes));
  if (file.size < content.size) file.resize(content.size);
}

/** Writes every byte, in order, to a pipe, a device or standard output. */
function copyToStream(content: SegmentStore, path: string, flags: 'w' | 'a'): void {
  const copy = (fd: number): void =>
    eachChunk(content, 0, content.size, (_offset, bytes) => writeFully(fd, bytes, null));
  if (path === STANDARD_STREAM) onHost('standard output', () => copy(1));
  else onHost(path, () => withDescriptor(path, flags, copy));
}
