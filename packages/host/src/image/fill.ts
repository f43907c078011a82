/* Writes the first change of an image: the bulk of a build. Whatever is zero stays a hole. */
import { hasRawBytes } from '@fs/core/base';
import {
  BatchContent,
  type Change,
  type Patch,
  type Source,
  ZEROS,
  byOffset,
} from '@fs/core/parts';
import { CHUNK_SIZE, HOST_BLOCK, gather, skippingBlanks } from '../chunks.js';
import type { HostFile } from '../file.js';
import { HostContent } from '../import/content.js';
import { jobs } from '../worker/jobs.js';
import type { CopyIn } from '../worker/tasks.js';

/** Fills an empty file. Use it inside `jobs.during`. */
export class Filler {
  private queue = new CopyQueue();
  private readonly foreseen: Patch[] = [];
  /** Patches that have to go the careful way. */
  private givenBack: Patch[] = [];
  /** Bytes of batches that were written since the last word of progress. */
  private unreported = 0;

  constructor(private readonly file: HostFile) {}

  /** Lets the worker start on a patch while the rest of the change is being laid out. */
  foresee(patch: Patch): void {
    if (!isFromHost(patch)) return;
    this.foreseen.push(patch);
    this.queue.add(patch);
    this.feedWorker();
  }

  fill({ size, patches, onProgress }: Change): void {
    const { file } = this;
    const others: Patch[] = [];
    for (const patch of this.unforeseen(patches)) {
      if (isFromHost(patch)) this.queue.add(patch);
      else if (patch.source !== ZEROS) others.push(patch);
    }
    file.resize(size);
    const sink = skippingBlanks((offset, bytes) => {
      this.feedWorker();
      file.write(offset, bytes);
    });
    gather(others, sink, onProgress);
    while (this.writeBatch() || jobs.awaitOne() || this.givenBack.length > 0) {
      if (this.givenBack.length > 0) gather(this.givenBack.splice(0), sink, onProgress);
      onProgress?.(this.unreported);
      this.unreported = 0;
    }
  }

  private feedWorker(): void {
    while (this.queue.length >= CHUNK_SIZE && jobs.isWorkerReady()) this.writeBatch();
  }

  /** False if there is none left. */
  private writeBatch(): boolean {
    const batch = this.queue.take();
    if (!batch) return false;
    const take = (isWritten?: boolean): void => {
      if (isWritten) this.unreported += batch.length;
      else this.givenBack.push(...batch.patches);
    };
    const job = jobFor(this.file.fd, batch);
    if (hasRawBytes(job.paths.join())) take();
    else jobs.run('copyIn', job, take);
    return true;
  }

  /** The patches that were not foreseen. If one that was has not come, it all starts anew. */
  private unforeseen(patches: readonly Patch[]): readonly Patch[] {
    const foreseen = this.foreseen.sort(byOffset);
    const rest: Patch[] = [];
    let met = 0;
    for (const patch of patches) {
      if (patch === foreseen[met]) met++;
      else rest.push(patch);
    }
    if (met === foreseen.length) return rest;
    while (jobs.awaitOne());
    this.file.resize(0);
    this.queue = new CopyQueue();
    this.givenBack = [];
    this.unreported = 0;
    return patches;
  }
}

type FromFile = Patch & { readonly source: HostContent };
type FromHost = FromFile | (Patch & { readonly source: BatchContent<HostContent> });

const isPlainFile = (source: Source): boolean => source instanceof HostContent && !source.hasHoles;

function isFromHost(patch: Patch): patch is FromHost {
  const { source, length } = patch;
  if (!(source instanceof BatchContent)) return isPlainFile(source);
  return length === source.size && source.parts.every(isPlainFile);
}

/** Patches that follow one another, and fit in a chunk. */
interface Batch {
  readonly offset: number;
  length: number;
  /** Its length without the padding of its last file. */
  size: number;
  readonly patches: FromFile[];
}

function filesIn({ offset, length, source, from, unused }: FromHost): FromFile[] {
  if (source instanceof BatchContent) return source.patchesAt(offset, unused);
  return [{ offset, length, source, from, unused }];
}

/** The rest of the patch pads the file's last block. */
function contentLength({ source, from, length }: FromFile): number {
  return Math.max(0, Math.min(length, source.size - from));
}

function jobFor(fd: number, { offset, size, patches }: Batch): CopyIn {
  const paths: string[] = [];
  const parts: number[] = [];
  for (const patch of patches) {
    paths.push(patch.source.path);
    parts.push(patch.offset - offset, patch.from, contentLength(patch));
  }
  return { fd, offset, size, paths, parts };
}

/** Content from the host that is yet to be written. It is cut into batches only as they are taken. */
class CopyQueue {
  private readonly waiting: FromHost[] = [];
  private next = 0;
  /** The last may still grow. */
  private readonly batches: Batch[] = [];
  /** Bytes that are waiting. */
  length = 0;

  add(patch: FromHost): void {
    this.waiting.push(patch);
    this.length += patch.length;
  }

  take(): Batch | undefined {
    while (this.batches.length < 2 && this.next < this.waiting.length) {
      const patch = this.waiting[this.next++];
      if (patch) for (const each of filesIn(patch)) this.appendInChunks(each);
    }
    const batch = this.batches.shift();
    this.length -= batch?.length ?? 0;
    return batch;
  }

  private appendInChunks({ offset, length, source, from, unused }: FromFile): void {
    for (let done = 0; done < length; done += CHUNK_SIZE) {
      const count = Math.min(CHUNK_SIZE, length - done);
      this.append({ offset: offset + done, length: count, source, from: from + done, unused });
    }
  }

  private append(patch: FromFile): void {
    let batch = this.batches.at(-1);
    if (!batch || !canJoin(batch, patch)) {
      batch = { offset: patch.offset, length: 0, size: 0, patches: [] };
      this.batches.push(batch);
    }
    batch.patches.push(patch);
    batch.size = batch.length + contentLength(patch);
    batch.length += patch.length;
  }
}

/** Long padding ends a batch: it stays a hole, and need not be looked at. */
function canJoin({ offset, length, size }: Batch, patch: Patch): boolean {
  return (
    patch.offset === offset + length &&
    length + patch.length <= CHUNK_SIZE &&
    length - size < HOST_BLOCK
  );
}
