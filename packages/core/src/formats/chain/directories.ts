import {
  type Area,
  type Directories,
  END,
  type Entry,
  type LostDirectory,
  type NewNode,
  type NodeId,
  type Place,
  type Report,
  Slots,
  expectDotSlot,
  expectField,
  isData,
  isZero,
  offsetOf,
  roundUp,
  segmentsOf,
} from '../../parts/index.js';
import { type ChainNodes, isLength } from './nodes.js';
import { DirectoryEntry, type EntryValues, FIXED_SLOTS } from './records.js';

const { name: nameField, block_location, file_size, is_directory } = DirectoryEntry.fields;

/** Packed arrays of entries in order of creation. A removal moves the later ones down. */
export class ChainDirectories implements Directories {
  constructor(private readonly nodes: ChainNodes) {}

  list(directory: NodeId): Entry[] {
    const slots = this.slotsOf(directory);
    return [...slots.indexes(FIXED_SLOTS)]
      .map((slot) => slots.entry(slot, nameField, slots.offsetOf(slot)))
      .filter(({ name }, index) => name !== '' && (name !== '.' || index > 0));
  }

  create(parent: NodeId, name: string, { type, created, modified }: NewNode): Entry {
    const offset = this.append(parent, {
      is_directory: type === 'dir' ? 1 : 0,
      name,
      block_location: END,
      date_created: created,
      last_modified: modified,
    });
    if (type === 'dir') this.furnish(offset, parent);
    return { name, node: offset, offset };
  }

  remove(parent: NodeId, entry: Entry): void {
    const { chains } = this.nodes;
    const slots = this.slotsOf(parent);
    const last = slots.count - 1;
    for (let slot = slots.slotAt(entry.offset); slot < last; slot++) slots.copy(slot + 1, slot);
    slots.replace(last, {});
    const size = last * DirectoryEntry.size;
    if (chains.blocksFor(size) < chains.blocksFor(size + 1))
      chains.map.truncate(parent, chains.blocksFor(size));
    this.nodes.setSize(parent, size);
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    const { nodes } = this;
    const { disk } = nodes;
    const moved =
      from === to ? entry.offset : this.append(to, DirectoryEntry.read(disk, entry.offset));
    for (const copy of [moved, nodes.selfOf(moved)]) nameField.write(disk, copy, name);
    if (from === to) return;
    if (nodes.typeOf(moved) === 'dir') this.writeParentSlot(moved, to);
    this.remove(from, entry);
  }

  areasOf(directory: NodeId): Iterable<Area> {
    const slots = this.slotsOf(directory);
    return slots.areas((slot) =>
      slot === 0 ? 'the directory itself' : slots.get(slot, nameField) || undefined,
    );
  }

  identityOf(directory: NodeId): number {
    return this.nodes.selfOf(directory);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const dots = this.nodes.selfOf(directory) + DirectoryEntry.size;
    return block_location.read(this.nodes.disk, dots) === this.nodes.firstBlockOf(parent);
  }

  lostAt(block: number): LostDirectory | undefined {
    const { disk, grid } = this.nodes;
    // Its slot 0 is as good an entry for it as the one that is lost.
    const self = offsetOf(grid, block);
    if (is_directory.read(disk, self) !== 1 || block_location.read(disk, self) !== block)
      return undefined;
    const values = DirectoryEntry.read(disk, self);
    return {
      block,
      parent: block_location.read(disk, self + DirectoryEntry.size),
      name: values.name || undefined,
      hasChildren: this.list(self).length > 0,
      reattach: (parent, name) => this.append(parent, { ...values, name }),
    };
  }

  checkNode(node: NodeId, place: Place, report: Report): void {
    const { nodes } = this;
    const isDirectory = nodes.typeOf(node) === 'dir';
    const at = { store: nodes.disk, base: node, field: is_directory };
    expectField(report, 'type-invalid', at, isDirectory ? 1 : 0, `it is a ${nodes.typeOf(node)}`, {
      stage: 'mapping',
    });
    if (!isDirectory && this.isMistyped(node)) {
      expectField(
        report,
        'type-invalid',
        at,
        1,
        'its first block starts a directory of that name',
        {
          stage: 'mapping',
        },
      );
    }
    const { parent } = place;
    if (!isDirectory || parent === undefined) return;
    if (isData(nodes.grid, nodes.firstBlockOf(node))) this.checkSlots(node, parent, report);
    else if (nodes.firstBlockOf(node) === END) {
      report('directory-invalid', 'the directory has no blocks', {
        offset: node + block_location.offset,
        stage: 'mapping',
        repair: 'Make it an empty directory',
        fix: () => this.furnish(node, parent),
      });
    }
  }

