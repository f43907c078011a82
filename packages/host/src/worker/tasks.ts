/*
 * The system calls of bulk copies, as jobs that either thread can do. A job holds its numbers in
 * flat arrays, which cross threads faster than objects do.
 */
import {
  type Stats,
  closeSync,
  fchmodSync,
  futimesSync,
  lstatSync,
  openSync,
  readSync,
  readdirSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { CHUNK_SIZE, HOST_BLOCK, skippingBlanks, withBuffer } from '../chunks.js';
import { attempt, errnoOf } from '../errors.js';
import { writeFully } from '../file.js';

/** What an item is made from. */
export type Status = Pick<
  Stats,
  'mode' | 'size' | 'blocks' | 'nlink' | 'uid' | 'gid' | 'rdev' | 'mtimeMs'
>;

export interface Listing {
  readonly names: readonly string[];
  /** The status of each name as a row of numbers, which crosses threads faster than an object. */
  readonly rows: Float64Array;
}

const ROW_LENGTH = 8;

export function statusAt({ rows }: Listing, index: number): Status {
  const at = ROW_LENGTH * index;
  return {
    mode: rows[at] ?? 0,
    size: rows[at + 1] ?? 0,
    blocks: rows[at + 2] ?? 0,
    nlink: rows[at + 3] ?? 0,
    uid: rows[at + 4] ?? 0,
    gid: rows[at + 5] ?? 0,
    rdev: rows[at + 6] ?? 0,
    mtimeMs: rows[at + 7] ?? 0,
  };
}

/** The sorted names of the folder at `prefix`, with their status. */
function listFolder(prefix: string): Listing | undefined {
  const names = readdirSync(prefix).sort();
  // Node puts U+FFFD for bytes that are not UTF-8.
  if (names.join().includes('\ufffd')) return undefined;
  const rows = new Float64Array(ROW_LENGTH * names.length);
  for (let index = 0, at = 0; index < names.length; index++) {
    const stats = lstatSync(prefix + (names[index] ?? ''));
    rows[at++] = stats.mode;
    rows[at++] = stats.size;
    rows[at++] = stats.blocks;
    rows[at++] = stats.nlink;
    rows[at++] = stats.uid;
    rows[at++] = stats.gid;
    rows[at++] = stats.rdev;
    rows[at++] = stats.mtimeMs;
  }
  return { names, rows };
}

/** Parts of host files for `size` bytes, at most a chunk, of an empty image. Zeros lie between them. */
export interface CopyIn {
  readonly fd: number;
  readonly offset: number;
  size: number;
  readonly paths: string[];
  /** Three numbers for each path: where its part goes in those bytes, its start, and its length. */
  readonly parts: number[];
}

/** False if a file has become shorter. Blank blocks stay holes. */
function copyIn({ fd, offset, size, paths, parts }: CopyIn): boolean {
  return withBuffer((buffer) => {
    if (parts[2] !== size) buffer.fill(0, 0, size);
    for (let index = 0; index < paths.length; index++) {
      const at = parts[3 * index] ?? 0;
      const length = parts[3 * index + 2] ?? 0;
      const source = openSync(paths[index] ?? '', 'r');
      try {
        if (readSync(source, buffer, at, length, parts[3 * index + 1] ?? 0) < length) return false;
      } finally {
        closeSync(source);
      }
    }
    skippingBlanks((at, bytes) => writeFully(fd, bytes, at))(offset, buffer.subarray(0, size));
    return true;
  });
}

/** New files whose content lies in an open image. */
export interface CopyOut {
  readonly image: number;
  readonly umask: number;
  readonly paths: string[];
  /** For each path: its mode and its two Unix times, each -1 if it has none, and its count of segments. */
  readonly numbers: number[];
  /** The offset and length of each segment, in order. None is longer than a chunk. */
  readonly segments: number[];
}

/** Copies the segments of a job, and reads those that lie close together in one call. */
class SegmentCopier {
  /** What the buffer holds of the image. */
  private start = 0;
  private end = 0;

  constructor(
    private readonly job: CopyOut,
    private readonly buffer: Uint8Array,
  ) {}

  /** Appends the segments from `first` up to `end` to a file. False if they were cut short. */
  copy(first: number, end: number, fd: number): boolean {
    const { segments } = this.job;
    for (let at = first; at < end; at += 2) {
      const offset = segments[at] ?? 0;
      const length = segments[at + 1] ?? 0;
      if (offset < this.start || offset + length > this.end) this.fetch(at);
      if (offset + length > this.end) return false;
      if (writeSync(fd, this.buffer, offset - this.start, length) < length) return false;
    }
    return true;
  }

  private fetch(first: number): void {
    const { image, segments } = this.job;
    const start = segments[first] ?? 0;
    let end = start;
    for (let at = first; at < segments.length; at += 2) {
      const offset = segments[at] ?? 0;
      const next = offset + (segments[at + 1] ?? 0);
      if (offset < end || offset - end >= HOST_BLOCK || next - start > CHUNK_SIZE) break;
      end = next;
    }
    this.start = this.end = start;
    this.end += readSync(image, this.buffer, 0, end - start, start);
  }
}

/** The file that this thread is making. */
let unfinished: string | undefined;

export function removeUnfinished(): void {
  const path = unfinished;
  unfinished = undefined;
  if (path !== undefined) unlinkSync(path);
}

/** Gives the indexes of the files that it could not make. */
function copyOut(job: CopyOut): number[] {
  const { paths, numbers, umask } = job;
  const failed: number[] = [];
  withBuffer((buffer) => {
    const copier = new SegmentCopier(job, buffer);
    for (let index = 0, first = 0, end: number; index < paths.length; index++, first = end) {
      const path = paths[index] ?? '';
      const mode = numbers[4 * index] ?? -1;
      const modified = numbers[4 * index + 2] ?? -1;
      end = first + 2 * (numbers[4 * index + 3] ?? 0);
      try {
        const fd = openSync(path, 'wx', mode < 0 ? undefined : mode);
        unfinished = path;
        let isWhole: boolean;
        try {
          isWhole = copier.copy(first, end, fd);
          if (mode >= 0 && mode & umask) fchmodSync(fd, mode);
          if (modified >= 0) futimesSync(fd, numbers[4 * index + 1] ?? 0, modified);
        } finally {
          closeSync(fd);
        }
        if (isWhole) unfinished = undefined;
        else failed.push(index);
      } catch (error) {
        if (errnoOf(error) === undefined) throw error;
        failed.push(index);
      } finally {
        removeUnfinished();
      }
    }
  });
  return failed;
}

/** A task whose system call fails gives undefined. The careful path meets that error again, and names it. */
function givingBack<Job, Result>(task: (job: Job) => Result): (job: Job) => Result | undefined {
  return (job) => {
    let result: Result | undefined;
    attempt(() => (result = task(job)));
    return result;
  };
}

export const FILE_TASKS = {
  listFolder: givingBack(listFolder),
  copyIn: givingBack(copyIn),
  copyOut: givingBack(copyOut),
};
