import {
  Allocator,
  type Area,
  AttributeFields,
  type Attributes,
  type Disk,
  type FreeMap,
  type Geometry,
  type NewNode,
  NodeAllocator,
  type NodeId,
  type NodeType,
  type Nodes,
  PointerTree,
  Slots,
  type Storage,
  type ValuesOf,
  endOf,
  i16,
  isData,
  itemMap,
  recordArea,
  segmentsOf,
  storage,
  u8,
} from '../../parts/index.js';
import type { InodeGeometry } from './geometry.js';
import {
  DIRECT_POINTERS,
  DirectoryEntry,
  FREE_INODE,
  HEADER_ROLES,
  HEADER_SIZE,
  HEADER_SLOTS,
  type InodeRecord,
  MAP_OFFSET,
  MapByte,
  NONE,
  NodeKind,
  POINTERS_PER_BLOCK,
  TABLE_OFFSET,
} from './records.js';

export type EntrySlots = Slots<ValuesOf<typeof DirectoryEntry>>;

/** The i-node table, the byte map, and the stream of blocks behind each i-node. */
export class InodeTable implements Nodes {
  readonly Inode: InodeRecord;
  readonly grid: Geometry;
  readonly space: Allocator;
  readonly nodeMap: FreeMap;
  readonly tree: PointerTree;
  private readonly numbers: NodeAllocator;
  private readonly dates: AttributeFields;
  private readonly files: Storage;
  private readonly directories: Storage;

  constructor(
    readonly disk: Disk,
    { Inode, blockSize, blockCount, firstBlockAdd, iNodeCount }: InodeGeometry,
  ) {
    const { isFree, directAdd, creationDate, modificationDate } = Inode.fields;
    this.Inode = Inode;
    this.grid = { unit: 'block', blockSize, origin: firstBlockAdd, firstData: 0, end: blockCount };
    const blockMap = itemMap({
      first: 0,
      end: blockCount,
      offsetOf: (block) => MAP_OFFSET + block,
      blank: { store: disk, byte: MapByte.free, width: 1 },
      isUsed: (block) => this.mapByte(block) !== MapByte.free,
      setUsed: (block, used) => this.setMapByte(block, used ? MapByte.used : MapByte.free),
    });
    this.space = new Allocator(disk, this.grid, blockMap);
    this.nodeMap = itemMap({
      first: 0,
      end: iNodeCount,
      offsetOf: (node) => this.offsetOf(node) + isFree.offset,
      isUsed: (node) => this.kindOf(node) !== NodeKind.free,
      setUsed: (node, used) => this.write(node, used ? { isFree: NodeKind.file } : FREE_INODE),
    });
    this.numbers = new NodeAllocator(this.nodeMap);
    this.dates = new AttributeFields({ created: creationDate, modified: modificationDate });
    this.tree = new PointerTree(disk, this.grid, this.space, {
      pointer: i16,
      none: NONE,
      direct: DIRECT_POINTERS,
      levels: 3,
      perBlock: POINTERS_PER_BLOCK,
      rootOffset: (node) => this.offsetOf(node) + directAdd.offset,
    });
    const stream = { headerSize: HEADER_SIZE, slack: 'kept' } as const;
    this.directories = storage(this.grid, this.tree, { ...stream, surplus: 'allowed' });
    this.files = storage(this.grid, this.tree, {
      ...stream,
      surplus: 'warning',
      // A file that fills its last block owns one more.
      blocksFor: (size) => Math.floor((HEADER_SIZE + size) / blockSize) + 1,
    });
  }

  typeOf(node: NodeId): NodeType | undefined {
    const kind = node < this.nodeMap.end ? this.kindOf(node) : NodeKind.free;
    if (kind === NodeKind.free) return undefined;
    if (kind === NodeKind.file) return 'file';
    const first = this.firstBlockOf(node);
    const isMarked = isData(this.grid, first) && this.mapByte(first) === MapByte.directory;
    // The map and the size together outvote the type: a directory holds whole entries.
    return isMarked || (kind === NodeKind.dir && this.sizeOf(node) % DirectoryEntry.size === 0)
      ? 'dir'
      : 'file';
  }

  sizeOf(node: NodeId): number {
    return Math.max(0, this.Inode.fields.size.read(this.disk, this.offsetOf(node)) - HEADER_SIZE);
  }

  setSize(node: NodeId, size: number): void {
    this.write(node, { size: HEADER_SIZE + size });
  }

  storageOf(node: NodeId): Storage {
    return this.typeOf(node) === 'dir' ? this.directories : this.files;
  }

  attributesOf(node: NodeId): Attributes {
    return this.dates.read(this.disk, this.offsetOf(node));
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    const { created, modified } = attributes;
    // A 32-bit date stops at its last second, where it would wrap.
    const latest = 2 ** (8 * this.Inode.fields.creationDate.type.size - 1) - 1;
    this.dates.write(this.disk, this.offsetOf(node), {
      created: created && Math.min(created, latest),
      modified: modified && Math.min(modified, latest),
    });
  }

  areasOf(node: NodeId): Area[] {
    const own = recordArea('inode', `i-node ${node}`, this.offsetOf(node), this.Inode);
    if (this.typeOf(node) !== 'file') return [own];
    const header = this.slotsOf(node, HEADER_SLOTS).areas((slot) => HEADER_ROLES[slot]);
    return [own, ...Array.from(header, (area) => ({ ...area, kind: 'node-header' as const }))];
  }

  /** Takes an i-node and its first block. The header is left to the caller. */
  create(name: string, { type, created, modified }: NewNode): NodeId {
    const node = this.numbers.take();
    const isFree = type === 'dir' ? NodeKind.dir : NodeKind.file;
    this.write(node, { name, isFree, size: HEADER_SIZE });
    this.setAttributes(node, { created, modified });
    this.tree.detach(node);
    this.tree.reserve(node, 0, 1, (block) => {
      if (type === 'dir') this.setMapByte(block, MapByte.directory);
    });
    return node;
  }

  release(node: NodeId): void {
    this.numbers.release(node);
  }

  /** The stream as entries: the header, and in a directory its children. */
  slotsOf(
    node: NodeId,
    count = HEADER_SLOTS + Math.floor(this.sizeOf(node) / DirectoryEntry.size),
  ): EntrySlots {
    const segments = segmentsOf(this.grid, { ...this.directories, headerSize: 0 }, node);
    return new Slots(this.disk, segments, DirectoryEntry, count);
  }

  /** The largest stored size that a file with these blocks can have. */
  largestSizeFor(node: NodeId): number {
    return Math.max(
      HEADER_SIZE,
      HEADER_SIZE + endOf(segmentsOf(this.grid, this.files, node).at(-1)) - 1,
    );
  }

  offsetOf(node: NodeId): number {
    return TABLE_OFFSET + node * this.Inode.size;
  }

  kindOf(node: NodeId): number {
    return this.Inode.fields.isFree.read(this.disk, this.offsetOf(node));
  }

  nameOf(node: NodeId): string {
    return this.Inode.fields.name.read(this.disk, this.offsetOf(node));
  }

  firstBlockOf(node: NodeId): number {
    return this.disk.get(i16, this.offsetOf(node) + this.Inode.fields.directAdd.offset);
  }

  write(node: NodeId, values: Partial<ValuesOf<InodeRecord>>): void {
    this.Inode.write(this.disk, this.offsetOf(node), values);
  }

  mapByte(block: number): number {
    return this.disk.get(u8, MAP_OFFSET + block);
  }

  setMapByte(block: number, value: number): void {
    this.disk.set(u8, MAP_OFFSET + block, value);
  }
}