  /** Writes the slots that every directory starts with. `self` describes it, and has its location. */
  writeFixedSlots(directory: NodeId, parent: NodeId, self: Partial<EntryValues>): void {
    const { disk, grid, geometry } = this.nodes;
    const count = geometry.variant === 'relative' ? FIXED_SLOTS + 1 : FIXED_SLOTS;
    const values = { ...self, file_size: count * DirectoryEntry.size };
    const slots = Slots.at(
      disk,
      offsetOf(grid, this.nodes.firstBlockOf(directory)),
      DirectoryEntry,
      count,
    );
    slots.replace(0, values);
    if (count > FIXED_SLOTS) slots.replace(FIXED_SLOTS, { ...values, name: '.' });
    file_size.write(disk, directory, values.file_size);
    this.writeParentSlot(directory, parent);
  }

  /** Whether a file's entry is that of a directory, whose children would otherwise be freed. */
  private isMistyped(file: NodeId): boolean {
    const { nodes } = this;
    const first = nodes.firstBlockOf(file);
    if (!isLength(nodes.sizeOf(file)) || !isData(nodes.grid, first)) return false;
    const directory = this.lostAt(first);
    return directory?.hasChildren === true && directory.name === nameField.read(nodes.disk, file);
  }

  private checkSlots(directory: NodeId, parent: NodeId, report: Report): void {
    const { nodes } = this;
    const size = nodes.sizeOf(directory);
    const self = { store: nodes.disk, base: nodes.selfOf(directory) };
    const rule = `a length is a multiple of 64 from 128 on; its slots and copies give ${size}`;
    expectField(report, 'directory-invalid', { ...self, field: file_size }, size, rule, {
      stage: 'mapping',
    });
    const slots = this.slotsOf(directory);
    const own = { is_directory: 1, block_location: nodes.firstBlockOf(directory) };
    expectDotSlot(slots, 0, 'the directory itself', own, report);
    expectDotSlot(
      slots,
      1,
      '".."',
      { ...own, name: '..', block_location: nodes.firstBlockOf(parent) },
      report,
    );
    if (slots.get(FIXED_SLOTS, nameField) === '.')
      expectDotSlot(slots, FIXED_SLOTS, '"."', own, report);
    this.noteLeftovers(slots, report);
    if (directory === nodes.root) return;
    const copy = { store: nodes.disk, base: directory, field: file_size };
    expectField(report, 'copy-stale', copy, size, `its own slot 0 says ${size}`);
    const name = nameField.read(nodes.disk, directory);
    expectField(
      report,
      'copy-stale',
      { ...self, field: nameField },
      name,
      `its parent's entry says "${name}"`,
    );
  }

  private noteLeftovers(slots: Slots<EntryValues>, report: Report): void {
    const { disk, grid } = this.nodes;
    const blank = [...slots.indexes(FIXED_SLOTS)].find((slot) => slots.get(slot, nameField) === '');
    if (blank !== undefined) {
      report('leftover-data', `slot ${blank} counts in its length, but is blank`, {
        offset: slots.offsetOf(blank),
      });
    }
    const end = slots.offsetOf(slots.count - 1) + DirectoryEntry.size;
    if (!isZero(disk.view(end, roundUp(end, grid.blockSize) - end))) {
      report('leftover-data', 'the bytes past its length are not zero', { offset: end });
    }
  }

  private furnish(directory: NodeId, parent: NodeId): void {
    const { disk, grid, chains } = this.nodes;
    chains.map.reserve(directory, 0, 1, (block) =>
      disk.fill(offsetOf(grid, block), grid.blockSize, 0),
    );
    this.writeFixedSlots(directory, parent, DirectoryEntry.read(disk, directory));
  }

  private writeParentSlot(directory: NodeId, parent: NodeId): void {
    const values = {
      ...DirectoryEntry.read(this.nodes.disk, this.nodes.selfOf(parent)),
      name: '..',
    };
    this.slotsOf(directory).replace(1, values);
  }

  /** Adds a slot at the end, and returns its offset. */
  private append(directory: NodeId, values: Partial<EntryValues>): number {
    const { disk, grid, chains } = this.nodes;
    const size = this.nodes.sizeOf(directory) + DirectoryEntry.size;
    chains.map.reserve(directory, 0, chains.blocksFor(size), (block) =>
      disk.fill(offsetOf(grid, block), grid.blockSize, 0),
    );
    this.nodes.setSize(directory, size);
    const slots = this.slotsOf(directory);
    slots.replace(slots.count - 1, values);
    return slots.offsetOf(slots.count - 1);
  }

  private slotsOf(directory: NodeId): Slots<EntryValues> {
    const { disk, grid, chains } = this.nodes;
    const count = this.nodes.sizeOf(directory) / DirectoryEntry.size;
    return new Slots(disk, segmentsOf(grid, chains, directory), DirectoryEntry, count);
  }
}
