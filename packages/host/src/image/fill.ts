/* Writes the first change of an image: the bulk of a build. Whatever is zero stays a hole. */
import { hasRawBytes } from '@fs/core/base';
import { Bundle, type Change, type Patch, type Source, ZEROS, byOffset } from '@fs/core/parts';
import { CHUNK_SIZE, HOST_BLOCK, gather, skippingBlanks } from '../chunks.js';
import type { HostFile } from '../file.js';
import { HostContent } from '../import/content.js';
import { jobs } from '../worker/jobs.js';
import type { CopyIn } from '../worker/tasks.js';

/** Fills an empty file. Use it inside `jobs.during`. */
export class Filler {
  private queue: CopyQueue;
  private readonly foreseen: Patch[] = [];
  /** Patches that have to go the careful way. */
  private givenBack: Patch[] = [];
  /** Bytes of batches that were written since the last word of progress. */
  private unreported = 0;

  constructor(private readonly file: HostFile) {
    this.queue = new CopyQueue(file.fd);
  }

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
    if (batch.job) jobs.run('copyIn', batch.job, take);
    else take();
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
    this.queue = new CopyQueue(this.file.fd);
    this.givenBack = [];
    this.unreported = 0;
    return patches;
  }
}

type FromFile = Patch & { readonly source: HostContent };
type FromHost = FromFile | (Patch & { readonly source: Bundle<HostContent> });

const isPlainFile = (source: Source): boolean => source instanceof HostContent && !source.hasHoles;

function isFromHost(patch: Patch): patch is FromHost {
  const { source, length } = patch;
  if (!(source instanceof Bundle)) return isPlainFile(source);
  return length === source.size && source.parts.every(isPlainFile);
}

/** Patches that one write can cover. There is no job if a path needs the careful way. */
interface Batch {
  readonly length: number;
  readonly patches: readonly Patch[];
  readonly job: CopyIn | undefined;
}

/** Content from the host that is yet to be written, handed out in batches. */
class CopyQueue {
  private readonly waiting: FromHost[] = [];
  private next = 0;
  /** The patches of the bundle that is being handed out, last first. */
  private opened: FromFile[] = [];
  /** How much of the next patch was in earlier batches. */
  private done = 0;
  /** Bytes that are waiting. */
  length = 0;

  constructor(private readonly fd: number) {}

  add(patch: FromHost): void {
    this.waiting.push(patch);
    this.length += patch.length;
  }

  take(): Batch | undefined {
    const first = this.peek();
    if (!first) return undefined;
    const offset = first.offset + this.done;
    const job: CopyIn = { fd: this.fd, offset, size: 0, paths: [], parts: [] };
    const patches: Patch[] = [];
    let at = 0;
    do {
      const patch = this.cut(offset + at, CHUNK_SIZE - at, at === 0);
      if (!patch) break;
      const { source, from, length } = patch;
      // The rest of the patch pads the file's last block.
      const filled = Math.max(0, Math.min(length, source.size - from));
      patches.push(patch);
      job.paths.push(source.path);
      job.parts.push(at, from, filled);
      job.size = at + filled;
      at += length;
      // Long padding ends the batch: it stays a hole, and need not be looked at.
    } while (at - job.size < HOST_BLOCK);
    this.length -= at;
    return { length: at, patches, job: hasRawBytes(job.paths.join()) ? undefined : job };
  }

  private peek(): FromFile | undefined {
    const patch = this.waiting[this.next];
    if (this.opened.length === 0 && patch) {
      const { source, offset, unused } = patch;
      const isBundle = source instanceof Bundle;
      this.opened = isBundle ? source.patchesAt(offset, unused).reverse() : [{ ...patch, source }];
      this.next++;
    }
    return this.opened.at(-1);
  }

  /** The next patch, if it starts at `offset` and fits in `room`; or, if `mayCut`, what fits of it. */
  private cut(offset: number, room: number, mayCut: boolean): FromFile | undefined {
    const { done } = this;
    const whole = this.peek();
    if (!whole || whole.offset + done !== offset) return undefined;
    const rest = whole.length - done;
    if (rest > room && !mayCut) return undefined;
    const length = Math.min(rest, room);
    this.done = length < rest ? done + length : 0;
    if (length === rest) this.opened.pop();
    if (length === whole.length) return whole;
    return { offset, length, source: whole.source, from: whole.from + done, unused: whole.unused };
  }
}
