import { hasRawBytes } from '@fs/core/base';
import type { Attributes, Backing, Segment } from '@fs/core/parts';
import { CHUNK_SIZE } from '../chunks.js';
import { jobs } from '../worker/jobs.js';
import type { CopyOut } from '../worker/tasks.js';

/** Set-user-ID and its kin are never given to a file from an image. */
export const PERMISSIONS = 0o777;

interface Content {
  readonly size: number;
  readonly segments: readonly Omit<Segment, 'position'>[];
}

const BATCH_BYTES = 2 ** 20;
const BATCH_FILES = 64;
const MAX_FILE_BYTES = 4 * BATCH_BYTES;
/** After this many files, there are likely enough to come for a thread to pay off. */
const FILES_WORTH_A_WORKER = 200;

/** Makes plain files in batches, which the worker can take. `T` stands for a file. */
export class FileBatches<T> {
  private offered = 0;
  private batch:
    | { readonly job: CopyOut; readonly files: { key: T; size: number }[]; bytes: number }
    | undefined;

  constructor(
    private readonly image: Backing,
    private readonly umask: number,
    /** Told of the bytes that a batch has written, and of the files that it gives back. */
    private readonly onDone: (bytes: number, failed: readonly T[]) => void,
  ) {}

  /** False if the caller has to make the file itself. */
  offer(key: T, path: string, { size, segments }: Content, attributes: Attributes): boolean {
    if (++this.offered === FILES_WORTH_A_WORKER) jobs.startWorker();
    const { mode, modified, accessed = modified } = attributes;
    if (size > MAX_FILE_BYTES || (accessed ?? 0) < 0 || (modified ?? 0) < 0) return false;
    if (segments.reduce((sum, { length }) => sum + length, 0) < size) return false;

    const batch = (this.batch ??= {
      job: { image: this.image.fd, umask: this.umask, paths: [], numbers: [], segments: [] },
      files: [],
      bytes: 0,
    });
    const { job } = batch;
    const before = job.segments.length;
    for (const { offset, length } of segments) {
      for (let done = 0; done < length; done += CHUNK_SIZE) {
        job.segments.push(this.image.start + offset + done, Math.min(CHUNK_SIZE, length - done));
      }
    }
    job.paths.push(path);
    const permissions = mode === undefined ? -1 : mode & PERMISSIONS;
    job.numbers.push(
      permissions,
      accessed ?? -1,
      modified ?? -1,
      (job.segments.length - before) / 2,
    );
    batch.bytes += size;
    if (batch.files.push({ key, size }) === BATCH_FILES || batch.bytes >= BATCH_BYTES) this.send();
    return true;
  }

  /** Call it at the end too. */
  send(): void {
    if (!this.batch) return;
    const { job, files, bytes } = this.batch;
    this.batch = undefined;
    const take = (failed?: number[]): void => {
      const given = failed ? files.filter((_, index) => failed.includes(index)) : files;
      this.onDone(
        given.reduce((left, { size }) => left - size, bytes),
        given.map(({ key }) => key),
      );
    };
    if (hasRawBytes(job.paths.join())) take();
    else jobs.run('copyOut', job, take);
  }
}
