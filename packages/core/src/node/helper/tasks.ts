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

/** Parts of host files for `size` bytes of an empty image. What lies between them is zeros. */
export interface Packing {
  readonly fd: number;
  readonly offset: number;
  size: number;
  readonly paths: string[];
  /** Three numbers for each path: where its part goes in those bytes, its start, and its length. */
  readonly parts: number[];
}

/** A new file of `size` bytes. Times are Unix seconds. */
export type NewFile = readonly [
  path: string,
  size: number,
  mode: number | undefined,
  accessed: number | undefined,
  modified: number | undefined,
];

export type Tasks = ReturnType<typeof defineTasks>;

/** What the helper thread can do. It is sent as text, so it may use nothing from around it. */
export function defineTasks(fs: typeof NodeFs) {
  let buffer = Buffer.alloc(0);

  function hasBlankBlock(size: number): boolean {
    const block = 4096;
    for (let at = 0; at + block <= size; at += block) {
      if (buffer[at] !== 0 || buffer[at + block - 1] !== 0) continue;
      // Bytes that equal their own neighbours are all the same.
      if (buffer.compare(buffer, at + 1, at + block, at, at + block - 1) === 0) return true;
    }
    return false;
  }

  function create(file: NewFile, bytes: Uint8Array, at: number, umask: number): void {
    const [path, size, mode, accessed, modified] = file;
    const fd = fs.openSync(path, 'wx', mode);
    try {
      try {
        if (size > 0 && fs.writeSync(fd, bytes, at, size) < size) throw new Error('cut short');
        if (mode !== undefined && mode & umask) fs.fchmodSync(fd, mode);
        if (modified !== undefined) fs.futimesSync(fd, accessed ?? modified, modified);
      } finally {
        fs.closeSync(fd);
      }
    } catch (error) {
      fs.unlinkSync(path);
      throw error;
    }
  }

  return {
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
      if (buffer.length < size) buffer = Buffer.alloc(2 * size);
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

    /** Makes files from consecutive bytes. Gives the indexes of those that it could not make. */
    unpack(job: { bytes: Uint8Array; umask: number; files: readonly NewFile[] }): number[] {
      const failed: number[] = [];
      let at = 0;
      job.files.forEach((file, index) => {
        try {
          create(file, job.bytes, at, job.umask);
        } catch {
          failed.push(index);
        }
        at += file[1];
      });
      return failed;
    },
  };
}
