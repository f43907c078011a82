/* Where nodes are stored, and the store of a layout whose entries hold everything. */
import {
  type Area,
  type Disk,
  type Dot,
  FsError,
  type Geometry,
  type NodeId,
  type RecordPlace,
  SegmentStore,
  type Slot,
  type Slots,
  type Store,
  isData,
  scatteredAreas,
} from '../../../parts/index.js';
import type { CompiledLayout } from '../compile.js';
import { type NodeRecords, scratchStore } from '../mapping/mapping.js';
import type { Superblock } from '../superblock.js';
import type { DirectoryData } from './directory-data.js';

/** Where nodes are kept: in their entries, or in an i-node table. */
export interface NodeStore {
  readonly root: NodeId;

  isLive(node: NodeId): boolean;
  areasOf(node: NodeId): Area[];
  /** The node that a slot stands for. */
  nodeAt(slot: Slot): NodeId;
  /** Gives a blank slot a blank node. */
  create(slot: Slot): NodeId;
  /** Gives a new volume a blank root. */
  createRoot(): void;
  /** Makes a slot lead to a node that exists. The caller then names it. */
  point(slot: Slot, node: NodeId): void;
  /** What the entries for one directory share: its i-node number, or else its first block. */
  identityOf(directory: NodeId): number;
  /** The record that is right about a directory's length and blocks: its own ".", or the node. */
  recordOf(directory: NodeId): NodeId;
  /** Runs a change to the node's record, and carries it to wherever that is repeated. */
  edit(directory: NodeId, change: () => void): void;
  sync?(): void;
}

/** The root has no entry, so it gets one in memory. No offset is negative. */
const ROOT = -1;

/** Entries, each known by the offset of its first byte. */
export class EntryRecords implements NodeRecords {
  /** Those that do not lie in one piece on the disk. */
  private readonly scattered = new Map<NodeId, RecordPlace>();
  /** What stands for the root's entry in findings. */
  rootOffset = 0;

  constructor(
    private readonly disk: Disk,
    root: Uint8Array,
  ) {
    this.scattered.set(ROOT, { store: scratchStore(root), base: 0 });
  }

  add(slot: Slot): NodeId {
    if (slot.store === this.disk) this.scattered.delete(slot.offset);
    else this.scattered.set(slot.offset, slot);
    return slot.offset;
  }

  storeOf(node: NodeId): Store {
    return this.scattered.get(node)?.store ?? this.disk;
  }

  baseOf(node: NodeId): number {
    return this.scattered.get(node)?.base ?? node;
  }

  offsetOf(node: NodeId, at: number): number {
    if (node === ROOT) return this.rootOffset;
    return this.piecesOf(node, at, 1)[0]?.offset ?? node;
  }

  piecesOf(node: NodeId, at: number, length: number): { offset: number; length: number }[] {
    const store = this.storeOf(node);
    const start = this.baseOf(node) + at;
    return store instanceof SegmentStore ? store.slice(start, length) : [{ offset: start, length }];
  }

  copy(from: NodeId, to: NodeId, parts: readonly { offset: number; size: number }[]): void {
    for (const { offset, size } of from === to ? [] : parts) {
      const bytes = this.storeOf(from).view(this.baseOf(from) + offset, size);
      this.storeOf(to).write(this.baseOf(to) + offset, Uint8Array.from(bytes));
    }
  }
}

/**
 * Nodes that live in their entries. A directory has two, one in its parent and its own ".". The
 * parent's copy often goes stale, so "." is read; changes are made to the former and copied over.
 */
export class EntryStore implements NodeStore {
  readonly root = ROOT;
  /** The parts of a directory's two entries that must agree. */
  private readonly mirrored: { offset: number; size: number }[];
  private hasRoot: boolean;
  private editing: NodeId | undefined;
  private isRootEdited = false;

  constructor(
    private readonly spec: CompiledLayout,
    private readonly volume: Superblock,
    private readonly geometry: Geometry,
    private readonly records: EntryRecords,
    private readonly data: DirectoryData,
  ) {
    const { length, live } = spec.directory;
    const counts = [spec.node.size, length.field, live?.isInHeader ? undefined : live?.field];
    this.mirrored = [
      ...spec.node.directories.fields,
      ...counts.flatMap((field) => (field ? { offset: field.offset, size: field.type.size } : [])),
    ];
    records.rootOffset = volume.offsetOfField(spec.directory.root) ?? volume.offset;
    this.hasRoot = this.findRoot(volume.valueOf(spec.directory.root));
  }

  isLive(node: NodeId): boolean {
    return node !== ROOT || this.hasRoot;
  }

  areasOf(node: NodeId): Area[] {
    const record = node === ROOT ? this.recordOf(node) : node;
    if (record === ROOT) return [];
    const { entry } = this.spec.directory;
    const pieces = this.records.piecesOf(record, 0, entry.size);
    return scatteredAreas('entry', 'directory entry', entry.describe(), pieces);
  }

  nodeAt(slot: Slot): NodeId {
    return this.records.add(slot);
  }

  create(slot: Slot): NodeId {
    return this.nodeAt(slot);
  }

