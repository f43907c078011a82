import {
  Allocator,
  type Area,
  AttributeFields,
  type Attributes,
  Bitmap,
  Contiguous,
  type Disk,
  END,
  type Geometry,
  type NodeId,
  type NodeType,
  type Nodes,
  type Placement,
  type Storage,
  offsetOf,
  recordArea,
  storage,
} from '../../parts/index.js';
import { courseGrid } from '../course/header.js';
import type { ContigGeometry } from './geometry.js';
import { BITMAP_BLOCK, DirectoryEntry, EntryType, Identifier } from './records.js';

const { size, location, type, identifier, createdTime, modifiedTime, accessTime } =
  DirectoryEntry.fields;
const times = new AttributeFields({
  created: createdTime,
  modified: modifiedTime,
  accessed: accessTime,
});

/**
 * As the original does: the end of the shortest run that is longer than needed, or the start if
 * that run ends the volume. A run that fits exactly is the last resort, which the original lacks.
 */
function bestFit(end: number): Placement {
  return (free, count) => {
    let best;
    let exact: number | undefined;
    for (const run of free) {
      if (run.count === count) exact ??= run.start;
      else if (run.count > count && (!best || run.count < best.count)) best = run;
    }
    if (!best) return exact;
    return best.start + best.count === end ? best.start : best.start + best.count - count;
  };
}

/** A node is its entry in its parent. The root is its own "." entry. */
export class ContigNodes implements Nodes {
  readonly grid: Geometry;
  readonly bitmap: Bitmap;
  readonly space: Allocator;
  readonly root: NodeId;
  readonly directorySize: number;
  private readonly runs: Storage;

  constructor(
    readonly disk: Disk,
    readonly geometry: ContigGeometry,
  ) {
    const { blockSize, blockCount, root, entries, directoryBlocks } = geometry;
    this.grid = courseGrid(geometry, root);
    const offset = offsetOf(this.grid, BITMAP_BLOCK);
    this.bitmap = new Bitmap(disk, {
      offset,
      coding: { order: 'lsb', usedBit: 0 },
      first: 0,
      end: blockCount,
    });
    this.space = new Allocator(disk, this.grid, this.bitmap, bestFit(blockCount));
    this.root = offsetOf(this.grid, root);
    this.directorySize = entries * DirectoryEntry.size;
    const blocksFor = (bytes: number): number => Math.max(1, Math.ceil(bytes / blockSize));
    const map = new Contiguous(disk, this.grid, this.space, {
      first: (node) => this.firstBlockOf(node),
      setFirst: (node, block) => location.write(disk, node, block === END ? 0 : block),
      offsetOf: (node) => node + location.offset,
      count: (node) => blocksFor(this.sizeOf(node)),
      setCount: (node, count) => {
        // Part of a directory is no directory.
        if (this.typeOf(node) === 'dir' && count < directoryBlocks) location.write(disk, node, 0);
        else if (this.sizeOf(node) > count * blockSize) this.setSize(node, count * blockSize);
      },
    });
    this.runs = storage(this.grid, map, { blocksFor, surplus: 'allowed' });
  }

  typeOf(node: NodeId): NodeType {
    const stored = type.read(this.disk, node);
    if (node === this.root || stored === EntryType.dir) return 'dir';
    return stored !== EntryType.file && identifier.read(this.disk, node) === Identifier.dir
      ? 'dir'
      : 'file';
  }

  sizeOf(node: NodeId): number {
    return this.typeOf(node) === 'dir'
      ? this.directorySize
      : Math.max(0, size.read(this.disk, node));
  }

  setSize(node: NodeId, bytes: number): void {
    size.write(this.disk, node, bytes);
  }

  storageOf(): Storage {
    return this.runs;
  }

  attributesOf(node: NodeId): Attributes {
    const { accessed, ...rest } = times.read(this.disk, node);
    return accessed === 0 ? rest : { ...rest, accessed };
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    times.write(this.disk, node, attributes);
  }

  areasOf(node: NodeId): Area[] {
    return [recordArea('entry', 'directory entry', node, DirectoryEntry)];
  }

  firstBlockOf(node: NodeId): number {
    if (node === this.root) return this.geometry.root;
    const block = location.read(this.disk, node);
    return block === 0 && (this.typeOf(node) === 'dir' || this.sizeOf(node) === 0) ? END : block;
  }
}
