import type * as NodeFs from 'node:fs';

/** What an item is made from. A row of numbers in this order crosses threads faster than an object. */
export const STAT_FIELDS = [
  'mode',
  'size',
  'blocks',
  'nlink',
  'uid',
  'gid',
  'rdev',
  'mtimeMs',
] as const;

export interface Listing {
  /** Joined by `/`. */
  readonly names: string;
  /** For each name, the fields that were asked for. */
  readonly rows: Float64Array;
}

/** A part of a host file, and the zeros that follow it in the image. */
export type Piece = readonly [path: string, from: number, length: number, padding: number];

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

  function using<T>(fd: number, use: (fd: number) => T): T {
    try {
      return use(fd);
    } finally {
      fs.closeSync(fd);
    }
  }

  function create(file: NewFile, bytes: Uint8Array, at: number, umask: number): void {
    const [path, size, mode, accessed, modified] = file;
    const fd = fs.openSync(path, 'wx', mode);
    try {
      using(fd, () => {
        if (size > 0 && fs.writeSync(fd, bytes, at, size) < size) throw new Error('cut short');
        if (mode !== undefined && mode & umask) fs.fchmodSync(fd, mode);
        if (modified !== undefined) fs.futimesSync(fd, accessed ?? modified, modified);
      });
    } catch (error) {
      fs.unlinkSync(path);
      throw error;
    }
  }

  return {
    /** A folder's sorted names, with their status. */
    list({ prefix, fields }: { prefix: string; fields: typeof STAT_FIELDS }): Listing | undefined {
      const names = fs.readdirSync(prefix).sort();
      const joined = names.join('/');
      if (joined.includes('\ufffd')) return undefined;
      const rows = new Float64Array(names.length * fields.length);
      let at = 0;
      for (const name of names) {
        const stats = fs.lstatSync(prefix + name);
        for (const field of fields) rows[at++] = stats[field];
      }
      return { names: joined, rows };
    },

    /** Copies pieces to consecutive bytes of an empty image. True if all of them were written. */
    pack(job: { fd: number; offset: number; size: number; pieces: readonly Piece[] }): boolean {
      const { size } = job;
      if (buffer.length < size) buffer = Buffer.alloc(2 * size);
      let at = 0;
      for (const [path, from, length, padding] of job.pieces) {
        const count = using(fs.openSync(path, 'r'), (fd) =>
          fs.readSync(fd, buffer, at, length, from),
        );
        // What may be a hole is left to the caller, who keeps it one.
        const tail = buffer.subarray(at + Math.max(0, length - 4096), at + length);
        if (count < length || (length >= 4096 && tail.every((byte) => byte === 0))) return false;
        at += length;
        Uint8Array.prototype.fill.call(buffer, 0, at, (at += padding));
      }
      return fs.writeSync(job.fd, buffer, 0, size, job.offset) === size;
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
