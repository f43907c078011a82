import {
  array,
  asBlock,
  asChoice,
  asNode,
  asSize,
  field,
  padding,
  record,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';

export const BLOCK_SIZE = 4096;
export const BLOCK_COUNT = 4096;
export const IMAGE_SIZE = BLOCK_COUNT * BLOCK_SIZE;
/** There are as many entries as i-nodes. */
export const NODE_COUNT = 512;
export const DIRECT_POINTERS = 13;
export const POINTERS_PER_BLOCK = BLOCK_SIZE / u16.size;
export const MAX_FILE_SIZE = (DIRECT_POINTERS + POINTERS_PER_BLOCK) * BLOCK_SIZE;

export const Inode = record('i-node', {
  direct: field(array(u16, DIRECT_POINTERS), 'Its first 13 blocks', asBlock(0)),
  indirect: field(u16, 'Single indirect block', asBlock(0)),
  size: field(u32, 'Bytes of content', asSize),
});

export const DirectoryEntry = record('directory entry', {
  name: field(text(508, 'kept'), 'Its name'),
  inode: field(u16, 'The i-node that it names', asNode()),
  used: field(u8, 'Whether the slot is in use', asChoice({ 0: 'empty', 1: 'in use' })),
  padding: padding(1),
});

export const BLOCK_MAP = 0;
export const NODE_MAP = BLOCK_MAP + BLOCK_SIZE;
export const TABLE = 2 * BLOCK_SIZE;
export const DIRECTORY = TABLE + NODE_COUNT * Inode.size;
export const FIRST_DATA = (DIRECTORY + NODE_COUNT * DirectoryEntry.size) / BLOCK_SIZE;

/** The bytes of the two bitmaps' blocks that stand for no data block and no i-node. */
export const SPARE_MAP_BYTES = [
  [BLOCK_MAP, Math.floor(FIRST_DATA / 8)],
  [BLOCK_MAP + BLOCK_COUNT / 8, BLOCK_SIZE - BLOCK_COUNT / 8],
  [NODE_MAP + NODE_COUNT / 8, BLOCK_SIZE - NODE_COUNT / 8],
] as const;
