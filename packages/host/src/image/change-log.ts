/*
 * A change log holds the bytes of an image before and after one change. A journal is one log, and
 * an undo file is several in a row. docs/safety.md gives the format.
 *
 *   header | extent, bytes before, bytes after | extent, ... |
 *
 * The header is written last, once the rest is durable. It seals the log.
 */
import type { FsError } from '@fs/core/base';
import {
  type Change,
  type Patch,
  type Source,
  ZEROS,
  field,
  readBytes,
  record,
  text,
  u32,
  u64,
} from '@fs/core/parts';
import { CHUNK_SIZE, type ChunkSink, areEqual, eachChunk, gather, isBlank } from '../chunks.js';
import type { RawFile } from '../file.js';

const VERSION = 1;
/** Less than a chunk, so that a small change uses little new memory. */
const SUMMED_AT_ONCE = 2 ** 15;

const Header = record('header', {
  magic: field(text(8), 'Which kind of file this is'),
  version: field(u32, 'The version of the format'),
  witness: field(u32, 'CRC-32 of parts of the image before the change'),
  sizeBefore: field(u64, "The image's size before the change"),
  sizeAfter: field(u64, "The image's size after the change"),
  bodySize: field(u64, 'Bytes that follow this header'),
  bodyChecksum: field(u32, 'CRC-32 of those bytes'),
  checksum: field(u32, 'CRC-32 of the header up to here'),
});

const Extent = record('extent', {
  offset: field(u64, 'Where the bytes lie in the image'),
  length: field(u32, 'How many there are'),
  stored: field(u32, 'Which sides follow: 1 before, 2 after. The others are zeros'),
});

const SIDES = ['before', 'after'] as const;
type Side = (typeof SIDES)[number];

export interface ChangeLog {
  /** The change that takes the image back, and the change itself, over the same extents. */
  readonly before: Change;
  readonly after: Change;
  readonly witness: number;
  /** Where the log ends in its file. */
  readonly end: number;
}

/** What tells a journal from an undo file, in the file and in messages. */
export interface LogKind {
  readonly magic: string;
  /** The error for a file of this kind that `problem`: `is damaged`. */
  refuse(problem: string): FsError;
}

/** Builds a log's two lists of patches while its body is written or read. */
class Body {
  readonly patches: Record<Side, Patch[]> = { before: [], after: [] };

  constructor(
    private readonly file: Source,
    public end: number,
  ) {}

  add(offset: number, length: number, stored: number): void {
    this.end += Extent.size;
    SIDES.forEach((side, bit) => {
      const source = stored & (1 << bit) ? this.file : ZEROS;
      this.patches[side].push({ offset, length, source, from: this.end, unused: false });
      if (source !== ZEROS) this.end += length;
    });
  }

  toLog({ sizeBefore, sizeAfter, witness }: Summary): ChangeLog {
    return {
      before: { size: sizeBefore, patches: this.patches.before },
      after: { size: sizeAfter, patches: this.patches.after },
      witness,
      end: this.end,
    };
  }
}

interface Summary {
  readonly sizeBefore: number;
  readonly sizeAfter: number;
  readonly witness: number;
}

/** Collects small writes to the end of a file, and sums them up. */
class Appender {
  checksum = 0;
  private readonly buffer = new Uint8Array(CHUNK_SIZE);
  private filled = 0;

  constructor(
    private readonly file: RawFile,
    private offset: number,
  ) {}

  add(bytes: Uint8Array): void {
    if (this.filled + bytes.length > CHUNK_SIZE) this.drain();
    this.buffer.set(bytes, this.filled);
    this.filled += bytes.length;
  }

  drain(): void {
    const bytes = this.buffer.subarray(0, this.filled);
    this.checksum = crc32(bytes, this.checksum);
    this.file.write(this.offset, bytes);
    this.offset += this.filled;
    this.filled = 0;
  }
}

