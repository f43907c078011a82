import {
  type Extent,
  ExtentJoiner,
  type ExtentVisitor,
  type NodeId,
  isData,
  u32,
} from '../../parts/index.js';
import type { Context } from './context.js';
import type { Ext2Geometry } from './geometry.js';
import {
  DIRECT_POINTERS,
  INODE,
  LARGE_INODE,
  PERMISSIONS,
  POINTER_COUNT,
  SMALL_INODE,
  TYPE_CODES,
  USUAL_EXTRA_SIZE,
} from './inode.js';
import { SYSTEM } from './superblock.js';

const CHUNK_BYTES = 1 << 17;

const BLANK = 0;
const OTHER = 1;
const FILE = 2;
const DIRECTORY = 3;

/**
 * The i-node tables, read once in large pieces and boiled down for a check. Nearly every i-node is
 * blank or plain: one short run of blocks, zeros in every field that could be wrong, and in a file,
 * one name. Those need no second look. It is not kept up to date, so it must not outlive the check.
 */
export class Digest {
  /** The i-nodes that are neither blank nor plain. */
  readonly others: NodeId[] = [];
  /** The link count of each plain directory. */
  readonly directories = new Map<NodeId, number>();
  /** The plain files, and the blocks that they own, in runs as long as they come. */
  readonly files: Extent[] = [];
  readonly fileBlocks: Extent[] = [];
  /** One past the last i-node that the image has room for. */
  readonly end: number;
  private readonly kinds: Uint8Array;
  private readonly starts: Uint32Array;
  private readonly counts: Uint8Array;
  private readonly fileRuns = new ExtentJoiner((start, count) => this.files.push({ start, count }));
  private readonly blockRuns = new ExtentJoiner((start, count) =>
    this.fileBlocks.push({ start, count }),
  );

  constructor({ disk, geometry, groups }: Context) {
    const { nodeSize, nodesPerGroup, nodeCount, groupCount } = geometry;
    const end = (this.end = 1 + Math.min(nodeCount, Math.ceil(disk.size / nodeSize)));
    this.kinds = new Uint8Array(end);
    this.starts = new Uint32Array(end);
    this.counts = new Uint8Array(end);
    const chunk = new Uint8Array(Math.min(CHUNK_BYTES, nodesPerGroup * nodeSize));
    const view = new DataView(chunk.buffer);
    for (let group = 0; group < groupCount; group++) {
      const first = 1 + group * nodesPerGroup;
      const last = Math.min(end, first + groups.writtenNodes(group));
      for (let node = first; node < last; node += chunk.length / nodeSize) {
        const count = Math.min(chunk.length / nodeSize, last - node);
        disk.read(groups.offsetOfNode(node), chunk.subarray(0, count * nodeSize));
        this.classify(geometry, view, node, count);
      }
    }
    this.fileRuns.flush();
    this.blockRuns.flush();
  }

  isBlank(node: NodeId): boolean {
    return this.kinds[node] === BLANK;
  }

  isPlainFile(node: NodeId): boolean {
    return this.kinds[node] === FILE;
  }

  isPlainDirectory(node: NodeId): boolean {
    return this.kinds[node] === DIRECTORY;
  }

  /** The one run of a plain i-node. */
  runOf(node: NodeId): Extent {
    return { start: this.starts[node] ?? 0, count: this.counts[node] ?? 0 };
  }

  walk(node: NodeId, visit: ExtentVisitor): void {
    const { start, count } = this.runOf(node);
    if (count > 0) visit(start, count, 0, 'data');
  }

  private classify(geometry: Ext2Geometry, table: DataView, first: NodeId, count: number): void {
    const { nodeSize, blockSize, firstOrdinary, superblock } = geometry;
    const firstPlain = superblock.s_creator_os === SYSTEM.Hurd ? Infinity : firstOrdinary;
    for (let node = first, at = 0; node < first + count; node++, at += nodeSize) {
      const mode = table.getUint16(at + MODE, true);
      const links = table.getUint16(at + LINKS, true);
      if ((mode | links | table.getInt32(at + DELETED)) === 0) continue;
      const type = mode & ~PERMISSIONS;
      const size = table.getUint32(at + SIZE, true);
      const isFile = type === FILE_MODE && links === 1;
      const isDirectory =
        type === DIRECTORY_MODE && links > 0 && size > 0 && size % blockSize === 0;
      const blocks = Math.ceil(size / blockSize);
      if (!(isFile || isDirectory) || node < firstPlain || !isPlain(geometry, table, at, blocks)) {
        this.kinds[node] = OTHER;
        this.others.push(node);
        continue;
      }
      const start = table.getUint32(at + POINTERS, true);
      this.kinds[node] = isFile ? FILE : DIRECTORY;
      this.starts[node] = start;
      this.counts[node] = blocks;
      if (isDirectory) this.directories.set(node, links);
      else {
        this.fileRuns.add(node, 1, node);
        if (blocks > 0) this.blockRuns.add(start, blocks, start);
      }
    }
  }
}

// This loop runs before the compiler has warmed up, where a DataView is much faster than a field.
const MODE = INODE.i_mode.offset;
const LINKS = INODE.i_links_count.offset;
const DELETED = INODE.i_dtime.offset;
const SIZE = INODE.i_size.offset;
const SECTORS = INODE.i_blocks.offset;
const POINTERS = INODE.i_block.offset;
const EXTRA_SIZE = INODE.i_extra_isize.offset;
const FILE_MODE = TYPE_CODES.file.mode;
const DIRECTORY_MODE = TYPE_CODES.dir.mode;
const FLAGS = INODE.i_flags.offset;
const ATTRIBUTES = INODE.i_file_acl.offset;
const SIZE_HIGH = INODE.i_size_high.offset;
const FRAGMENT = INODE.i_faddr.offset;
/** It shares its word with `l_i_file_acl_high`. */
const SECTORS_HIGH = INODE.l_i_blocks_hi.offset;

/** Whether the i-node at `at` has `count` blocks in a row, and nothing else. */
function isPlain(geometry: Ext2Geometry, table: DataView, at: number, count: number): boolean {
  const start = table.getUint32(at + POINTERS, true);
  if (count > DIRECT_POINTERS) return false;
  if (count > 0 && !(isData(geometry, start) && start + count <= geometry.end)) return false;
  let wrong = table.getUint32(at + SECTORS, true) ^ (count * geometry.sectorsPerBlock);
  for (let slot = 0; slot < POINTER_COUNT; slot++) {
    const expected = slot < count ? start + slot : 0;
    wrong |= table.getUint32(at + POINTERS + slot * u32.size, true) ^ expected;
  }
  wrong |= table.getInt32(at + DELETED) | table.getInt32(at + FLAGS);
  wrong |= table.getInt32(at + ATTRIBUTES) | table.getInt32(at + SIZE_HIGH);
  wrong |= table.getInt32(at + FRAGMENT) | table.getInt32(at + SECTORS_HIGH);
  if (geometry.nodeSize > SMALL_INODE.size) {
    // The word after the usual fields would announce extended attributes.
    wrong |= table.getUint16(at + EXTRA_SIZE, true) ^ USUAL_EXTRA_SIZE;
    wrong |= table.getInt32(at + LARGE_INODE.size);
  }
  return wrong === 0;
}
