import {
  type Area,
  type Directories,
  type Entry,
  type NewNode,
  type NodeId,
  type Report,
  printable,
  readBytes,
  recordArea,
} from '../../parts/index.js';
import { newEntry } from './attributes.js';
import { findDotDot, writeDots } from './dots.js';
import { isLabel, listDirectory, shortNameAt } from './listing.js';
import { isLongSlot } from './long-name.js';
import { readShortName, shortNameFlaw } from './names.js';
import {
  ATTR,
  DIR,
  LAST_PART,
  LDIR,
  LONG_ENTRY,
  NEVER_USED,
  NT,
  SHORT_ENTRY,
  SLOT_SIZE,
} from './records.js';
import { Slots, isFreeMark, takeEmptyCluster } from './slots.js';
import type { FatVolume } from './volume.js';
import { DirectoryWriter, slotsFor } from './writer.js';

/** How many writers are kept of those that are quick to make again. */
const MAX_SMALL_WRITERS = 12;
const FEW_SLOTS = 1024;

export class FatDirectories implements Directories {
  /** By first cluster, which a move does not change. */
  private readonly writers = new Map<number, DirectoryWriter>();
  /** Those that may be dropped, with the one used last at the end. */
  private readonly recent = new Set<number>();

  constructor(private readonly volume: FatVolume) {}

  list(directory: NodeId, report: Report): Entry[] {
    const { entries, hasSuspectAliases } = listDirectory(this.volume, directory, report);
    if (hasSuspectAliases) this.checkAliases(directory, entries, report);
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
    this.keep(cluster, DirectoryWriter.ofNew(this.volume, entry.node));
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
    return this.keep(key, this.writers.get(key) ?? DirectoryWriter.of(this.volume, directory));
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

export function slotArea(bytes: Uint8Array, offset: number): Area {
  const isLong = isLongSlot(bytes, 0);
  const record = isLong ? LONG_ENTRY : SHORT_ENTRY;
  if (isFreeMark(bytes[0])) {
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
