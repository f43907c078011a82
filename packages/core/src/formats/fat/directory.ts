/* Lists directories and changes them. listing.ts reads them. */
import {
  type Area,
  type BatchWriter,
  type Directories,
  type Entry,
  type NewFile,
  type NewNode,
  type NodeId,
  type Report,
  type Sieve,
  areAlike,
  printable,
  readBytes,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { ATTR, DIR, NT, newEntry } from './entry.js';
import { Listing } from './listing.js';
import { LDIR, encodeSlots, partsFor } from './long-names.js';
import {
  Aliases,
  CASE_FLAGS,
  MAX_SHORT_LENGTH,
  asShortName,
  caseFlagsFor,
  checksumOf,
  foldName,
  shortNameFlaw,
  writeShortName,
} from './names.js';
import { findDotDot, writeDots } from './nodes.js';
import { DOTS, Slots, shortNameAt, slotArea, takeEmptyCluster } from './slots.js';
import type { FatVolume } from './volume.js';

/** In place of an entry's offset, for a name that is a long one. */
const LONG = -1;

/** How many slots an entry with this name takes. */
export function slotsFor(name: string): number {
  const own = asShortName(name);
  return own !== undefined && caseFlagsFor(name, own) !== undefined ? 1 : 1 + partsFor(name);
}

/** Adds and drops the entries of one directory, each in constant time. */
class DirectoryWriter {
  /** A name's holder is the offset of its entry. */
  private readonly aliases = new Aliases();

  constructor(
    private readonly volume: FatVolume,
    readonly slots: Slots,
    entries: readonly Entry[] = [],
  ) {
    for (const { name, offset } of entries) {
      if (name.length <= MAX_SHORT_LENGTH) this.aliases.give(foldName(name), LONG);
      this.aliases.give(foldName(shortNameAt(volume.disk, offset)), offset);
    }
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

/** How many writers are kept of those that are quick to make again. */
const MAX_SMALL_WRITERS = 12;
const FEW_SLOTS = 1024;

export class FatDirectories implements Directories {
  /** By first cluster, which a move does not change. */
  private readonly writers = new Map<number, DirectoryWriter>();
  /** Those that may be dropped, with the one used last at the end. */
  private readonly recent = new Set<number>();

  constructor(private readonly volume: FatVolume) {}

  list(directory: NodeId, report: Report, sieve?: Sieve): Entry[] {
    const { volume } = this;
    const { entries, hasSuspectAliases } = new Listing(volume, directory, report, sieve);
    if (hasSuspectAliases) {
      this.checkAliases(
        directory,
        sieve ? new Listing(volume, directory).entries : entries,
        report,
      );
    }
    return entries;
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const writer = this.writerOf(parent);
    if (node.type !== 'dir') return writer.add(name, newEntry(ATTR.archive, node));
    // First, so that a full root costs no cluster.
    writer.slots.findRoom(slotsFor(name));
    const cluster = takeEmptyCluster(this.volume);
    const entry = writer.add(name, newEntry(ATTR.directory, node));
    this.volume.setFirst(entry.node, cluster);
    writeDots(this.volume, entry.node, parent);
    this.keep(
      cluster,
      new DirectoryWriter(this.volume, new Slots(this.volume, entry.node, DOTS.length)),
    );
    return entry;
  }

  remove(parent: NodeId, entry: Entry): void {
    this.writerOf(parent).remove(entry);
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    const { volume } = this;
    const stored = readBytes(volume.disk, entry.offset, SLOT_SIZE);
    this.remove(from, entry);
    const { node } = this.writerOf(to).add(name, stored);
    if (from === to || !(DIR.DIR_Attr.get(stored) & ATTR.directory)) return;
    const dotDot = findDotDot(volume, volume.clusterOf(node));
    if (dotDot !== undefined) volume.setFirst(dotDot, volume.parentMark(to));
  }

  *areasOf(directory: NodeId): Iterable<Area> {
    const slots = new Slots(this.volume, directory);
    for (let slot = 0; slot < slots.count; slot++) {
      yield slotArea(slots.view(slot), slots.offsetOf(slot));
    }
  }

  identityOf(directory: NodeId): number {
    return this.volume.clusterOf(directory);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const { volume } = this;
    const dotDot = findDotDot(volume, volume.clusterOf(directory));
    return dotDot !== undefined && volume.clusterOf(dotDot) === volume.parentMark(parent);
  }

  writerOf(directory: NodeId): DirectoryWriter {
    const key = this.identityOf(directory);
    const known = this.writers.get(key);
    if (known) return this.keep(key, known);
    const { slots, entries } = new Listing(this.volume, directory);
    return this.keep(key, new DirectoryWriter(this.volume, slots, entries));
  }

  private keep(key: number, writer: DirectoryWriter): DirectoryWriter {
    const { writers, recent } = this;
    writers.set(key, writer);
    recent.delete(key);
    if (recent.add(key).size <= MAX_SMALL_WRITERS) return writer;
    const [oldest = key] = recent;
    recent.delete(oldest);
    if ((writers.get(oldest)?.slots.count ?? 0) <= FEW_SLOTS) writers.delete(oldest);
    return writer;
  }

  /** The engine checks the names that users see. These are the ones behind long names. */
  private checkAliases(directory: NodeId, entries: readonly Entry[], report: Report): void {
    const { disk } = this.volume;
    const shortOnly = entries.filter(({ alias }) => alias === undefined);
    const seen = new Set(shortOnly.map(({ offset }) => shortNameAt(disk, offset)));
    for (const { name, alias, offset } of entries) {
      if (alias === undefined) continue;
      const bytes = disk.view(offset, SLOT_SIZE);
      // Some Linux kernels filled the short name with illegal bytes on purpose, and said so.
      const isDummy =
        (DIR.DIR_NTRes.get(bytes) & (NT.noShortName | NT.encrypted)) === NT.noShortName;
      const aliasFlaw = isDummy ? undefined : shortNameFlaw(bytes, 0);
      const isDuplicate = seen.size === seen.add(alias).size;
      if (!isDuplicate && !aliasFlaw) continue;
      const subject = `the short name "${printable(alias)}" of "${printable(name)}"`;
      report(
        aliasFlaw ? 'name-invalid' : 'name-duplicate',
        `${subject} ${aliasFlaw ?? "is another entry's too"}`,
        {
          offset,
          stage: 'fields',
          repair: 'Give the entry a new short name, and keep its long one',
          fix: () => this.writerOf(directory).renewAlias(offset, name),
        },
      );
    }
  }
}

/** Makes files whose entries are complete when they are written, so that none is read back. */
export class FatBatchWriter implements BatchWriter {
  constructor(
    private readonly volume: FatVolume,
    private readonly directories: FatDirectories,
  ) {}

  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number {
    let room = this.directories.writerOf(parent).slots.roomAtEnd;
    let next = from;
    for (let file = files[next]; file; file = files[++next]) {
      room -= 1 + partsFor(file.name);
      if (room < 0) break;
    }
    return next - from;
  }

  create(parent: NodeId, files: readonly NewFile[], start: number): void {
    const { geometry, table, entries } = this.volume;
    const [blank, entry] = [new Uint8Array(SLOT_SIZE), new Uint8Array(SLOT_SIZE)];
    const writer = this.directories.writerOf(parent);
    let cluster = start;
    let model: NewFile | undefined;
    for (const file of files) {
      const { size } = file.content;
      const count = Math.ceil(size / geometry.blockSize);
      if (!model || !areAlike(model, file)) blank.set(newEntry(ATTR.archive, (model = file)));
      entry.set(blank);
      const attributes = DIR.DIR_Attr.get(blank);
      entries.set(entry, 0, { attributes, flags: 0, cluster: count > 0 ? cluster : 0, size });
      writer.add(file.name, entry);
      // A cluster that was just taken ends a chain already.
      if (count > 1) table.linkExtent(cluster, count - 1);
      cluster += count;
    }
  }
}
