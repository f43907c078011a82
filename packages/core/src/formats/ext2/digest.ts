import { isData } from '../../parts/grid.js';
import type { RunVisitor } from '../../parts/mapping/block-map.js';
import { RunJoiner } from '../../parts/mapping/run-joiner.js';
import type { NodeId } from '../../parts/node.js';
import { u32 } from '../../record/types.js';
import type { Context } from './context.js';
import type { Geometry } from './geometry.js';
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
/** A plain file's kind is this plus its count of blocks. */
const PLAIN = 2;

/**
 * The i-node tables, read once in large pieces and boiled down for a check. Nearly every i-node is
 * blank or a plain file: one name, one short run of blocks, and zeros in every field that could be
 * wrong. Those need no second look. It is not kept up to date, so it must not outlive the check.
 */
export class Digest {
  /** The i-nodes that are neither blank nor plain. */
  readonly others: NodeId[] = [];
  /** One past the last i-node that the image has room for. */
  readonly end: number;
  plainCount = 0;
  private readonly kinds: Uint8Array;
  private readonly starts: Uint32Array;

  constructor({ disk, geometry, groups }: Context) {
    const { nodeSize, nodesPerGroup, nodeCount, groupCount } = geometry;
    const end = (this.end = 1 + Math.min(nodeCount, Math.ceil(disk.size / nodeSize)));
    this.kinds = new Uint8Array(end);
    this.starts = new Uint32Array(end);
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
  }

  isBlank(node: NodeId): boolean {
    return this.kinds[node] === BLANK;
  }

  isPlain(node: NodeId): boolean {
    return (this.kinds[node] ?? OTHER) >= PLAIN;
  }

  /** Visits the blocks of all plain files, in runs as long as they come. */
  walkAll(visit: RunVisitor): void {
    const runs = new RunJoiner(visit);
    const add: RunVisitor = (start, count) => runs.add(start, count, start);
    for (let node = 1; node < this.end; node++) this.walk(node, add);
    runs.flush();
  }

  /** Visits the one run of a plain file. */
  walk(node: NodeId, visit: RunVisitor): void {
    const count = (this.kinds[node] ?? PLAIN) - PLAIN;
    if (count > 0) visit(this.starts[node] ?? 0, count, 0, 'data');
  }

  private classify(geometry: Geometry, table: DataView, first: NodeId, count: number): void {
    const { nodeSize, firstOrdinary, superblock } = geometry;
    const firstPlain = superblock.s_creator_os === SYSTEM.Hurd ? Infinity : firstOrdinary;
    for (let node = first, at = 0; node < first + count; node++, at += nodeSize) {
      const mode = table.getUint16(at + MODE, true);
      const links = table.getUint16(at + LINKS, true);
      if ((mode | links | table.getInt32(at + DELETED)) === 0) continue;
      const isFile = (mode & ~PERMISSIONS) === FILE && links === 1 && node >= firstPlain;
      const blocks = isFile ? countPlainBlocks(geometry, table, at) : -1;
      this.kinds[node] = blocks < 0 ? OTHER : PLAIN + blocks;
      if (blocks < 0) this.others.push(node);
      else {
        this.starts[node] = table.getUint32(at + POINTERS, true);
        this.plainCount++;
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
const FILE = TYPE_CODES.file.mode;
/** Words that are zero in a plain file. `l_i_blocks_hi` shares its word with `l_i_file_acl_high`. */
const ZERO_WORDS = (
  ['i_dtime', 'i_flags', 'i_file_acl', 'i_size_high', 'i_faddr', 'l_i_blocks_hi'] as const
).map((name) => INODE[name].offset);

/** How many blocks the file at `at` has, or -1 if it is not plain. */
function countPlainBlocks(geometry: Geometry, table: DataView, at: number): number {
  const count = Math.ceil(table.getUint32(at + SIZE, true) / geometry.blockSize);
  const start = table.getUint32(at + POINTERS, true);
  if (count > DIRECT_POINTERS) return -1;
  if (count > 0 && !(isData(geometry, start) && start + count <= geometry.end)) return -1;
  let wrong = table.getUint32(at + SECTORS, true) ^ (count * geometry.sectorsPerBlock);
  for (let slot = 0; slot < POINTER_COUNT; slot++) {
    const expected = slot < count ? start + slot : 0;
    wrong |= table.getUint32(at + POINTERS + slot * u32.size, true) ^ expected;
  }
  for (const offset of ZERO_WORDS) wrong |= table.getInt32(at + offset);
  if (geometry.nodeSize > SMALL_INODE.size) {
    // The word after the usual fields would announce extended attributes.
    wrong |= table.getUint16(at + EXTRA_SIZE, true) ^ USUAL_EXTRA_SIZE;
    wrong |= table.getInt32(at + LARGE_INODE.size);
  }
  return wrong === 0 ? count : -1;
}
