/*
 * A format in the manner of early Unix: an i-node holds a type, a size and a tree of pointers, and a
 * directory is a file of names and i-node numbers. A format gives its records and geometry as a
 * `UnixSpec`, and overrides a method where it departs from the pattern.
 */
import { encodeName } from '../../base/names.js';
import type { Disk } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { Field } from '../../record/record.js';
import { AttributeFields, largestOf, usualMode } from '../attribute-fields.js';
import { blocksHolding, writeContent } from '../content.js';
import { SlotDirectories } from '../directory/slot-directories.js';
import { type Slot, type SlotFormat, Slots } from '../directory/slots.js';
import { expectField } from '../expect-field.js';
import type { FileSystem, Nodes } from '../file-system.js';
import { type Geometry, isData, offsetOf } from '../geometry.js';
import { type Storage, storage } from '../mapping/block-map.js';
import { PointerTree, type PointerTreeSpec } from '../mapping/pointer-tree.js';
import type { Attributes, Entry, NewNode, NodeId, NodeType } from '../node.js';
import { endOf, segmentsOf } from '../segments.js';
import { Allocator } from '../space/allocator.js';
import { type FreeMap, isUsed } from '../space/free-map.js';
import { isDevice } from './mode.js';
import { InodeTable, type InodeTableSpec } from './table.js';

export interface UnixSpec {
  readonly geometry: Geometry;
  /** Which blocks are free. */
  readonly blockMap: FreeMap;
  readonly table: InodeTableSpec;
  readonly root: NodeId;
  /** Without it, every i-node is a file, and the table's bitmap says which are in use. */
  readonly type?: {
    readonly field: Field<number>;
    readonly codes: Partial<Record<NodeType, number>>;
    /** The code of a free i-node; by default, 0. */
    readonly free?: number;
  };
  readonly size: Field<number>;
  readonly attributes?: AttributeFields;
  /** What only a device has: `major` and `minor`. */
  readonly device?: AttributeFields;
  /** `at` is where they start in the i-node. By default, 0 is none and they fill an index block. */
  readonly pointers: Pick<PointerTreeSpec, 'pointer' | 'direct' | 'levels'> &
    Partial<Pick<PointerTreeSpec, 'none' | 'perBlock'>> & { readonly at: number };
  readonly storage?: Partial<Storage>;
  /** By default a name may fill its field, the dots come first, and i-node 0 marks an empty slot. */
  readonly entry: Pick<SlotFormat, 'record' | 'name'> &
    Partial<SlotFormat> & { readonly inode: Field<number> };
}

/** A stored size that cannot be. */
export interface SizeFault {
  /** What to store in its place. */
  readonly size: number;
  /** Ends the sentence "size is N, but …". */
  readonly because: string;
  readonly repair?: string;
}

export class UnixNodes extends InodeTable implements Nodes {
  readonly geometry: Geometry;
  readonly space: Allocator;
  readonly tree: PointerTree;
  readonly types: readonly NodeType[];
  readonly maxFileSize: number;
  protected readonly storage: Storage;

  constructor(
    disk: Disk,
    readonly spec: UnixSpec,
  ) {
    super(disk, spec.table);
    const { geometry, pointers } = spec;
    this.geometry = geometry;
    this.space = new Allocator(disk, geometry, spec.blockMap);
    this.tree = new PointerTree(disk, geometry, this.space, {
      none: 0,
      perBlock: geometry.blockSize / pointers.pointer.size,
      ...pointers,
      rootOffset: (node) => this.baseOf(node) + pointers.at,
    });
    this.storage = storage(geometry, this.tree, spec.storage);
    this.types = spec.type ? (Object.keys(spec.type.codes) as NodeType[]) : ['file'];
    this.maxFileSize = Math.min(largestOf(spec.size.type), this.tree.capacity * geometry.blockSize);
  }

  typeOf(node: NodeId): NodeType | undefined {
    if (!this.isLive(node)) return undefined;
    const { type } = this.spec;
    if (!type) return 'file';
    const code = this.get(node, type.field);
    const known = this.types.find((each) => type.codes[each] === code);
    return known ?? (this.startsWithDot(node) ? 'dir' : 'file');
  }