/** Fetches a change, and adds a durable, sealed log of it to the end of `file`. */
export function appendLog(
  file: RawFile,
  { magic }: LogKind,
  image: Source,
  change: Change,
  witnessOf: (extents: readonly Patch[]) => number,
): ChangeLog {
  const start = file.size;
  const body = new Body(file, start + Header.size);
  const appender = new Appender(file, body.end);
  const scratch = new Uint8Array(CHUNK_SIZE);
  const log: ChunkSink = (offset, after) => {
    const before = scratch.subarray(0, after.length);
    image.read(offset, before);
    if (areEqual(before, after)) return;
    const stored = (isBlank(before) ? 0 : 1) | (isBlank(after) ? 0 : 2);
    appender.add(Extent.encode({ offset, length: after.length, stored }));
    if (stored & 1) appender.add(before);
    if (stored & 2) appender.add(after);
    body.add(offset, after.length, stored);
  };
  gather(withCutTail(change, image.size), log, change.onProgress);
  appender.drain();
  file.flush();

  const witness = witnessOf(body.patches.before);
  const summary = { sizeBefore: image.size, sizeAfter: change.size, witness };
  const bodySize = body.end - start - Header.size;
  const bodyChecksum = appender.checksum;
  const header = Header.encode({ magic, version: VERSION, ...summary, bodySize, bodyChecksum });
  Header.fields.checksum.set(header, 0, checksumOfHeader(header));
  file.write(start, header);
  file.flush();
  return body.toLog(summary);
}

/** Bytes that a shrinking image loses are logged as if they became zeros. */
function withCutTail({ size, patches }: Change, sizeBefore: number): readonly Patch[] {
  if (size >= sizeBefore) return patches;
  const tail = { offset: size, length: sizeBefore - size, source: ZEROS, from: 0, unused: false };
  return [...patches, tail];
}

function checksumOfHeader(header: Uint8Array): number {
  return crc32(header.subarray(0, Header.fields.checksum.offset));
}

/** Loading zlib costs a small write less than warming up a CRC in JavaScript does. */
function crc32(bytes: Uint8Array, from = 0): number {
  return bytes.length === 0 ? from : process.getBuiltinModule('node:zlib').crc32(bytes, from);
}

export function checksumOf(source: Source, start: number, end: number, from = 0): number {
  let checksum = from;
  const add: ChunkSink = (_offset, bytes) => (checksum = crc32(bytes, checksum));
  eachChunk(source, start, end, add, SUMMED_AT_ONCE);
  return checksum;
}

export function startsWithMagic(file: Source, { magic }: LogKind): boolean {
  return Header.fields.magic.get(readBytes(file, 0, Header.size)) === magic;
}

/** A header that is missing or torn has zeros in place of some of its bytes. */
function couldBeOfKind(header: Uint8Array, { magic }: LogKind): boolean {
  const wanted = Header.encode({ magic }).subarray(0, Header.fields.magic.type.size);
  return wanted.every((byte, at) => header[at] === byte || header[at] === 0);
}

/** The log at `start`, or undefined if it was never sealed, and so never acted on. */
export function readLog(file: Source, kind: LogKind, start: number): ChangeLog | undefined {
  const bytes = readBytes(file, start, Header.size);
  if (!couldBeOfKind(bytes, kind)) throw kind.refuse('was not written by fs-toolkit');
  const header = Header.decode(bytes);
  if (header.version > VERSION) {
    throw kind.refuse(`has version ${header.version}, which needs a newer fs-toolkit`);
  }
  if (header.checksum !== checksumOfHeader(bytes)) return undefined;

  const body = new Body(file, start + Header.size);
  const end = body.end + header.bodySize;
  if (end > file.size || checksumOf(file, body.end, end) !== header.bodyChecksum) {
    throw kind.refuse('is damaged');
  }
  const size = Math.max(header.sizeBefore, header.sizeAfter);
  for (let covered = 0; body.end < end;) {
    const { offset, length, stored } = Extent.decode(readBytes(file, body.end, Extent.size));
    if (offset < covered || offset + length > size || length > CHUNK_SIZE) break;
    body.add(offset, length, stored);
    covered = offset + length;
  }
  if (body.end !== end || !Number.isSafeInteger(size)) throw kind.refuse('is damaged');
  return body.toLog(header);
}

export function bytesOf({ source, from, length }: Patch): Uint8Array {
  return readBytes(source, from, length);
}

/** Whether the image already is as `change` would leave it. */
export function hasHad(image: Source, { size, patches }: Change): boolean {
  return (
    image.size === size &&
    patches.every((patch) => areEqual(readBytes(image, patch.offset, patch.length), bytesOf(patch)))
  );
}
