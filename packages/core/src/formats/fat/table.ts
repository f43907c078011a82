import type { Run } from '../../base/runs.js';
import type { Disk } from '../../device/device.js';
import type { Shape } from '../../parts/area.js';
import { END, type Links, UNLINKED } from '../../parts/mapping/chain.js';
import type { FreeMap } from '../../parts/space/free-map.js';
import { asCustom } from '../../record/sense.js';
import { type IntegerType, u16, u32 } from '../../record/types.js';
import { FIRST_CLUSTER, type Geometry, type Width, gridOf } from './geometry.js';

const FREE = 0;
/** The unit in which changes are copied to the other FATs. */
const CHUNK = 512;
const SCAN = 4096;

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
  private knownBad: Run[] | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly geometry: Geometry,
    /** Which copy this is, from 0. */
    readonly copy: number,
  ) {
    this.width = geometry.width;
    this.word = this.width === 32 ? u32 : u16;
    this.mask = this.width === 32 ? 0x0fffffff : (1 << this.width) - 1;
    this.bad = this.mask - 8;
    this.offset = geometry.fatOffset + copy * geometry.fatSize;
    this.end = gridOf(geometry).end;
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
    const wasFree = ((word >>> shift) & this.mask) === FREE;
    if (cluster < this.first || wasFree === (value === FREE)) return;
    this.freed += wasFree ? -1 : 1;
    if (wasFree) this.lastTaken = cluster;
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

  find(used: boolean, from: number, limit: number): number {
    let cluster = from;
    while (cluster < limit && (this.get(cluster) !== FREE) !== used) {
      cluster = used ? this.skipZeros(cluster + 1, limit) : cluster + 1;
    }
    return Math.min(cluster, limit);
  }

  /** A cluster that is newly marked used is a chain of one. */
  mark(start: number, count: number, used: boolean): void {
    for (let cluster = start; cluster < start + count; cluster++) {
      const value = this.get(cluster);
      if (used ? value === FREE : value !== this.bad) this.set(cluster, used ? this.mask : FREE);
    }
  }

  /** The clusters that are marked as unreadable. */
  badRuns(): readonly Run[] {
    return (this.knownBad ??= this.findBad());
  }

  private findBad(): Run[] {
    const runs: { start: number; count: number }[] = [];
    for (let cluster = this.first; cluster < this.end;) {
      const value = this.get(cluster);
      if (value === this.bad) {
        const last = runs.at(-1);
        if (last && last.start + last.count === cluster) last.count++;
        else runs.push({ start: cluster, count: 1 });
      }
      cluster = value === FREE ? this.skipZeros(cluster + 1, this.end) : cluster + 1;
    }
    return runs;
  }

  /** What entry 0 holds: the media byte, and ones. */
  mediaEntry(media: number): number {
    return (this.mask & ~0xff) | media;
  }

  /** The bit of entry 1 that is clear while the volume is mounted. FAT12 has none. */
  get cleanBit(): number {
    return this.width === 12 ? 0 : (this.mask + 1) / 2;
  }

  /** Whether one of the two reserved entries looks as it should: the sign that a FAT lies here. */
  isMarked(): boolean {
    const errorBit = this.cleanBit / 2;
    return (
      this.get(0) >= this.mediaEntry(0xf0) || (this.get(1) | this.cleanBit | errorBit) > this.bad
    );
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
      sense: asCustom(
        (word) => this.describe(word & this.mask),
        (word) => word & this.mask,
      ),
    };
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

  /** Passes free clusters a page at a time. It may stop early, but never late. */
  private skipZeros(from: number, limit: number): number {
    if (from >= limit) return limit;
    const start = this.offsetOf(from);
    const bytes = this.disk.view(start, SCAN - (start % SCAN));
    const most = Math.min(bytes.length, this.offsetOf(limit) - start);
    let at = 0;
    while (at < most && bytes[at] === 0) at++;
    return Math.max(from, Math.floor(((start + at - this.offset) * 8) / this.width));
  }
}

export function tablesOf(disk: Disk, geometry: Geometry): FatTable[] {
  return Array.from({ length: geometry.fatCount }, (_, copy) => new FatTable(disk, geometry, copy));
}
