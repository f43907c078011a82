import {
  type Area,
  type Directories,
  type Entry,
  FsError,
  type NewFile,
  type NewNode,
  type NodeId,
  type NodeType,
  type Report,
  byteLength,
  ignoreFaults,
  isData,
  rangeOf,
  recordArea,
  u32,
} from '../../parts/index.js';
import type { Context } from './context.js';
import {
  EMPTY_SLOT,
  ENTRY,
  ENTRY_HEAD,
  SMALLEST_SLOT,
  type Slot,
  chainOf,
  entryRecord,
  isSoundSlot,
  lengthOfSlot,
  mendChain,
  nameAt,
  setSlotLength,
  slotSizeFor,
  usedOfSlot,
  writeSlot,
  writeSlots,
} from './directory-block.js';
import { indexAreas } from './htree.js';
import { FLAG, INODE, TYPE_CODES, pointerAt } from './inode.js';
import type { Inodes } from './nodes.js';

export const DOTS: readonly string[] = ['.', '..'];

/** Where the search for room goes on. It never turns back, so filling a directory is linear. */
interface Cursor {
  readonly blocks: number[];
  index: number;
  at: number;
}

export class Ext2Directories implements Directories {
  private readonly cursors = new Map<NodeId, Cursor>();
  private readonly hasTypes: boolean;

  constructor(
    private readonly context: Context,
    private readonly nodes: Inodes,
  ) {
    this.hasTypes = context.geometry.has('filetype');
  }

  list(directory: NodeId, report: Report): Entry[] {
    const { disk, geometry } = this.context;
    const entries: Entry[] = [];
    const dots = this.firstBlockOf(directory);
    for (const start of new Set(this.nodes.mapping.offsetsOf(directory))) {
      const block = disk.view(start, geometry.blockSize);
      const { slots, brokenAt } = chainOf(block, geometry.nodeCount);
      if (brokenAt !== undefined) this.reportBreak(start, brokenAt, report);
      for (const at of slots) {
        const node = ENTRY.inode.get(block, at);
        if (node === 0) continue;
        const entry = { name: nameAt(block, at), node, offset: start + at };
        if (report !== ignoreFaults) this.checkCode(entry, ENTRY.file_type.get(block, at), report);
        if (entry.name !== '.' && entry.name !== '..') entries.push(entry);
        else if (start !== dots || slots.indexOf(at) >= DOTS.length) {
          report('dot-entry', `it has a further "${entry.name}" entry`, {
            offset: entry.offset,
            repair: 'Drop the entry',
            stage: 'entries',
            fix: () => this.remove(directory, entry),
          });
        }
      }
    }
    return entries;
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const id = this.nodes.create(node);
    if (node.type === 'dir') {
      const start = this.extend(id);
      this.writeDots(id, parent, start);
      this.cursors.set(id, { blocks: [start], index: 0, at: SMALLEST_SLOT });
    }
    return this.insert(parent, { name, node: id, code: this.codeOf(node.type) });
  }

  link(parent: NodeId, name: string, node: NodeId): Entry {
    const type = this.nodes.typeOf(node);
    const up = type === 'dir' ? this.parentSlotOf(node) : undefined;
    if (up !== undefined) ENTRY.inode.write(this.context.disk, up, parent);
    return this.insert(parent, { name, node, code: this.codeOf(type) });
  }

  /** The slot before takes over the room. An index stays right, since no name moves. */
  remove(parent: NodeId, { offset }: Entry): void {
    const { disk, geometry } = this.context;
    const at = offset % geometry.blockSize;
    const start = offset - at;
    const block = disk.view(start, geometry.blockSize);
    const { slots, brokenAt } = chainOf(block, geometry.nodeCount);
    if (brokenAt !== undefined) throw brokenChain(start + brokenAt);
    const before = slots[slots.indexOf(at) - 1];
    if (before !== undefined) {
      setSlotLength(disk, start + before, at + lengthOfSlot(block, at) - before);
    }
    ENTRY.inode.write(disk, offset, 0);
    const cursor = this.cursors.get(parent);
    const index = cursor?.blocks.indexOf(start) ?? Infinity;
    if (cursor && index <= cursor.index)
      Object.assign(cursor, { index: Math.max(0, index), at: 0 });
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    this.remove(from, entry);
    this.link(to, name, entry.node);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const up = this.parentSlotOf(directory);
    return up !== undefined && ENTRY.inode.read(this.context.disk, up) === parent;
  }

