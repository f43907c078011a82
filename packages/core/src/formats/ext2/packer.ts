import {
  type NewFile,
  type NodeId,
  type Packer,
  areAlike,
  byteLength,
  u32,
} from '../../parts/index.js';
import type { Context } from './context.js';
import type { Ext2Directories } from './directories.js';
import { slotSizeFor } from './directory-block.js';
import { DIRECT_POINTERS, INODE, pointerAt } from './inode.js';
import type { Inodes } from './nodes.js';

const SIZE = INODE.i_size.offset;
const SECTORS = INODE.i_blocks.offset;

/** Makes files that need only direct pointers: their i-nodes in one write, and their entries in one. */
export class Ext2Packer implements Packer {
  private table = new Uint8Array(0);

  constructor(
    private readonly context: Context,
    private readonly nodes: Inodes,
    private readonly directories: Ext2Directories,
  ) {}

  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number {
    const largest = DIRECT_POINTERS * this.context.geometry.blockSize;
    let room = this.directories.roomAtEnd(parent);
    let next = from;
    for (let file = files[next]; file && file.content.size <= largest; file = files[++next]) {
      room -= slotSizeFor(byteLength(file.name));
      if (room < 0) break;
    }
    return this.nodes.countFreeInARow(next - from);
  }

  create(parent: NodeId, files: readonly NewFile[], start: number): void {
    const { disk, geometry, groups } = this.context;
    const length = files.length * geometry.nodeSize;
    if (this.table.length < length) this.table = new Uint8Array(2 * length);
    const first = this.nodes.takeInARow(files.length);
    this.encode(files, start);
    disk.write(groups.offsetOfNode(first), this.table.subarray(0, length));
    this.directories.appendFiles(parent, files, first);
  }

  private encode(files: readonly NewFile[], start: number): void {
    const { table } = this;
    const { blockSize, nodeSize, sectorsPerBlock } = this.context.geometry;
    let model: { file: NewFile; bytes: Uint8Array } | undefined;
    let [at, block] = [0, start];
    for (const file of files) {
      if (!model || !areAlike(model.file, file)) model = { file, bytes: this.nodes.encode(file) };
      table.set(model.bytes, at);
      const count = Math.ceil(file.content.size / blockSize);
      u32.set(table, at + SIZE, file.content.size);
      u32.set(table, at + SECTORS, count * sectorsPerBlock);
      for (let slot = 0; slot < count; slot++) u32.set(table, pointerAt(at, slot), block++);
      at += nodeSize;
    }
  }
}
