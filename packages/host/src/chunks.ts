/* Moving bytes in pieces of a fixed size, so that memory never grows with a file. */
import type { Change, Patch, Source } from '@fs/core/parts';

/** How much is moved in one system call: enough to make the call cheap, and it fits a CPU cache. */
export const CHUNK_SIZE = 2 ** 19;
/** The unit in which hosts keep holes. */
export const HOST_BLOCK = 4096;

/** Takes bytes that are valid only until it returns. */
export type ChunkSink = (offset: number, bytes: Uint8Array) => void;

const spareBuffers: Uint8Array[] = [];
let zeros: Uint8Array | undefined;

export function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

/** Whether a chunk, or a part of one, is all zeros. */
export function isBlank(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
  if (start < end && (bytes[start] !== 0 || bytes[end - 1] !== 0)) return false;
  zeros ??= new Uint8Array(CHUNK_SIZE);
  return areEqual(bytes.subarray(start, end), zeros.subarray(0, end - start));
}

/** Lends `use` a chunk's worth of memory. Memory that the process has not touched yet is slow. */
export function withBuffer<T>(use: (buffer: Uint8Array) => T): T {
  const buffer = spareBuffers.pop() ?? new Uint8Array(CHUNK_SIZE);
  try {
    return use(buffer);
  } finally {
    spareBuffers.push(buffer);
  }
}

/** Reads a range of `source` piece by piece. */
export function eachChunk(
  source: Source,
  start: number,
  end: number,
  sink: ChunkSink,
  size = CHUNK_SIZE,
): void {
  withBuffer((buffer) => {
    for (let offset = start; offset < end; offset += size) {
      const bytes = buffer.subarray(0, Math.min(size, end - offset));
      source.read(offset, bytes);
      sink(offset, bytes);
    }
  });
}

/** Passes on all of a chunk but the host blocks that are blank. */
export function skippingBlanks(sink: ChunkSink): ChunkSink {
  return (offset, bytes) => {
    if (isBlank(bytes)) return;
    let kept = 0;
    for (let start = 0, end: number; start < bytes.length; start = end) {
      end = Math.min(bytes.length, start + HOST_BLOCK - ((offset + start) % HOST_BLOCK));
      if (!isBlank(bytes, start, end)) continue;
      if (start > kept) sink(offset + kept, bytes.subarray(kept, start));
      kept = end;
    }
    if (kept < bytes.length) sink(offset + kept, bytes.subarray(kept));
  };
}

/** Fetches patches in order, and joins neighbours into chunks. */
export function gather(
  patches: readonly Patch[],
  sink: ChunkSink,
  onProgress?: Change['onProgress'],
): void {
  withBuffer((buffer) => {
    let start = 0;
    let filled = 0;
    const restartAt = (offset: number): void => {
      if (filled > 0) sink(start, buffer.subarray(0, filled));
      onProgress?.(filled);
      start = offset;
      filled = 0;
    };
    for (const { offset, length, source, from } of patches) {
      if (offset !== start + filled) restartAt(offset);
      for (let done = 0; done < length;) {
        if (filled === CHUNK_SIZE) restartAt(offset + done);
        const count = Math.min(length - done, CHUNK_SIZE - filled);
        source.read(from + done, buffer.subarray(filled, filled + count));
        filled += count;
        done += count;
      }
    }
    restartAt(0);
  });
}

export function sha256(content: Source): string {
  // Loaded here, since it would slow the start of every other command.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  eachChunk(content, 0, content.size, (_offset, bytes) => hash.update(bytes));
  return hash.digest('hex');
}
