import {
  Allocator,
  type Area,
  type Attributes,
  Bitmap,
  type BlockMap,
  type Directories,
  type Disk,
  type Entry,
  FsError,
  type Geometry,
  NO_BLOCKS,
  NodeAllocator,
  type NodeId,
  type NodeType,
  type Nodes,
  ONE_IS_USED,
  PointerTree,
  type Report,
  Slots,
  type Storage,
  countFree,
  expectField,
  ignoreFaults,
  isUsed,
  printable,
  recordArea,
  storage,
  u16,
} from '../../parts/index.js';
import {
  BLOCK_COUNT,
  BLOCK_MAP,
  BLOCK_SIZE,
  DIRECTORY,
  DIRECT_POINTERS,
  DirectoryEntry,
  FIRST_DATA,
  Inode,
  LARGEST_FILE,
  NODE_COUNT,
  NODE_MAP,
  POINTERS_PER_BLOCK,
  inodeOffset,
} from './records.js';

export const GEOMETRY: Geometry = {
  unit: 'block',
  blockSize: BLOCK_SIZE,
  origin: 0,
  firstData: FIRST_DATA,
  end: BLOCK_COUNT,
};

/** The one directory has no i-node, so it gets a number that no entry can hold. */
export const ROOT = 1 << 16;

export function nameProblem(name: string): string | undefined {
  return printable(name) === name ? undefined : 'has unprintable bytes';
}

const ROOT_STORAGE = storage(GEOMETRY, NO_BLOCKS);

export class FlatNodes implements Nodes {
  readonly blockMap: Bitmap;
  readonly nodeMap: Bitmap;
  readonly space: Allocator;
  readonly numbers: NodeAllocator;
  private readonly files: Storage;

  constructor(readonly disk: Disk) {
    this.blockMap = new Bitmap(disk, {
      offset: BLOCK_MAP,
      coding: ONE_IS_USED,
      base: 0,
      first: FIRST_DATA,
      end: BLOCK_COUNT,
    });
    this.nodeMap = new Bitmap(disk, {
      offset: NODE_MAP,
      coding: ONE_IS_USED,
      first: 0,
      end: NODE_COUNT,
    });
    this.space = new Allocator(disk, GEOMETRY, this.blockMap);
    this.numbers = new NodeAllocator(this.nodeMap);
    const pointers = {
      pointer: u16,
      none: 0,
      direct: DIRECT_POINTERS,
      levels: 1,
      perBlock: POINTERS_PER_BLOCK,
    };
    const map: BlockMap = new PointerTree(disk, GEOMETRY, this.space, {
      ...pointers,
      rootOffset: inodeOffset,
    });
    // A free i-node keeps its old pointers.
    map.discard = (node) =>
      map.walk(node, (start, count) => this.space.release(start, count), ignoreFaults);
    this.files = storage(GEOMETRY, map, { holes: 'made', slack: 'kept', surplus: 'warning' });
  }

  typeOf(node: NodeId): NodeType | undefined {
    if (node === ROOT) return 'dir';
    return node < NODE_COUNT && isUsed(this.nodeMap, node) ? 'file' : undefined;
  }

  sizeOf(node: NodeId): number {
    return node === ROOT
      ? 0
      : Math.min(LARGEST_FILE, Inode.fields.size.read(this.disk, inodeOffset(node)));
  }

  setSize(node: NodeId, size: number): void {
    Inode.write(this.disk, inodeOffset(node), { size });
  }

  storageOf(node: NodeId): Storage {
    return node === ROOT ? ROOT_STORAGE : this.files;
  }

  attributesOf(): Attributes {
    return {};
  }

  setAttributes(): void {
    // The format has no times, modes or owners.
  }

  areasOf(node: NodeId): Area[] {
    return node === ROOT ? [] : [recordArea('inode', `i-node ${node}`, inodeOffset(node), Inode)];
  }

  /** A delete clears the bits of the blocks too, so an i-node with all of them set was not deleted. */
  holdsMarkedBlocks(node: NodeId): boolean {
    if (node >= NODE_COUNT) return false;
    const marks: boolean[] = [];
    this.files.map.walk(
      node,
      (start, count) => marks.push(countFree(this.blockMap, start, start + count) === 0),
      ignoreFaults,
    );
    return marks.length > 0 && marks.every(Boolean);
  }

  checkNode(node: NodeId, report: Report): void {
    if (node === ROOT) return;
    const at = { store: this.disk, base: inodeOffset(node), field: Inode.fields.size };
    expectField(
      report,
      'size-mismatch',
      at,
      this.sizeOf(node),
      `a file holds at most ${LARGEST_FILE} bytes`,
      {
        repair: 'Cut the size to the largest that there can be',
      },
    );
  }
}

const { name: nameField, inode, used } = DirectoryEntry.fields;

/** The one directory. An empty slot keeps its old name and number. */
export class FlatDirectory implements Directories {
  private readonly slots;

  constructor(private readonly nodes: FlatNodes) {
    this.slots = Slots.at(nodes.disk, DIRECTORY, DirectoryEntry, NODE_COUNT);
  }

  list(_root: NodeId, report: Report): Entry[] {
    const { slots } = this;
    const live = [...slots.indexes()].filter((slot) => slots.get(slot, used) !== 0);
    return live.map((slot) => {
      const at = { store: this.nodes.disk, base: slots.offsetOf(slot), field: used };
      expectField(report, 'node-invalid', at, 1, `slot ${slot} is in use, which is written as 1`, {
        severity: 'warning',
      });
      const entry = slots.entry(slot, nameField, slots.get(slot, inode));
      if (entry.flaw !== undefined || entry.name === '') return entry;
      // With no paths, the format itself has no quarrel with any other name.
      const flaw = nameProblem(entry.name);
      return { ...entry, flaw, flawSeverity: 'warning' };
    });
  }

  create(root: NodeId, name: string): Entry {
    const node = this.nodes.numbers.take();
    this.nodes.disk.fill(inodeOffset(node), Inode.size, 0);
    return this.link(root, name, node);
  }

  link(_root: NodeId, name: string, node: NodeId): Entry {
    const { slots } = this;
    for (const slot of slots.indexes()) {
      if (slots.get(slot, used) !== 0) continue;
      slots.write(slot, { name, inode: node, used: 1 });
      return { name, node, offset: slots.offsetOf(slot) };
    }
    throw new FsError('ENOSPC', `the directory is full: it holds at most ${NODE_COUNT} entries`);
  }

  remove(_root: NodeId, { offset }: Entry): void {
    used.write(this.nodes.disk, offset, 0);
  }

  move(_from: NodeId, { offset }: Entry, _to: NodeId, name: string): void {
    nameField.write(this.nodes.disk, offset, name);
  }

  areasOf(): Iterable<Area> {
    const { slots } = this;
    return slots.areas((slot) =>
      slots.get(slot, used) === 0 ? undefined : slots.get(slot, nameField),
    );
  }
}
