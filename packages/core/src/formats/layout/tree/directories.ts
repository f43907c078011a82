import {
  type Area,
  type Directories,
  type Entry,
  FsError,
  type LostDirectory,
  type NewNode,
  type NodeId,
} from '../../../parts/index.js';
import type { CompiledLayout } from '../compile.js';
import { type MappingHost, nodeField } from '../mapping/mapping.js';
import type { DirectoryData, DirectorySpec, EntrySlots } from './directory-data.js';
import type { NodeStore } from './entry-store.js';
import { LayoutNodes } from './nodes.js';

export interface SlotAt {
  readonly slots: EntrySlots;
  readonly slot: number;
}

export class LayoutDirectories implements Directories {
  readonly nodes: LayoutNodes;
  readonly spec: DirectorySpec;
  private readonly isTerminated: boolean;

  constructor(
    spec: CompiledLayout,
    readonly host: Omit<MappingHost, 'implied'>,
    readonly nodeStore: NodeStore,
    readonly data: DirectoryData,
  ) {
    this.spec = spec.directory;
    this.isTerminated = spec.layout.entry.terminated ?? true;
    this.nodes = new LayoutNodes(spec, host, nodeStore, data, (directory, bytes) =>
      this.resize(directory, bytes),
    );
  }

  get maxNameLength(): number {
    return this.spec.name.type.size - (this.isTerminated ? 1 : 0);
  }

  list(directory: NodeId): Entry[] {
    const slots = this.slotsOf(directory);
    return Array.from(this.childSlots(slots), (slot) => this.entryAt({ slots, slot }));
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const at = this.freeSlot(parent);
    const created = this.nodeStore.create(at.slots, at.slot);
    this.nodes.start(created, node);
    this.name(at, name);
    if (node.type === 'dir') this.format(created, parent, name);
    this.recount(parent);
    return this.entryAt(at);
  }

  createRoot(root: NewNode): void {
    this.nodeStore.createRoot();
    this.nodes.start(this.nodeStore.root, root);
    this.format(this.nodeStore.root, this.nodeStore.root, '/');
  }

  /** Adds an entry for a node that exists. */
  link(parent: NodeId, name: string, node: NodeId, at = this.freeSlot(parent)): Entry {
    this.nodeStore.point(at.slots, at.slot, node);
    this.name(at, name);
    const entry = this.entryAt(at);
    if (this.nodes.typeOf(entry.node) === 'dir') this.attach(entry.node, parent, name);
    this.recount(parent);
    return entry;
  }

