import type { Entry, NodeId } from '../../parts/index.js';
import { Aliases } from './aliases.js';
import { listDirectory, shortNameAt } from './listing.js';
import { encodeSlots, partsFor } from './long-name.js';
import {
  CASE_FLAGS,
  LONGEST_SHORT,
  asShortName,
  caseFlagsFor,
  checksumOf,
  foldName,
  writeShortName,
} from './names.js';
import { DIR, LDIR, NT } from './records.js';
import { DOTS, Slots } from './slots.js';
import type { FatVolume } from './volume.js';

/** In place of an entry's offset, for a name that is a long one. */
const LONG = -1;

/** How many slots an entry with this name takes. */
export function slotsFor(name: string): number {
  const own = asShortName(name);
  return own !== undefined && caseFlagsFor(name, own) !== undefined ? 1 : 1 + partsFor(name);
}

/** Adds and drops the entries of one directory, each in constant time. */
export class DirectoryWriter {
  /** A name's holder is the offset of its entry. */
  private readonly aliases = new Aliases();

  private constructor(
    private readonly volume: FatVolume,
    readonly slots: Slots,
  ) {}

  /** For a directory that holds nothing but its dots. */
  static ofNew(volume: FatVolume, directory: NodeId): DirectoryWriter {
    return new DirectoryWriter(volume, new Slots(volume, directory, DOTS.length));
  }

  static of(volume: FatVolume, directory: NodeId): DirectoryWriter {
    const { slots, entries } = listDirectory(volume, directory);
    const writer = new DirectoryWriter(volume, slots);
    for (const { name, offset } of entries) {
      if (name.length <= LONGEST_SHORT) writer.aliases.give(foldName(name), LONG);
      writer.aliases.give(foldName(shortNameAt(volume.disk, offset)), offset);
    }
    return writer;
  }

  /** Stores `entry`, a short entry that is complete but for its name. It changes the array. */
  add(name: string, entry: Uint8Array): Entry {
    const { slots, aliases } = this;
    const own = asShortName(name);
    const kept = DIR.DIR_NTRes.get(entry) & ~CASE_FLAGS;
    const flags = own === undefined || kept & NT.noShortName ? undefined : caseFlagsFor(name, own);
    const parts = flags === undefined ? partsFor(name) : 0;
    const start = slots.findRoom(parts + 1);
    if (own !== undefined) this.vacate(own);
    const short = own ?? aliases.suggest(name);
    writeShortName(entry, short);
    DIR.DIR_NTRes.set(entry, 0, kept | (flags ?? 0));
    slots.write(start, parts > 0 ? encodeSlots(name, entry, checksumOf(entry)) : entry);
    const offset = slots.offsetOf(start + parts);
    aliases.give(short, offset);
    return { name, node: offset, offset, alias: parts > 0 ? short : undefined };
  }

  remove({ name, offset }: Entry): void {
    const { slots, aliases } = this;
    const slot = slots.slotAt(offset);
    const short = foldName(shortNameAt(this.volume.disk, offset));
    aliases.takeBack(short, offset);
    aliases.takeBack(foldName(name), LONG);
    slots.erase(slots.startOfEntry(slot), slot + 1);
  }

  /** Gives the entry at `offset` a new short name like `model`. Its long name stays. */
  renewAlias(offset: number, model: string): void {
    const { slots, aliases } = this;
    const slot = slots.slotAt(offset);
    const start = slots.startOfEntry(slot);
    const entry = Uint8Array.from(slots.view(slot));
    const alias = aliases.suggest(model);
    writeShortName(entry, alias);
    slots.write(slot, entry);
    for (let part = start; part < slot; part++) {
      LDIR.LDIR_Chksum.write(this.volume.disk, slots.offsetOf(part), checksumOf(entry));
    }
    aliases.give(alias, offset);
  }

  /** A file may be named `LONGFI~1.TXT`. An alias made earlier has to give way. */
  private vacate(short: string): void {
    const offset = this.aliases.holderOf(short);
    if (offset !== undefined && offset !== LONG) this.renewAlias(offset, short);
  }
}
