import { Bitmap, type Disk, ONE_IS_USED, u8 } from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import { INODE, RESERVED, typeOfMode } from './inode.js';
import { DESCRIPTOR } from './superblock.js';

export const PIECES = ['bg_block_bitmap', 'bg_inode_bitmap', 'bg_inode_table'] as const;
export type Piece = (typeof PIECES)[number];

/** Where a group's two bitmaps and its i-node table are. */
export type Placement = Readonly<Record<Piece, number>>;

/** The three one after another, as mke2fs lays them. */
export function inARow(first: number): Placement {
  return { bg_block_bitmap: first, bg_inode_bitmap: first + 1, bg_inode_table: first + 2 };
}

export function storedPlacement(disk: Disk, descriptor: number): Placement {
  const { bg_block_bitmap, bg_inode_bitmap, bg_inode_table } = DESCRIPTOR.fields;
  return {
    bg_block_bitmap: bg_block_bitmap.read(disk, descriptor),
    bg_inode_bitmap: bg_inode_bitmap.read(disk, descriptor),
    bg_inode_table: bg_inode_table.read(disk, descriptor),
  };
}

/** Whether all three lie in their group, clear of its superblock and of one another. */
export function isPossible(geometry: Ext2Geometry, group: number, placement: Placement): boolean {
  const { bg_block_bitmap: blocks, bg_inode_bitmap: nodes, bg_inode_table: table } = placement;
  const tableEnd = table + geometry.tableBlocks;
  return (
    Math.min(blocks, nodes, table) >= geometry.headEndOf(group) &&
    Math.max(blocks + 1, nodes + 1, tableEnd) <= geometry.endOf(group) &&
    blocks !== nodes &&
    (blocks < table || blocks >= tableEnd) &&
    (nodes < table || nodes >= tableEnd)
  );
}

/** Whether a table that starts at this block has a directory where the root belongs. */
export function holdsRoot(
  disk: Disk,
  { blockSize, nodeSize }: Ext2Geometry,
  table: number,
): boolean {
  const base = table * blockSize + (RESERVED.root - 1) * nodeSize;
  const size = INODE.i_size.read(disk, base);
  return typeOfMode(INODE.i_mode.read(disk, base)) === 'dir' && size > 0 && size % blockSize === 0;
}

export function blockBitmapAt(
  disk: Disk,
  geometry: Ext2Geometry,
  group: number,
  block: number,
): Bitmap {
  const offset = block * geometry.blockSize;
  const [first, end] = [geometry.startOf(group), geometry.endOf(group)];
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, first, end });
}

export function nodeBitmapAt(
  disk: Disk,
  geometry: Ext2Geometry,
  group: number,
  block: number,
): Bitmap {
  const offset = block * geometry.blockSize;
  const first = 1 + group * geometry.nodesPerGroup;
  const end = first + geometry.nodesPerGroup;
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, first, end });
}

function endsInOnes(disk: Disk, { blockSize }: Ext2Geometry, block: number): boolean {
  return disk.get(u8, (block + 1) * blockSize - 1) === 0xff;
}

/** Whether the block's content is what this piece would hold. */
function resembles(disk: Disk, geometry: Ext2Geometry, group: number, piece: Piece, block: number) {
  if (piece === 'bg_inode_table') return group === 0 && holdsRoot(disk, geometry, block);
  if (piece === 'bg_inode_bitmap') return endsInOnes(disk, geometry, block);
  const bitmap = blockBitmapAt(disk, geometry, group, block);
  const headEnd = geometry.headEndOf(group);
  const isUsedUpTo = (from: number, end: number) => bitmap.find(false, from, end) === end;
  return block >= headEnd && isUsedUpTo(bitmap.first, headEnd) && isUsedUpTo(block, block + 1);
}

function countNeighbours(placement: Placement): number {
  const { bg_block_bitmap: blocks, bg_inode_bitmap: nodes, bg_inode_table: table } = placement;
  return Number(nodes === blocks + 1) + Number(table === nodes + 1);
}

/**
 * Where a group's pieces really are. Where the descriptor is in doubt, the candidates are what it
 * says, what its backup says and the usual row, and the one with most in its favour wins.
 */
export function locateGroup(disk: Disk, geometry: Ext2Geometry, group: number): Placement {
  const stored = storedPlacement(disk, geometry.descriptorOffset(group));
  const isStoredPossible = isPossible(geometry, group, stored);
  if (isStoredPossible && countNeighbours(stored) === 2) return stored;
  const sources = [stored];
  if (geometry.groupCount > 1 && geometry.hasSuperblock(1)) {
    const backup = storedPlacement(disk, geometry.descriptorOffset(group, 1));
    if (isStoredPossible && PIECES.every((piece) => stored[piece] === backup[piece])) return stored;
    sources.push(backup);
  }
  const usual = inARow(geometry.headEndOf(group));
  const rows = [...sources, ...PIECES.map((piece, index) => inARow(stored[piece] - index)), usual];
  const candidatesFor = (piece: Piece) =>
    [...new Set(rows.map((row) => row[piece]))]
      .filter((block) => block >= geometry.startOf(group) && block < geometry.endOf(group))
      .map((block) => {
        const votes = sources.filter((source) => source[piece] === block).length;
        const likeness = 4 * +resembles(disk, geometry, group, piece, block);
        // One block of noise in eight resembles a block bitmap, but few also end in its padding.
        const isPadded = piece === 'bg_block_bitmap' && endsInOnes(disk, geometry, block);
        return { block, merit: 3 * votes + likeness + (likeness > 0 && isPadded ? 3 : 0) };
      });
  const [blockMaps = [], nodeMaps = [], tables = []] = PIECES.map(candidatesFor);
  let best = { placement: usual, merit: -1 };
  for (const blocks of blockMaps) {
    for (const nodes of nodeMaps) {
      for (const table of tables) {
        const placement = {
          bg_block_bitmap: blocks.block,
          bg_inode_bitmap: nodes.block,
          bg_inode_table: table.block,
        };
        const merit = blocks.merit + nodes.merit + table.merit + countNeighbours(placement);
        if (merit > best.merit && isPossible(geometry, group, placement)) {
          best = { placement, merit };
        }
      }
    }
  }
  return best.placement;
}

/** The bits of a group's two bitmap blocks that stand for nothing. They must all be set. */
export function paddingsOf(
  disk: Disk,
  geometry: Ext2Geometry,
  group: number,
  { bg_block_bitmap, bg_inode_bitmap }: Placement,
): [blocks: Bitmap, nodes: Bitmap] {
  const { blockSize, nodesPerGroup } = geometry;
  const past = (block: number, first: number): Bitmap => {
    const offset = block * blockSize;
    return new Bitmap(disk, { offset, coding: ONE_IS_USED, base: 0, first, end: 8 * blockSize });
  };
  return [
    past(bg_block_bitmap, geometry.endOf(group) - geometry.startOf(group)),
    past(bg_inode_bitmap, nodesPerGroup),
  ];
}
