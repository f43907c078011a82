/* Reads a directory's slots into entries, and reports those that make none. */
import {
  type Disk,
  type Entry,
  type NodeId,
  type Report,
  type Sieve,
  expectField,
  ignoreFaults,
  plural,
  printable,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { ATTR, DELETED, type EntryFields, NEVER_USED, NT } from './entry.js';
import { LAST_PART, LDIR, LongName, isLongSlot } from './long-names.js';
import {
  DOT,
  applyCase,
  checksumOf,
  hashShortName,
  readShortName,
  shortNameCodes,
  shortNameFlaw,
} from './names.js';
import { Slots, dotIn, isLabel, shortNameAt } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

/** An entry with a long name. It reads its alias only when asked, which a check hardly does. */
class LongEntry implements Entry {
  constructor(
    private readonly disk: Disk,
    readonly name: string,
    readonly node: NodeId,
    readonly offset = node,
  ) {}

  get alias(): string {
    return shortNameAt(this.disk, this.offset);
  }
}

const LONG_CONSTANTS = [LDIR.LDIR_Attr, LDIR.LDIR_Type, LDIR.LDIR_FstClusLO];
const [ATTR_AT = 0, TYPE_AT = 0, CLUSTER_AT = 0] = LONG_CONSTANTS.map(({ offset }) => offset);
/** One serves all listings, since none starts before the last has ended. */
const long = new LongName();

/** A directory's entries. This one reading of its slots serves look-ups, changes and checks. */
export class Listing {
  readonly slots: Slots;
  readonly entries: Entry[] = [];
  /** In the root, where its volume labels are. */
  readonly labels: number[] = [];
  /** Whether some short name may be repeated, or be illegal behind a long name. */
  hasSuspectAliases = false;
  private readonly hashes = new Set<number>();
  private readonly noise: number[] = [];
  /** The first slot that was never used, and the last one in use. */
  private endMark = -1;
  private lastUsed = -1;

  constructor(
    private readonly volume: FatVolume,
    private readonly directory: NodeId,
    private readonly report: Report = ignoreFaults,
    private readonly sieve?: Sieve,
  ) {
    const slots = (this.slots = new Slots(volume, directory));
    const { count } = slots;
    long.count = 0;
    for (let slot = 0; slot < count;) slot = this.takeSlots(slot);
    this.dropLongName(count);
    this.checkNoise();
    this.checkEndMark();
  }

  /** Takes the slots that one view has, and returns the number of the next. */
  private takeSlots(first: number): number {
    const bytes = this.slots.viewFrom(first);
    const offset = this.slots.offsetOf(first);
    const { length } = bytes;
    let slot = first;
    for (let at = 0; at < length; at += SLOT_SIZE, slot++) {
      const mark = bytes[at];
      if (mark === NEVER_USED || mark === DELETED) {
        if (long.count > 0) this.dropLongName(slot);
        if (this.endMark < 0 && mark === NEVER_USED) this.endMark = slot;
        continue;
      }
      this.lastUsed = slot;
      if (isLongSlot(bytes, at)) this.takeLong(bytes, at, slot, offset + at);
      else this.takeShort(bytes, at, slot, offset + at);
    }
    return slot;
  }

  private takeLong(bytes: Uint8Array, at: number, slot: number, offset: number): void {
    if (long.count > 0 && (bytes[at] ?? 0) & LAST_PART) {
      this.dropLongName(slot, 'is cut off by another');
    }
    long.add(bytes, at);
    const stray = bytes[at + TYPE_AT] || bytes[at + CLUSTER_AT] || bytes[at + CLUSTER_AT + 1];
    if (bytes[at + ATTR_AT] !== ATTR.longName || stray) this.checkConstants(offset);
  }

  private takeShort(bytes: Uint8Array, at: number, slot: number, offset: number): void {
    const { disk, geometry, entries } = this.volume;
    const fields = entries.get(bytes, at);
    const { attributes, flags, cluster, size } = fields;
    const dot = bytes[at] === DOT && dotIn(bytes, at);
    const flaw = dot ? undefined : shortNameFlaw(bytes, at);
    // One field that no entry could have is damage. Two make the slot noise.
    const impossible =
      (flaw ? 1 : 0) +
      (cluster >= geometry.end ? 1 : 0) +
      (size > geometry.end * geometry.blockSize ? 1 : 0) +
      (attributes & ATTR.reserved ? 1 : 0);
    if (dot || impossible > 1) {
      this.dropLongName(slot);
      if (!dot) this.noise.push(slot);
      else if (slot >= this.slots.first) this.reportStrayDot(dot, slot);
      return;
    }
    if (this.directory === ROOT && isLabel(bytes, at)) {
      this.dropLongName(slot, 'comes before the label');
      this.labels.push(offset);
      return;
    }
    const fault = long.count > 0 && long.faultBefore(checksumOf(bytes, at));
    if (fault) this.dropLongName(slot, fault);
    const { hashes } = this;
    if (hashes.size === hashes.add(hashShortName(bytes, at)).size || flaw)
      this.hasSuspectAliases = true;
    if (this.sieve && this.noteName(this.sieve, bytes, at) && !flaw) {
      const count = this.countIfPlain(fields);
      if (count !== undefined) {
        this.sieve.takeFile(cluster, count);
        long.count = 0;
        return;
      }
    }
    this.entries.push(
      long.count > 0
        ? new LongEntry(disk, long.take(), offset)
        : { name: applyCase(readShortName(bytes, at), flags), node: offset, offset, flaw },
    );
  }

  private noteName(sieve: Sieve, bytes: Uint8Array, at: number): boolean {
    if (long.count > 0) return sieve.noteName(long.units, long.start, long.end);
    const codes = shortNameCodes(bytes, at);
    return sieve.noteName(codes, 0, codes.length);
  }

  /** The clusters of a file with no unusual bit, whose chain is a row that ends where its size does. */
  private countIfPlain(fields: EntryFields): number | undefined {
    const { attributes, flags, cluster, size } = fields;
    if (attributes & (ATTR.directory | ATTR.label) || flags & NT.noShortName) return undefined;
    if (size === 0) return cluster === 0 ? 0 : undefined;
    const count = this.volume.soleExtentOf(fields);
    return count && this.volume.table.endsChain(cluster + count - 1) ? count : undefined;
  }

  private checkConstants(base: number): void {
    for (const field of LONG_CONSTANTS) {
      const value = field === LDIR.LDIR_Attr ? ATTR.longName : 0;
      const place = { store: this.volume.disk, base, field };
      expectField(this.report, 'node-invalid', place, value, `it is always ${value}`);
    }
  }

  private checkNoise(): void {
    const { slots, noise } = this;
    if (noise[0] === undefined) return;
    this.report('directory-invalid', `has ${plural(noise.length, 'slot')} of random bytes`, {
      offset: slots.offsetOf(noise[0]),
      repair: 'Mark those slots deleted',
      fix: () => noise.forEach((slot) => slots.erase(slot)),
    });
  }

  /** Linux reads on past the end mark and Windows does not, so only some readers lose entries. */
  private checkEndMark(): void {
    const { slots, endMark, lastUsed } = this;
    if (endMark < slots.first || endMark > lastUsed) return;
    this.report('directory-invalid', `has entries after the end mark in slot ${endMark}`, {
      severity: 'warning',
      offset: slots.offsetOf(endMark),
      fix: () => {
        for (let slot = endMark; slot < lastUsed; slot++) if (slots.isFree(slot)) slots.erase(slot);
      },
    });
  }

  /**
   * Reports the long-name slots before `end`, if any. With a `fault` they are what DOS leaves when
   * it renames a file, which every reader ignores.
   */
  private dropLongName(end: number, fault?: string): void {
    if (long.count === 0) return;
    const { slots } = this;
    const start = end - long.count;
    const message = `the long name "${printable(long.take())}" ${fault ?? 'belongs to no entry'}`;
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
      fix: () => this.slots.erase(slot),
    });
  }
}
