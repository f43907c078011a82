import {
  FsError,
  type NodeId,
  blockAt,
  ignoreFaults,
  isData,
  offsetOf,
  skipByte,
  u8,
} from '../../parts/index.js';
import { SPACE } from './code-page.js';
import { isLongSlot } from './long-name.js';
import { DOT, checksumOf, shortNameFlaw } from './names.js';
import { ATTR, DELETED, DIR, LDIR, NEVER_USED, SLOT_SIZE } from './records.js';
import { type FatVolume, ROOT } from './volume.js';

/** The names in the first two slots of every directory but the root. */
export const DOTS = ['.', '..'] as const;
/** The specification's limit. Linux reads more; Windows and much firmware do not. */
export const MAX_SLOTS = 65_536;
/** No sector is smaller, so a piece of this size never leaves its cluster or page. */
const PIECE = 512;

export type SlotVisitor = (bytes: Uint8Array, at: number, slot: number) => void;

export function isFreeMark(firstByte: number | undefined): boolean {
  return firstByte === NEVER_USED || firstByte === DELETED;
}

/** Whether the slot at `at` is a directory called "." or "..". */
export function isDot(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== DOT || !(DIR.DIR_Attr.get(bytes, at) & ATTR.directory)) return false;
  const end = at + DIR.DIR_Name.type.size;
  return skipByte(bytes, SPACE, at + (bytes[at + 1] === DOT ? 2 : 1), end) === end;
}

/** Whether the first slot of `bytes` is or was an entry, as far as its name shows. */
export function looksLikeEntry(bytes: Uint8Array): boolean {
  return bytes[0] === DELETED || isLongSlot(bytes, 0) || shortNameFlaw(bytes, 0) === undefined;
}

/** Whether a cluster begins as a subdirectory does, with a "." that names it. */
export function startsDirectory(volume: FatVolume, cluster: number): boolean {
  if (!isData(volume.grid, cluster)) return false;
  const offset = offsetOf(volume.grid, cluster);
  return isDot(volume.disk.view(offset, SLOT_SIZE), 0) && volume.clusterOf(offset) === cluster;
}

/** The 32-byte slots of one directory, numbered from 0. */
export class Slots {
  /** The first slot that an entry may take. */
  readonly first: number;
  /** Where each cluster starts. A fixed root counts as one. */
  private readonly starts: number[] = [];
  readonly perCluster: number;
  private readonly isFixed: boolean;
  private indexOfStart: Map<number, number> | undefined;
  /** By length: no free run that long starts before this slot. */
  private readonly cursors: number[] = [];

  constructor(
    private readonly volume: FatVolume,
    directory: NodeId,
    /** Every slot from this one on is free. */
    private freeFrom?: number,
  ) {
    const { disk, grid, geometry, chain } = volume;
    this.first = directory === ROOT ? 0 : DOTS.length;
    this.isFixed = volume.isFixed(directory);
    this.perCluster = this.isFixed ? geometry.rootSlots : grid.blockSize / SLOT_SIZE;
    if (this.isFixed) this.starts.push(geometry.rootOffset);
    const add = (start: number, count: number): void => {
      const end = Math.min(offsetOf(grid, start + count), disk.size);
      for (let at = offsetOf(grid, start); at < end; at += grid.blockSize) this.starts.push(at);
    };
    if (!this.isFixed) chain.walk(directory, add, ignoreFaults);
  }

  get count(): number {
    return this.starts.length * this.perCluster;
  }

  /** How many slots can be filled, at least, before the directory has to grow. */
  get roomAtEnd(): number {
    return this.count - this.endOfUsed();
  }

  offsetOf(slot: number): number {
    const start = this.starts[Math.floor(slot / this.perCluster)] ?? 0;
    return start + (slot % this.perCluster) * SLOT_SIZE;
  }

  slotAt(offset: number): number {
    const { grid, geometry } = this.volume;
    const start = this.isFixed ? geometry.rootOffset : offsetOf(grid, blockAt(grid, offset));
    if (this.indexOfStart?.size !== this.starts.length) {
      this.indexOfStart = new Map(this.starts.map((each, index) => [each, index]));
    }
    const index = this.indexOfStart.get(start);
    if (index === undefined) throw new Error(`no slot of this directory is at ${offset}`);
    return index * this.perCluster + (offset - start) / SLOT_SIZE;
  }