  createRoot(): void {
    this.records.storeOf(ROOT).write(0, this.spec.directory.entry.blank());
    this.hasRoot = true;
  }

  point(slot: Slot, node: NodeId): void {
    const { records, mirrored, spec } = this;
    const isDirectory = spec.node.directory.holds(records.storeOf(node), records.baseOf(node));
    const own = isDirectory ? this.recordOf(node) : node;
    const copy = this.nodeAt(slot);
    records.copy(node, copy, [{ offset: 0, size: spec.directory.entry.size }]);
    records.copy(own, copy, mirrored);
  }

  identityOf(directory: NodeId): number {
    const first = this.data.mapping.first(directory);
    // Directories with no blocks are damaged, but not the same.
    return isData(this.geometry, first) ? first : ROOT - 1 - directory;
  }

  recordOf(directory: NodeId): NodeId {
    if (directory === this.editing) return directory;
    const { mapping } = this.data;
    const dot = this.dotOf(this.data.firstSlotsOf(directory), '.');
    return dot !== undefined && mapping.first(dot) === mapping.first(directory) ? dot : directory;
  }

  edit(directory: NodeId, change: () => void): void {
    if (directory === this.editing) {
      change();
      return;
    }
    const { records, data, editing } = this;
    const before = data.mapping.first(directory);
    records.copy(this.recordOf(directory), directory, this.mirrored);
    this.editing = directory;
    try {
      change();
      this.publish(directory, before);
    } finally {
      this.editing = editing;
    }
    this.isRootEdited ||= directory === ROOT;
  }

  sync(): void {
    // A repair may have filled the root's new blocks from its old ones, "." included.
    if (this.isRootEdited) this.publish(ROOT, this.data.mapping.first(ROOT));
    this.isRootEdited = false;
  }

  private findRoot(block: number): boolean {
    const { data, records, spec } = this;
    const { mapping, storage, initial } = data;
    if (!isData(this.geometry, block)) return false;
    mapping.map.detach(ROOT);
    spec.node.setType(true, records.storeOf(ROOT), 0);
    data.setLength(ROOT, initial);
    mapping.adopt?.(ROOT, block, storage.blocksFor(initial));
    const slots = data.firstSlotsOf(ROOT, block);
    const dot = this.dotOf(slots, '.') ?? this.misnamedDot(slots, block);
    if (dot !== undefined) {
      records.copy(dot, ROOT, this.mirrored);
      if (mapping.first(ROOT) !== block) {
        mapping.adopt?.(ROOT, block, storage.blocksFor(data.lengthOf(ROOT)));
      }
    }
    const hasDot = (dot ?? this.dotOf(slots, '..')) !== undefined;
    const isVouchedFor = hasDot || spec.directory.dots === 'none' || this.volume.isConfirmed;
    return mapping.first(ROOT) === block && isVouchedFor;
  }

  /** A slot 0 that has lost only its name. Nothing else knows how far the root has grown. */
  private misnamedDot(slots: Slots, block: number): NodeId | undefined {
    if (this.spec.directory.dots !== 'first' || this.dotOf(slots, '..') === undefined) return;
    const node = this.nodeAt(slots.at(0));
    return this.data.mapping.first(node) === block ? node : undefined;
  }

  private dotOf(slots: Slots, name: Dot): NodeId | undefined {
    const slot = slots.findDot(name);
    return slot && this.nodeAt(slot);
  }

  /** Copies a directory's entry to its ".", and follows it if it has left block `before`. */
  private publish(directory: NodeId, before: number): void {
    const { data, volume, geometry, spec } = this;
    const first = data.mapping.first(directory);
    if (!isData(geometry, first)) return;
    const content = data.contentOf(directory);
    for (const { offset, length } of content.segments) volume.disk.absorb(offset, length);
    const slots = data.slotsOf(directory, content);
    const dot = this.dotOf(slots, '.');
    if (dot !== undefined) this.records.copy(directory, dot, this.mirrored);
    if (directory === ROOT && !volume.assign(spec.directory.root, first)) {
      const where = `block ${volume.show(spec.directory.root)}`;
      throw new FsError(
        'ENOSPC',
        `the root has no room to grow, and the layout fixes it at ${where}`,
      );
    }
    if (first === before || !isData(geometry, before)) return;
    spec.directory.header?.self?.write(content, 0, first);
    for (const slot of slots.children()) this.followParent(this.nodeAt(slot), directory, before);
    if (directory === ROOT) this.followParent(ROOT, ROOT, before);
  }

  private followParent(child: NodeId, parent: NodeId, before: number): void {
    const { data, records, spec } = this;
    if (!spec.node.directory.holds(records.storeOf(child), records.baseOf(child))) return;
    const record = this.recordOf(child);
    const dotDot = this.dotOf(data.slotsOf(record), '..');
    if (dotDot !== undefined && data.mapping.first(dotDot) === before) {
      records.copy(parent, dotDot, this.mirrored);
    }
    spec.directory.header?.parent?.write(data.contentOf(record), 0, data.mapping.first(parent));
  }
}
