import {
  type Area,
  type Directories,
  type Entry,
  FsError,
  type LostDirectory,
  type NewNode,
  type NodeId,
} from '../../../parts/index.js';
import { cellOf } from '../mapping/cells.js';
import type { MappingHost } from '../mapping/mapping.js';
import type { Plan } from '../plan.js';
import type { Bodies, EntrySlots } from './bodies.js';
import type { DirectoryPlan } from './directory-plan.js';
import type { Keeper } from './keeper.js';
import { LayoutNodes } from './nodes.js';

export interface SlotAt {
  readonly slots: EntrySlots;
  readonly slot: number;
}

export class LayoutDirectories implements Directories {
  readonly nodes: LayoutNodes;
  readonly plan: DirectoryPlan;
  private readonly isTerminated: boolean;

  constructor(
    plan: Plan,
    readonly host: Omit<MappingHost, 'implied'>,
    readonly keeper: Keeper,
    readonly bodies: Bodies,
  ) {
    this.plan = plan.directory;
    this.isTerminated = plan.layout.entry.terminated ?? true;
    this.nodes = new LayoutNodes(plan, host, keeper, bodies, (directory, bytes) =>
      this.resize(directory, bytes),
    );
  }

  get maxNameLength(): number {
    return this.plan.name.type.size - (this.isTerminated ? 1 : 0);
  }

  list(directory: NodeId): Entry[] {
    const slots = this.slotsOf(directory);
    return Array.from(this.childSlots(slots), (slot) => this.entryAt({ slots, slot }));
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const at = this.freeSlot(parent);
    const created = this.keeper.create(at.slots, at.slot);
    this.nodes.start(created, node);
    this.name(at, name);
    if (node.type === 'dir') this.format(created, parent, name);
    this.recount(parent);
    return this.entryAt(at);
  }

  createRoot(root: NewNode): void {
    this.keeper.createRoot();
    this.nodes.start(this.keeper.root, root);
    this.format(this.keeper.root, this.keeper.root, '/');
  }

  /** Adds an entry for a node that exists. */
  link(parent: NodeId, name: string, node: NodeId, at = this.freeSlot(parent)): Entry {
    this.keeper.point(at.slots, at.slot, node);
    this.name(at, name);
    const entry = this.entryAt(at);
    if (this.nodes.typeOf(entry.node) === 'dir') this.attach(entry.node, parent, name);
    this.recount(parent);
    return entry;
  }

  remove(parent: NodeId, entry: Entry): void {
    const { plan, bodies } = this;
    const slots = this.slotsOf(parent);
    let slot = slots.slotAt(entry.offset);
    if (plan.isPacked) {
      for (const end = [...bodies.liveSlots(slots)].length; slot + 1 < end; slot++) {
        slots.copy(slot + 1, slot);
      }
    }
    this.put({ slots, slot }, plan.emptySlot());
    if (plan.empty.length === 0) this.resize(parent, plan.headerSize + slot * plan.entry.size);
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
    const { plan, bodies } = this;
    const record = this.keeper.recordOf(directory);
    if (plan.header) {
      const shape = { is: 'record', record: plan.header.struct.describe() } as const;
      for (const { position, offset, length } of bodies
        .contentOf(record)
        .slice(0, plan.headerSize)) {
        const skip = position > 0 ? { skip: position } : {};
        yield { kind: 'node-header', label: 'directory header', offset, length, shape, ...skip };
      }
    }
    const slots = bodies.slotsOf(record);
    const live = new Set(bodies.liveSlots(slots));
    yield* slots.areas((slot) => (live.has(slot) ? slots.get(slot, plan.name) : undefined));
  }

  identityOf(directory: NodeId): number {
    return this.keeper.identityOf(directory);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const slots = this.slotsOf(directory);
    const slot = this.bodies.findDot(slots, '..');
    return slot === undefined || this.leadsTo({ slots, slot }, parent);
  }

  lostAt(block: number): LostDirectory | undefined {
    const { bodies, keeper, plan } = this;
    if (keeper.table || plan.dots !== 'first') return undefined;
    const slots = bodies.firstSlotsAt(block);
    if (bodies.findDot(slots, '.') === undefined || bodies.findDot(slots, '..') === undefined)
      return undefined;
    const dot = keeper.nodeAt(slots, 0);
    if (bodies.mapping.first(dot) !== block || this.nodes.typeOf(dot) !== 'dir') return undefined;
    return {
      block,
      parent: bodies.mapping.first(keeper.nodeAt(slots, 1)),
      hasChildren: this.list(dot).length > 0,
      reattach: (parent, name) => this.link(parent, name, dot),
    };
  }

  slotsOf(directory: NodeId): EntrySlots {
    return this.bodies.slotsOf(this.keeper.recordOf(directory));
  }

  leadsTo({ slots, slot }: SlotAt, directory: NodeId): boolean {
    return this.identityOf(this.keeper.nodeAt(slots, slot)) === this.identityOf(directory);
  }