  *areasOf(directory: NodeId): Generator<Area> {
    const { disk, geometry } = this.context;
    const isIndexed = this.isIndexed(directory);
    const dots = this.firstBlockOf(directory);
    for (const start of new Set(this.nodes.mapping.offsetsOf(directory))) {
      const block = disk.view(start, geometry.blockSize);
      const { slots } = chainOf(block, geometry.nodeCount);
      for (const [index, at] of slots.entries()) {
        const end = slots[index + 1] ?? block.length;
        const record = entryRecord(ENTRY.name_len.get(block, at));
        const isEmpty = ENTRY.inode.get(block, at) === 0;
        const isRoot = start === dots && at === SMALLEST_SLOT && end === block.length;
        const isInner = isEmpty && slots.length === 1 && record === ENTRY_HEAD;
        const hidesIndex = isIndexed && (isRoot || isInner);
        const length = !hidesIndex ? end - at : isRoot ? SMALLEST_SLOT : ENTRY_HEAD.size;
        const label = isEmpty ? 'empty slot' : `entry "${nameAt(block, at)}"`;
        yield recordArea(isEmpty ? 'empty-slot' : 'entry', label, start + at, record, length);
        if (hidesIndex) yield* indexAreas(disk, start + at + length, start + end, isRoot);
      }
    }
  }

  insert(directory: NodeId, slot: Slot): Entry {
    const { disk, geometry } = this.context;
    // A new name would have to go where its hash belongs. Without the flag it may go anywhere.
    this.dropIndex(directory);
    const needed = slotSizeFor(byteLength(slot.name));
    const cursor = this.cursorOf(directory);
    for (; ; cursor.index++, cursor.at = 0) {
      const start = (cursor.blocks[cursor.index] ??= this.extend(directory));
      const block = disk.view(start, geometry.blockSize);
      for (let { at } = cursor; at < block.length; at += lengthOfSlot(block, at)) {
        if (!isSoundSlot(block, at)) throw brokenChain(start + at);
        const length = lengthOfSlot(block, at);
        const used = usedOfSlot(block, at);
        if (length - used < needed) continue;
        if (used > 0) setSlotLength(disk, start + at, used);
        cursor.at = at + used;
        writeSlot(disk, start + cursor.at, length - used, slot);
        return { name: slot.name, node: slot.node, offset: start + cursor.at };
      }
    }
  }

  /** The free bytes at the end of a block, if that is where the next entry would go; else 0. */
  roomAtEnd(directory: NodeId): number {
    const { disk, geometry } = this.context;
    const cursor = this.cursorOf(directory);
    const start = cursor.blocks[cursor.index];
    if (start === undefined) return 0;
    const block = disk.view(start, geometry.blockSize);
    for (; isSoundSlot(block, cursor.at); cursor.at += lengthOfSlot(block, cursor.at)) {
      const length = lengthOfSlot(block, cursor.at);
      const room = length - usedOfSlot(block, cursor.at);
      if (cursor.at + length === block.length) return room;
      if (room >= SMALLEST_SLOT) break;
    }
    return 0;
  }

  /** Names files, from i-node `first` on, in the room that `roomAtEnd` has just found. */
  appendFiles(directory: NodeId, files: readonly NewFile[], first: NodeId): void {
    const { disk, geometry } = this.context;
    this.dropIndex(directory);
    const cursor = this.cursorOf(directory);
    const start = cursor.blocks[cursor.index] ?? 0;
    const used = usedOfSlot(disk.view(start, geometry.blockSize), cursor.at);
    if (used > 0) setSlotLength(disk, start + cursor.at, used);
    const at = cursor.at + used;
    const slot = { node: first, code: this.codeOf('file') };
    cursor.at = writeSlots(disk, start + at, geometry.blockSize - at, files, slot) - start;
  }

