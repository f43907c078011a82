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
  type Sieve,
  blockAt,
  byteLength,
  ignoreFaults,
  rangeOf,
  recordArea,
} from '../../parts/index.js';
import {
  DIRENT,
  DOTS,
  DirectoryBlock,
  type Dirent,
  type DirentFields,
  MIN_REC_LEN,
  direntRecord,
  recLenFor,
} from './directory-block.js';
import { htreeAreas } from './htree.js';
import type { Filsys } from './inode-table.js';
import { FILE_TYPES, FLAG } from './inode.js';
import type { Ext2Nodes } from './nodes.js';
import type { Structure } from './structure.js';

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
    private readonly fs: Filsys,
    private readonly nodes: Ext2Nodes,
  ) {
    this.hasTypes = fs.geometry.has('filetype');
  }

  list(directory: NodeId, report: Report, sieve?: Sieve): Entry[] {
    const entries: Entry[] = [];
    const first = this.firstBlockOf(directory);
    for (const number of this.blocksOf(directory)) {
      const block = new DirectoryBlock(this.fs, number);
      const { dirents, brokenAt } = block.scan();
      if (brokenAt !== undefined) this.reportBreak(block, brokenAt, report);
      for (let index = 0; index < dirents.length; index++) {
        const at = dirents[index] ?? 0;
        const node = block.inodeAt(at);
        if (node === 0) continue;
        if (report !== ignoreFaults) this.checkFileType(block, at, node, report);
        const name = at + DIRENT.size;
        const isOrdinary = sieve?.noteName(block.bytes, name, name + block.nameLengthAt(at));
        if (isOrdinary && sieve?.takeNode(node)) continue;
        const entry = { name: block.nameAt(at), node, offset: block.offset + at };
        if (entry.name !== '.' && entry.name !== '..') entries.push(entry);
        else if (number !== first || index >= DOTS.length) {
          this.reportStrayDots(directory, entry, report);
        }
      }
    }
    return entries;
  }

  /** Reads no further than the name. */
  find(directory: NodeId, name: string): Entry | undefined {
    for (const number of this.blocksOf(directory)) {
      const block = new DirectoryBlock(this.fs, number);
      for (const at of block.scan().dirents) {
        const node = block.inodeAt(at);
        if (node !== 0 && block.nameAt(at) === name)
          return { name, node, offset: block.offset + at };
      }
    }
    return undefined;
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    const id = this.nodes.create(node);
    if (node.type === 'dir') {
      const block = this.extend(id);
      this.writeDots(id, parent, block);
      this.cursors.set(id, { blocks: [block.block], index: 0, at: MIN_REC_LEN });
    }
    return this.insert(parent, { name, node: id, fileType: this.fileTypeOf(node.type) });
  }

  link(parent: NodeId, name: string, node: NodeId): Entry {
    const type = this.nodes.typeOf(node);
    if (type === 'dir') this.dotDotOf(node)?.update({ inode: parent });
    return this.insert(parent, { name, node, fileType: this.fileTypeOf(type) });
  }

  /** The entry before takes over the room. An index stays right, since no name moves. */
  remove(parent: NodeId, { offset }: Entry): void {
    const block = new DirectoryBlock(this.fs, blockAt(this.fs.geometry, offset));
    const at = offset - block.offset;
    const { dirents, brokenAt } = block.scan();
    if (brokenAt !== undefined) throw brokenChain(block.offset + brokenAt);
    const before = dirents[dirents.indexOf(at) - 1];
    if (before !== undefined) block.setRecLen(before, at + block.recLenAt(at) - before);
    block.dirent(at).update({ inode: 0 });
    const cursor = this.cursors.get(parent);
    const index = cursor?.blocks.indexOf(block.block) ?? Infinity;
    if (cursor && index <= cursor.index)
      Object.assign(cursor, { index: Math.max(0, index), at: 0 });
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    this.remove(from, entry);
    this.link(to, name, entry.node);
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    return this.dotDotOf(directory)?.read('inode') === parent;
  }

  *areasOf(directory: NodeId): Generator<Area> {
    const isIndexed = this.isIndexed(directory);
    const first = this.firstBlockOf(directory);
    for (const number of this.blocksOf(directory)) {
      const block = new DirectoryBlock(this.fs, number);
      const { offset, bytes } = block;
      const { dirents } = block.scan();
      for (const [index, at] of dirents.entries()) {
        const end = dirents[index + 1] ?? bytes.length;
        const record = direntRecord(block.nameLengthAt(at));
        const isEmpty = block.inodeAt(at) === 0;
        const isRoot = number === first && at === MIN_REC_LEN && end === bytes.length;
        const isInner = isEmpty && dirents.length === 1 && record === DIRENT;
        const hidesIndex = isIndexed && (isRoot || isInner);
        const length = !hidesIndex ? end - at : isRoot ? MIN_REC_LEN : DIRENT.size;
        const label = isEmpty ? 'empty slot' : `entry "${block.nameAt(at)}"`;
        yield recordArea(isEmpty ? 'empty-slot' : 'entry', label, offset + at, record, length);
        if (hidesIndex) yield* htreeAreas(this.fs.disk, offset + at + length, offset + end, isRoot);
      }
    }
  }

  insert(directory: NodeId, dirent: Dirent): Entry {
    // A new name would have to go where its hash belongs. Without the flag it may go anywhere.
    this.dropIndex(directory);
    const needed = recLenFor(byteLength(dirent.name));
    const cursor = this.cursorOf(directory);
    for (; ; cursor.index++, cursor.at = 0) {
      const block = new DirectoryBlock(
        this.fs,
        (cursor.blocks[cursor.index] ??= this.extend(directory).block),
      );
      for (let { at } = cursor; at < block.bytes.length; at += block.recLenAt(at)) {
        const length = block.soundLengthAt(at);
        if (length === 0) throw brokenChain(block.offset + at);
        const used = block.usedAt(at);
        if (length - used < needed) continue;
        if (used > 0) block.setRecLen(at, used);
        cursor.at = at + used;
        block.put(cursor.at, length - used, dirent);
        return { name: dirent.name, node: dirent.node, offset: block.offset + cursor.at };
      }
    }
  }

  /** The free bytes at the end of a block, if that is where the next entry would go; else 0. */
  roomAtEnd(directory: NodeId): number {
    const cursor = this.cursorOf(directory);
    const current = cursor.blocks[cursor.index];
    if (current === undefined) return 0;
    const block = new DirectoryBlock(this.fs, current);
    for (let length; (length = block.soundLengthAt(cursor.at)) > 0; cursor.at += length) {
      const room = length - block.usedAt(cursor.at);
      if (cursor.at + length === block.bytes.length) return room;
      if (room >= MIN_REC_LEN) break;
    }
    return 0;
  }

  /** Names files, from i-node `first` on, in the room that `roomAtEnd` has just found. */
  appendFiles(directory: NodeId, files: readonly NewFile[], first: NodeId): void {
    this.dropIndex(directory);
    const cursor = this.cursorOf(directory);
    const block = new DirectoryBlock(this.fs, cursor.blocks[cursor.index] ?? 0);
    const used = block.usedAt(cursor.at);
    if (used > 0) block.setRecLen(cursor.at, used);
    const at = cursor.at + used;
    const fileType = this.fileTypeOf('file');
    cursor.at = block.putAll(at, block.bytes.length - at, files, { node: first, fileType });
  }

  /** Adds an empty block. */
  extend(directory: NodeId): DirectoryBlock {
    const { fs, nodes } = this;
    const { blockSize } = fs.geometry;
    const count = Math.ceil(nodes.sizeOf(directory) / blockSize);
    const added = nodes.maps.addBlock(directory, count);
    if (added === undefined) {
      const reason = 'a directory has blocks past its size; run fs-fsck';
      throw new FsError('ECORRUPT', reason, { offset: fs.inodes.offsetOf(directory) });
    }
    const block = new DirectoryBlock(fs, added);
    block.clear();
    nodes.setSize(directory, (count + 1) * blockSize);
    return block;
  }

  /** Makes the block hold "." and ".." and nothing else. */
  writeDots(directory: NodeId, parent: NodeId, block: DirectoryBlock): void {
    const fileType = this.fileTypeOf('dir');
    block.put(0, MIN_REC_LEN, { name: '.', node: directory, fileType });
    block.put(MIN_REC_LEN, block.bytes.length - MIN_REC_LEN, {
      name: '..',
      node: parent,
      fileType,
    });
    this.cursors.delete(directory);
  }

  isIndexed(directory: NodeId): boolean {
    return (this.fs.inodes.read(directory).i_flags & FLAG.index) !== 0;
  }

  dropIndex(directory: NodeId): void {
    const { inodes } = this.fs;
    const { i_flags } = inodes.read(directory);
    if (i_flags & FLAG.index) inodes.at(directory).update({ i_flags: i_flags & ~FLAG.index });
  }

  /** Each of its blocks once, however often a damaged map names it. */
  private blocksOf(directory: NodeId): Iterable<number> {
    const blocks = this.nodes.maps.dataBlocksOf(directory);
    return blocks.length > 1 ? new Set(blocks) : blocks;
  }

  private firstBlockOf(directory: NodeId): number | undefined {
    return this.nodes.maps.firstBlockOf(this.fs.inodes.read(directory));
  }

  private dotDotOf(directory: NodeId): Structure<DirentFields> | undefined {
    const first = this.firstBlockOf(directory);
    if (first === undefined) return undefined;
    const block = new DirectoryBlock(this.fs, first);
    const at = block.recLenAt(0);
    return at < block.bytes.length && block.nameAt(at) === '..' ? block.dirent(at) : undefined;
  }

  private cursorOf(directory: NodeId): Cursor {
    let cursor = this.cursors.get(directory);
    if (!cursor) {
      cursor = { blocks: this.nodes.maps.dataBlocksOf(directory), index: 0, at: 0 };
      this.cursors.set(directory, cursor);
    }
    return cursor;
  }

  private fileTypeOf(type: NodeType | undefined): number {
    return this.hasTypes && type ? FILE_TYPES[type] : 0;
  }

  /** 0 is always allowed: it says to look in the i-node. */
  private checkFileType(block: DirectoryBlock, at: number, node: NodeId, report: Report): void {
    const stored = block.fileTypeAt(at);
    const type = stored === 0 ? undefined : this.nodes.typeOf(node);
    if (type !== undefined && stored !== this.fileTypeOf(type))
      this.reportFileType(block, at, type, report);
  }

  private reportFileType(block: DirectoryBlock, at: number, type: NodeType, report: Report): void {
    const dirent = block.dirent(at);
    const has = `the entry "${block.nameAt(at)}" has file_type ${block.fileTypeAt(at)}`;
    const truth = this.hasTypes ? `it names a ${type}` : 'the volume lacks the filetype feature';
    report('type-invalid', `${has}, but ${truth}`, {
      offset: dirent.offsetOf('file_type'),
      repair: "Set the entry's type",
      // By then no entry moves any more.
      stage: 'counters',
      fix: () => dirent.update({ file_type: this.fileTypeOf(type) }),
    });
  }

  private reportStrayDots(directory: NodeId, entry: Entry, report: Report): void {
    report('dot-entry', `it has a further "${entry.name}" entry`, {
      offset: entry.offset,
      repair: 'Drop the entry',
      stage: 'entries',
      fix: () => this.remove(directory, entry),
    });
  }

  private reportBreak(broken: DirectoryBlock, at: number, report: Report): void {
    const { block } = broken;
    const dirent = broken.dirent(at);
    const { rec_len, name_len } = dirent.readAll();
    const lengths = `rec_len ${rec_len} and name_len ${name_len}`;
    report(
      'directory-invalid',
      `its chain of entries breaks at byte ${at} of block ${block}, with ${lengths}`,
      {
        offset: dirent.offsetOf('rec_len'),
        blocks: [rangeOf(block)],
        fix: () => new DirectoryBlock(this.fs, block).mend(),
      },
    );
  }
}

function brokenChain(offset: number): FsError {
  return new FsError('ECORRUPT', "a directory's chain of entries is broken; run fs-fsck", {
    offset,
  });
}
