import {
  Allocator,
  type Area,
  AttributeFields,
  type Attributes,
  Chain,
  type Disk,
  END,
  type Geometry,
  type NodeId,
  type NodeType,
  type Nodes,
  type Storage,
  isData,
  offsetOf,
  recordArea,
  storage,
} from '../../parts/index.js';
import { courseGrid } from '../course/header.js';
import { Fat } from './fat.js';
import type { ChainGeometry } from './geometry.js';
import { DirectoryEntry, FIXED_SLOTS } from './records.js';

const { is_directory, name, block_location, file_size, date_created, last_modified } =
  DirectoryEntry.fields;
const times = new AttributeFields({ created: date_created, modified: last_modified });

/** `END` as a u64 reads back as this or more. Only a node in the making is without a block. */
const NO_BLOCK = 2 ** 63;

const SHORTEST = FIXED_SLOTS * DirectoryEntry.size;
/** Whether a directory can have this size. */
export const isLength = (size: number): boolean =>
  size >= SHORTEST && size % DirectoryEntry.size === 0 && Number.isSafeInteger(size);

/** A node is its entry in its parent. The root is its own slot 0. */
export class ChainNodes implements Nodes {
  readonly grid: Geometry;
  readonly fat: Fat;
  readonly space: Allocator;
  readonly root: NodeId;
  readonly chains: Storage;

  constructor(
    readonly disk: Disk,
    readonly geometry: ChainGeometry,
  ) {
    const { blockSize, root } = geometry;
    this.grid = courseGrid(geometry, root);
    this.fat = new Fat(disk, geometry);
    this.space = new Allocator(disk, this.grid, this.fat.map);
    this.root = offsetOf(this.grid, root);
    const map = new Chain(this.grid, this.space, this.fat, {
      first: (node) => this.firstBlockOf(node),
      setFirst: (node, block) => block_location.write(disk, node, block),
      offsetOf: (node) => node + block_location.offset,
    });
    this.chains = storage(this.grid, map, {
      blocksFor: (size) => Math.max(1, Math.ceil(size / blockSize)),
    });
  }

  typeOf(node: NodeId): NodeType {
    const stored = is_directory.read(this.disk, node);
    if (node === this.root || stored === 1) return 'dir';
    if (stored === 0) return 'file';
    const first = this.firstBlockOf(node);
    const hasDots =
      isData(this.grid, first) &&
      name.read(this.disk, offsetOf(this.grid, first) + DirectoryEntry.size) === '..';
    return hasDots ? 'dir' : 'file';
  }

  sizeOf(node: NodeId): number {
    const stored = Math.min(file_size.read(this.disk, this.selfOf(node)), Number.MAX_SAFE_INTEGER);
    if (this.typeOf(node) === 'file') return stored;
    if (isLength(stored)) return stored;
    // A copy may be stale, but it hides fewer entries than a length that cannot be.
    const self = this.selfOf(node);
    const dot = self + FIXED_SLOTS * DirectoryEntry.size;
    const copies = [node === this.root ? self + DirectoryEntry.size : node];
    if (name.read(this.disk, dot) === '.') copies.push(dot);
    const lengths = copies.map((copy) => file_size.read(this.disk, copy)).filter(isLength);
    return Math.max(SHORTEST, stored - (stored % DirectoryEntry.size), ...lengths);
  }

  setSize(node: NodeId, size: number): void {
    for (const copy of this.copiesOf(node)) file_size.write(this.disk, copy, size);
  }

  storageOf(): Storage {
    return this.chains;
  }

  attributesOf(node: NodeId): Attributes {
    return times.read(this.disk, this.selfOf(node));
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    for (const copy of this.copiesOf(node)) times.write(this.disk, copy, attributes);
  }

  areasOf(node: NodeId): Area[] {
    return [recordArea('entry', 'directory entry', node, DirectoryEntry)];
  }

  firstBlockOf(node: NodeId): number {
    const block = node === this.root ? this.geometry.root : block_location.read(this.disk, node);
    return block >= NO_BLOCK ? END : block;
  }

  /** The entry that tells the truth: a directory's own slot 0, not its parent's copy. */
  selfOf(node: NodeId): number {
    const first = this.firstBlockOf(node);
    return this.typeOf(node) === 'dir' && isData(this.grid, first)
      ? offsetOf(this.grid, first)
      : node;
  }

  /** Every entry that a writer keeps fresh. The ".." of children is left to go stale. */
  private copiesOf(node: NodeId): number[] {
    const self = this.selfOf(node);
    if (self === node && node !== this.root) return [node];
    const [parent, dot] = [self + DirectoryEntry.size, self + FIXED_SLOTS * DirectoryEntry.size];
    const hasDot = this.sizeOf(node) > dot - self && name.read(this.disk, dot) === '.';
    return [self, node === this.root ? parent : node, ...(hasDot ? [dot] : [])];
  }
}
