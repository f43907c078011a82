/*
 * A directory block is a chain of entries. Each one's rec_len leads to the next, and the last one's
 * to the block's end, so free room is the slack of the entry before it.
 */
import {
  type AnyRecord,
  type NodeId,
  type ValuesOf,
  asChoice,
  asNode,
  asSize,
  decodeName,
  encodeNameInto,
  field,
  record,
  roundUp,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import type { Filsys } from './inode-table.js';
import { FILE_TYPES, TYPES } from './inode.js';
import { Structure } from './structure.js';
import { MAX_BLOCK_SIZE } from './superblock.js';

export const MAX_NAME_LENGTH = 255;
/** The first two entries of every directory. */
export const DOTS: readonly string[] = ['.', '..'];
const ALIGNMENT = 4;

const TYPE_NAMES = Object.fromEntries(TYPES.map((type) => [FILE_TYPES[type], type]));

const HEAD_FIELDS = {
  inode: field(u32, 'The i-node; 0 in an empty slot', asNode(0)),
  rec_len: field(u16, 'Bytes from this entry to the next', asSize),
  name_len: field(u8, 'Bytes in the name'),
  file_type: field(
    u8,
    "The i-node's type, with the filetype feature",
    asChoice({ 0: 'not given', ...TYPE_NAMES }),
  ),
};

export const DIRENT = record('ext2_dir_entry_2', HEAD_FIELDS);
export type DirentFields = ValuesOf<typeof DIRENT>;
const REC_LEN = DIRENT.fields.rec_len.offset;
const NAME_LEN = DIRENT.fields.name_len.offset;
const FILE_TYPE = DIRENT.fields.file_type.offset;
const NAME = DIRENT.size;

const recordsByNameLength: AnyRecord[] = [];

export function direntRecord(nameLength: number): AnyRecord {
  if (nameLength === 0) return DIRENT;
  return (recordsByNameLength[nameLength] ??= record(DIRENT.name, {
    ...HEAD_FIELDS,
    name: field(text(nameLength), 'The name: name_len bytes, with no NUL'),
  }));
}

/** The least rec_len for a name of this many bytes. */
export function recLenFor(nameLength: number): number {
  return roundUp(DIRENT.size + nameLength, ALIGNMENT);
}

export const MIN_REC_LEN = recLenFor(1);

/** An entry that fills a 64 KiB block does not fit rec_len, and is stored as this, or as 0. */
const WHOLE_BLOCK = 0xffff;

export interface Dirent {
  readonly name: string;
  readonly node: NodeId;
  readonly fileType: number;
}

const UNUSED: Dirent = { name: '', node: 0, fileType: 0 };

/** Where entries are put together. It holds the largest block. */
const scratch = new Uint8Array(MAX_BLOCK_SIZE);

/** Puts an entry at `at` in `scratch`, with no room to spare, and gives its length. */
function encodeDirent(at: number, name: string, node: NodeId, fileType: number): number {
  const nameLength = encodeNameInto(name, scratch, at + NAME);
  const length = recLenFor(nameLength);
  for (let index = NAME + nameLength; index < length; index++) scratch[at + index] = 0;
  u32.set(scratch, at, node);
  u16.set(scratch, at + REC_LEN, length);
  scratch[at + NAME_LEN] = nameLength;
  scratch[at + FILE_TYPE] = fileType;
  return length;
}

/** One block of a directory. `at` is where an entry starts in it. Open it anew to read after a write. */
export class DirectoryBlock {
  readonly offset: number;
  readonly bytes: Uint8Array;

  constructor(
    private readonly fs: Filsys,
    readonly block: number,
  ) {
    this.offset = block * fs.geometry.blockSize;
    this.bytes = fs.disk.view(this.offset, fs.geometry.blockSize);
  }

  inodeAt(at: number): NodeId {
    return u32.get(this.bytes, at);
  }

  recLenAt(at: number): number {
    const { length } = this.bytes;
    const stored = u16.get(this.bytes, at + REC_LEN);
    return length > WHOLE_BLOCK && (stored === WHOLE_BLOCK || stored === 0) ? length : stored;
  }

  nameLengthAt(at: number): number {
    return this.bytes[at + NAME_LEN] ?? 0;
  }

  fileTypeAt(at: number): number {
    return this.bytes[at + FILE_TYPE] ?? 0;
  }

  nameAt(at: number): string {
    return decodeName(this.bytes, at + NAME, at + NAME + (this.bytes[at + NAME_LEN] ?? 0));
  }

  nameBytesAt(at: number): Uint8Array {
    return this.bytes.subarray(at + NAME, at + NAME + this.nameLengthAt(at));
  }

  /** The bytes of its rec_len that an entry needs. The rest is room for others. */
  usedAt(at: number): number {
    return this.inodeAt(at) === 0 ? 0 : recLenFor(this.nameLengthAt(at));
  }

  /** An entry's rec_len, if its two lengths fit each other and the block; else 0. */
  soundLengthAt(at: number): number {
    const { bytes } = this;
    const length = this.recLenAt(at);
    const rest = bytes.length - at - length;
    const isSound =
      length % ALIGNMENT === 0 &&
      length >= MIN_REC_LEN &&
      length >= NAME + (bytes[at + NAME_LEN] ?? 0) &&
      (rest === 0 || rest >= MIN_REC_LEN);
    return isSound ? length : 0;
  }

  /**
   * Where each entry starts, and the first one whose lengths make no sense. Past such a break it
   * goes on from the next bytes that read as an entry.
   */
  scan(max = Infinity): { dirents: number[]; brokenAt: number | undefined } {
    const { length } = this.bytes;
    const dirents: number[] = [];
    let brokenAt: number | undefined;
    for (let at = 0; at < length && dirents.length < max;) {
      const recLen = this.soundLengthAt(at);
      if (recLen > 0) {
        dirents.push(at);
        at += recLen;
        continue;
      }
      brokenAt ??= at;
      if (this.resemblesEntry(at)) dirents.push(at);
      const last = dirents.at(-1);
      at =
        last === undefined
          ? MIN_REC_LEN
          : last + Math.max(MIN_REC_LEN, recLenFor(this.nameLengthAt(last)));
      while (at < length && !this.resemblesEntry(at)) at += ALIGNMENT;
    }
    return { dirents, brokenAt };
  }

  /** The entry on the disk, to change it. */
  dirent(at: number): Structure<DirentFields> {
    return new Structure(this.fs.disk, DIRENT, this.offset + at);
  }

  setRecLen(at: number, length: number): void {
    this.dirent(at).update({ rec_len: Math.min(length, WHOLE_BLOCK) });
  }

  write(at: number, bytes: Uint8Array): void {
    this.fs.disk.write(this.offset + at, bytes);
  }

  /** Leaves one unused entry that fills the block. */
  clear(): void {
    this.write(0, scratch.subarray(0, this.bytes.length).fill(0));
    this.put(0, this.bytes.length, UNUSED);
  }

  put(at: number, length: number, dirent: Dirent): void {
    this.putAll(at, length, [dirent], dirent);
  }

  /** Fills `length` bytes with entries for i-nodes from `first` on, and gives where the last starts. */
  putAll(
    at: number,
    length: number,
    named: readonly Pick<Dirent, 'name'>[],
    first: Omit<Dirent, 'name'>,
  ): number {
    let [last, used, node] = [0, 0, first.node];
    for (const { name } of named) {
      last = used;
      used += encodeDirent(used, name, node++, first.fileType);
    }
    u16.set(scratch, last + REC_LEN, Math.min(length - last, WHOLE_BLOCK));
    this.write(at, scratch.subarray(0, used));
    return at + last;
  }

  /** Links up whatever `scan` can find. No entry moves. */
  mend(): void {
    const { length } = this.bytes;
    const { dirents } = this.scan();
    if (dirents[0] !== 0) this.put(0, dirents[0] ?? length, UNUSED);
    dirents.forEach((at, index) => this.setRecLen(at, (dirents[index + 1] ?? length) - at));
  }

  /** Whether these bytes read as an entry, whatever their rec_len. */
  private resemblesEntry(at: number): boolean {
    const node = this.inodeAt(at);
    const nameLength = this.nameLengthAt(at);
    return (
      node >= 1 &&
      node <= this.fs.geometry.inodeCount &&
      nameLength > 0 &&
      at + recLenFor(nameLength) <= this.bytes.length &&
      this.fileTypeAt(at) <= TYPES.length &&
      this.nameBytesAt(at).every((byte) => byte >= 0x20 && byte !== 0x2f)
    );
  }
}
