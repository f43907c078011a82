import {
  type AnyRecord,
  type NodeType,
  array,
  asBlock,
  asCustom,
  asSize,
  asTime,
  field,
  formatMode,
  i32,
  record,
  text,
  u16,
  u32,
} from '../../parts/index.js';
import { named } from './features.js';

/** The i-nodes with a fixed job. */
export const RESERVED = { badBlocks: 1, root: 2, bootLoader: 5, resize: 7, journal: 8 } as const;
/** In revision 0, and in practice in revision 1. */
export const FIRST_ORDINARY = 11;

export const DIRECT_POINTERS = 12;
export const INDIRECT_LEVELS = 3;
export const POINTER_COUNT = DIRECT_POINTERS + INDIRECT_LEVELS;
/** A link's target lies where the pointers would if it is shorter than this. */
export const POINTER_BYTES = POINTER_COUNT * u32.size;
/** The unit of `i_blocks`. */
export const SECTOR = 512;

export const PERMISSIONS = 0o7777;

/** Each type's bits in `i_mode`, and its number in a directory entry. */
export const TYPE_CODES: Readonly<Record<NodeType, { mode: number; entry: number }>> = {
  file: { mode: 0o100000, entry: 1 },
  dir: { mode: 0o040000, entry: 2 },
  'char-device': { mode: 0o020000, entry: 3 },
  'block-device': { mode: 0o060000, entry: 4 },
  fifo: { mode: 0o010000, entry: 5 },
  socket: { mode: 0o140000, entry: 6 },
  symlink: { mode: 0o120000, entry: 7 },
};

export const TYPES = Object.keys(TYPE_CODES) as NodeType[];

const TYPE_BY_TOP_BITS = Array.from({ length: 16 }, (_, bits) =>
  TYPES.find((type) => TYPE_CODES[type].mode >>> 12 === bits),
);

export function typeOfMode(mode: number): NodeType | undefined {
  return TYPE_BY_TOP_BITS[mode >>> 12];
}

export function isDevice(type: NodeType | undefined): boolean {
  return type === 'char-device' || type === 'block-device';
}

/** The flags that chattr sets. */
export const USER_FLAG = {
  sync: 0x8,
  immutable: 0x10,
  append: 0x20,
  nodump: 0x40,
  noatime: 0x80,
} as const;

export const FLAG = {
  ...USER_FLAG,
  encrypt: 0x800,
  index: 0x1000,
  imagic: 0x2000,
  extents: 0x80000,
  inline_data: 0x10000000,
  casefold: 0x40000000,
} as const;

const asMode = asCustom((mode) => {
  const permissions = formatMode(mode & PERMISSIONS);
  return mode === 0 ? 'unused' : `${typeOfMode(mode) ?? 'no type'}, ${permissions}`;
});

const BASE_FIELDS = {
  i_mode: field(u16, 'Type and permissions', asMode),
  i_uid: field(u16, 'Owner, lower half'),
  i_size: field(u32, 'Size in bytes, lower half', asSize),
  i_atime: field(i32, 'Last read', asTime),
  i_ctime: field(i32, 'Last change to the i-node', asTime),
  i_mtime: field(i32, 'Last change to the content', asTime),
  i_dtime: field(u32, 'When it was deleted; on the orphan list, the next i-node', asTime),
  i_gid: field(u16, 'Group, lower half'),
  i_links_count: field(u16, 'Entries that name it'),
  i_blocks: field(u32, '512-byte sectors that it owns, indirect blocks included'),
  i_flags: field(u32, 'Flags', named('flags', FLAG)),
  l_i_version: field(u32, 'Change counter; in the Hurd, the translator block'),
  i_block: field(
    array(u32, POINTER_COUNT),
    '12 direct pointers, then the single, double and triple indirect ones',
    asBlock(0),
  ),
  i_generation: field(u32, 'Tells uses of this i-node apart, for NFS'),
  i_file_acl: field(u32, 'The block of extended attributes', asBlock(0)),
  i_size_high: field(u32, "Upper half of a file's size"),
  i_faddr: field(u32, 'Fragment address; always 0'),
  l_i_blocks_hi: field(u16, 'Upper part of i_blocks (ext4)'),
  l_i_file_acl_high: field(u16, 'Upper part of i_file_acl (ext4)'),
  l_i_uid_high: field(u16, 'Owner, upper half'),
  l_i_gid_high: field(u16, 'Group, upper half'),
  l_i_checksum_lo: field(u16, 'Checksum, lower half (ext4)'),
  l_i_reserved: field(u16, 'Reserved'),
};

const extraTime = (name: string) => field(u32, `Bits 32 and 33 of ${name}, then its nanoseconds`);

const LARGE_FIELDS = {
  ...BASE_FIELDS,
  i_extra_isize: field(u16, 'Bytes in use from here on; extended attributes may follow them'),
  i_checksum_hi: field(u16, 'Checksum, upper half (ext4)'),
  i_ctime_extra: extraTime('i_ctime'),
  i_mtime_extra: extraTime('i_mtime'),
  i_atime_extra: extraTime('i_atime'),
  i_crtime: field(i32, 'When it was made', asTime),
  i_crtime_extra: extraTime('i_crtime'),
  i_version_hi: field(u32, 'Change counter, upper half'),
  i_projid: field(u32, 'Project (ext4)'),
};

export const SMALL_INODE = record('ext2_inode', BASE_FIELDS);
export const LARGE_INODE = record('ext2_inode_large', LARGE_FIELDS);
/** The fields of every i-node, and those that only a large one has. */
export const INODE = LARGE_INODE.fields;
export const USUAL_EXTRA_SIZE = LARGE_INODE.size - SMALL_INODE.size;

const USES_OF_POINTERS = {
  pointers: BASE_FIELDS.i_block,
  target: field(text(POINTER_BYTES), "The link's target, in place of pointers"),
  device: field(array(u32, POINTER_COUNT), 'The device number: 16 bits in word 0, or 32 in word 1'),
};

const recordsByVariant = new Map<string, AnyRecord>();

/** An i-node of `size` bytes as reports show it. */
export function inodeRecord(size: number, use: keyof typeof USES_OF_POINTERS): AnyRecord {
  const key = `${size} ${use}`;
  const isLarge = size > SMALL_INODE.size;
  const variant =
    recordsByVariant.get(key) ??
    record<Record<string, unknown>>(
      (isLarge ? LARGE_INODE : SMALL_INODE).name,
      { ...(isLarge ? LARGE_FIELDS : BASE_FIELDS), i_block: USES_OF_POINTERS[use] },
      size,
    );
  recordsByVariant.set(key, variant);
  return variant;
}

/** Where the i-node at `base` keeps pointer `slot`. */
export function pointerAt(base: number, slot: number): number {
  return base + INODE.i_block.offset + slot * u32.size;
}
