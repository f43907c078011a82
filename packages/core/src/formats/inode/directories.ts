import {
  type Entry,
  type NodeId,
  type Place,
  type Report,
  type Slot,
  UnixDirectories,
  type ValuesOf,
  expectField,
  isData,
  pathProblem,
  rangeOf,
} from '../../parts/index.js';
import type { InodeNodes } from './nodes.js';
import { DirectoryEntry, HEADER_ROLES, ROOT } from './records.js';

type HeaderSlot = ValuesOf<typeof DirectoryEntry>;

/** A name is also held by its i-node, and by the headers two levels down. */
export class InodeDirectories extends UnixDirectories {
  constructor(protected override readonly nodes: InodeNodes) {
    super(nodes);
  }

  /** The last entry fills the gap, and the blocks stay. */
  override remove(parent: NodeId, entry: Entry): void {
    const slots = this.slotsOf(parent);
    const [gap, last] = [slots.atOffset(entry.offset), slots.at(slots.count - 1)];
    DirectoryEntry.write(gap.store, gap.base, DirectoryEntry.read(last.store, last.base));
    this.nodes.setSize(parent, this.nodes.sizeOf(parent) - DirectoryEntry.size);
  }

  override isChildOf(directory: NodeId, parent: NodeId): boolean {
    return this.parentOf(directory) === parent;
  }

  override homeOf(node: NodeId): { parent: NodeId; name: string } {
    return { parent: this.parentOf(node), name: this.nodes.nameOf(node) };
  }

  /** Checks the name in the i-node, and the header. Files have both too. */
  override check(node: NodeId, { parent, entry, above }: Place, report: Report): void {
    const name = this.nodes.placeOf(node, this.nodes.Inode.fields.name);
    if (node === ROOT) expectField(report, 'name-mismatch', name, '/', 'the root is "/"');
    else if (entry && entry.flaw === undefined && pathProblem(entry.name) === undefined) {
      expectField(report, 'name-mismatch', name, entry.name, `its entry says "${entry.name}"`);
    }
    const first = this.nodes.firstBlockOf(node);
    if (parent === undefined || !isData(this.geometry, first)) return;
    const grandparent = parent === ROOT ? ROOT : above?.parent;
    const slots = this.slotsOf(node);
    const header = this.headerOf(node, parent, grandparent ?? ROOT);
    // Below an orphan, nothing says who the grandparent is.
    header.slice(0, grandparent === undefined ? 1 : 2).forEach((expected, index) => {
      const { store, base, offset } = slots.at(index);
      const stored = DirectoryEntry.read(store, base);
      if (stored.iNodeNo === expected.iNodeNo && stored.fileName === expected.fileName) return;
      const role = HEADER_ROLES[index] ?? '';
      report(
        'dot-entry',
        `its header gives the ${role} as ${show(stored)}, not ${show(expected)}`,
        {
          offset,
          blocks: [rangeOf(first)],
          // The reference program climbs by slot 0's number, and only prints the rest.
          severity: index === 0 && stored.iNodeNo !== expected.iNodeNo ? 'error' : 'warning',
          fix: () => DirectoryEntry.write(store, base, expected),
        },
      );
    });
  }

  protected override entryAt(slot: Slot): Entry {
    const entry = super.entryAt(slot);
    // The reference program lets such names be made.
    return entry.name === '.' || entry.name === '..'
      ? { ...entry, flawSeverity: 'warning' }
      : entry;
  }

  protected override relabel(node: NodeId, parent: NodeId, name: string): void {
    this.nodes.write(node, { name });
    this.writeHeader(node, parent, this.parentOf(parent));
    for (const child of this.childrenOf(node)) {
      this.writeHeader(child, node, parent);
      for (const grandchild of this.childrenOf(child)) this.writeHeader(grandchild, child, node);
    }
  }

  /** What the node's own header says. */
  private parentOf(node: NodeId): NodeId {
    return this.nodeAt(this.slotsOf(node).at(0));
  }

  /** The header that a node should have. */
  private headerOf(node: NodeId, parent: NodeId, grandparent: NodeId): HeaderSlot[] {
    const slotFor = (above: NodeId): HeaderSlot => ({
      iNodeNo: above,
      fileName: this.nodes.nameOf(above),
    });
    return [
      node === ROOT ? { iNodeNo: ROOT, fileName: '.' } : slotFor(parent),
      parent === ROOT ? { iNodeNo: ROOT, fileName: '..' } : slotFor(grandparent),
    ];
  }

  private writeHeader(node: NodeId, parent: NodeId, grandparent: NodeId): void {
    const slots = this.slotsOf(node);
    this.headerOf(node, parent, grandparent).forEach((values, index) => {
      const { store, base } = slots.at(index);
      DirectoryEntry.write(store, base, values);
    });
  }

  private childrenOf(node: NodeId): Set<NodeId> {
    const entries = this.nodes.typeOf(node) === 'dir' ? this.list(node) : [];
    const children = entries.map((entry) => entry.node);
    return new Set(children.filter((child) => child !== ROOT && this.nodes.isLive(child)));
  }
}

function show({ iNodeNo, fileName }: HeaderSlot): string {
  return `i-node ${iNodeNo} "${fileName}"`;
}
