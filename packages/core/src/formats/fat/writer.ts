import type { Entry, NodeId } from '../../parts/node.js';
import { listDirectory, shortNameAt } from './listing.js';
import { encodePart, partsFor } from './long-name.js';
import {
  CASE_FLAGS,
  asShortName,
  caseFlagsFor,
  checksumOf,
  foldName,
  makeAlias,
  writeShortName,
} from './names.js';
import { DIR, LDIR, NT } from './records.js';
import type { Slots } from './slots.js';
import type { FatVolume } from './volume.js';

/** `NAME.EXT` at its longest. */
const SHORT_LENGTH = 12;
/** In place of an entry's offset, for a name that is a long one. */
const LONG = -1;

/** How many slots an entry with this name takes. */
export function slotsFor(name: string): number {
  const own = asShortName(name);
  return own !== undefined && caseFlagsFor(name, own) !== undefined ? 1 : 1 + partsFor(name);
}

/** Adds and drops the entries of one directory, each in constant time. */
export class DirectoryWriter {
  readonly slots: Slots;
  /** Every name that an alias could clash with, in upper case, and the entry that has it. */
  private readonly taken = new Map<string, number>();

  constructor(
    private readonly volume: FatVolume,
    directory: NodeId,
  ) {
    const { slots, entries } = listDirectory(volume, directory);
    this.slots = slots;
    for (const { name, offset } of entries) {
      if (name.length <= SHORT_LENGTH) this.taken.set(foldName(name), LONG);
      this.taken.set(foldName(shortNameAt(volume.disk, offset)), offset);
    }
  }

  /** Stores `entry`, a short entry that is complete but for its name. It changes the array. */
  add(name: string, entry: Uint8Array): Entry {
    const { slots, taken } = this;
    const own = asShortName(name);
    const kept = DIR.DIR_NTRes.get(entry) & ~CASE_FLAGS;
    const flags = own === undefined || kept & NT.noShortName ? undefined : caseFlagsFor(name, own);
    const parts = flags === undefined ? partsFor(name) : 0;
    const start = slots.findRoom(parts + 1);
    if (own !== undefined) this.vacate(own);
    const short = own ?? makeAlias(name, taken);
    writeShortName(entry, short);
    DIR.DIR_NTRes.set(entry, 0, kept | (flags ?? 0));
    const checksum = parts > 0 ? checksumOf(entry) : 0;
    for (let part = parts; part > 0; part--) {
      slots.write(start + parts - part, encodePart(name, part, checksum));
    }
    slots.write(start + parts, entry);
    const offset = slots.offsetOf(start + parts);
    taken.set(short, offset);
    return { name, node: offset, offset, alias: parts > 0 ? short : undefined };
  }

  remove({ name, offset }: Entry): void {
    const { slots, taken } = this;
    const slot = slots.slotAt(offset);
    const short = foldName(shortNameAt(this.volume.disk, offset));
    if (taken.get(short) === offset) taken.delete(short);
    if (taken.get(foldName(name)) === LONG) taken.delete(foldName(name));
    slots.erase(slots.startOfEntry(slot), slot + 1);
  }

  /** Gives the entry at `offset` a new short name like `model`. Its long name stays. */
  renewAlias(offset: number, model: string): void {
    const { slots, taken } = this;
    const slot = slots.slotAt(offset);
    const start = slots.startOfEntry(slot);
    const entry = Uint8Array.from(slots.view(slot));
    const alias = makeAlias(model, taken);
    writeShortName(entry, alias);
    slots.write(slot, entry);
    for (let part = start; part < slot; part++) {
      LDIR.LDIR_Chksum.write(this.volume.disk, slots.offsetOf(part), checksumOf(entry));
    }
    taken.set(alias, offset);
  }

  /** A file may be named `LONGFI~1.TXT`. An alias made earlier has to give way. */
  private vacate(short: string): void {
    const offset = this.taken.get(short);
    if (offset !== undefined && offset !== LONG) this.renewAlias(offset, short);
  }
}
