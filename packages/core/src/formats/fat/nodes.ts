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
  ignoreFaults,
  isData,
  offsetOf,
  plural,
  readBytes,
  storage,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { SPACE } from './code-page.js';
import {
  DOTS,
  MAX_SLOTS,
  Slots,
  isDot,
  isFreeSlot,
  slotArea,
  startsDirectory,
} from './directory.js';
import {
  ATTR,
  DIR,
  NT,
  accessTimeOf,
  decodeAttributes,
  encodeAttributes,
  modificationTimeOf,
} from './entry.js';
import { isLongSlot } from './long-name.js';
import { DOT } from './short-name.js';
import { FatVolume, ROOT } from './volume.js';

/** A longer chain is quicker to walk in leaps. */
const MAX_PLAIN_CLUSTERS = 64;

export class FatNodes implements Nodes {
  private readonly chained: Storage;
  private readonly fixed: Storage;

  constructor(private readonly volume: FatVolume) {
    this.chained = storage(volume.geometry, volume.chain);
    this.fixed = storage(volume.geometry, NO_BLOCKS);
  }

  typeOf(node: NodeId): NodeType | undefined {
    const { volume } = this;
    if (!this.isDirectory(node)) return 'file';
    return volume.isFixed(node) || isData(volume.geometry, volume.clusterOf(node))
      ? 'dir'
      : undefined;
  }

  /** A directory stores no size: it is as long as its chain. */
  sizeOf(node: NodeId): number {
    const { disk, geometry } = this.volume;
    if (!this.isDirectory(node)) return DIR.DIR_FileSize.read(disk, node);
    let clusters = 0;
    this.storageOf(node).map.walk(node, (_start, count) => (clusters += count), ignoreFaults);
    return clusters * geometry.blockSize;
  }

  setSize(node: NodeId, size: number): void {
    if (node === ROOT) return;
    // The size is not asked for its opinion here, since it is about to change.
    const isDirectory = this.isMarked(node) && DIR.DIR_FileSize.read(this.volume.disk, node) === 0;
    if (!isDirectory) DIR.DIR_FileSize.write(this.volume.disk, node, size);
  }

  storageOf(node: NodeId): Storage {
    return this.volume.isFixed(node) ? this.fixed : this.chained;
  }

  attributesOf(node: NodeId): Attributes {
    return node === ROOT ? {} : decodeAttributes(this.volume.disk.view(node, SLOT_SIZE));
  }

