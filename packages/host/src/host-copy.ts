import { closeSync, openSync } from 'node:fs';
import type { SegmentStore } from '@fs/core/parts';
import { type ChunkSink, eachChunk } from './chunks.js';
import { onHost } from './errors.js';
import { STANDARD_STREAM, native } from './paths.js';
import { type RawFile, writeFully } from './raw-file.js';

/** Reads what is not a hole. Spans that touch are read as one, however they lie in the image. */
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
export function copyToStream(content: SegmentStore, path: string, flags: 'w' | 'a'): void {
  const isStandard = path === STANDARD_STREAM;
  onHost(isStandard ? 'standard output' : path, () => {
    const fd = isStandard ? 1 : openSync(native(path), flags);
    try {
      eachChunk(content, 0, content.size, (_offset, bytes) => writeFully(fd, bytes, null));
    } finally {
      if (!isStandard) closeSync(fd);
    }
  });
}
