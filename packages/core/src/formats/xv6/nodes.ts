import {
  Allocator,
  type Area,
  AttributeFields,
  type Attributes,
  Bitmap,
  type Disk,
  type FreeMap,
  FsError,
  type Geometry,
  type LinkCounts,
  type NewNode,
  NodeAllocator,
  type NodeId,
  type NodeType,
  type Nodes,
  ONE_IS_USED,
  PointerTree,
  type Report,
  type Storage,
  expectField,
  ignoreFaults,
  isData,
  itemMap,
  offsetOf,
  openContent,
  recordArea,
  storage,
  text,
  u32,
} from '../../parts/index.js';
import { MAX_NODES, type Xv6Geometry } from './geometry.js';
import { ADDRESSES, Dinode, Dirent, Kind, ROOT } from './records.js';

const { type, major, minor, nlink, size, addrs } = Dinode.fields;
const deviceNumbers = new AttributeFields({ major, minor });
const KINDS: Partial<Record<NodeType, number>> = {
  dir: Kind.dir,
  file: Kind.file,
  'char-device': Kind.device,
  symlink: Kind.symlink,
};
/** Link counts and device numbers are an i16 each. */
const LARGEST_SHORT = 32767;
/** The kernel's MAXPATH, with the NUL. */
export const LinkTarget = text(128);

export class Xv6Nodes implements Nodes {
  readonly grid: Geometry;
  readonly bitmap: Bitmap;
  readonly space: Allocator;
  readonly nodeMap: FreeMap;
  readonly links: LinkCounts;
  readonly tree: PointerTree;
  /** Symbolic links come with the same lab as double indirect blocks. */
  readonly types: readonly NodeType[];
  readonly largestFile: number;
  private readonly numbers: NodeAllocator;
  private readonly blocks: Storage;

  constructor(
    readonly disk: Disk,
    readonly geometry: Xv6Geometry,
    readonly isLab: boolean,
  ) {
    const { blockSize, firstData, dataEnd, bmapstart, ninodes } = geometry;
    this.grid = { unit: 'block', blockSize, origin: 0, firstData, end: dataEnd };
    this.bitmap = new Bitmap(disk, {
      offset: bmapstart * blockSize,
      coding: ONE_IS_USED,
      first: 0,
      end: dataEnd,
    });
    this.space = new Allocator(disk, this.grid, this.bitmap);
    this.nodeMap = itemMap({
      first: ROOT,
      end: Math.min(ninodes, MAX_NODES),
      offsetOf: (node) => this.offsetOf(node),
      isUsed: (node) => type.read(disk, this.offsetOf(node)) !== Kind.free,
      setUsed: (node, used) =>
        disk.write(this.offsetOf(node), Dinode.encode({ type: used ? Kind.file : Kind.free })),
    });
    this.numbers = new NodeAllocator(this.nodeMap);
    this.links = {
      get: (node) => nlink.read(disk, this.offsetOf(node)),
      set: (node, count) => nlink.write(disk, this.offsetOf(node), count),
      offsetOf: (node) => this.offsetOf(node) + nlink.offset,
      emptyDirectory: 1,
      perSubdirectory: 1,
      most: LARGEST_SHORT,
    };
    const levels = isLab ? 2 : 1;
    this.tree = new PointerTree(disk, this.grid, this.space, {
      pointer: u32,
      none: 0,
      direct: ADDRESSES - levels,
      levels,
      perBlock: blockSize / u32.size,
      rootOffset: (node) => this.offsetOf(node) + addrs.offset,
    });
    this.blocks = storage(this.grid, this.tree, { holes: 'read', surplus: 'warning' });
    this.types = ['file', 'dir', 'char-device', ...(isLab ? (['symlink'] as const) : [])];
    this.largestFile = this.tree.capacity * blockSize;
  }

  typeOf(node: NodeId): NodeType | undefined {
    const kind =
      node < this.nodeMap.end && node >= ROOT
        ? type.read(this.disk, this.offsetOf(node))
        : Kind.free;
    if (kind === Kind.free) return undefined;
    return (
      this.types.find((each) => KINDS[each] === kind) ?? (this.startsWithDot(node) ? 'dir' : 'file')
    );
  }

  sizeOf(node: NodeId): number {
    const stored = size.read(this.disk, this.offsetOf(node));
    if (stored > this.largestFile) return this.mappedBytes(node);
    if (this.typeOf(node) !== 'dir') return stored;
    // When the entries fill a block exactly, xv6's mkfs adds a block to the root's size but not to the root.
    const isRounded = node === ROOT && stored === this.mappedBytes(node) + this.grid.blockSize;
    return isRounded ? stored - this.grid.blockSize : stored - (stored % Dirent.size);
  }

  setSize(node: NodeId, bytes: number): void {
    size.write(this.disk, this.offsetOf(node), bytes);
  }

  storageOf(): Storage {
    return this.blocks;
  }

  attributesOf(node: NodeId): Attributes {
    return this.typeOf(node) === 'char-device'
      ? deviceNumbers.read(this.disk, this.offsetOf(node))
      : {};
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    if (this.typeOf(node) === 'char-device')
      deviceNumbers.write(this.disk, this.offsetOf(node), attributes);
  }

  readLink(node: NodeId): string {
    return openContent({ disk: this.disk, geometry: this.grid, nodes: this }, node).get(
      LinkTarget,
      0,
    );
  }

  areasOf(node: NodeId): Area[] {
    return [recordArea('inode', `i-node ${node}`, this.offsetOf(node), Dinode)];
  }

  create(made: NewNode): NodeId {
    if (Math.max(made.major ?? 0, made.minor ?? 0) > LARGEST_SHORT) {
      throw new FsError('EINVAL', `xv6 stores device numbers up to ${LARGEST_SHORT}`);
    }
    const node = this.numbers.take();
    Dinode.write(this.disk, this.offsetOf(node), { type: KINDS[made.type] });
    this.setAttributes(node, made);
    return node;
  }

  release(node: NodeId): void {
    this.numbers.release(node);
  }

  checkNode(node: NodeId, report: Report): void {
    const at = { store: this.disk, base: this.offsetOf(node) };
    const kind = KINDS[this.typeOf(node) ?? 'file'] ?? Kind.file;
    expectField(
      report,
      'type-invalid',
      { ...at, field: type },
      kind,
      `the types are 1 to ${this.types.length}`,
      { stage: 'mapping' },
    );
    const stored = size.read(at.store, at.base);
    if (stored <= this.largestFile && (kind !== Kind.dir || stored % Dirent.size === 0)) return;
    const rule =
      stored > this.largestFile
        ? `a file holds at most ${this.largestFile} bytes`
        : 'entries have 16 bytes each';
    expectField(report, 'size-mismatch', { ...at, field: size }, this.sizeOf(node), rule, {
      stage: 'mapping',
    });
  }

  offsetOf(node: NodeId): number {
    return offsetOf(this.grid, this.geometry.inodestart) + node * Dinode.size;
  }

  startsWithDot(node: NodeId): boolean {
    const first = this.disk.get(u32, this.offsetOf(node) + addrs.offset);
    if (!isData(this.grid, first)) return false;
    const { inum, name } = Dirent.read(this.disk, offsetOf(this.grid, first));
    return inum === node && name === '.';
  }

  private mappedBytes(node: NodeId): number {
    let end = 0;
    this.tree.walk(
      node,
      (_start, count, logical, role) => (end = role === 'data' ? logical + count : end),
      ignoreFaults,
    );
    return end * this.grid.blockSize;
  }
}
