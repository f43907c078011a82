import {
  END,
  LIMITS,
  isData,
  offsetOf,
  pathProblem,
  skipByte,
  u16,
  u32,
} from '../../parts/index.js';
import { LongName } from './long-name.js';
import { DOT, checksumOf, foldName, hashShortName, readShortName, shortNameFlaw } from './names.js';
import { ATTR, DELETED, DIR, LDIR, NEVER_USED, NT, SLOT_SIZE } from './records.js';
import { DOTS, MAX_SLOTS, Slots, isDot } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

const BITS = DIR.DIR_Attr.offset;
const FLAGS = DIR.DIR_NTRes.offset;
const SIZE = DIR.DIR_FileSize.offset;
const LONG_TYPE = LDIR.LDIR_Type.offset;
const LONG_CLUSTER = LDIR.LDIR_FstClusLO.offset;

function hasOddBits(bytes: Uint8Array, at: number): boolean {
  return (
    (((bytes[at + BITS] ?? 0) & ATTR.reserved) | ((bytes[at + FLAGS] ?? 0) & NT.noShortName)) !== 0
  );
}

interface Directory {
  /** What its "." and ".." must hold. Both are 0 for the root, which has neither. */
  readonly cluster: number;
  readonly parent: number;
  readonly depth: number;
}

/**
 * Goes through the whole tree in one buffer, and keeps nothing of a file but its clusters. It gives
 * up at anything that a check would report, or that is merely unusual.
 */
export class Skim {
  /** For each cluster, 1 if something below the root owns it. */
  readonly isOwned: Uint8Array;
  private readonly waiting: Directory[] = [{ cluster: 0, parent: 0, depth: 0 }];
  private entryCount = 0;
  private buffer = new Uint8Array(0);
  private readonly long = new LongName();
  private readonly names = new Set<string>();
  private readonly shortNames = new Set<number>();

  constructor(private readonly volume: FatVolume) {
    this.isOwned = new Uint8Array(volume.grid.end);
  }

  /** Whether it got through. */
  run(): boolean {
    for (let directory; (directory = this.waiting.pop());) {
      const slots = directory.depth === 0 ? this.readRoot() : this.readDirectory(directory);
      if (!slots || !this.takeSlots(directory, slots) || this.entryCount > LIMITS.entries)
        return false;
    }
    return true;
  }

  private readRoot(): Uint8Array | undefined {
    const slots = new Slots(this.volume, ROOT);
    const starts: number[] = [];
    for (let slot = 0; slot < slots.count; slot += slots.perCluster)
      starts.push(slots.offsetOf(slot));
    return slots.count > MAX_SLOTS ? undefined : this.read(starts, slots.perCluster * SLOT_SIZE);
  }

  /** The slots of a subdirectory after its dots. Its clusters become owned. */
  private readDirectory({ cluster: first, parent, depth }: Directory): Uint8Array | undefined {
    const { grid, table } = this.volume;
    const starts: number[] = [];
    for (let cluster = first; cluster !== END; cluster = table.next(cluster)) {
      if (!isData(grid, cluster) || this.isOwned[cluster]) return undefined;
      this.isOwned[cluster] = 1;
      if (starts.push(offsetOf(grid, cluster)) * grid.blockSize > MAX_SLOTS * SLOT_SIZE)
        return undefined;
    }
    const bytes = this.read(starts, grid.blockSize);
    const hasDots = this.isDotTo(bytes, 0, first) && this.isDotTo(bytes, 1, parent);
    return hasDots && depth < LIMITS.depth ? bytes.subarray(DOTS.length * SLOT_SIZE) : undefined;
  }

  private read(starts: readonly number[], size: number): Uint8Array {
    const length = starts.length * size;
    if (this.buffer.length < length) this.buffer = new Uint8Array(2 * length);
    for (let index = 0; index < starts.length; index++) {
      const into = this.buffer.subarray(index * size, (index + 1) * size);
      this.volume.disk.readOnce(starts[index] ?? 0, into);
    }
    return this.buffer.subarray(0, length);
  }

  private isDotTo(bytes: Uint8Array, slot: number, target: number): boolean {
    const at = slot * SLOT_SIZE;
    const isNamedSo = isDot(bytes, at) && (bytes[at + 1] === DOT) === (slot === 1);
    const isOdd = (bytes[at + BITS] ?? 0) & ATTR.label || hasOddBits(bytes, at);
    return isNamedSo && !isOdd && this.volume.clusterIn(bytes, at) === target;
  }

  private takeSlots(directory: Directory, bytes: Uint8Array): boolean {
    const { long } = this;
    this.names.clear();
    this.shortNames.clear();
    let at = 0;
    for (; at < bytes.length && bytes[at] !== NEVER_USED; at += SLOT_SIZE) {
      if (bytes[at] === DELETED) {
        if (long.count > 0) return false;
      } else if (bytes[at + BITS] === ATTR.longName) {
        const isCutOff = long.count > 0 && LongName.startsAt(bytes, at);
        if (isCutOff || bytes[at + LONG_TYPE] !== 0 || u16.get(bytes, at + LONG_CLUSTER) !== 0)
          return false;
        long.add(bytes, at);
      } else if (!this.takeEntry(directory, bytes, at)) return false;
    }
    return long.count === 0 && skipByte(bytes, 0, at) === bytes.length;
  }

  private takeEntry({ cluster: parent, depth }: Directory, bytes: Uint8Array, at: number): boolean {
    const bits = bytes[at + BITS] ?? 0;
    const size = u32.get(bytes, at + SIZE);
    const cluster = this.volume.clusterIn(bytes, at);
    if (hasOddBits(bytes, at)) return false;
    if (bits & ATTR.label) {
      return depth === 0 && !(bits & ATTR.directory) && this.long.count + size + cluster === 0;
    }
    this.entryCount++;
    if (!this.takeNames(bytes, at)) return false;
    if (!(bits & ATTR.directory)) return this.takeChain(cluster, size);
    this.waiting.push({ cluster, parent, depth: depth + 1 });
    return size === 0;
  }

  private takeNames(bytes: Uint8Array, at: number): boolean {
    const { long, names, shortNames } = this;
    if (shortNameFlaw(bytes, at) !== undefined) return false;
    if (long.count > 0 && long.faultBefore(checksumOf(bytes, at)) !== undefined) return false;
    const name = long.count > 0 ? long.name : readShortName(bytes, at);
    long.count = 0;
    const known = names.size;
    return (
      pathProblem(name) === undefined &&
      names.add(foldName(name)).size > known &&
      shortNames.add(hashShortName(bytes, at)).size > known
    );
  }

  private takeChain(first: number, size: number): boolean {
    const { isOwned } = this;
    const { grid, table } = this.volume;
    let cluster = first || END;
    for (let left = size; left > 0; left -= grid.blockSize) {
      if (!isData(grid, cluster) || isOwned[cluster]) return false;
      isOwned[cluster] = 1;
      cluster = table.next(cluster);
    }
    return cluster === END;
  }
}