  sizeOf(node: NodeId): number {
    return this.sizeFault(node)?.size ?? this.get(node, this.spec.size);
  }

  setSize(node: NodeId, size: number): void {
    this.set(node, this.spec.size, size);
  }

  /** Only a file may have holes: in a directory or a link, one is a block that was lost. */
  storageOf(node: NodeId): Storage {
    const { storage } = this;
    if (storage.holes !== 'made' || this.typeOf(node) === 'file') return storage;
    return { ...storage, holes: 'read' };
  }

  attributesOf(node: NodeId): Attributes {
    const base = this.baseOf(node);
    return {
      ...this.spec.attributes?.read(this.disk, base),
      ...this.deviceFieldsOf(node)?.read(this.disk, base),
    };
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    this.spec.attributes?.write(this.disk, this.baseOf(node), attributes);
    this.deviceFieldsOf(node)?.write(this.disk, this.baseOf(node), attributes);
  }

  /** Takes an i-node and fills it in. A link's target becomes its content. */
  create(made: NewNode): NodeId {
    const node = this.take();
    this.blank(node);
    this.setType(node, made.type);
    this.setAttributes(node, { ...made, mode: made.mode ?? usualMode(made.type) });
    if (made.target !== undefined) {
      const { disk, geometry } = this;
      writeContent({ disk, geometry, nodes: this }, node, 0, encodeName(made.target));
    }
    return node;
  }

  clear(node: NodeId): void {
    this.blank(node);
  }

  /** Makes the root a directory again. It keeps its blocks if they still start with its ".". */
  resetRoot(): void {
    const { root } = this.spec;
    if (!this.startsWithDot(root)) this.blank(root);
    this.setType(root, 'dir');
  }

  /** Checks the type and the size. */
  check(node: NodeId, report: Report): void {
    const { type, size } = this.spec;
    const stage = 'mapping';
    if (type) {
      const guess = this.typeOf(node) ?? 'file';
      const because = `it seems to be a ${guess === 'dir' ? 'directory' : guess}`;
      const place = this.placeOf(node, type.field);
      expectField(report, 'type-invalid', place, type.codes[guess] ?? 0, because, { stage });
    }
    const fault = this.sizeFault(node);
    if (!fault) return;
    const evidence = { stage, repair: fault.repair } as const;
    expectField(
      report,
      'size-mismatch',
      this.placeOf(node, size),
      fault.size,
      fault.because,
      evidence,
    );
  }

  /** The first pointer, as stored. */
  firstBlockOf(node: NodeId): number {
    const { pointer, at } = this.spec.pointers;
    return this.disk.get(pointer, this.baseOf(node) + at);
  }

  /** Where the last block that the node maps ends. */
  mappedSizeOf(node: NodeId): number {
    return endOf(segmentsOf(this.geometry, this.storage, node).at(-1));
  }

  protected isFree(node: NodeId): boolean {
    const { type } = this.spec;
    return type ? this.get(node, type.field) === (type.free ?? 0) : !isUsed(this.map, node);
  }

  /** Gives an i-node no size, no blocks and no attributes. */
  protected blank(node: NodeId): void {
    this.disk.fill(this.baseOf(node), this.spec.table.record.size, 0);
  }

  protected sizeFault(node: NodeId): SizeFault | undefined {
    const stored = this.get(node, this.spec.size);
    if (stored > this.maxFileSize) {
      const because = `a file holds at most ${this.maxFileSize} bytes`;
      return { size: this.mappedSizeOf(node), because };
    }
    const { size } = this.spec.entry.record;
    if (stored % size === 0 || this.typeOf(node) !== 'dir') return undefined;
    return { size: stored - (stored % size), because: `entries have ${size} bytes each` };
  }

  private deviceFieldsOf(node: NodeId): AttributeFields | undefined {
    const { device } = this.spec;
    return device && isDevice(this.typeOf(node)) ? device : undefined;
  }

  private setType(node: NodeId, nodeType: NodeType): void {
    const { type } = this.spec;
    if (type) this.set(node, type.field, type.codes[nodeType] ?? 0);
  }

