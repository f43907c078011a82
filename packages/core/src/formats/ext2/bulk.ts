/* Many small files at once: each lies in one extent that its i-node maps alone. */
import {
  type NewFile,
  type NodeId,
  type Packer,
  type PlainFile,
  areAlike,
  byteLength,
  u32,
} from '../../parts/index.js';
import { BlockMaps, MAX_SOLE_EXTENT } from './block-map.js';
import { Ext2Directories } from './directories.js';
import { recLenFor } from './directory-block.js';
import type { Filsys } from './inode-table.js';
import { ACCESSED, INODE, MODIFIED, PERMISSIONS, getTime } from './inode.js';
import { Ext2Nodes } from './nodes.js';

const SIZE = INODE.i_size.offset;

/** Makes such files with one write for their i-nodes, and one for their entries. */
export class BulkWriter implements Packer {
  private table = new Uint8Array(0);

  constructor(
    private readonly fs: Filsys,
    private readonly nodes: Ext2Nodes,
    private readonly directories: Ext2Directories,
  ) {}

  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number {
    const largest = MAX_SOLE_EXTENT * this.fs.geometry.blockSize;
    let room = this.directories.roomAtEnd(parent);
    let next = from;
    for (let file = files[next]; file && file.content.size <= largest; file = files[++next]) {
      room -= recLenFor(byteLength(file.name));
      if (room < 0) break;
    }
    const { start, count } = this.nodes.allocator.peek(next - from);
    return count > 0 ? this.fs.inodes.countUnlinked(start, count) : 0;
  }

  create(parent: NodeId, files: readonly NewFile[], start: number): void {
    const length = files.length * this.fs.geometry.inodeSize;
    if (this.table.length < length) this.table = new Uint8Array(2 * length);
    const first = this.nodes.allocator.take(files.length);
    this.encode(files, start);
    this.fs.inodes.write(first, this.table.subarray(0, length));
    this.directories.appendFiles(parent, files, first);
  }

  private encode(files: readonly NewFile[], start: number): void {
    const { table, nodes } = this;
    const { blockSize, inodeSize } = this.fs.geometry;
    let model: { file: NewFile; bytes: Uint8Array } | undefined;
    let [at, block] = [0, start];
    for (const file of files) {
      if (!model || !areAlike(model.file, file)) model = { file, bytes: nodes.encode(file) };
      table.set(model.bytes, at);
      const count = Math.ceil(file.content.size / blockSize);
      u32.set(table, at + SIZE, file.content.size);
      nodes.maps.encodeSoleExtent(table, at, block, count);
      block += count;
      at += inodeSize;
    }
  }
}

export function plainFileAt(
  { geometry, inodes }: Filsys,
  maps: BlockMaps,
  node: NodeId,
): PlainFile | undefined {
  const inode = inodes.read(node);
  const start = maps.firstBlockOf(inode);
  const mapped = (maps.soleExtentOf(inode) ?? -1) * geometry.blockSize;
  if (inode.i_links_count !== 1 || start === undefined || inode.size > mapped) return undefined;
  const { bytes } = inode;
  return {
    offset: start * geometry.blockSize,
    length: inode.i_size,
    mode: inode.i_mode & PERMISSIONS,
    accessed: getTime(bytes, ACCESSED),
    modified: getTime(bytes, MODIFIED),
  };
}
