/* Files on the host, through synchronous calls whose errors name the file. */
import {
  type Stats,
  closeSync,
  fchmodSync,
  fchownSync,
  fdatasyncSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdtempSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '@fs/core/base';
import type { Backing, Source } from '@fs/core/parts';
import { CHUNK_SIZE } from './chunks.js';
import { attempt, errnoOf, hostError, onHost } from './errors.js';
import { sleep, undoOnFailure } from './interrupt.js';
import { native } from './paths.js';

/** All that the journal asks of a file. Until `flush`, a power cut may lose any part of a write. */
export interface RawFile extends Source {
  write(offset: number, bytes: Uint8Array): void;
  resize(size: number): void;
  flush(): void;
  close(): void;
}

export interface SyncOption {
  /** False leaves out the flushes: faster, and safe against everything but a power cut. */
  readonly sync?: boolean;
}

interface OpenOptions extends SyncOption {
  readonly mode?: number;
  /** What errors call the file; by default, its path. */
  readonly label?: string;
}

export class HostFile implements RawFile {
  constructor(
    public fd: number,
    public size: number,
    private readonly label: string,
    private readonly sync = true,
  ) {}

  static open(path: string, flags: 'r' | 'r+' | 'w+' | 'wx+', options: OpenOptions = {}): HostFile {
    const { mode, label = path, sync } = options;
    return onHost(label, () => {
      const fd = openSync(native(path), flags, mode);
      return new HostFile(fd, flags.startsWith('w') ? 0 : sizeOf(fd), label, sync);
    });
  }

  read(offset: number, into: Uint8Array): void {
    const inside = offset < 0 ? 0 : Math.max(0, Math.min(into.length, this.size - offset));
    try {
      into.fill(0, readFully(this.fd, into, inside, offset));
    } catch (error) {
      throw hostError(error, this.label);
    }
  }

  backing(): Backing {
    return { fd: this.fd, start: 0 };
  }

  write(offset: number, bytes: Uint8Array): void {
    onHost(this.label, () => writeFully(this.fd, bytes, offset));
    this.size = Math.max(this.size, offset + bytes.length);
  }

  resize(size: number): void {
    onHost(this.label, () => ftruncateSync(this.fd, size));
    this.size = size;
  }

  flush(): void {
    if (this.sync) onHost(this.label, () => fdatasyncSync(this.fd));
  }

  close(): void {
    const { fd } = this;
    // The host hands the number out again, so a late read or a second close must not reach it.
    this.fd = CLOSED;
    if (fd !== CLOSED) onHost(this.label, () => closeSync(fd));
  }
}

/** A number that Node takes for a descriptor, and that no host hands out. */
const CLOSED = 2 ** 31 - 1;

function sizeOf(fd: number): number {
  const stats = fstatSync(fd);
  if (!stats.isBlockDevice()) return stats.size;
  // A block device tells its size only by where reads stop.
  const sector = new Uint8Array(512);
  let size = 0;
  for (let step = 2 ** 50; step >= sector.length; step /= 2) {
    if (readSync(fd, sector, 0, sector.length, size + step - sector.length) > 0) size += step;
  }
  return size;
}

/** Lends `use` an open file. */
export function withDescriptor<T>(path: string, flags: string, use: (fd: number) => T): T {
  const fd = openSync(native(path), flags);
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** Reads `length` bytes, or fewer at the end of the file. A null offset reads a pipe. */
export function readFully(
  fd: number,
  into: Uint8Array,
  length: number,
  offset: number | null,
): number {
  let done = 0;
  while (done < length) {
    try {
      const count = readSync(fd, into, done, length - done, offset === null ? null : offset + done);
      if (count === 0) break;
      done += count;
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errnoOf(error) === 'EOF') break;
      waitIfBusy(error);
    }
  }
  return done;
}

export function writeFully(fd: number, bytes: Uint8Array, offset: number | null): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(
        fd,
        bytes,
        done,
        bytes.length - done,
        offset === null ? null : offset + done,
      );
    } catch (error) {
      waitIfBusy(error);
    }
  }
}

/** Another program may have left a shared pipe or terminal non-blocking. */
function waitIfBusy(error: unknown): void {
  const errno = errnoOf(error);
  if (errno !== 'EAGAIN' && errno !== 'EINTR') throw error;
  sleep(1);
}

/** Makes a folder's new and removed names durable, on hosts that offer a way. */
export function flushFolder(path: string, { sync = true }: SyncOption): void {
  if (!sync) return;
  attempt(() => withDescriptor(path, 'r', fsyncSync));
}

interface Replacement extends SyncOption {
  /** Where the new file is written: beside `path`, and ours alone. */
  readonly temporary: string;
  readonly path: string;
  /** What errors call the file. */
  readonly label: string;
  /** The file that is replaced, whose mode and owner carry over. */
  readonly old?: Stats | undefined;
}

/** Has `fill` write a new file, and only then gives it its name. */
export function replaceFile(replacement: Replacement, fill: (file: HostFile) => void): void {
  const { temporary, path, label, old, sync } = replacement;
  let file: HostFile | undefined;
  const discard = (): void => {
    file?.close();
    attempt(() => unlinkSync(native(temporary)));
  };
  undoOnFailure(() => {
    discard();
    file = HostFile.open(temporary, 'wx+', { label, sync });
    if (old) inherit(file.fd, old);
    fill(file);
    file.flush();
    file.close();
    onHost(label, () => renameSync(native(temporary), native(path)));
  }, discard);
}

function inherit(fd: number, { uid, gid, mode }: Stats): void {
  attempt(() => fchownSync(fd, uid, gid));
  attempt(() => fchmodSync(fd, mode & 0o777));
}

/** A temporary file that goes away with the process, however that ends. */
export function namelessFile(): HostFile {
  const label = process.getBuiltinModule('node:os').tmpdir();
  const folder = onHost(label, () => mkdtempSync(join(label, 'fs-toolkit-')));
  try {
    return HostFile.open(join(folder, 'spool'), 'wx+', { label, sync: false });
  } finally {
    attempt(() => rmSync(folder, { recursive: true }));
  }
}

/**
 * The bytes of a JSON file or pipe. It stops once they pass the limit, which the parser then
 * reports: a disk image or a device named by mistake is never read whole.
 */
export function readJsonBytes(path: string): Uint8Array {
  const chunks: Uint8Array[] = [];
  const readAll = (fd: number): void => {
    for (
      let total = 0, count = CHUNK_SIZE;
      count === CHUNK_SIZE && total <= LIMITS.jsonBytes;
      total += count
    ) {
      const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
      count = readFully(fd, chunk, CHUNK_SIZE, null);
      chunks.push(chunk.subarray(0, count));
    }
  };
  onHost(path, () => withDescriptor(path, 'r', readAll));
  return Buffer.concat(chunks);
}
