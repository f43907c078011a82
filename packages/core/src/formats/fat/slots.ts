/* A directory is an array of slots. This finds, reads and writes them. */
import {
  type Area,
  type Disk,
  FsError,
  type NodeId,
  PAGE_SIZE,
  blockAt,
  ignoreFaults,
  isData,
  offsetOf,
  printable,
  recordArea,
  skipByte,
  u8,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { SPACE } from './code-page.js';
import { ATTR, DELETED, DIR, NEVER_USED, SHORT_ENTRY } from './entry.js';
import { LAST_PART, LDIR, LONG_ENTRY, isLongSlot } from './long-names.js';
import { DOT, NAME_SIZE, checksumOf, readShortName, shortNameFlaw } from './names.js';
import { type FatVolume, ROOT } from './volume.js';

/** The names in the first two slots of every directory but the root. */
export const DOTS = ['.', '..'] as const;
/** The specification's limit. Linux reads more; Windows and much firmware do not. */
export const MAX_SLOTS = 65_536;

export function isFreeSlot(firstByte: number | undefined): boolean {
  return firstByte === NEVER_USED || firstByte === DELETED;
}

/** The name of the slot at `at`, if it is a directory called "." or "..". */
export function dotIn(bytes: Uint8Array, at = 0): '.' | '..' | undefined {
  if (bytes[at] !== DOT || !(DIR.DIR_Attr.get(bytes, at) & ATTR.directory)) return undefined;
  const name = bytes[at + 1] === DOT ? '..' : '.';
  return skipByte(bytes, SPACE, at + name.length, at + NAME_SIZE) === at + NAME_SIZE
    ? name
    : undefined;
}

/** Whether the first slot of `bytes` is or was an entry, as far as its name shows. */
export function looksLikeEntry(bytes: Uint8Array): boolean {
  return bytes[0] === DELETED || isLongSlot(bytes, 0) || shortNameFlaw(bytes, 0) === undefined;
}

/** Whether a cluster begins as a subdirectory does, with a "." that names it. */
export function startsDirectory(volume: FatVolume, cluster: number): boolean {
  if (!isData(volume.geometry, cluster)) return false;
  const offset = offsetOf(volume.geometry, cluster);
  return volume.clusterOf(offset) === cluster && !!dotIn(volume.disk.view(offset, SLOT_SIZE));
}

/** The 32-byte slots of one directory, numbered from 0. */
export class Slots {
  /** The first slot that an entry may take. */
  readonly first: number;
  /** Where each cluster starts. A fixed root counts as one. */
  private readonly starts: number[] = [];
  private readonly perCluster: number;
  private readonly isFixed: boolean;
  private indexOfStart: Map<number, number> | undefined;
  /** By length: no free stretch that long starts before this slot. */
  private readonly cursors: number[] = [];

  constructor(
    private readonly volume: FatVolume,
    directory: NodeId,
    /** Every slot from this one on is free. */
    private freeFrom?: number,
  ) {
    const { disk, geometry, chain } = volume;
    this.first = directory === ROOT ? 0 : DOTS.length;
    this.isFixed = volume.isFixed(directory);
    this.perCluster = this.isFixed ? geometry.rootSlots : geometry.blockSize / SLOT_SIZE;
    if (this.isFixed) this.starts.push(geometry.rootOffset);
    const add = (start: number, count: number): void => {
      const end = Math.min(offsetOf(geometry, start + count), disk.size);
      for (let at = offsetOf(geometry, start); at < end; at += geometry.blockSize)
        this.starts.push(at);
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
    const { geometry } = this.volume;
    const start = this.isFixed
      ? geometry.rootOffset
      : offsetOf(geometry, blockAt(geometry, offset));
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

  /** As many slots from this one on as lie side by side in memory. */
  viewFrom(slot: number): Uint8Array {
    const offset = this.offsetOf(slot);
    const rest = (this.perCluster - (slot % this.perCluster)) * SLOT_SIZE;
    return this.volume.disk.view(offset, Math.min(rest, PAGE_SIZE - (offset % PAGE_SIZE)));
  }

  isFree(slot: number): boolean {
    return isFreeSlot(this.volume.disk.get(u8, this.offsetOf(slot)));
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
  erase(start: number, end = start + 1): void {
    for (let slot = start; slot < end; slot++) {
      this.volume.disk.set(u8, this.offsetOf(slot), DELETED);
    }
    this.cursors.forEach((cursor, length) => {
      this.cursors[length] = Math.max(this.first, Math.min(cursor, start - length + 1));
    });
  }

  /** The first stretch of `length` free slots. The directory grows if it has none. */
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
    const { geometry, table } = this.volume;
    if (this.isFixed) {
      const way = 'use a subdirectory, FAT32, or a larger -O root-entries';
      throw new FsError('ENOSPC', `the root directory's ${this.count} slots are full; ${way}`);
    }
    const last = blockAt(geometry, this.starts.at(-1) ?? 0);
    if (!isData(geometry, last) || !table.endsChain(last)) {
      throw new FsError('ECORRUPT', "the directory's chain is broken; run fs-fsck");
    }
    const cluster = takeEmptyCluster(this.volume);
    table.setNext(last, cluster);
    this.starts.push(offsetOf(geometry, cluster));
  }
}

/** A new chain of one cluster, full of slots that were never used. */
export function takeEmptyCluster({ disk, geometry, space }: FatVolume): number {
  const { start } = space.take(1);
  disk.fill(offsetOf(geometry, start), geometry.blockSize, NEVER_USED);
  return start;
}

/** The short name of an entry as stored, without the case that DIR_NTRes gives it. */
export function shortNameAt(disk: Disk, offset: number): string {
  return readShortName(disk.view(offset, SLOT_SIZE), 0);
}

/** A label owns nothing. An entry with a cluster and a size is a file with one bit flipped. */
export function isLabel(bytes: Uint8Array, at: number): boolean {
  const kind = DIR.DIR_Attr.get(bytes, at) & (ATTR.label | ATTR.directory);
  const cluster = DIR.DIR_FstClusLO.get(bytes, at) || DIR.DIR_FstClusHI.get(bytes, at);
  return kind === ATTR.label && !(cluster && DIR.DIR_FileSize.get(bytes, at));
}

export function slotArea(bytes: Uint8Array, offset: number): Area {
  const isLong = isLongSlot(bytes, 0);
  const record = isLong ? LONG_ENTRY : SHORT_ENTRY;
  if (isFreeSlot(bytes[0])) {
    const label = bytes[0] === NEVER_USED ? 'unused slot' : `deleted ${record.name}`;
    return recordArea('empty-slot', label, offset, record);
  }
  const label = isLong
    ? `long name, part ${LDIR.LDIR_Ord.get(bytes) & ~LAST_PART}`
    : isLabel(bytes, 0)
      ? 'volume label'
      : `entry "${printable(readShortName(bytes, 0))}"`;
  return recordArea('entry', label, offset, record);
}
