import { FsError, formatSize } from '@fs/core/base';
import type { Pull, Source } from '@fs/core/parts';
import { isBlank } from '../chunks.js';
import { onHost } from '../errors.js';
import { HostFile, namelessFile, readFully, withDescriptor } from '../file.js';
import { STANDARD_STREAM, labelOf } from '../paths.js';
import { unpacked } from './gzip.js';

const PIECE_SIZE = 2 ** 16;
const MAX_PIECES_IN_MEMORY = 512;

/** A stream, kept so that it can be read at any offset. Runs of zeros take no room. */
class Spool implements Source {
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

interface SpoolOptions {
  readonly limit: number;
  /** Whether gzip data is unpacked. */
  readonly unpack: boolean;
}

/** Reads a file, a pipe or standard input to its end. */
export function spoolFile(path: string, { limit, unpack }: SpoolOptions): Spool {
  const label = labelOf(path);
  const read = (fd: number): Spool => {
    const pull: Pull = (into) => readFully(fd, into, into.length, null);
    return spool(unpack ? unpacked(pull, label) : pull, limit, label);
  };
  return onHost(label, () =>
    path === STANDARD_STREAM ? read(0) : withDescriptor(path, 'r', read),
  );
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
