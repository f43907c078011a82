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
import {
  accessTimeOf,
  decodeAttributes,
  encodeAttributes,
  modificationTimeOf,
} from './attributes.js';
import { slotArea } from './directories.js';
import { checkDots } from './dots.js';
import { ATTR, DIR, NT, SLOT_SIZE } from './records.js';
import { MAX_SLOTS, startsDirectory } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

/** A longer chain is quicker to walk in leaps. */
const MAX_PLAIN_CLUSTERS = 64;

export class FatNodes implements Nodes {
  private readonly chained: Storage;
  private readonly fixed: Storage;

  constructor(private readonly volume: FatVolume) {
    this.chained = storage(volume.grid, volume.chain);
    this.fixed = storage(volume.grid, NO_BLOCKS);
  }

  typeOf(node: NodeId): NodeType | undefined {
    const { volume } = this;
    if (!this.isDirectory(node)) return 'file';
    return volume.isFixed(node) || isData(volume.grid, volume.clusterOf(node)) ? 'dir' : undefined;
  }

  /** A directory stores no size: it is as long as its chain. */
  sizeOf(node: NodeId): number {
    const { disk, grid } = this.volume;
    if (!this.isDirectory(node)) return DIR.DIR_FileSize.read(disk, node);
    let clusters = 0;
    this.storageOf(node).map.walk(node, (_start, count) => (clusters += count), ignoreFaults);
    return clusters * grid.blockSize;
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
    const { disk, grid, table } = this.volume;
    const entry = disk.view(node, SLOT_SIZE);
    const length = DIR.DIR_FileSize.get(entry);
    const start = this.volume.clusterOf(node);
    const end = start + Math.ceil(length / grid.blockSize);
    if (!isData(grid, start) || end > Math.min(grid.end, start + MAX_PLAIN_CLUSTERS)) return;
    for (let next = start + 1; next < end; next++) if (table.get(next - 1) !== next) return;
    return {
      offset: offsetOf(grid, start),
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
    const { disk, grid } = this.volume;
    const isDirectory = this.isDirectory(node);
    const slots = isDirectory ? (clusters * grid.blockSize) / SLOT_SIZE : 0;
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
