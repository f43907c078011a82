import {
  type RecordType,
  type ValuesOf,
  array,
  asBlock,
  asCustom,
  asNode,
  asSignature,
  asSize,
  asTime,
  field,
  integer,
  record,
  text,
  u8,
} from '../../parts/index.js';

export const IMAGE_SIZE = 16 << 20;
export const BLOCK_SIZE = 512;
export const NODE_COUNT = 128;
export const FIRST_DATA = NODE_COUNT + 1;
/** The superblock record goes on here. */
export const DATA_END = 32760;
export const LINKS = 200;
export const NONE = -1;
export const ROOT = 0;
export const MAX_NAME_LENGTH = 254;

/** The reference program's figure, which is more than the image holds. */
export const NOMINAL_BLOCKS = 33159;
export const BLOCK_MAP_WORDS = 1037;
export const NODE_MAP_WORDS = 4;

export const Mode = { type: 0o170000, dir: 0o040000, file: 0o100000, permissions: 0o7777 } as const;

export const i16 = integer(2, true, true);
const u16 = integer(2, false, true);
export const u32 = integer(4, false, true);
const u64 = integer(8, false, true);
const i64 = integer(8, true, true);

export const Superblock = record('superblock', {
  numFreeBlocks: field(
    u32,
    `${NOMINAL_BLOCKS} less the blocks in use, so more than are really free`,
  ),
  numFreeINodes: field(u8, 'Free i-nodes'),
  blockMapWords: field(u32, 'Words in the block map', asSignature(BLOCK_MAP_WORDS)),
});

export const NodeMapHead = record('head of the i-node map', {
  iNodeMapWords: field(u32, 'Words in the i-node map', asSignature(NODE_MAP_WORDS)),
  spareWord: field(u32, 'The top word of the map, which stands for nothing'),
});

function describeMode(mode: number): string {
  const kind = { [Mode.dir]: 'directory', [Mode.file]: 'file' }[mode & Mode.type] ?? 'unknown type';
  return `0${mode.toString(8)}: ${kind}, permissions ${(mode & Mode.permissions).toString(8)}`;
}

export const Inode = record(
  'i-node',
  {
    id: field(u64, 'Its own number'),
    userId: field(u32, 'Its owner'),
    groupId: field(u32, 'Its group'),
    st_mode: field(u32, 'Type and permissions', asCustom(describeMode)),
    lastFileModTime: field(i64, 'When the content last changed', asTime),
    lastAccessTime: field(i64, 'When it was last read', asTime),
    lastModifiedTime: field(i64, 'When the i-node last changed', asTime),
    numFileLinks: field(u64, '2 for a directory, 1 for a file'),
    fileSize: field(u64, 'Bytes of content', asSize),
    blockLinks: field(array(i16, LINKS), 'Its name record, then its content', asBlock(NONE)),
  },
  BLOCK_SIZE,
);

/** A free i-node looks like an empty file. Only its missing name record tells. */
export const FREE_INODE: Partial<ValuesOf<typeof Inode>> = {
  st_mode: Mode.file | 0o700,
  fileSize: 0,
  blockLinks: new Array<number>(LINKS).fill(NONE),
};

export interface NameValues {
  entryName: string;
  ino: number;
  sibling: number;
  child: number;
}

const nameRecords: RecordType<NameValues>[] = [];

/** The links follow the name directly, so there is a record for each length of name. */
export function nameRecord(length: number): RecordType<NameValues> {
  return (nameRecords[length] ??= record<NameValues>(
    `name record, for a name of length ${length}`,
    {
      entryName: field(text(length + 1), 'Its name'),
      ino: field(u16, 'Its own i-node', asNode()),
      sibling: field(i16, 'The next entry in the same directory', asNode(NONE)),
      child: field(i16, 'The first entry inside it', asNode(NONE)),
    },
  ));
}

export const inodeOffset = (node: number): number => (node + 1) * BLOCK_SIZE;