  plainFileAt(node: NodeId): PlainFile | undefined {
    const { disk, geometry, table } = this.volume;
    const entry = disk.view(node, SLOT_SIZE);
    const length = DIR.DIR_FileSize.get(entry);
    const start = this.volume.clusterOf(node);
    const end = start + Math.ceil(length / geometry.blockSize);
    if (!isData(geometry, start) || end > Math.min(geometry.end, start + MAX_PLAIN_CLUSTERS))
      return;
    for (let next = start + 1; next < end; next++) if (table.get(next - 1) !== next) return;
    return {
      offset: offsetOf(geometry, start),
      length,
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

  check(node: NodeId, { parent, entry }: Place, report: Report, clusters: number): void {
    const { disk, geometry } = this.volume;
    const isDirectory = this.isDirectory(node);
    const slots = isDirectory ? (clusters * geometry.blockSize) / SLOT_SIZE : 0;
    if (slots > MAX_SLOTS) {
      report('directory-oversize', `has ${plural(slots, 'slot')}, and FAT allows ${MAX_SLOTS}`);
    }
    if (node === ROOT) return;
    this.checkType(node, isDirectory, report);
    const flags = DIR.DIR_NTRes.read(disk, node);
    if (flags & NT.noShortName && entry?.alias === undefined) {
      const place = { store: disk, base: node, field: DIR.DIR_NTRes };
      const because = 'only an entry with a long name can do without a short one';
      expectField(report, 'node-invalid', place, flags & ~NT.noShortName, because);
    }
    if (!isDirectory) return;
    const size = { store: disk, base: node, field: DIR.DIR_FileSize };
    expectField(report, 'node-invalid', size, 0, 'a directory stores no size');
    if (parent !== undefined) checkDots(this.volume, node, parent, report);
  }

  private checkType(node: NodeId, isDirectory: boolean, report: Report): void {
    const { disk } = this.volume;
    const stored = DIR.DIR_Attr.read(disk, node);
    const expected = (stored & ~(ATTR.label | ATTR.directory)) | (isDirectory ? ATTR.directory : 0);
    if (stored === expected) return;
    const because = `the entry is that of a ${isDirectory ? 'directory' : 'file'}`;
    const place = { store: disk, base: node, field: DIR.DIR_Attr };
    // Early, because the fixes that follow change the size and cluster that show the type.
    expectField(report, 'type-invalid', place, expected, because, { stage: 'mapping' });
  }

  private isMarked(node: NodeId): boolean {
    return (DIR.DIR_Attr.read(this.volume.disk, node) & ATTR.directory) !== 0;
  }

  /** A directory has the attribute and no size. Where only one holds, its first cluster decides. */
  private isDirectory(node: NodeId): boolean {
    if (node === ROOT) return true;
    const { volume } = this;
    const isMarked = this.isMarked(node);
    if (isMarked === (DIR.DIR_FileSize.read(volume.disk, node) === 0)) return isMarked;
    return startsDirectory(volume, volume.clusterOf(node));
  }
}

function dotOffset({ geometry }: FatVolume, cluster: number, slot: number): number {
  return offsetOf(geometry, cluster) + slot * SLOT_SIZE;
}

/** Writes one of the two, with the times of the directory's own entry. */
function writeDot(volume: FatVolume, directory: NodeId, slot: number, target: number): void {
  const offset = dotOffset(volume, volume.clusterOf(directory), slot);
  const entry = volume.disk.view(directory, SLOT_SIZE).slice();
  entry.fill(SPACE, 0, DIR.DIR_Name.type.size).fill(DOT, 0, slot + 1);
  DIR.DIR_Attr.set(entry, 0, ATTR.directory);
  DIR.DIR_NTRes.set(entry, 0, 0);
  DIR.DIR_FileSize.set(entry, 0, 0);
  volume.disk.write(offset, entry);
  volume.setFirst(offset, target);
}

export function writeDots(volume: FatVolume, directory: NodeId, parent: NodeId): void {
  writeDot(volume, directory, 0, volume.clusterOf(directory));
  writeDot(volume, directory, 1, volume.parentMark(parent));
}

/** Where the ".." of the directory that starts at `cluster` is, if it has one. */
export function findDotDot(volume: FatVolume, cluster: number): number | undefined {
  if (!isData(volume.geometry, cluster)) return undefined;
  const offset = dotOffset(volume, cluster, 1);
  return isDot(volume.disk.view(offset, SLOT_SIZE), 0) ? offset : undefined;
}

export function checkDots(
  volume: FatVolume,
  directory: NodeId,
  parent: NodeId,
  report: Report,
): void {
  const { disk } = volume;
  const own = volume.clusterOf(directory);
  DOTS.forEach((name, slot) => {
    const offset = dotOffset(volume, own, slot);
    if (offset + SLOT_SIZE > disk.size) return;
    const bytes = disk.view(offset, SLOT_SIZE);
    const target = slot === 0 ? own : volume.parentMark(parent);
    const stored = volume.clusterOf(offset);
    const fix = (): void => writeDot(volume, directory, slot, target);
    if (!isDot(bytes, 0) || DIR.DIR_Name.get(bytes) !== name) {
      // A slot that still leads to the right place was this entry, and nothing needs saving.
      const isTaken = !isFreeSlot(bytes[0]) && !isDot(bytes, 0) && !wasDot(volume, offset, target);
      report('dot-entry', `has no "${name}" in slot ${slot}`, {
        offset,
        stage: isTaken ? 'orphans' : 'fields',
        fix: () => {
          if (isTaken) moveAside(new Slots(volume, directory), slot, volume);
          fix();
        },
      });
    } else if (stored !== target) {
      report('dot-entry', `its "${name}" names cluster ${stored}, not ${target}`, {
        offset: volume.offsetOf(offset),
        fix,
      });
    } else if (DIR.DIR_NTRes.get(bytes) & NT.noShortName) {
      const place = { store: disk, base: offset, field: DIR.DIR_NTRes };
      expectField(report, 'dot-entry', place, 0, `"${name}" has no use for it`);
    }
  });
}

function wasDot(volume: FatVolume, offset: number, target: number): boolean {
  const bytes = volume.disk.view(offset, SLOT_SIZE);
  const hasSign = bytes[0] === DOT || (DIR.DIR_Attr.get(bytes) & ATTR.directory) !== 0;
  return hasSign && volume.clusterOf(offset) === target;
}

/** Moves the entry that covers `slot` further down, with its long name. */
function moveAside(slots: Slots, slot: number, { disk }: FatVolume): void {
  if (slots.isFree(slot)) return;
  let last = slot;
  while (last + 1 < slots.count && isLongSlot(slots.view(last), 0)) last++;
  const start = Math.min(slot, slots.startOfEntry(last));
  const room = slots.findRoom(last + 1 - start);
  for (let from = start; from <= last; from++) {
    slots.write(room + from - start, readBytes(disk, slots.offsetOf(from), SLOT_SIZE));
  }
  slots.erase(start, last + 1);
}