  /** Adds an empty block, and returns its offset. */
  extend(directory: NodeId): number {
    const { disk, geometry, groups } = this.context;
    const { blockSize } = geometry;
    const size = this.nodes.sizeOf(directory);
    const count = Math.ceil(size / blockSize);
    let start: number | undefined;
    this.nodes.mapping.tree.reserve(directory, count, count + 1, (block) => {
      start = block * blockSize;
    });
    if (start === undefined) {
      const offset = groups.offsetOfNode(directory);
      throw new FsError('ECORRUPT', 'a directory has blocks past its size; run fs-fsck', {
        offset,
      });
    }
    disk.fill(start, blockSize, 0);
    writeSlot(disk, start, blockSize, EMPTY_SLOT);
    this.nodes.setSize(directory, (count + 1) * blockSize);
    return start;
  }

  /** Makes the block at `start` hold "." and ".." and nothing else. */
  writeDots(directory: NodeId, parent: NodeId, start: number): void {
    const { disk, geometry } = this.context;
    const code = this.codeOf('dir');
    const rest = geometry.blockSize - SMALLEST_SLOT;
    writeSlot(disk, start, SMALLEST_SLOT, { name: '.', node: directory, code });
    writeSlot(disk, start + SMALLEST_SLOT, rest, { name: '..', node: parent, code });
    this.cursors.delete(directory);
  }

  firstBlockOf(directory: NodeId): number | undefined {
    const { disk, geometry, groups } = this.context;
    const block = disk.get(u32, pointerAt(groups.offsetOfNode(directory), 0));
    return isData(geometry, block) ? block * geometry.blockSize : undefined;
  }

  isIndexed(directory: NodeId): boolean {
    const { disk, groups } = this.context;
    return (INODE.i_flags.read(disk, groups.offsetOfNode(directory)) & FLAG.index) !== 0;
  }

  dropIndex(directory: NodeId): void {
    if (!this.isIndexed(directory)) return;
    const { disk, groups } = this.context;
    const base = groups.offsetOfNode(directory);
    INODE.i_flags.write(disk, base, INODE.i_flags.read(disk, base) & ~FLAG.index);
  }

  private parentSlotOf(directory: NodeId): number | undefined {
    const { disk, geometry } = this.context;
    const start = this.firstBlockOf(directory);
    if (start === undefined) return undefined;
    const block = disk.view(start, geometry.blockSize);
    const at = lengthOfSlot(block, 0);
    return at < block.length && nameAt(block, at) === '..' ? start + at : undefined;
  }

  private cursorOf(directory: NodeId): Cursor {
    let cursor = this.cursors.get(directory);
    if (!cursor) {
      cursor = { blocks: this.nodes.mapping.offsetsOf(directory), index: 0, at: 0 };
      this.cursors.set(directory, cursor);
    }
    return cursor;
  }

  codeOf(type: NodeType | undefined): number {
    return this.hasTypes && type ? TYPE_CODES[type].entry : 0;
  }

  /** 0 is always allowed: it says to look in the i-node. */
  private checkCode({ name, node, offset }: Entry, code: number, report: Report): void {
    const type = code === 0 ? undefined : this.nodes.typeOf(node);
    const expected = this.codeOf(type);
    if (type === undefined || code === expected) return;
    const truth = this.hasTypes ? `it names a ${type}` : 'the volume lacks the filetype feature';
    report('type-invalid', `the entry "${name}" has file_type ${code}, but ${truth}`, {
      offset: offset + ENTRY.file_type.offset,
      repair: "Set the entry's type",
      // By then no entry moves any more.
      stage: 'counters',
      fix: () => ENTRY.file_type.write(this.context.disk, offset, expected),
    });
  }

  private reportBreak(start: number, at: number, report: Report): void {
    const { disk, geometry } = this.context;
    const { blockSize, nodeCount } = geometry;
    const { rec_len, name_len } = ENTRY_HEAD.read(disk, start + at);
    const where = `byte ${at} of block ${start / blockSize}`;
    const found = `rec_len ${rec_len} and name_len ${name_len}`;
    report('directory-invalid', `its chain of entries breaks at ${where}, with ${found}`, {
      offset: start + at + ENTRY.rec_len.offset,
      blocks: [rangeOf(start / blockSize)],
      fix: () => mendChain(disk, start, blockSize, nodeCount),
    });
  }
}

function brokenChain(offset: number): FsError {
  return new FsError('ECORRUPT', "a directory's chain of entries is broken; run fs-fsck", {
    offset,
  });
}