  private startsWithDot(node: NodeId): boolean {
    const { disk, geometry } = this;
    const first = this.firstBlockOf(node);
    if (!isData(geometry, first)) return false;
    const { inode, name } = this.spec.entry;
    const slot = offsetOf(geometry, first);
    return inode.read(disk, slot) === node && name.read(disk, slot) === '.';
  }
}

/** Directories that grow a slot at a time, and never shrink. */
export class UnixDirectories extends SlotDirectories {
  constructor(protected readonly nodes: UnixNodes) {
    const { entry } = nodes.spec;
    super(nodes.geometry, {
      isTerminated: false,
      dots: 'first',
      packing: 'sparse',
      isEmpty: ({ store, base }) => entry.inode.read(store, base) === 0,
      ...entry,
    });
  }

  create(parent: NodeId, name: string, made: NewNode): Entry {
    const node = this.nodes.create(made);
    if (made.type === 'dir') this.initialise(node, parent);
    return this.link(parent, name, node);
  }

  /** For mkfs. The root must be the lowest free i-node. */
  createRoot(attributes: Attributes = {}): void {
    const { nodes } = this;
    const root = nodes.create({ ...attributes, type: 'dir' });
    nodes.links?.set(root, nodes.links.emptyDirectory);
    this.initialise(root, root);
    this.relabel?.(root, root, '/');
  }

  initialise(directory: NodeId, parent: NodeId): void {
    this.grow(directory, 2);
    this.writeDot(directory, '.', directory);
    this.writeDot(directory, '..', parent);
  }

  /** A header in front of the content counts as slots too. */
  slotsOf(directory: NodeId): Slots {
    const { nodes, format, geometry } = this;
    const stored = nodes.storageOf(directory);
    const segments = segmentsOf(geometry, { ...stored, headerSize: 0 }, directory);
    const count = Math.floor((stored.headerSize + nodes.sizeOf(directory)) / format.record.size);
    return new Slots(nodes.disk, format, segments, count);
  }

  /** Where an orphan says that it belongs. */
  homeOf(node: NodeId): { parent?: NodeId; name?: string } {
    const slot = this.nodes.typeOf(node) === 'dir' && this.slotsOf(node).findDot('..');
    return slot ? { parent: this.nodeAt(slot) } : {};
  }

  protected nodeAt({ store, base }: Slot): NodeId {
    return this.nodes.spec.entry.inode.read(store, base);
  }

  protected point({ store, base }: Slot, node: NodeId): void {
    this.nodes.spec.entry.inode.write(store, base, node);
  }

  protected grow(directory: NodeId, count: number): boolean {
    const { nodes, geometry } = this;
    const stored = nodes.storageOf(directory);
    const size = count * this.format.record.size - stored.headerSize;
    if (size > nodes.maxFileSize) return false;
    const blocks = blocksHolding(stored, size);
    stored.map.reserve(directory, blocks - 1, blocks, (block) => {
      if (stored.slack === 'zeroed')
        nodes.disk.fill(offsetOf(geometry, block), geometry.blockSize, 0);
    });
    nodes.setSize(directory, Math.max(size, nodes.sizeOf(directory)));
    return true;
  }

  protected vacate(_directory: NodeId, { store, base }: Slot): void {
    store.write(base, new Uint8Array(this.format.record.size));
  }
}

/** All of an open volume but its `areas`. A driver adds those, and whatever else is its own. */
export function unixFileSystem(
  type: string,
  nodes: UnixNodes,
  directories = new UnixDirectories(nodes),
): Omit<FileSystem, 'areas'> {
  return {
    type,
    traits: {
      types: nodes.types,
      hardLinks: nodes.links !== undefined,
      maxFileSize: nodes.maxFileSize,
      maxNameLength: directories.maxNameLength,
      nameUnit: 'bytes',
    },
    disk: nodes.disk,
    geometry: nodes.geometry,
    space: nodes.space,
    root: nodes.spec.root,
    nodes,
    directories,
    table: nodes.withEntriesIn(directories),
    check: {
      node(node, place, report) {
        nodes.check(node, report);
        if (nodes.typeOf(node) === 'dir') directories.check(node, place, report);
      },
    },
    repair: { homeOf: (node) => directories.homeOf(node), resetRoot: () => nodes.resetRoot() },
  };
}
