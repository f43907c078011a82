import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FsError, formatSize } from '@fs/core/base';
import type { Pull, Source } from '@fs/core/parts';
import { isBlank } from './chunks.js';
import { attempt, onHost } from './errors.js';
import { STANDARD_STREAM, native } from './paths.js';
import { HostFile, readFully } from './raw-file.js';
import { gunzip, isGzip } from './zlib.js';

const PIECE_SIZE = 2 ** 16;
const MAX_PIECES_IN_MEMORY = 512;

/** A stream, kept so that it can be read at any offset. Runs of zeros take no room. */
export class Spool implements Source {
  size = 0;
  private readonly pieces = new Map<number, Uint8Array>();
  /** What memory has no room for, at its own offset. */
  private overflow: HostFile | undefined;

  /** Takes in a piece, and says whether it has kept the array itself. */
  add(piece: Uint8Array): boolean {
    const offset = this.size;
    this.size += piece.length;
    if (isBlank(piece)) return false;
    const fits = this.pieces.size < MAX_PIECES_IN_MEMORY;
    if (fits) this.pieces.set(offset, piece);
    else (this.overflow ??= namelessFile()).write(offset, piece);
    return fits;
  }

  read(offset: number, into: Uint8Array): void {
    if (this.overflow) this.overflow.read(offset, into);
    else into.fill(0);
    const end = Math.min(this.size, offset + into.length);
    for (let start = offset - (offset % PIECE_SIZE); start < end; start += PIECE_SIZE) {
      const part = this.pieces.get(start)?.subarray(Math.max(0, offset - start), end - start);
      if (part) into.set(part, Math.max(0, start - offset));
    }
  }

  close(): void {
    this.overflow?.close();
  }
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

export function labelOf(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

interface SpoolOptions {
  readonly limit: number;
  /** Whether gzip data is unpacked. */
  readonly unpack: boolean;
}

/** Reads a file, a pipe or standard input to its end. */
export function spoolFile(path: string, { limit, unpack }: SpoolOptions): Spool {
  const label = labelOf(path);
  return onHost(label, () => {
    const fd = path === STANDARD_STREAM ? 0 : openSync(native(path), 'r');
    try {
      const pull: Pull = (into) => readFully(fd, into, into.length, null);
      return spool(unpack ? unpacked(pull, label) : pull, limit, label);
    } finally {
      if (path !== STANDARD_STREAM) closeSync(fd);
    }
  });
}

/** The same stream, unpacked if it is gzip data. */
export function unpacked(pull: Pull, label: string): Pull {
  const buffer = new Uint8Array(3);
  let head = buffer.subarray(0, pull(buffer));
  const whole: Pull = (into) => {
    const { length } = head;
    into.set(head);
    head = head.subarray(length);
    return length + pull(into.subarray(length));
  };
  return isGzip(head) ? gunzip(whole, label) : whole;
}

function spool(pull: Pull, limit: number, path: string): Spool {
  const kept = new Spool();
  try {
    for (let piece = new Uint8Array(PIECE_SIZE); ;) {
      const count = pull(piece);
      if (kept.size + count > limit) {
        const reason = `holds more than ${formatSize(limit)}, the limit for gzip data and pipes`;
        throw new FsError('ELIMIT', `${reason}; save it as a plain file first`, { path });
      }
      if (kept.add(piece.subarray(0, count))) piece = new Uint8Array(PIECE_SIZE);
      if (count < PIECE_SIZE) return kept;
    }
  } catch (error) {
    kept.close();
    throw error;
  }
}
