import {
  type Area,
  type Directories,
  type Entry,
  FsError,
  type NewNode,
  type NodeId,
  type Place,
  type Report,
  Slots,
  type ValuesOf,
  encodeName,
  expectDotSlot,
  offsetOf,
  segmentsOf,
  writeContent,
} from '../../parts/index.js';
import { LinkTarget, type Xv6Nodes } from './nodes.js';
import { Dirent } from './records.js';

const { inum, name: nameField } = Dirent.fields;
const DOTS = 2;

/** Files of 16-byte entries, in which a slot with i-node 0 is free. They never shrink. */
export class Xv6Directories implements Directories {
  constructor(private readonly nodes: Xv6Nodes) {}

  list(directory: NodeId): Entry[] {
    const slots = this.slotsOf(directory);
    return [...slots.indexes(DOTS)]
      .filter((slot) => slots.get(slot, inum) !== 0)
      .map((slot) => ({
        name: slots.get(slot, nameField),
        node: slots.get(slot, inum),
        offset: slots.offsetOf(slot),
      }));
  }

  create(parent: NodeId, name: string, made: NewNode): Entry {
    const { nodes } = this;
    const node = nodes.create(made);
    if (made.type === 'dir') this.writeDots(node, parent);
    if (made.target !== undefined) {
      const target = encodeName(`${made.target}\0`);
      if (target.length > LinkTarget.size)
        throw new FsError(
          'ENAMETOOLONG',
          `a link's target has at most ${LinkTarget.size - 1} bytes`,
        );
      writeContent({ disk: nodes.disk, geometry: nodes.grid, nodes }, node, 0, target);
    }
    return this.put(parent, name, node);
  }

  link(parent: NodeId, name: string, node: NodeId): Entry {
    if (this.nodes.typeOf(node) === 'dir') this.writeDots(node, parent);
    return this.put(parent, name, node);
  }

  remove(_parent: NodeId, { offset }: Entry): void {
    this.nodes.disk.fill(offset, Dirent.size, 0);
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) nameField.write(this.nodes.disk, entry.offset, name);
    else {
      this.link(to, name, entry.node);
      this.remove(from, entry);
    }
  }

  areasOf(directory: NodeId): Iterable<Area> {
    const slots = this.slotsOf(directory);
    return slots.areas((slot) =>
      slots.get(slot, inum) === 0 ? undefined : slots.get(slot, nameField),
    );
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    return this.parentOf(directory) === parent;
  }

  parentOf(directory: NodeId): NodeId {
    return this.slotsOf(directory).get(1, inum);
  }

  writeDots(directory: NodeId, parent: NodeId): void {
    this.extend(directory, DOTS);
    const slots = this.slotsOf(directory);
    slots.write(0, { inum: directory, name: '.' });
    slots.write(1, { inum: parent, name: '..' });
  }

  checkDots(directory: NodeId, { parent = this.parentOf(directory) }: Place, report: Report): void {
    const slots = this.slotsOf(directory);
    if (slots.count < DOTS) {
      const [offset, fix] = [
        this.nodes.offsetOf(directory),
        () => this.writeDots(directory, parent),
      ];
      report('dot-entry', 'the directory is too short for "." and ".."', { offset, fix });
      return;
    }
    expectDotSlot(slots, 0, '"."', { inum: directory, name: '.' }, report);
    expectDotSlot(slots, 1, '".."', { inum: parent, name: '..' }, report);
  }

  /** Takes the first free slot, or a new one at the end. */
  private put(directory: NodeId, name: string, node: NodeId): Entry {
    let slots = this.slotsOf(directory);
    let slot = DOTS;
    while (slot < slots.count && slots.get(slot, inum) !== 0) slot++;
    if (slot >= slots.count) {
      this.extend(directory, slot + 1);
      slots = this.slotsOf(directory);
    }
    slots.write(slot, { inum: node, name });
    return { name, node, offset: slots.offsetOf(slot) };
  }

  private extend(directory: NodeId, slots: number): void {
    const { nodes } = this;
    const { disk, grid } = nodes;
    const size = Math.max(slots * Dirent.size, nodes.sizeOf(directory));
    if (size > nodes.largestFile)
      throw new FsError('ENOSPC', `the directory is full: it holds at most ${slots - 1} entries`);
    nodes.tree.reserve(directory, 0, Math.ceil(size / grid.blockSize), (start, count) => {
      disk.fill(offsetOf(grid, start), count * grid.blockSize, 0);
    });
    nodes.setSize(directory, size);
  }

  private slotsOf(directory: NodeId): Slots<ValuesOf<typeof Dirent>> {
    const { nodes } = this;
    return new Slots(
      nodes.disk,
      segmentsOf(nodes.grid, nodes.storageOf(), directory),
      Dirent,
      nodes.sizeOf(directory) / Dirent.size,
    );
  }
}
