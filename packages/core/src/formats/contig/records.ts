import {
  type FieldType,
  asBlock,
  asChoice,
  asSignature,
  asSize,
  asTime,
  decodeName,
  field,
  i32,
  i64,
  padding,
  record,
  text,
  u8,
} from '../../parts/index.js';

export const MAGIC = 123456;
export const USUAL_ENTRIES = 50;
export const BITMAP_BLOCK = 1;

export const EntryType = { dir: 0x64, file: 0x5f, deleted: 0x20 } as const;
export const Identifier = { root: 3, dir: 6, file: 304 } as const;

const name = text(30, 'kept');

/** A volume that was formatted twice has old bitmap bytes, 0xFF, where the NUL belongs. */
const label: FieldType<string> = {
  ...text(30),
  get(bytes, at) {
    const stored = bytes.subarray(at, at + name.size);
    const end = stored.findIndex((byte) => byte === 0 || byte === 0xff);
    return decodeName(stored, 0, end < 0 ? stored.length : end);
  },
};

export const Vcb = record('volume control block', {
  numBlocks: field(i64, 'Blocks in the volume'),
  numFreeBlocks: field(i64, 'Set to numBlocks at format and never updated, so not the free count'),
  freeSpaceMap: field(i64, "The bitmap's first block, counted with the partition header", {
    is: 'block',
    bias: -1,
  }),
  magicNum: field(i64, 'Marks a formatted volume', asSignature(MAGIC)),
  firstBlock: field(i64, 'The first block after the root, at format; never updated', asBlock()),
  rootDirectory: field(i64, "The root's first block", asBlock()),
  directoryLength: field(i32, 'Entries in every directory'),
  sizeOfBlock: field(i32, 'Bytes in a block', asSize),
  volumeName: field(label, "The volume's name"),
  padding: padding(2),
});

export const DirectoryEntry = record('directory entry', {
  identifier: field(
    i64,
    'A constant for each kind of entry',
    asChoice({ 0: 'unused', 3: 'root', 6: 'directory', 304: 'file' }),
  ),
  size: field(i64, 'Bytes of content', asSize),
  createdTime: field(i64, 'When it was made', asTime),
  modifiedTime: field(i64, 'When it last changed', asTime),
  accessTime: field(i64, 'When it was last read', asTime),
  location: field(i32, 'Its first block', asBlock(0)),
  type: field(
    u8,
    'Its type',
    asChoice({ 0: 'never used', 0x20: "' ', deleted", 0x5f: "'_', file", 0x64: "'d', directory" }),
  ),
  fileName: field(name, 'Its name; empty in a free slot'),
  owner: field(name, 'Its owner'),
  padding: padding(7),
});
