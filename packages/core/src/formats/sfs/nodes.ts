import {
  Allocator,
  type Area,
  AttributeFields,
  type Attributes,
  type BlockMap,
  type Disk,
  type Geometry,
  InodeTable,
  type NewNode,
  type NodeId,
  type NodeType,
  type Nodes,
  PointerTree,
  type Storage,
  byteLength,
  ignoreFaults,
  isData,
  maskedField,
  offsetOf,
  recordArea,
  storage,
} from '../../parts/index.js';
import { Maps } from './maps.js';
import {
  BLOCK_SIZE,
  DATA_END,
  FIRST_DATA,
  FREE_INODE,
  Inode,
  LINKS,
  MAX_NAME_LENGTH,
  Mode,
  NODE_COUNT,
  NONE,
  type NameValues,
  i16,
  inodeOffset,
  nameRecord,
} from './records.js';

const { userId, groupId, st_mode, lastFileModTime, lastAccessTime, fileSize, blockLinks } =
  Inode.fields;
const attributes = new AttributeFields({
  mode: maskedField(st_mode, Mode.permissions),
  uid: userId,
  gid: groupId,
  modified: lastFileModTime,
  accessed: lastAccessTime,
});

export const GEOMETRY: Geometry = {
  unit: 'block',
  blockSize: BLOCK_SIZE,
  origin: 0,
  firstData: FIRST_DATA,
  end: DATA_END,
};

/** The i-nodes, each with the name record that its first link leads to. */
export class SfsNodes extends InodeTable implements Nodes {
  readonly space: Allocator;
  private readonly storage: Storage;

  constructor(
    disk: Disk,
    private readonly now: () => number,
    readonly maps = new Maps(disk),
  ) {
    super(disk, { record: Inode, offset: inodeOffset(0), count: NODE_COUNT, bitmap: maps.nodes });
    this.space = new Allocator(disk, GEOMETRY, maps.blocks);
    this.storage = storage(GEOMETRY, this.blockMap());
    if (this.maps.isFull) return;
    for (const node of this.live()) {
      this.maps.nodes.mark(node, 1, true);
      this.storage.map.walk(
        node,
        (start, count) => this.maps.blocks.mark(start, count, true),
        ignoreFaults,
      );
    }
  }

  live(): NodeId[] {
    return Array.from({ length: NODE_COUNT }, (_, node) => node).filter((node) =>
      this.isLive(node),
    );
  }

  typeOf(node: NodeId): NodeType | undefined {
    if (!this.isLive(node)) return undefined;
    const kind = this.get(node, st_mode) & Mode.type;
    if (kind === Mode.file) return 'file';
    return kind === Mode.dir || this.get(node, Inode.fields.numFileLinks) === 2 ? 'dir' : 'file';
  }

  sizeOf(node: NodeId): number {
    if (this.typeOf(node) === 'dir') return 0;
    return Math.min(this.get(node, fileSize), Number.MAX_SAFE_INTEGER);
  }

  setSize(node: NodeId, size: number): void {
    this.set(node, fileSize, size);
  }

  storageOf(): Storage {
    return this.storage;
  }

  attributesOf(node: NodeId): Attributes {
    return attributes.read(this.disk, inodeOffset(node));
  }

  setAttributes(node: NodeId, values: Attributes): void {
    attributes.write(this.disk, inodeOffset(node), values);
    this.set(node, Inode.fields.lastModifiedTime, this.now());
  }

  override areasOf(node: NodeId): Area[] {
    const name = this.nameOf(node);
    const named = name && recordArea('entry', 'name record', name.offset, name.record, BLOCK_SIZE);
    return [...super.areasOf(node), ...(named ? [named] : [])];
  }

  create(name: string, made: NewNode): NodeId {
    const node = this.take();
    const isDirectory = made.type === 'dir';
    Inode.write(this.disk, inodeOffset(node), {
      ...FREE_INODE,
      st_mode: isDirectory ? Mode.dir | 0o755 : Mode.file | 0o644,
      userId: 0,
      groupId: 0,
      numFileLinks: isDirectory ? 2 : 1,
    });
    this.setAttributes(node, made);
    this.giveRecord(node, name);
    return node;
  }

  clear(node: NodeId): void {
    this.wipe(this.recordBlockOf(node), 1);
    this.space.release(this.recordBlockOf(node), 1);
    Inode.write(this.disk, inodeOffset(node), { ...FREE_INODE, numFileLinks: 0 });
  }

  protected isFree(node: NodeId): boolean {
    return this.recordBlockOf(node) === NONE;
  }

  recordBlockOf(node: NodeId): number {
    return this.disk.get(i16, inodeOffset(node) + blockLinks.offset);
  }

  /** Gives the node a name record in a new block, with no sibling and no child. */
  giveRecord(node: NodeId, entryName: string): void {
    this.disk.set(i16, inodeOffset(node) + blockLinks.offset, this.space.take(1).start);
    this.writeName(node, { entryName, ino: node, sibling: NONE, child: NONE });
  }

  /** The node's name record. With no end to the name, its links cannot be found. */
  nameOf(node: NodeId) {
    const block = this.recordBlockOf(node);
    if (!isData(GEOMETRY, block)) return undefined;
    const offset = offsetOf(GEOMETRY, block);
    const length = this.disk.view(offset, MAX_NAME_LENGTH + 1).indexOf(0);
    const record = nameRecord(length < 0 ? MAX_NAME_LENGTH : length);
    const lost = length < 0 && { entryName: '', ino: NONE, sibling: NONE, child: NONE };
    return { offset, record, values: lost || record.read(this.disk, offset) };
  }

  /** Rewrites the name record with some values changed. */
  writeName(node: NodeId, changes: Partial<NameValues>): void {
    const name = this.nameOf(node);
    if (!name) return;
    const values = { ...name.values, ...changes };
    this.disk.fill(name.offset, BLOCK_SIZE, 0);
    nameRecord(byteLength(values.entryName)).write(this.disk, name.offset, values);
  }

  /** The first link leads to the name record, and the others to content. Freed blocks are zeroed. */
  private blockMap(): BlockMap {
    const content = new PointerTree(this.disk, GEOMETRY, this.space, {
      pointer: i16,
      none: NONE,
      direct: LINKS - 1,
      levels: 0,
      perBlock: 0,
      rootOffset: (node) => inodeOffset(node) + blockLinks.offset + i16.size,
    });
    return {
      walk: (node, visit, report) => {
        if (isData(GEOMETRY, this.recordBlockOf(node)))
          visit(this.recordBlockOf(node), 1, 0, 'record');
        content.walk(node, visit, report);
      },
      reserve: (node, from, to, visit) => content.reserve(node, from, to, visit),
      truncate: (node, keep) => {
        content.walk(
          node,
          (start, count, logical) => {
            const kept = Math.max(0, keep - logical);
            if (kept < count) this.wipe(start + kept, count - kept);
          },
          ignoreFaults,
        );
        content.truncate(node, keep);
      },
      detach: (node) => content.detach(node),
    };
  }

  private wipe(start: number, count: number): void {
    this.disk.absorb(offsetOf(GEOMETRY, start), count * BLOCK_SIZE);
    this.disk.fill(offsetOf(GEOMETRY, start), count * BLOCK_SIZE, 0);
  }
}
