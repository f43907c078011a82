/* A file or directory as its entry describes it, and the "." and ".." that repeat a directory's entry. */
import {
  type Area,
  type Attributes,
  NO_BLOCKS,
  type NodeId,
  type NodeType,
  type Nodes,
  type Place,
  type PlainFile,
  type Report,
  type Storage,
  expectField,
  isData,
  offsetOf,
  ownedExtents,
  plural,
  readBytes,
  storage,
  totalBlocks,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { SPACE } from './code-page.js';
import {
  ATTR,
  DIR,
  type EntryFields,
  NT,
  accessTimeOf,
  decodeAttributes,
  encodeAttributes,
  modificationTimeOf,
} from './entry.js';
import { isLongSlot } from './long-names.js';
import { DOT, NAME_SIZE } from './names.js';
import { DOTS, MAX_SLOTS, Slots, dotIn, isFreeSlot, slotArea, startsDirectory } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

export class FatNodes implements Nodes {
  private readonly chained: Storage;
  private readonly ofRoot: Storage;

  constructor(private readonly volume: FatVolume) {
    this.chained = storage(volume.geometry, volume.chain);
    this.ofRoot = volume.isFixed(ROOT) ? storage(volume.geometry, NO_BLOCKS) : this.chained;
  }

  typeOf(node: NodeId): NodeType | undefined {
    const { volume } = this;
    if (node !== ROOT && !this.isDirectory(volume.entryAt(node))) return 'file';
    return volume.isFixed(node) || isData(volume.geometry, volume.clusterOf(node))
      ? 'dir'
      : undefined;
  }

  /** A directory stores no size: it is as long as its chain. */
  sizeOf(node: NodeId): number {
    if (node !== ROOT) {
      const entry = this.volume.entryAt(node);
      const { size } = entry;
      if (!this.isDirectory(entry)) return size;
    }
    return (
      totalBlocks(ownedExtents(this.storageOf(node).map, node)) * this.volume.geometry.blockSize
    );
  }

  setSize(node: NodeId, size: number): void {
    if (node === ROOT) return;
    // The first cluster is not asked for its opinion here, since the content is about to change.
    const entry = this.volume.entryAt(node);
    const isDirectory = entry.attributes & ATTR.directory && entry.size === 0;
    if (!isDirectory) DIR.DIR_FileSize.write(this.volume.disk, node, size);
  }

  storageOf(node: NodeId): Storage {
    return node === ROOT ? this.ofRoot : this.chained;
  }

  attributesOf(node: NodeId): Attributes {
    return node === ROOT ? {} : decodeAttributes(this.volume.disk.view(node, SLOT_SIZE));
  }

  plainFileAt(node: NodeId): PlainFile | undefined {
    const { disk, geometry, entries } = this.volume;
    const entry = disk.view(node, SLOT_SIZE);
    const fields = entries.get(entry, 0);
    if (this.volume.soleExtentOf(fields) === undefined) return undefined;
    return {
      offset: offsetOf(geometry, fields.cluster),
      length: fields.size,
      accessed: accessTimeOf(entry),
      modified: modificationTimeOf(entry),
    };
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    if (node === ROOT) return;
    const entry = readBytes(this.volume.disk, node, SLOT_SIZE);
    encodeAttributes(entry, attributes);
    this.volume.disk.write(node, entry);
  }

  areasOf(node: NodeId): Area[] {
    return node === ROOT ? [] : [slotArea(this.volume.disk.view(node, SLOT_SIZE), node)];
  }

  check(node: NodeId, { type, parent, entry }: Place, report: Report, clusters: number): void {
    const { volume } = this;
    const isDirectory = type === 'dir';
    const slots = isDirectory ? (clusters * volume.geometry.blockSize) / SLOT_SIZE : 0;
    if (slots > MAX_SLOTS) {
      report('directory-oversize', `has ${plural(slots, 'slot')}, and FAT allows ${MAX_SLOTS}`);
    }
    if (node === ROOT) return;
    const { attributes, flags, size } = volume.entryAt(node);
    const expected =
      (attributes & ~(ATTR.label | ATTR.directory)) | (isDirectory ? ATTR.directory : 0);
    if (attributes !== expected) {
      const because = `the entry is that of a ${isDirectory ? 'directory' : 'file'}`;
      // Early, because the fixes that follow change the size and cluster that show the type.
      const early = { stage: 'mapping' } as const;
      expectField(
        report,
        'type-invalid',
        { store: volume.disk, base: node, field: DIR.DIR_Attr },
        expected,
        because,
        early,
      );
    }
    if (flags & NT.noShortName && entry?.alias === undefined) {
      const because = 'only an entry with a long name can do without a short one';
      const place = { store: volume.disk, base: node, field: DIR.DIR_NTRes };
      expectField(report, 'node-invalid', place, flags & ~NT.noShortName, because);
    }
    if (!isDirectory) return;
    if (size !== 0) {
      const place = { store: volume.disk, base: node, field: DIR.DIR_FileSize };
      expectField(report, 'node-invalid', place, 0, 'a directory stores no size');
    }
    if (parent === undefined) return;
    checkDot(volume, node, 0, volume.clusterOf(node), report);
    checkDot(volume, node, 1, volume.parentMark(parent), report);
  }

  /** A directory has the attribute and no size. Where only one holds, its first cluster decides. */
  private isDirectory({ attributes, cluster, size }: EntryFields): boolean {
    const isMarked = (attributes & ATTR.directory) !== 0;
    return isMarked === (size === 0) ? isMarked : startsDirectory(this.volume, cluster);
  }
}

function dotOffset({ geometry }: FatVolume, cluster: number, slot: number): number {
  return offsetOf(geometry, cluster) + slot * SLOT_SIZE;
}

/** Writes one of the two, with the times of the directory's own entry. */
function writeDot(volume: FatVolume, directory: NodeId, slot: number, target: number): void {
  const offset = dotOffset(volume, volume.clusterOf(directory), slot);
  const entry = volume.disk.view(directory, SLOT_SIZE).slice();
  entry.fill(SPACE, 0, NAME_SIZE).fill(DOT, 0, slot + 1);
  volume.entries.set(entry, 0, { attributes: ATTR.directory, flags: 0, cluster: target, size: 0 });
  volume.disk.write(offset, entry);
}

export function writeDots(volume: FatVolume, directory: NodeId, parent: NodeId): void {
  writeDot(volume, directory, 0, volume.clusterOf(directory));
  writeDot(volume, directory, 1, volume.parentMark(parent));
}

/** Where the ".." of the directory that starts at `cluster` is, if it has one. */
export function findDotDot(volume: FatVolume, cluster: number): number | undefined {
  if (!isData(volume.geometry, cluster)) return undefined;
  const offset = dotOffset(volume, cluster, 1);
  return dotIn(volume.disk.view(offset, SLOT_SIZE)) ? offset : undefined;
}

function checkDot(
  volume: FatVolume,
  directory: NodeId,
  slot: 0 | 1,
  target: number,
  report: Report,
): void {
  const name = DOTS[slot];
  const offset = dotOffset(volume, volume.clusterOf(directory), slot);
  if (offset + SLOT_SIZE > volume.disk.size) return;
  const bytes = volume.disk.view(offset, SLOT_SIZE);
  const { attributes, flags, cluster } = volume.entries.get(bytes, 0);
  const dot = dotIn(bytes);
  const fix = (): void => writeDot(volume, directory, slot, target);
  if (dot !== name) {
    // A slot that still leads to the right place was this entry, and nothing needs saving.
    const wasDot = (bytes[0] === DOT || attributes & ATTR.directory) && cluster === target;
    const isTaken = !isFreeSlot(bytes[0]) && !dot && !wasDot;
    report('dot-entry', `has no "${name}" in slot ${slot}`, {
      offset,
      stage: isTaken ? 'orphans' : 'fields',
      fix: () => {
        if (isTaken) moveAside(new Slots(volume, directory), slot);
        fix();
      },
    });
  } else if (cluster !== target) {
    const message = `its "${name}" names cluster ${cluster}, not ${target}`;
    report('dot-entry', message, { offset: volume.offsetOf(offset), fix });
  } else if (flags & NT.noShortName) {
    const place = { store: volume.disk, base: offset, field: DIR.DIR_NTRes };
    expectField(report, 'dot-entry', place, 0, `"${name}" has no use for it`);
  }
}

/** Moves the entry that covers `slot` further down, with its long name. */
function moveAside(slots: Slots, slot: number): void {
  if (slots.isFree(slot)) return;
  let last = slot;
  while (last + 1 < slots.count && isLongSlot(slots.view(last), 0)) last++;
  const start = Math.min(slot, slots.startOfEntry(last));
  const room = slots.findRoom(last + 1 - start);
  for (let from = start; from <= last; from++) {
    slots.write(room + from - start, slots.view(from).slice());
  }
  slots.erase(start, last + 1);
}