  remove(parent: NodeId, entry: Entry): void {
    const { spec, data } = this;
    const slots = this.slotsOf(parent);
    let slot = slots.slotAt(entry.offset);
    if (spec.isPacked) {
      for (const end = [...data.liveSlots(slots)].length; slot + 1 < end; slot++) {
        slots.copy(slot + 1, slot);
      }
    }
    this.put({ slots, slot }, spec.emptySlot());
    if (spec.empty.length === 0) this.resize(parent, spec.headerSize + slot * spec.entry.size);
    this.recount(parent);
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) {
      const slots = this.slotsOf(from);
      this.name({ slots, slot: slots.slotAt(entry.offset) }, name);
      if (this.nodes.typeOf(entry.node) === 'dir') this.writeHeader(entry.node, to, name);
      return;
    }
    // If `to` has to move in order to grow, and holds the entry of `from`, that gets a new id.
    const fromName = this.list(to).find(({ node }) => node === from)?.name;
    this.link(to, name, entry.node);
    this.remove(this.list(to).find((each) => each.name === fromName)?.node ?? from, entry);
  }

  *areasOf(directory: NodeId): Generator<Area> {
    const { spec, data } = this;
    const record = this.nodeStore.recordOf(directory);
    if (spec.header) {
      const shape = { is: 'record', record: spec.header.struct.describe() } as const;
      for (const { position, offset, length } of data.contentOf(record).slice(0, spec.headerSize)) {
        const skip = position > 0 ? { skip: position } : {};
        yield { kind: 'node-header', label: 'directory header', offset, length, shape, ...skip };
      }
    }
    const slots = data.slotsOf(record);
    const live = new Set(data.liveSlots(slots));
    yield* slots.areas((slot) => (live.has(slot) ? slots.get(slot, spec.name) : undefined));
  }

  identityOf(directory: NodeId): number {
    return this.nodeStore.identityOf(directory);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const slots = this.slotsOf(directory);
    const slot = this.data.findDot(slots, '..');
    return slot === undefined || this.leadsTo({ slots, slot }, parent);
  }

  lostAt(block: number): LostDirectory | undefined {
    const { data, nodeStore, spec } = this;
    if (nodeStore.table || spec.dots !== 'first') return undefined;
    const slots = data.firstSlotsAt(block);
    if (data.findDot(slots, '.') === undefined || data.findDot(slots, '..') === undefined)
      return undefined;
    const dot = nodeStore.nodeAt(slots, 0);
    if (data.mapping.first(dot) !== block || this.nodes.typeOf(dot) !== 'dir') return undefined;
    return {
      block,
      parent: data.mapping.first(nodeStore.nodeAt(slots, 1)),
      hasChildren: this.list(dot).length > 0,
      reattach: (parent, name) => this.link(parent, name, dot),
    };
  }

  slotsOf(directory: NodeId): EntrySlots {
    return this.data.slotsOf(this.nodeStore.recordOf(directory));
  }

  leadsTo({ slots, slot }: SlotAt, directory: NodeId): boolean {
    return this.identityOf(this.nodeStore.nodeAt(slots, slot)) === this.identityOf(directory);
  }

  /** Writes "." or "..", which leads to `target`. */
  writeDot(directory: NodeId, name: '.' | '..', target: NodeId): void {
    const { spec } = this;
    if (spec.dots === 'none') return;
    const slots = this.slotsOf(directory);
    const slot = spec.dots === 'first' ? name.length - 1 : this.data.findDot(slots, name);
    const at = slot === undefined ? this.freeSlot(directory) : { slots, slot };
    if (at.slot >= at.slots.count) return;
    this.nodeStore.point(at.slots, at.slot, target);
    this.name(at, name);
  }

  /** Stores the number of live entries, where the layout keeps it. */
  recount(directory: NodeId): void {
    const { spec, nodeStore, data } = this;
    if (!spec.live) return;
    const { field, isInHeader } = spec.live;
    const count = this.countLive(directory);
    if (isInHeader) field.write(data.contentOf(nodeStore.recordOf(directory)), 0, count);
    else nodeStore.edit(directory, () => nodeField(this.host.records, field).set(directory, count));
  }

  countLive(directory: NodeId): number {
    return [...this.data.liveSlots(this.slotsOf(directory))].length * (this.spec.live?.step ?? 1);
  }

  /** Gives a directory this length, or its fixed one, and empties the slots that are new. */
  resize(directory: NodeId, wanted: number): void {
    const { spec, data, nodeStore } = this;
    const { map } = data.storage;
    const bytes = spec.length.fixed ? data.initial : Math.max(wanted, data.least);
    const blocks = Math.max(1, data.storage.blocksFor(bytes));
    const old = this.slotsOf(directory).count;
    nodeStore.edit(directory, () => {
      map.truncate(directory, blocks);
      map.reserve(directory, 0, blocks, () => undefined);
      data.setLength(directory, bytes);
      const content = data.contentOf(directory);
      // The blocks may have just moved, or have held a file earlier in the same change.
      for (const { offset, length } of content.segments) this.host.disk.absorb(offset, length);
      const from = old === 0 ? 0 : spec.headerSize + old * spec.entry.size;
      content.write(from, new Uint8Array(Math.max(0, bytes - from)));
      const slots = data.slotsOf(directory);
      const empty = spec.emptySlot();
      for (const slot of slots.indexes(old)) this.put({ slots, slot }, empty);
    });
  }

  private format(directory: NodeId, parent: NodeId, name: string): void {
    const { spec, data, nodeStore } = this;
    this.resize(directory, data.initial);
    if (spec.header) data.contentOf(directory).write(0, spec.header.struct.blank());
    if (spec.dots === 'anywhere') {
      // With no mark for an empty slot, these two would count as taken.
      const slots = data.slotsOf(directory);
      ['.', '..'].forEach((dot, slot) => {
        nodeStore.point(slots, slot, directory);
        this.name({ slots, slot }, dot);
      });
    }
    this.writeDot(directory, '.', directory);
    this.attach(directory, parent, name);
    this.recount(directory);
  }

  private attach(directory: NodeId, parent: NodeId, name: string): void {
    this.writeDot(directory, '..', parent);
    this.writeHeader(directory, parent, name);
  }

  private writeHeader(directory: NodeId, parent: NodeId, name: string): void {
    const { spec, data, nodeStore } = this;
    if (!spec.header) return;
    const content = data.contentOf(nodeStore.recordOf(directory));
    spec.header.self?.write(content, 0, data.mapping.first(directory));
    spec.header.parent?.write(content, 0, data.mapping.first(parent));
    spec.header.name?.write(content, 0, name);
  }

  /** A blank slot for a new entry. The directory grows if it has to, and may. */
  private freeSlot(directory: NodeId): SlotAt {
    const { spec, data } = this;
    let slots = this.slotsOf(directory);
    let slot = 0;
    for (const live of data.liveSlots(slots)) {
      if (live > slot) break;
      slot++;
    }
    if (slot >= slots.count) {
      if (spec.length.fixed) {
        throw new FsError('ENOSPC', `the directory is full: all ${slots.count} slots are in use`);
      }
      this.resize(directory, data.roomFor(spec.headerSize + (slot + 1) * spec.entry.size));
      slots = this.slotsOf(directory);
    }
    this.put({ slots, slot }, spec.entry.blank());
    // What lies past the end of a packed list is stale, and must not join it.
    if (spec.isPacked && slot + 1 < slots.count)
      this.put({ slots, slot: slot + 1 }, spec.emptySlot());
    return { slots, slot };
  }

  private put({ slots, slot }: SlotAt, bytes: Uint8Array): void {
    const { store, base } = slots.placeOf(slot);
    store.write(base, bytes);
  }

  private name({ slots, slot }: SlotAt, name: string): void {
    const { store, base } = slots.placeOf(slot);
    this.spec.name.write(store, base, name);
    this.spec.markLive(store, base);
  }

  private *childSlots(slots: EntrySlots): Generator<number> {
    const { dots, name, reservedSlots } = this.spec;
    for (const slot of this.data.liveSlots(slots)) {
      const isDot = dots === 'anywhere' && ['.', '..'].includes(slots.get(slot, name));
      if (slot >= reservedSlots && !isDot) yield slot;
    }
  }

  private entryAt({ slots, slot }: SlotAt): Entry {
    const entry = slots.entry(slot, this.spec.name, this.nodeStore.nodeAt(slots, slot));
    return this.isTerminated ? entry : { ...entry, flaw: undefined };
  }
}
