import {
  type Area,
  type Directories,
  END,
  type Entry,
  FsError,
  type LostDirectory,
  type NewNode,
  type NodeId,
  type Place,
  type Report,
  Slots,
  expectDotSlot,
  expectField,
  isData,
  offsetOf,
} from '../../parts/index.js';
import type { ContigNodes } from './nodes.js';
import { DirectoryEntry, EntryType, type EntryValues, Identifier } from './records.js';

const { fileName, location, type, size } = DirectoryEntry.fields;
const DOTS = 2;

/** Arrays of a fixed number of entries, in which a slot with an empty name is free. */
export class ContigDirectories implements Directories {
  constructor(
    private readonly nodes: ContigNodes,
    private readonly now: () => number,
  ) {}

  list(directory: NodeId): Entry[] {
    const slots = this.slotsOf(directory);
    return [...slots.indexes(DOTS)]
      .filter((slot) => slots.get(slot, fileName) !== '')
      .map((slot) => slots.entry(slot, fileName, slots.offsetOf(slot)));
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const isDirectory = node.type === 'dir';
    const offset = this.put(parent, {
      identifier: isDirectory ? Identifier.dir : Identifier.file,
      size: isDirectory ? this.nodes.directorySize : 0,
      createdTime: node.created,
      modifiedTime: node.modified,
      type: isDirectory ? EntryType.dir : EntryType.file,
      fileName: name,
    });
    if (isDirectory) this.furnish(offset, parent);
    return { name, node: offset, offset };
  }

  remove(_parent: NodeId, { offset }: Entry): void {
    const now = this.now();
    DirectoryEntry.write(this.nodes.disk, offset, {
      identifier: 0,
      size: 0,
      location: 0,
      createdTime: now,
      modifiedTime: now,
      accessTime: now,
      type: EntryType.deleted,
      fileName: '',
      owner: '',
    });
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    const { disk } = this.nodes;
    if (from === to) {
      fileName.write(disk, entry.offset, name);
      return;
    }
    const moved = this.put(to, { ...DirectoryEntry.read(disk, entry.offset), fileName: name });
    this.remove(from, entry);
    if (this.nodes.typeOf(moved) === 'dir') this.writeParentSlot(moved, to);
  }

  areasOf(directory: NodeId): Iterable<Area> {
    const slots = this.slotsOf(directory);
    return slots.areas((slot) => slots.get(slot, fileName) || undefined);
  }

  identityOf(directory: NodeId): number {
    return this.slotsOf(directory).count > 0 ? this.nodes.firstBlockOf(directory) : -directory;
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    return this.slotsOf(directory).get(1, location) === this.nodes.firstBlockOf(parent);
  }

  lostAt(block: number): LostDirectory | undefined {
    const { disk, grid } = this.nodes;
    // Its "." is as good an entry for it as the one that is lost.
    const dot = offsetOf(grid, block);
    const isDot = fileName.read(disk, dot) === '.' && type.read(disk, dot) === EntryType.dir;
    if (!isDot || location.read(disk, dot) !== block) return undefined;
    return {
      block,
      parent: this.slotsOf(dot).get(1, location),
      hasChildren: this.list(dot).length > 0,
      reattach: (parent, name) =>
        this.put(parent, { ...DirectoryEntry.read(disk, dot), fileName: name }),
    };
  }

  checkNode(node: NodeId, { parent }: Place, report: Report): void {
    const { nodes } = this;
    const at = { store: nodes.disk, base: node };
    const isDirectory = nodes.typeOf(node) === 'dir';
    const expected = isDirectory ? EntryType.dir : EntryType.file;
    expectField(
      report,
      'type-invalid',
      { ...at, field: type },
      expected,
      "a live entry has 100 ('d') or 95 ('_')",
      { stage: 'mapping' },
    );
    const rule = isDirectory
      ? `every directory has ${nodes.directorySize} bytes`
      : 'it cannot be negative';
    expectField(report, 'size-mismatch', { ...at, field: size }, nodes.sizeOf(node), rule, {
      stage: 'mapping',
    });
    if (!isDirectory || parent === undefined) return;
    if (nodes.firstBlockOf(node) === END) {
      report('directory-invalid', 'the directory has no blocks', {
        offset: node + location.offset,
        stage: 'mapping',
        repair: 'Make it an empty directory',
        fix: () => this.furnish(node, parent),
      });
    }
    const slots = this.slotsOf(node);
    for (const [slot, name, owner] of [
      [0, '.', node],
      [1, '..', parent],
    ] as const) {
      const values = { fileName: name, location: nodes.firstBlockOf(owner), type: EntryType.dir };
      expectDotSlot(slots, slot, `"${name}"`, values, report);
    }
  }

  /** Gives a directory's entry its blocks, and fills in "." and "..". */
  private furnish(directory: NodeId, parent: NodeId): void {
    const { disk, grid, geometry } = this.nodes;
    this.nodes.storageOf().map.reserve(directory, 0, geometry.directoryBlocks, (start, count) => {
      disk.fill(offsetOf(grid, start), count * grid.blockSize, 0);
    });
    this.slotsOf(directory).replace(0, { ...DirectoryEntry.read(disk, directory), fileName: '.' });
    this.writeParentSlot(directory, parent);
  }

  private writeParentSlot(directory: NodeId, parent: NodeId): void {
    this.slotsOf(directory).replace(1, {
      ...this.slotsOf(parent).read(0),
      accessTime: 0,
      fileName: '..',
    });
  }

  /** Fills the lowest free slot, and returns its offset. */
  private put(directory: NodeId, values: Partial<EntryValues>): number {
    const slots = this.slotsOf(directory);
    for (const slot of slots.indexes(DOTS)) {
      if (slots.get(slot, fileName) !== '') continue;
      slots.replace(slot, values);
      return slots.offsetOf(slot);
    }
    throw new FsError(
      'ENOSPC',
      `the directory is full: it holds at most ${slots.count - DOTS} entries`,
    );
  }

  private slotsOf(directory: NodeId): Slots<EntryValues> {
    const { disk, grid, geometry } = this.nodes;
    const first = this.nodes.firstBlockOf(directory);
    const isWhole = isData(grid, first) && isData(grid, first + geometry.directoryBlocks - 1);
    return Slots.at(
      disk,
      isWhole ? offsetOf(grid, first) : 0,
      DirectoryEntry,
      isWhole ? geometry.entries : 0,
    );
  }
}
