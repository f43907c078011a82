/* Makes many small files in one step. One by one, the bookkeeping costs more than copying them. */
import { BatchContent } from '../device/patches.js';
import type { BatchWriter, FileSystem } from './file-system.js';
import { offsetOf } from './geometry.js';
import type { NewFile, NodeId } from './node.js';

/** A change that reads back any of a batch has to hold all of it in memory. */
const MAX_BYTES = 2 ** 22;

/**
 * Makes the files from index `from` on, as far as they fit side by side, and says how many that
 * was. The bytes are those that `createNode` and `fillContent` would give.
 */
export function writeBatch(
  { disk, geometry, space }: FileSystem,
  batchWriter: BatchWriter,
  parent: NodeId,
  files: readonly NewFile[],
  from: number,
): number {
  const { blockSize } = geometry;
  const batch = files.slice(from, from + batchWriter.countFitting(parent, files, from));
  let blocks = 0;
  for (const { content } of batch) blocks += Math.ceil(content.size / blockSize);
  const free = space.peek(Math.min(blocks, MAX_BYTES / blockSize));
  while (blocks > free.count) blocks -= Math.ceil((batch.pop()?.content.size ?? 0) / blockSize);
  if (batch.length === 0) return 0;

  if (blocks > 0) space.take(blocks);
  batchWriter.create(parent, batch, free.start);
  const parts = batch.map(({ content }) => content);
  const length = blocks * blockSize;
  disk.stream(
    offsetOf(geometry, free.start),
    length,
    new BatchContent(parts, blockSize, length),
    0,
  );
  return batch.length;
}

/** Whether two files have the same attributes, as neighbours mostly do. */
export function areAlike(a: NewFile, b: NewFile): boolean {
  const isOwnedAlike = a.mode === b.mode && a.uid === b.uid && a.gid === b.gid;
  const isTimedAlike =
    a.modified === b.modified && a.accessed === b.accessed && a.created === b.created;
  return isOwnedAlike && isTimedAlike && a.flags === b.flags;
}
