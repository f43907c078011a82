/* Reads a directory's slots into entries, and reports those that make none. */
import {
  type Disk,
  type Entry,
  type NodeId,
  type Report,
  expectField,
  ignoreFaults,
  plural,
  printable,
} from '../../parts/index.js';
import { LongName, isLongSlot } from './long-name.js';
import { applyCase, checksumOf, hashShortName, readShortName, shortNameFlaw } from './names.js';
import { ATTR, DIR, LDIR, NEVER_USED, SLOT_SIZE } from './records.js';
import { Slots, isDot, isFreeMark } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

/** An entry that reads its alias only when asked, since a check of a million files never asks. */
class FatEntry implements Entry {
  constructor(
    private readonly disk: Disk,
    readonly name: string,
    readonly node: NodeId,
    private readonly isLong: boolean,
    readonly flaw: string | undefined,
  ) {}

  get offset(): number {
    return this.node;
  }

  get alias(): string | undefined {
    return this.isLong ? shortNameAt(this.disk, this.node) : undefined;
  }
}

/** The short name of an entry as stored, without the case that DIR_NTRes gives it. */
export function shortNameAt(disk: Disk, offset: number): string {
  return readShortName(disk.view(offset, SLOT_SIZE), 0);
}

export interface Listing {
  readonly slots: Slots;
  readonly entries: Entry[];
  /** Whether some short name may be repeated, or be illegal behind a long name. */
  readonly hasSuspectAliases: boolean;
  /** In the root, where its volume labels are. */
  readonly labels: number[];
}

export function listDirectory(
  volume: FatVolume,
  directory: NodeId,
  report: Report = ignoreFaults,
): Listing {
  const reader = new Reader(volume, directory, report);
  reader.slots.forEach((bytes, at, slot) => reader.take(bytes, at, slot));
  reader.finish();
  return reader;
}

/** A label owns nothing. An entry with a cluster and a size is a file with one bit flipped. */
export function isLabel(bytes: Uint8Array, at: number): boolean {
  const kind = DIR.DIR_Attr.get(bytes, at) & (ATTR.label | ATTR.directory);
  const cluster = DIR.DIR_FstClusLO.get(bytes, at) || DIR.DIR_FstClusHI.get(bytes, at);
  return kind === ATTR.label && !(cluster && DIR.DIR_FileSize.get(bytes, at));
}

class Reader implements Listing {
  readonly slots: Slots;
  readonly entries: Entry[] = [];
  hasSuspectAliases = false;
  readonly labels: number[] = [];
  private readonly long = new LongName();
  private readonly hashes = new Set<number>();
  private readonly noise: number[] = [];
  /** The first slot that was never used, and the last one in use. */
  private endMark = Infinity;
  private lastUsed = -1;

  constructor(
    private readonly volume: FatVolume,
    private readonly directory: NodeId,
    private readonly report: Report,
  ) {
    this.slots = new Slots(volume, directory);
  }

  take(bytes: Uint8Array, at: number, slot: number): void {
    if (isFreeMark(bytes[at])) {
      if (this.long.count > 0) this.dropLongName(slot);
      if (slot < this.endMark && bytes[at] === NEVER_USED) this.endMark = slot;
      return;
    }
    this.lastUsed = slot;
    if (isLongSlot(bytes, at)) this.takeLong(bytes, at, slot);
    else this.takeShort(bytes, at, slot);
  }

  finish(): void {
    const { slots, noise, endMark, lastUsed } = this;
    this.dropLongName(slots.count);
    if (noise[0] !== undefined) {
      this.report('directory-invalid', `has ${plural(noise.length, 'slot')} of random bytes`, {
        offset: slots.offsetOf(noise[0]),
        repair: 'Mark those slots deleted',
        fix: () => noise.forEach((slot) => slots.erase(slot, slot + 1)),
      });
    }
    // Linux reads on past the end mark and Windows does not, so only some readers lose entries.
    if (endMark < lastUsed && endMark >= slots.first) {
      this.report('directory-invalid', `has entries after the end mark in slot ${endMark}`, {
        severity: 'warning',
        offset: slots.offsetOf(endMark),
        fix: () => {
          for (let slot = endMark; slot < lastUsed; slot++) {
            if (slots.isFree(slot)) slots.erase(slot, slot + 1);
          }
        },
      });
    }
  }

