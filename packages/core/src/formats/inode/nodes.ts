import {
  type Area,
  AttributeFields,
  type Disk,
  type NewNode,
  type NodeId,
  type NodeType,
  type SizeFault,
  type Storage,
  UnixNodes,
  type ValuesOf,
  i16,
  isData,
  itemMap,
  offsetOf,
  recordArea,
  u8,
} from '../../parts/index.js';
import type { InodeGeometry } from './geometry.js';
import {
  DIRECT_POINTERS,
  DirectoryEntry,
  FREE_INODE,
  HEADER_ROLES,
  HEADER_SIZE,
  type InodeRecord,
  MAP_OFFSET,
  MapByte,
  NONE,
  NodeKind,
  POINTERS_PER_BLOCK,
  ROOT,
  TABLE_OFFSET,
} from './records.js';

const { iNodeNo, fileName } = DirectoryEntry.fields;

/** The i-nodes, each with a header in front of its content. */
export class InodeNodes extends UnixNodes {
  readonly Inode: InodeRecord;
  override readonly maxFileSize: number;
  private readonly files: Storage;

  constructor(
    disk: Disk,
    { Inode, blockSize, blockCount, firstBlockAdd, iNodeCount }: InodeGeometry,
  ) {
    const { isFree, size, directAdd, creationDate, modificationDate } = Inode.fields;
    const { file, dir, free } = NodeKind;
    super(disk, {
      geometry: { unit: 'block', blockSize, origin: firstBlockAdd, firstData: 0, end: blockCount },
      blockMap: itemMap({
        first: 0,
        end: blockCount,
        offsetOf: (block) => MAP_OFFSET + block,
        blank: { store: disk, byte: MapByte.free, width: 1 },
        isUsed: (block) => mapByte(disk, block) !== MapByte.free,
        setUsed: (block, used) => setMapByte(disk, block, used ? MapByte.used : MapByte.free),
      }),
      table: { record: Inode, offset: TABLE_OFFSET, count: iNodeCount },
      root: ROOT,
      type: { field: isFree, codes: { file, dir }, free },
      size,
      attributes: new AttributeFields({ created: creationDate, modified: modificationDate }),
      pointers: {
        at: directAdd.offset,
        pointer: i16,
        none: NONE,
        direct: DIRECT_POINTERS,
        levels: 3,
        perBlock: POINTERS_PER_BLOCK,
      },
      storage: { headerSize: HEADER_SIZE, slack: 'kept', surplus: 'allowed' },
      entry: {
        record: DirectoryEntry,
        name: fileName,
        inode: iNodeNo,
        isTerminated: true,
        dots: 'none',
        roles: HEADER_ROLES,
        packing: 'counted',
        isEmpty: () => false,
      },
    });
    this.Inode = Inode;
    this.maxFileSize = Math.min(2 ** 32, this.tree.capacity * blockSize) - HEADER_SIZE - 1;
    this.files = {
      ...this.storage,
      surplus: 'warning',
      // A file that fills its last block owns one more.
      blocksFor: (bytes) => Math.floor((HEADER_SIZE + bytes) / blockSize) + 1,
    };
  }

  override typeOf(node: NodeId): NodeType | undefined {
    const kind = this.exists(node) ? this.get(node, this.Inode.fields.isFree) : NodeKind.free;
    if (kind === NodeKind.free) return undefined;
    if (kind === NodeKind.file) return 'file';
    const first = this.firstBlockOf(node);
    const isMarked =
      isData(this.geometry, first) && mapByte(this.disk, first) === MapByte.directory;
    // The map and the size together outvote the type: a directory holds whole entries.
    return isMarked || (kind === NodeKind.dir && this.sizeOf(node) % DirectoryEntry.size === 0)
      ? 'dir'
      : 'file';
  }

  override sizeOf(node: NodeId): number {
    return Math.max(0, this.get(node, this.spec.size) - HEADER_SIZE);
  }

  override setSize(node: NodeId, size: number): void {
    super.setSize(node, HEADER_SIZE + size);
  }

  override storageOf(node: NodeId): Storage {
    return this.typeOf(node) === 'dir' ? this.storage : this.files;
  }

  override areasOf(node: NodeId): Area[] {
    const first = this.firstBlockOf(node);
    const roles = this.typeOf(node) === 'file' && isData(this.geometry, first) ? HEADER_ROLES : [];
    const header = roles.map((role, slot) => {
      const offset = offsetOf(this.geometry, first) + slot * DirectoryEntry.size;
      return recordArea('node-header', `slot ${slot}: ${role}`, offset, DirectoryEntry);
    });
    return [...super.areasOf(node), ...header];
  }

  /** Every node has a first block, for its header. That and its name are written with its entry. */
  override create(made: NewNode): NodeId {
    const node = super.create(made);
    this.tree.reserve(node, 0, 1, (block) => {
      if (made.type === 'dir') setMapByte(this.disk, block, MapByte.directory);
    });
    return node;
  }

  override clear(node: NodeId): void {
    this.write(node, FREE_INODE);
  }

  override resetRoot(): void {
    this.write(ROOT, { name: '/', isFree: NodeKind.dir });
    if (isData(this.geometry, this.firstBlockOf(ROOT))) return;
    this.write(ROOT, { size: HEADER_SIZE, directAdd: [0] });
  }

  nameOf(node: NodeId): string {
    return this.get(node, this.Inode.fields.name);
  }

  write(node: NodeId, values: Partial<ValuesOf<InodeRecord>>): void {
    this.Inode.write(this.disk, this.baseOf(node), values);
  }

  protected override blank(node: NodeId): void {
    this.setSize(node, 0);
    this.tree.detach(node);
  }

  protected override sizeFault(node: NodeId): SizeFault | undefined {
    const stored = this.get(node, this.spec.size);
    const isDirectory = this.typeOf(node) === 'dir';
    if (stored < HEADER_SIZE) {
      // A file gets the largest size that its blocks allow.
      const size = HEADER_SIZE + (isDirectory ? 0 : Math.max(0, this.mappedSizeOf(node) - 1));
      return { size, because: 'the header alone has 32 bytes' };
    }
    const odd = isDirectory ? stored % DirectoryEntry.size : 0;
    return odd > 0 ? { size: stored - odd, because: 'entries have 16 bytes each' } : undefined;
  }
}

function mapByte(disk: Disk, block: number): number {
  return disk.get(u8, MAP_OFFSET + block);
}

export function setMapByte(disk: Disk, block: number, value: number): void {
  disk.set(u8, MAP_OFFSET + block, value);
}