  /** Writes "." or "..", which leads to `target`. */
  writeDot(directory: NodeId, name: '.' | '..', target: NodeId): void {
    const { plan } = this;
    if (plan.dots === 'none') return;
    const slots = this.slotsOf(directory);
    const slot = plan.dots === 'first' ? name.length - 1 : this.bodies.findDot(slots, name);
    const at = slot === undefined ? this.freeSlot(directory) : { slots, slot };
    if (at.slot >= at.slots.count) return;
    this.keeper.point(at.slots, at.slot, target);
    this.name(at, name);
  }

  /** Stores the number of live entries, where the layout keeps it. */
  recount(directory: NodeId): void {
    const { plan, keeper, bodies } = this;
    if (!plan.live) return;
    const { field, isInHeader } = plan.live;
    const count = this.countLive(directory);
    if (isInHeader) field.write(bodies.contentOf(keeper.recordOf(directory)), 0, count);
    else keeper.edit(directory, () => cellOf(this.host.records, field).set(directory, count));
  }

  countLive(directory: NodeId): number {
    return [...this.bodies.liveSlots(this.slotsOf(directory))].length * (this.plan.live?.step ?? 1);
  }

  /** Gives a directory this length, or its fixed one, and empties the slots that are new. */
  resize(directory: NodeId, wanted: number): void {
    const { plan, bodies, keeper } = this;
    const { map } = bodies.storage;
    const bytes = plan.length.fixed ? bodies.initial : Math.max(wanted, bodies.least);
    const blocks = Math.max(1, bodies.storage.blocksFor(bytes));
    const old = this.slotsOf(directory).count;
    keeper.edit(directory, () => {
      map.truncate(directory, blocks);
      map.reserve(directory, 0, blocks, () => undefined);
      bodies.setLength(directory, bytes);
      const content = bodies.contentOf(directory);
      // The blocks may have just moved, or have held a file earlier in the same change.
      for (const { offset, length } of content.segments) this.host.disk.absorb(offset, length);
      const from = old === 0 ? 0 : plan.headerSize + old * plan.entry.size;
      content.write(from, new Uint8Array(Math.max(0, bytes - from)));
      const slots = bodies.slotsOf(directory);
      const empty = plan.emptySlot();
      for (const slot of slots.indexes(old)) this.put({ slots, slot }, empty);
    });
  }

  private format(directory: NodeId, parent: NodeId, name: string): void {
    const { plan, bodies, keeper } = this;
    this.resize(directory, bodies.initial);
    if (plan.header) bodies.contentOf(directory).write(0, plan.header.struct.blank());
    if (plan.dots === 'anywhere') {
      // With no mark for an empty slot, these two would count as taken.
      const slots = bodies.slotsOf(directory);
      ['.', '..'].forEach((dot, slot) => {
        keeper.point(slots, slot, directory);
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
    const { plan, bodies, keeper } = this;
    if (!plan.header) return;
    const content = bodies.contentOf(keeper.recordOf(directory));
    plan.header.self?.write(content, 0, bodies.mapping.first(directory));
    plan.header.parent?.write(content, 0, bodies.mapping.first(parent));
    plan.header.name?.write(content, 0, name);
  }

  /** A blank slot for a new entry. The directory grows if it has to, and may. */
  private freeSlot(directory: NodeId): SlotAt {
    const { plan, bodies } = this;
    let slots = this.slotsOf(directory);
    let slot = 0;
    for (const live of bodies.liveSlots(slots)) {
      if (live > slot) break;
      slot++;
    }
    if (slot >= slots.count) {
      if (plan.length.fixed) {
        throw new FsError('ENOSPC', `the directory is full: all ${slots.count} slots are in use`);
      }
      this.resize(directory, bodies.roomFor(plan.headerSize + (slot + 1) * plan.entry.size));
      slots = this.slotsOf(directory);
    }
    this.put({ slots, slot }, plan.entry.blank());
    // What lies past the end of a packed list is stale, and must not join it.
    if (plan.isPacked && slot + 1 < slots.count)
      this.put({ slots, slot: slot + 1 }, plan.emptySlot());
    return { slots, slot };
  }

  private put({ slots, slot }: SlotAt, bytes: Uint8Array): void {
    const { store, base } = slots.placeOf(slot);
    store.write(base, bytes);
  }

  private name({ slots, slot }: SlotAt, name: string): void {
    const { store, base } = slots.placeOf(slot);
    this.plan.name.write(store, base, name);
    this.plan.markLive(store, base);
  }

  private *childSlots(slots: EntrySlots): Generator<number> {
    const { dots, name, reservedSlots } = this.plan;
    for (const slot of this.bodies.liveSlots(slots)) {
      const isDot = dots === 'anywhere' && ['.', '..'].includes(slots.get(slot, name));
      if (slot >= reservedSlots && !isDot) yield slot;
    }
  }

  private entryAt({ slots, slot }: SlotAt): Entry {
    const entry = slots.entry(slot, this.plan.name, this.keeper.nodeAt(slots, slot));
    return this.isTerminated ? entry : { ...entry, flaw: undefined };
  }
}