  view(slot: number): Uint8Array {
    return this.volume.disk.view(this.offsetOf(slot), SLOT_SIZE);
  }

  /** Writes one slot or several. */
  write(slot: number, bytes: Uint8Array): void {
    const end = slot + bytes.length / SLOT_SIZE;
    const room = this.perCluster - (slot % this.perCluster);
    if (slot + room < end) {
      this.write(slot, bytes.subarray(0, room * SLOT_SIZE));
      this.write(slot + room, bytes.subarray(room * SLOT_SIZE));
      return;
    }
    this.volume.disk.write(this.offsetOf(slot), bytes);
    if (this.freeFrom !== undefined && end > this.freeFrom) this.freeFrom = end;
  }

  /** Of a run of slots that were never used, it visits only the first. */
  forEach(visit: SlotVisitor): void {
    let wasUnused = false;
    for (let slot = 0, { count } = this; slot < count;) {
      const bytes = this.volume.disk.view(this.offsetOf(slot), PIECE);
      for (let at = 0; at < PIECE && slot < count; at += SLOT_SIZE, slot++) {
        const isUnused = bytes[at] === NEVER_USED;
        if (!isUnused || !wasUnused) visit(bytes, at, slot);
        wasUnused = isUnused;
      }
    }
  }

  isFree(slot: number): boolean {
    return isFreeMark(this.volume.disk.get(u8, this.offsetOf(slot)));
  }

  /** The first slot of the entry whose short entry is in `slot`. */
  startOfEntry(slot: number): number {
    const checksum = checksumOf(this.view(slot));
    let start = slot;
    for (; start > 0 && !this.isFree(start - 1); start--) {
      const bytes = this.view(start - 1);
      if (!isLongSlot(bytes, 0) || LDIR.LDIR_Chksum.get(bytes) !== checksum) break;
    }
    return start;
  }

  /** Marks the slots from `start` up to `end` deleted. */
  erase(start: number, end: number): void {
    for (let slot = start; slot < end; slot++) {
      this.volume.disk.set(u8, this.offsetOf(slot), DELETED);
    }
    this.cursors.forEach((cursor, length) => {
      this.cursors[length] = Math.max(this.first, Math.min(cursor, start - length + 1));
    });
  }

  /** The first run of `length` free slots. The directory grows if it has none. */
  findRoom(length: number): number {
    let start = this.cursors[length] ?? this.first;
    const { freeFrom = Infinity } = this;
    for (let slot = start; slot < start + length; slot++) {
      if (slot >= this.count) this.grow();
      if (slot < freeFrom && !this.isFree(slot)) start = slot + 1;
    }
    return (this.cursors[length] = start);
  }

  private endOfUsed(): number {
    if (this.freeFrom !== undefined) return this.freeFrom;
    let end = this.count;
    while (end > this.first && this.isFree(end - 1)) end--;
    return (this.freeFrom = end);
  }

  private grow(): void {
    const { grid, table } = this.volume;
    if (this.isFixed) {
      const way = 'use a subdirectory, FAT32, or a larger -O root-entries';
      throw new FsError('ENOSPC', `the root directory's ${this.count} slots are full; ${way}`);
    }
    const last = blockAt(grid, this.starts.at(-1) ?? 0);
    if (!isData(grid, last) || !table.endsChain(last)) {
      throw new FsError('ECORRUPT', "the directory's chain is broken; run fs-fsck");
    }
    const cluster = takeEmptyCluster(this.volume);
    table.setNext(last, cluster);
    this.starts.push(offsetOf(grid, cluster));
  }
}

/** A new chain of one cluster, full of slots that were never used. */
export function takeEmptyCluster({ disk, grid, space }: FatVolume): number {
  const { start } = space.take(1);
  disk.fill(offsetOf(grid, start), grid.blockSize, NEVER_USED);
  return start;
}
