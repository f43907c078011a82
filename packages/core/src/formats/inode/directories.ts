import {
  type Area,
  type Directories,
  type Entry,
  type NewNode,
  type NodeId,
  type ValuesOf,
  blocksHolding,
} from '../../parts/index.js';
import { DirectoryEntry, HEADER_ROLES, HEADER_SLOTS, ROOT } from './records.js';
import type { InodeTable } from './table.js';

type HeaderSlot = ValuesOf<typeof DirectoryEntry>;

const { iNodeNo, fileName } = DirectoryEntry.fields;

/** Dense arrays of entries. A name is also held by its i-node and by the headers two levels down. */
export class InodeDirectories implements Directories {
  constructor(private readonly table: InodeTable) {}

  list(directory: NodeId): Entry[] {
    const slots = this.table.slotsOf(directory);
    return Array.from(slots.indexes(HEADER_SLOTS), (slot) => {
      const entry = slots.entry(slot, fileName, slots.get(slot, iNodeNo));
      // The reference program lets such names be made.
      return entry.name === '.' || entry.name === '..'
        ? { ...entry, flawSeverity: 'warning' }
        : entry;
    });
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const made = this.table.create(name, node);
    this.writeHeader(made, parent, this.parentOf(parent));
    return this.append(parent, name, made);
  }

  link(parent: NodeId, name: string, node: NodeId): Entry {
    this.relabel(node, parent, name);
    return this.append(parent, name, node);
  }

  remove(parent: NodeId, entry: Entry): void {
    const slots = this.table.slotsOf(parent);
    slots.write(slots.slotAt(entry.offset), slots.read(slots.count - 1));
    this.table.setSize(parent, this.table.sizeOf(parent) - DirectoryEntry.size);
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) {
      DirectoryEntry.write(this.table.disk, entry.offset, { fileName: name });
      this.relabel(entry.node, to, name);
    } else {
      this.link(to, name, entry.node);
      this.remove(from, entry);
    }
  }

  areasOf(directory: NodeId): Iterable<Area> {
    const slots = this.table.slotsOf(directory);
    return slots.areas((slot) => HEADER_ROLES[slot] ?? slots.get(slot, fileName));
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    return this.parentOf(directory) === parent;
  }

  /** What the node's own header says. */
  parentOf(node: NodeId): NodeId {
    return this.table.slotsOf(node, 1).get(0, iNodeNo);
  }

  /** The header that a node should have. */
  headerOf(node: NodeId, parent: NodeId, grandparent: NodeId): [HeaderSlot, HeaderSlot] {
    const slotFor = (above: NodeId): HeaderSlot => ({
      iNodeNo: above,
      fileName: this.table.nameOf(above),
    });
    return [
      node === ROOT ? { iNodeNo: ROOT, fileName: '.' } : slotFor(parent),
      parent === ROOT ? { iNodeNo: ROOT, fileName: '..' } : slotFor(grandparent),
    ];
  }

  writeHeader(node: NodeId, parent: NodeId, grandparent: NodeId): void {
    const slots = this.table.slotsOf(node, HEADER_SLOTS);
    this.headerOf(node, parent, grandparent).forEach((values, slot) => slots.write(slot, values));
  }

  private append(parent: NodeId, name: string, node: NodeId): Entry {
    const { table } = this;
    const size = table.sizeOf(parent) + DirectoryEntry.size;
    const blocks = blocksHolding(table.storageOf(parent), size);
    table.tree.reserve(parent, blocks - 1, blocks, () => undefined);
    table.setSize(parent, size);
    const slots = table.slotsOf(parent);
    slots.write(slots.count - 1, { iNodeNo: node, fileName: name });
    return { name, node, offset: slots.offsetOf(slots.count - 1) };
  }

  private relabel(node: NodeId, parent: NodeId, name: string): void {
    this.table.write(node, { name });
    this.writeHeader(node, parent, this.parentOf(parent));
    for (const child of this.childrenOf(node)) {
      this.writeHeader(child, node, parent);
      for (const grandchild of this.childrenOf(child)) this.writeHeader(grandchild, child, node);
    }
  }

  private childrenOf(node: NodeId): Set<NodeId> {
    const entries = this.table.typeOf(node) === 'dir' ? this.list(node) : [];
    return new Set(
      entries
        .map((entry) => entry.node)
        .filter((child) => child !== ROOT && this.table.typeOf(child)),
    );
  }
}
