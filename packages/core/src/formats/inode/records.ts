import {
  type IntegerType,
  type ValuesOf,
  array,
  asBlock,
  asChoice,
  asNode,
  asOffset,
  asSize,
  asTime,
  field,
  i16,
  i32,
  i64,
  record,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';

export const IMAGE_SIZE = 16 << 20;
export const NONE = -1;
export const DIRECT_POINTERS = 7;
export const POINTERS_PER_BLOCK = 100;

export const NodeKind = { file: 0, free: 1, dir: 2 } as const;
export const MapByte = { used: 0, free: 1, directory: 2 } as const;
export const MAP_LENGTH = 16384;
export const MAP_MEANING = asChoice({ 0: 'used', 1: 'free', 2: "used, a directory's first block" });

// The map lies in the middle of the superblock, so the fields on each side are a record each.
export const SuperblockHead = record('superblock, before the map', {
  blockSize: field(u16, 'Bytes in a block', asSize),
  blockCount: field(u16, 'Blocks in the volume'),
  firstBlockAdd: field(u32, 'Where block 0 starts', asOffset),
});

export const SuperblockTail = record('superblock, after the map', {
  iNodeCount: field(u16, 'I-nodes in the table'),
  firstINodeAdd: field(u32, 'Where the i-node table starts', asOffset),
});

export const MAP_OFFSET = SuperblockHead.size;
export const TAIL_OFFSET = MAP_OFFSET + MAP_LENGTH;
export const TABLE_OFFSET = TAIL_OFFSET + SuperblockTail.size;

const name = text(14, 'kept');

function inodeRecord(title: string, time: IntegerType) {
  return record(title, {
    name: field(name, 'Its own name'),
    size: field(u32, 'Bytes, the 32-byte header included', asSize),
    creationDate: field(time, 'When it was made', asTime),
    modificationDate: field(time, 'When it last changed', asTime),
    isFree: field(u8, 'Its type', asChoice({ 0: 'file', 1: 'free', 2: 'directory' })),
    directAdd: field(array(i16, DIRECT_POINTERS), 'Its first seven blocks', asBlock(NONE)),
    singleAdd: field(i16, 'Single indirect block', asBlock(NONE)),
    doubleAdd: field(i16, 'Double indirect block', asBlock(NONE)),
    tripleAdd: field(i16, 'Triple indirect block', asBlock(NONE)),
  });
}

export const Inode55 = inodeRecord('i-node of 55 bytes', i64);
export const Inode47 = inodeRecord('i-node of 47 bytes', i32);
export type InodeRecord = typeof Inode55;

export const FREE_INODE: ValuesOf<InodeRecord> = {
  name: 'NULL',
  size: 0,
  creationDate: -1,
  modificationDate: -1,
  isFree: NodeKind.free,
  directAdd: new Array<number>(DIRECT_POINTERS).fill(NONE),
  singleAdd: NONE,
  doubleAdd: NONE,
  tripleAdd: NONE,
};

export const DirectoryEntry = record('directory entry', {
  iNodeNo: field(u16, 'The i-node that it names', asNode()),
  fileName: field(name, 'Its name'),
});

/** Every file and directory starts with two entries: its parent and its grandparent. */
export const HEADER_ROLES = ['parent', 'grandparent'];
export const HEADER_SIZE = HEADER_ROLES.length * DirectoryEntry.size;
export const ROOT = 0;