  private takeLong(bytes: Uint8Array, at: number, slot: number): void {
    if (LongName.startsAt(bytes, at)) this.dropLongName(slot, 'is cut off by another');
    this.long.add(bytes, at);
    const { LDIR_Attr, LDIR_Type, LDIR_FstClusLO } = LDIR;
    const isUsual = LDIR_Attr.get(bytes, at) === ATTR.longName;
    if (isUsual && LDIR_Type.get(bytes, at) === 0 && LDIR_FstClusLO.get(bytes, at) === 0) return;
    for (const field of [LDIR_Attr, LDIR_Type, LDIR_FstClusLO]) {
      const value = field === LDIR_Attr ? ATTR.longName : 0;
      const place = { store: this.volume.disk, base: this.slots.offsetOf(slot), field };
      expectField(this.report, 'node-invalid', place, value, `it is always ${value}`);
    }
  }

  private takeShort(bytes: Uint8Array, at: number, slot: number): void {
    const offset = this.slots.offsetOf(slot);
    const flaw = shortNameFlaw(bytes, at);
    if (flaw && isDot(bytes, at)) {
      this.dropLongName(slot);
      if (slot >= this.slots.first) this.reportStrayDot(readShortName(bytes, at), slot);
    } else if (this.countImpossible(bytes, at) + (flaw ? 1 : 0) > 1) {
      this.dropLongName(slot);
      this.noise.push(slot);
    } else if (this.directory === ROOT && isLabel(bytes, at)) {
      this.dropLongName(slot, 'comes before the label');
      this.labels.push(offset);
    } else {
      this.entries.push(this.entryOf(bytes, at, slot, offset, flaw));
    }
  }

  private entryOf(
    bytes: Uint8Array,
    at: number,
    slot: number,
    offset: number,
    flaw: string | undefined,
  ): Entry {
    const { long, hashes } = this;
    const { disk } = this.volume;
    const fault = long.count > 0 ? long.faultBefore(checksumOf(bytes, at)) : undefined;
    if (fault) this.dropLongName(slot, fault);
    const isRepeat = hashes.size === hashes.add(hashShortName(bytes, at)).size;
    if (isRepeat || flaw) this.hasSuspectAliases = true;
    if (long.count === 0) {
      const name = applyCase(readShortName(bytes, at), DIR.DIR_NTRes.get(bytes, at));
      return new FatEntry(disk, name, offset, false, flaw);
    }
    long.count = 0;
    return new FatEntry(disk, long.name, offset, true, undefined);
  }

  /** Fields that no entry could have. One, the name included, is damage; two make it noise. */
  private countImpossible(bytes: Uint8Array, at: number): number {
    const { grid } = this.volume;
    return (
      Number(this.volume.clusterIn(bytes, at) >= grid.end) +
      Number(DIR.DIR_FileSize.get(bytes, at) > grid.end * grid.blockSize) +
      Number((DIR.DIR_Attr.get(bytes, at) & ATTR.reserved) !== 0)
    );
  }

  /**
   * Reports the long-name slots before `end`, if any. With a `fault` they are what DOS leaves when
   * it renames a file, which every reader ignores.
   */
  private dropLongName(end: number, fault?: string): void {
    const { long, slots } = this;
    if (long.count === 0) return;
    const start = end - long.count;
    long.count = 0;
    const message = `the long name "${printable(long.name)}" ${fault ?? 'belongs to no entry'}`;
    this.report('long-name-invalid', message, {
      severity: fault ? 'warning' : 'error',
      offset: slots.offsetOf(start),
      fix: () => slots.erase(start, end),
    });
  }

  private reportStrayDot(name: string, slot: number): void {
    this.report('dot-entry', `has a stray "${name}" in slot ${slot}`, {
      offset: this.slots.offsetOf(slot),
      repair: 'Drop the entry',
      fix: () => this.slots.erase(slot, slot + 1),
    });
  }
}
