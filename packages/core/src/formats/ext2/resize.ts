import { roundUp, skipByte, u32 } from '../../parts/index.js';
import type { Context } from './context.js';
import type { Ext2Geometry } from './geometry.js';
import { DIRECT_POINTERS, INODE, RESERVED, SMALL_INODE, TYPE_CODES, pointerAt } from './inode.js';
import { RESIZE_SLOT, resizeBlockOf } from './reserved.js';

/*
 * The resize i-node owns the blocks that are kept for more descriptors. Its double indirect block
 * lists those of group 0, and each of them, as an indirect block, lists its own backups.
 */

/** Each pointer below the double indirect block `top`: where it is, and what it should be. */
function* pointersBelow(geometry: Ext2Geometry, top: number): Generator<[number, number]> {
  const { blockSize, blocksPerGroup, descriptorBlocks, pointersPerBlock } = geometry;
  const backups = geometry.backupGroups().slice(0, pointersPerBlock);
  for (let index = 0; index < geometry.superblock.s_reserved_gdt_blocks; index++) {
    const block = geometry.firstData + descriptorBlocks + index;
    yield [top * blockSize + ((descriptorBlocks + index) % pointersPerBlock) * u32.size, block];
    for (const [slot, group] of backups.entries()) {
      yield [block * blockSize + slot * u32.size, block + group * blocksPerGroup];
    }
  }
}

function sectorsOf(geometry: Ext2Geometry): number {
  const copies = 1 + Math.min(geometry.backupGroups().length, geometry.pointersPerBlock);
  return (1 + geometry.superblock.s_reserved_gdt_blocks * copies) * geometry.sectorsPerBlock;
}

/** Takes a block, so the bitmaps must be right. */
export function writeResizeNode(context: Context): void {
  const { disk, geometry, groups, space, environment } = context;
  const { blockSize, pointersPerBlock, superblock } = geometry;
  const base = groups.offsetOfNode(RESERVED.resize);
  const top = space.take(1).start;
  const size = (DIRECT_POINTERS + pointersPerBlock + pointersPerBlock ** 2) * blockSize;
  disk.fill(base, geometry.nodeSize, 0);
  SMALL_INODE.write(disk, base, {
    i_mode: TYPE_CODES.file.mode | 0o600,
    i_links_count: 1,
    i_size: size % 2 ** 32,
    i_size_high: Math.floor(size / 2 ** 32),
    i_blocks: sectorsOf(geometry),
    i_ctime: environment.now(),
  });
  disk.set(u32, pointerAt(base, RESIZE_SLOT), top);
  disk.fill(top * blockSize, blockSize, 0);
  const reserved = superblock.s_reserved_gdt_blocks;
  disk.fill((geometry.headEndOf(0) - reserved) * blockSize, reserved * blockSize, 0);
  for (const [offset, block] of pointersBelow(geometry, top)) disk.set(u32, offset, block);
}

/** What is wrong with the resize i-node of a volume that has the feature, if anything. */
export function resizeFlaw(context: Context): string | undefined {
  const { disk, geometry, groups } = context;
  const base = groups.offsetOfNode(RESERVED.resize);
  const { i_mode, i_links_count, i_block, i_size, i_size_high } = SMALL_INODE.read(disk, base);
  const top = resizeBlockOf(context);
  if (i_mode >>> 12 !== TYPE_CODES.file.mode >>> 12 || i_links_count === 0) return 'is not in use';
  if (top === undefined || i_block.some((block, slot) => block !== 0 && slot !== RESIZE_SLOT)) {
    return 'has wrong pointers';
  }
  let count = 0;
  for (const [offset, block] of pointersBelow(geometry, top)) {
    if (disk.get(u32, offset) !== block) return `does not map the reserved block ${block}`;
    count++;
  }
  const reserved = geometry.superblock.s_reserved_gdt_blocks;
  let stored = countPointers(context, top);
  for (let index = 1; index <= reserved; index++) {
    stored += countPointers(context, geometry.headEndOf(0) - index);
  }
  if (stored !== count) return 'maps blocks that are not reserved';
  const { pointersPerBlock: width, blockSize } = geometry;
  const blocks = (i_size + i_size_high * 2 ** 32) / blockSize;
  const least = reserved > 0 ? width * Math.min(width, geometry.descriptorBlocks + reserved) : 0;
  if (blocks < least || blocks > DIRECT_POINTERS + width + width ** 2 + width ** 3) {
    return 'has a wrong size';
  }
  const isCounted = INODE.i_blocks.read(disk, base) === sectorsOf(geometry);
  return isCounted ? undefined : 'has a wrong i_blocks';
}

function countPointers({ disk, geometry }: Context, block: number): number {
  const bytes = disk.view(block * geometry.blockSize, geometry.blockSize);
  let count = 0;
  for (let at = skipByte(bytes, 0); at < bytes.length; count++) {
    at = skipByte(bytes, 0, roundUp(at + 1, u32.size));
  }
  return count;
}
