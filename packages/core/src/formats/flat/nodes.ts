import {
  type Disk,
  type Entry,
  type FreeMap,
  type Geometry,
  NO_BLOCKS,
  type NodeId,
  type NodeType,
  type Report,
  type SizeFault,
  type Slot,
  Slots,
  type Storage,
  UnixDirectories,
  UnixNodes,
  countFree,
  expectField,
  ignoreFaults,
  printable,
  storage,
  u16,
} from '../../parts/index.js';
import {
  BLOCK_COUNT,
  BLOCK_SIZE,
  DIRECTORY,
  DIRECT_POINTERS,
  DirectoryEntry,
  FIRST_DATA,
  Inode,
  MAX_FILE_SIZE,
  NODE_COUNT,
  TABLE,
} from './records.js';

const GEOMETRY: Geometry = {
  unit: 'block',
  blockSize: BLOCK_SIZE,
  origin: 0,
  firstData: FIRST_DATA,
  end: BLOCK_COUNT,
};

/** The one directory has no i-node, so it gets a number that no entry can hold. */
const ROOT = 1 << 16;
const ROOT_STORAGE = storage(GEOMETRY, NO_BLOCKS);

const { name, inode, used } = DirectoryEntry.fields;

export function nameProblem(wanted: string): string | undefined {
  return printable(wanted) === wanted ? undefined : 'has unprintable bytes';
}

export class FlatNodes extends UnixNodes {
  constructor(disk: Disk, blockMap: FreeMap, bitmap: FreeMap) {
    super(disk, {
      geometry: GEOMETRY,
      blockMap,
      table: { record: Inode, offset: TABLE, count: NODE_COUNT, bitmap },
      root: ROOT,
      size: Inode.fields.size,
      pointers: { at: 0, pointer: u16, direct: DIRECT_POINTERS, levels: 1 },
      storage: { holes: 'made', slack: 'kept', surplus: 'warning' },
      entry: {
        record: DirectoryEntry,
        name,
        inode,
        isTerminated: true,
        dots: 'none',
        isEmpty: ({ store, base }) => used.read(store, base) === 0,
      },
    });
    // A free i-node keeps its old pointers.
    this.storage.map.discard = (node) =>
      this.tree.walk(node, (start, count) => this.space.release(start, count), ignoreFaults);
  }

  override typeOf(node: NodeId): NodeType | undefined {
    return node === ROOT ? 'dir' : super.typeOf(node);
  }

  override sizeOf(node: NodeId): number {
    return node === ROOT ? 0 : super.sizeOf(node);
  }

  override storageOf(node: NodeId): Storage {
    return node === ROOT ? ROOT_STORAGE : this.storage;
  }

  override clear(): void {
    // Only its bit says that an i-node is free.
  }

  /** A delete clears the bits of the blocks too, so an i-node with all of them set was not deleted. */
  holdsMarkedBlocks(node: NodeId): boolean {
    if (!this.exists(node)) return false;
    const marks: boolean[] = [];
    this.tree.walk(
      node,
      (start, count) => marks.push(countFree(this.space.map, start, start + count) === 0),
      ignoreFaults,
    );
    return marks.length > 0 && marks.every(Boolean);
  }

  protected override sizeFault(node: NodeId): SizeFault | undefined {
    const fault = node === ROOT ? undefined : super.sizeFault(node);
    const repair = 'Cut the size to the largest that there can be';
    return fault && { ...fault, size: MAX_FILE_SIZE, repair };
  }
}

/** The one directory, which lies outside the blocks. An empty slot keeps its old name and number. */
export class FlatDirectory extends UnixDirectories {
  override slotsOf(): Slots {
    const segment = { position: 0, offset: DIRECTORY, length: NODE_COUNT * DirectoryEntry.size };
    return new Slots(this.nodes.disk, this.format, [segment], NODE_COUNT);
  }

  override list(root: NodeId, report: Report = ignoreFaults): Entry[] {
    return super.list(root).map((entry) => {
      const at = { store: this.nodes.disk, base: entry.offset, field: used };
      const because = `slot ${(entry.offset - DIRECTORY) / DirectoryEntry.size} is in use, which is written as 1`;
      expectField(report, 'node-invalid', at, 1, because, { severity: 'warning' });
      if (entry.flaw !== undefined || entry.name === '') return entry;
      // With no paths, the format itself has no quarrel with any other name.
      return { ...entry, flaw: nameProblem(entry.name), flawSeverity: 'warning' };
    });
  }

  protected override point(slot: Slot, node: NodeId): void {
    super.point(slot, node);
    used.write(slot.store, slot.base, 1);
  }

  protected override grow(): boolean {
    return false;
  }

  protected override vacate(_root: NodeId, { store, base }: Slot): void {
    used.write(store, base, 0);
  }
}
