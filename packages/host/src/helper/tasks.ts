import type * as NodeFs from 'node:fs';

/** What an item is made from. */
export type Status = Pick<
  NodeFs.Stats,
  'mode' | 'size' | 'blocks' | 'nlink' | 'uid' | 'gid' | 'rdev' | 'mtimeMs'
>;

export interface Listing {
  readonly names: readonly string[];
  /** The status of each name as a row of numbers, which crosses threads faster than an object. */
  readonly rows: Float64Array;
}

export function statusAt({ rows }: Listing, index: number): Status {
  const at = 8 * index;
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

/** Parts of host files for `size` bytes, at most a chunk, of an empty image. What lies between them is zeros. */
export interface Packing {
  readonly fd: number;
  readonly offset: number;
  size: number;
  readonly paths: string[];
  /** Three numbers for each path: where its part goes in those bytes, its start, and its length. */
  readonly parts: number[];
}

/** New files whose content lies in an open image. */
export interface Unpacking {
  readonly image: number;
  readonly umask: number;
  readonly paths: string[];
  /** For each path: its mode, its Unix times of access and change, each -1 if it has none, and its count of spans. */
  readonly numbers: number[];
  /** The offset and length of each span, in order. None is longer than a chunk. */
  readonly segments: number[];
}

export type Tasks = ReturnType<typeof defineTasks>;

/** What the helper thread can do. It is sent as text, so it may use nothing from around it. */
export function defineTasks(fs: typeof NodeFs, chunkSize: number, hostBlock: number) {
  const buffer = Buffer.allocUnsafe(chunkSize);
  let unfinished: string | undefined;

  function hasBlankBlock(size: number): boolean {
    for (let at = 0; at + hostBlock <= size; at += hostBlock) {
      if (buffer[at] !== 0 || buffer[at + hostBlock - 1] !== 0) continue;
      // Bytes that equal their own neighbours are all the same.
      if (buffer.compare(buffer, at + 1, at + hostBlock, at, at + hostBlock - 1) === 0) return true;
    }
    return false;
  }

  /** What `buffer` holds of the image that is being unpacked. */
  const held = { start: 0, end: 0 };

  /** Reads a span, and with it those after it that lie close by. */
  function fetch({ image, segments }: Unpacking, first: number): void {
    const start = segments[first] ?? 0;
    let end = start;
    for (let at = first; at < segments.length; at += 2) {
      const offset = segments[at] ?? 0;
      const next = offset + (segments[at + 1] ?? 0);
      if (offset < end || offset - end >= hostBlock || next - start > buffer.length) break;
      end = next;
    }
    held.start = held.end = start;
    held.end += fs.readSync(image, buffer, 0, end - start, start);
  }

  function copySpan(job: Unpacking, at: number, fd: number): void {
    const offset = job.segments[at] ?? 0;
    const length = job.segments[at + 1] ?? 0;
    if (offset < held.start || offset + length > held.end) fetch(job, at);
    const isCopied =
      offset + length <= held.end &&
      fs.writeSync(fd, buffer, offset - held.start, length) === length;
    if (!isCopied) throw new Error('cut short');
  }

  /** Its spans are those of the job from `first` up to `end`. */
  function create(job: Unpacking, index: number, first: number, end: number): void {
    const { paths, numbers, umask } = job;
    const path = paths[index] ?? '';
    const mode = numbers[4 * index] ?? -1;
    const modified = numbers[4 * index + 2] ?? -1;
    const fd = fs.openSync(path, 'wx', mode < 0 ? undefined : mode);
    unfinished = path;
    try {
      try {
        for (let at = first; at < end; at += 2) copySpan(job, at, fd);
        if (mode >= 0 && mode & umask) fs.fchmodSync(fd, mode);
        if (modified >= 0) fs.futimesSync(fd, numbers[4 * index + 1] ?? 0, modified);
      } finally {
        fs.closeSync(fd);
      }
      unfinished = undefined;
    } finally {
      abandon();
    }
  }

  function abandon(): void {
    const path = unfinished;
    unfinished = undefined;
    if (path !== undefined) fs.unlinkSync(path);
  }

  return {
    /** Removes the file that was being made, if a task was broken off. */
    abandon,

    /** The sorted names of the folder at `prefix`, with their status. */
    list(prefix: string): Listing | undefined {
      const names = fs.readdirSync(prefix).sort();
      // Node puts U+FFFD for bytes that are not UTF-8.
      if (names.join().includes('\ufffd')) return undefined;
      const rows = new Float64Array(8 * names.length);
      for (let index = 0, at = 0; index < names.length; index++) {
        const stats = fs.lstatSync(prefix + (names[index] ?? ''));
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
    },

    /** True if all was written. What could be a hole is left to the caller, who keeps it one. */
    pack({ fd, offset, size, paths, parts }: Packing): boolean {
      if (parts[2] !== size) buffer.fill(0, 0, size);
      for (let index = 0; index < paths.length; index++) {
        const length = parts[3 * index + 2] ?? 0;
        const source = fs.openSync(paths[index] ?? '', 'r');
        try {
          const at = parts[3 * index] ?? 0;
          if (fs.readSync(source, buffer, at, length, parts[3 * index + 1] ?? 0) < length)
            return false;
        } finally {
          fs.closeSync(source);
        }
      }
      return !hasBlankBlock(size) && fs.writeSync(fd, buffer, 0, size, offset) === size;
    },

    /** Gives the indexes of the files that it could not make. */
    unpack(job: Unpacking): number[] {
      const failed: number[] = [];
      held.end = held.start;
      for (let index = 0, first = 0, end: number; index < job.paths.length; index++, first = end) {
        end = first + 2 * (job.numbers[4 * index + 3] ?? 0);
        try {
          create(job, index, first, end);
        } catch {
          failed.push(index);
        }
      }
      return failed;
    },
  };
}
