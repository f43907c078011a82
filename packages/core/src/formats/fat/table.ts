/* The file allocation table. */
import {
  type Disk,
  END,
  type Extent,
  type FreeMap,
  type IntegerType,
  type Links,
  type Shape,
  UNLINKED,
  asCustom,
  extentsOf,
  skipByte,
  u16,
  u32,
} from '../../parts/index.js';
import { FIRST_CLUSTER, type FatGeometry, type Width, maskOf } from './boot-sector.js';

const FREE = 0;
/** The unit in which changes are copied to the other FATs. */
const CHUNK = 512;
/** A search looks at this many entries one by one, and then at pieces of up to that many bytes. */
const NEAR = 32;
const PIECE = 64 * 1024;
const scratch = new DataView(new ArrayBuffer(PIECE));
const MIN_IN_BULK = 4;

/** Gives a cluster's entry its new value. */
type Change = (value: number, cluster: number) => number;

/** One copy of the FAT: for each cluster, free, bad, the next in its chain, or the chain's end. */
export class FatTable implements Links, FreeMap {
  readonly first = FIRST_CLUSTER;
  readonly end: number;
  /** All the bits of an entry, which is also the usual end mark. */
  readonly mask: number;
  /** What the changes since `mirror` have added to the number of free clusters. */
  freed = 0;
  /** The last cluster that they took. */
  lastTaken: number | undefined;
  private readonly width: Width;
  private readonly word: IntegerType;
  private readonly bad: number;
  private readonly offset: number;
  private readonly changed = new Set<number>();
  private lastChanged = -1;
  private knownBad: Extent[] | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly geometry: FatGeometry,
    /** Which copy this is, from 0. */
    readonly copy: number,
  ) {
    this.width = geometry.width;
    this.word = this.width === 32 ? u32 : u16;
    this.mask = maskOf(this.width);
    this.bad = this.mask - 8;
    this.offset = geometry.fatOffset + copy * geometry.fatSize;
    this.end = geometry.end;
  }

  offsetOf(cluster: number): number {
    return this.offset + Math.floor((cluster * this.width) / 8);
  }

  get(cluster: number): number {
    return (this.disk.get(this.word, this.offsetOf(cluster)) >>> this.shift(cluster)) & this.mask;
  }

  /** Keeps the other bits of the word: a neighbour's in FAT12, four reserved ones in FAT32. */
  set(cluster: number, value: number): void {
    const offset = this.offsetOf(cluster);
    const shift = this.shift(cluster);
    const word = this.disk.get(this.word, offset);
    this.disk.set(this.word, offset, (word & ~(this.mask << shift)) | (value << shift));
    this.knownBad = undefined;
    this.noteChange(offset);
    this.noteChange(offset + this.word.size - 1);
    this.countChange(cluster, (word >>> shift) & this.mask, value);
  }

  next(cluster: number): number {
    const value = this.get(cluster);
    if (value > this.bad) return END;
    return value === FREE || value === this.bad ? UNLINKED : value;
  }

  endsChain(cluster: number): boolean {
    return this.get(cluster) > this.bad;
  }

  setNext(cluster: number, next: number): void {
    this.set(cluster, next === END ? this.mask : next);
  }

  measureExtent(start: number): number {
    return this.seek(start + 1, 1, false, start, Math.max(start, this.end - 1)) - start;
  }

  linkExtent(start: number, count: number): void {
    this.update(start, count, (_value, cluster) => cluster + 1);
  }

  find(used: boolean, from: number, limit: number): number {
    return this.seek(FREE, 0, !used, from, limit);
  }

  /** A cluster that is newly marked used is a chain of one. */
  mark(start: number, count: number, used: boolean): void {
    const { mask, bad } = this;
    if (used) this.update(start, count, (value) => (value === FREE ? mask : value));
    else this.update(start, count, (value) => (value === bad ? bad : FREE));
  }

  /** The clusters that are marked as unreadable. */
  badExtents(): readonly Extent[] {
    const find = (isBad: boolean, from: number, limit: number): number =>
      this.seek(this.bad, 0, isBad, from, limit);
    return (this.knownBad ??= [...extentsOf({ first: this.first, end: this.end, find }, true)]);
  }

  /** What entry 0 holds: the media byte, and ones. */
  mediaEntry(media: number): number {
    return (this.mask & ~0xff) | media;
  }

  /** The bit of entry 1 that is clear while the volume is mounted. FAT12 has none. */
  get cleanBit(): number {
    return this.width === 12 ? 0 : (this.mask + 1) / 2;
  }

  /** Copies what has changed to the other FATs. */
  mirror(): void {
    const { disk, geometry } = this;
    for (const chunk of this.changed) {
      const bytes = disk.view(chunk * CHUNK, CHUNK);
      for (let copy = 0; copy < geometry.fatCount; copy++) {
        if (copy !== this.copy) {
          disk.write(chunk * CHUNK + (copy - this.copy) * geometry.fatSize, bytes);
        }
      }
    }
    this.changed.clear();
    this.lastChanged = -1;
    this.freed = 0;
    this.lastTaken = undefined;
  }

  shape(): Shape {
    return {
      is: 'words',
      unit: 'block',
      first: 0,
      count: this.end,
      type: this.width === 12 ? 'u12' : this.word,
      meaning: asCustom(
        (word) => this.describe(word & this.mask),
        (word) => word & this.mask,
      ),
    };
  }

  /** `set` for an extent, a piece at a time. */
  private update(start: number, count: number, change: Change): void {
    const end = start + count;
    if (this.width === 12 || count < MIN_IN_BULK) {
      for (let cluster = start; cluster < end; cluster++) {
        const old = this.get(cluster);
        const value = change(old, cluster);
        if (value !== old) this.set(cluster, value);
      }
      return;
    }
    const { size } = this.word;
    for (let first = start; first < end; first += PIECE / size) {
      const offset = this.offsetOf(first);
      const bytes = this.readPiece(first, Math.min(end - first, PIECE / size));
      this.updatePiece(bytes, first, change);
      this.disk.write(offset, bytes);
      for (let at = 0; at < bytes.length; at += CHUNK) this.noteChange(offset + at);
      this.noteChange(offset + bytes.length - 1);
    }
    this.knownBad = undefined;
  }

  private updatePiece(bytes: Uint8Array, first: number, change: Change): void {
    const { mask, word } = this;
    for (let at = 0, cluster = first; at < bytes.length; at += word.size, cluster++) {
      const stored = word.get(bytes, at);
      const value = change(stored & mask, cluster);
      word.set(bytes, at, (stored & ~mask) | value);
      this.countChange(cluster, stored & mask, value);
    }
  }

  private countChange(cluster: number, old: number, value: number): void {
    if (cluster < this.first || (old === FREE) === (value === FREE)) return;
    this.freed += old === FREE ? -1 : 1;
    if (old === FREE) this.lastTaken = cluster;
  }

  /** The entries of `count` clusters, in `scratch`. */
  private readPiece(first: number, count: number): Uint8Array {
    const bytes = new Uint8Array(scratch.buffer, 0, count * this.word.size);
    this.disk.read(this.offsetOf(first), bytes);
    return bytes;
  }

  private describe(value: number): string {
    if (value === FREE) return 'free';
    if (value >= this.first && value < this.end) return `next is cluster ${value}`;
    if (value === this.bad) return 'bad cluster';
    return value > this.bad ? 'end of chain' : 'reserved';
  }

  private shift(cluster: number): number {
    return this.width === 12 ? (cluster & 1) * 4 : 0;
  }

  private noteChange(offset: number): void {
    const chunk = Math.floor(offset / CHUNK);
    if (chunk !== this.lastChanged) this.changed.add((this.lastChanged = chunk));
  }

  /**
   * The first cluster whose entry is `value`, or with `isEqual` false, is not; else `limit`. The
   * value rises by `step` with each cluster passed.
   */
  private seek(value: number, step: number, isEqual: boolean, from: number, limit: number): number {
    const near = this.width === 12 ? limit : Math.min(limit, from + NEAR);
    for (let cluster = from; cluster < near; cluster++) {
      if ((this.get(cluster) === value + step * (cluster - from)) === isEqual) return cluster;
    }
    // A long search reads ever larger pieces, which costs no more than twice what it passes.
    const { size } = this.word;
    for (let start = near; start < limit;) {
      const count = Math.min(limit - start, start - from, PIECE / size);
      const bytes = this.readPiece(start, count);
      // Much of a FAT is free, and zeros can be passed in big steps.
      const zeros =
        step === 0 && (value === FREE) !== isEqual ? Math.floor(skipByte(bytes, 0) / size) : 0;
      const index = this.indexIn(zeros, count, value + step * (start - from), step, isEqual);
      if (index < count) return start + index;
      start += count;
    }
    return limit;
  }

  /** `seek`, in the piece that was read last. */
  private indexIn(
    from: number,
    count: number,
    value: number,
    step: number,
    isEqual: boolean,
  ): number {
    const { mask } = this;
    const isWide = this.width === 32;
    for (let index = from; index < count; index++) {
      const word = isWide ? scratch.getInt32(4 * index, true) : scratch.getUint16(2 * index, true);
      if (((word & mask) === value + step * index) === isEqual) return index;
    }
    return count;
  }
}

export function tablesOf(disk: Disk, geometry: FatGeometry): FatTable[] {
  return Array.from({ length: geometry.fatCount }, (_, copy) => new FatTable(disk, geometry, copy));
}
