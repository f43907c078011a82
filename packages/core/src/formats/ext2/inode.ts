import {
  type AnyRecord,
  type Attributes,
  type Field,
  FsError,
  type NodeType,
  PERMISSIONS,
  type ValuesOf,
  array,
  asBlock,
  asMode,
  asSize,
  asTime,
  field,
  i32,
  isDevice,
  record,
  text,
  typeOfMode,
  u16,
  u32,
} from '../../parts/index.js';
import { named, namesIn } from './structure.js';
import { GOOD_OLD_INODE_SIZE } from './superblock.js';

/** The i-nodes with a fixed job. */
export const RESERVED = { badBlocks: 1, root: 2, bootLoader: 5, resize: 7, journal: 8 } as const;

/** `i_block` holds a block map, a fast link's target or a device number. */
export const I_BLOCK_WORDS = 15;
export const I_BLOCK_BYTES = I_BLOCK_WORDS * u32.size;
/** The unit of `i_blocks`. */
export const SECTOR = 512;

/** From this size on, a file needs the large_file feature. */
export const LARGE_FILE = 2 ** 31;

/** A directory entry's `file_type`. */
export const FILE_TYPES: Readonly<Record<NodeType, number>> = {
  file: 1,
  dir: 2,
  'char-device': 3,
  'block-device': 4,
  fifo: 5,
  socket: 6,
  symlink: 7,
};

export const TYPES = Object.keys(FILE_TYPES) as NodeType[];

export const TYPE_BY_CODE = Array.from({ length: 8 }, (_, code) =>
  TYPES.find((type) => FILE_TYPES[type] === code),
);

/** The flags that chattr sets. */
const USER_FLAG = {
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
    array(u32, I_BLOCK_WORDS),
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

const SMALL_INODE = record('ext2_inode', BASE_FIELDS);
export const LARGE_INODE = record('ext2_inode_large', LARGE_FIELDS);
/** The fields of every i-node, and those that only a large one has. */
export const INODE = LARGE_INODE.fields;
export type InodeFields = ValuesOf<typeof LARGE_INODE>;
export const USUAL_EXTRA_ISIZE = LARGE_INODE.size - GOOD_OLD_INODE_SIZE;

const USES_OF_I_BLOCK = {
  pointers: BASE_FIELDS.i_block,
  target: field(text(I_BLOCK_BYTES), "The link's target, in place of pointers"),
  device: field(array(u32, I_BLOCK_WORDS), 'The device number: 16 bits in word 0, or 32 in word 1'),
};

const recordsByVariant = new Map<string, AnyRecord>();

/** An i-node of `size` bytes as reports show it. */
export function inodeRecord(size: number, use: keyof typeof USES_OF_I_BLOCK): AnyRecord {
  const key = `${size} ${use}`;
  const isLarge = size > GOOD_OLD_INODE_SIZE;
  const variant =
    recordsByVariant.get(key) ??
    record<Record<string, unknown>>(
      (isLarge ? LARGE_INODE : SMALL_INODE).name,
      { ...(isLarge ? LARGE_FIELDS : BASE_FIELDS), i_block: USES_OF_I_BLOCK[use] },
      size,
    );
  recordsByVariant.set(key, variant);
  return variant;
}

/* Each function below takes one whole i-node, so its length says whether it is a large one. */

/** A time is 32 signed bits, and in a large i-node two more that count spans of 2^32 seconds. */
type Time = readonly [seconds: Field<number>, extra: Field<number>];

export const ACCESSED: Time = [INODE.i_atime, INODE.i_atime_extra];
const CHANGED: Time = [INODE.i_ctime, INODE.i_ctime_extra];
export const MODIFIED: Time = [INODE.i_mtime, INODE.i_mtime_extra];
const CREATED: Time = [INODE.i_crtime, INODE.i_crtime_extra];

const OLD_DEVICE = INODE.i_block.offset;
const NEW_DEVICE = OLD_DEVICE + u32.size;

const EPOCH = 2 ** 32;
const EPOCH_BITS = 0b11;
const USER_FLAGS = Object.values<number>(USER_FLAG).reduce((all, mask) => all | mask);

function holds(inode: Uint8Array, { offset, type }: Field<number>): boolean {
  const end = offset + type.size;
  if (end <= GOOD_OLD_INODE_SIZE) return true;
  return end <= inode.length && end <= GOOD_OLD_INODE_SIZE + INODE.i_extra_isize.get(inode);
}

export function getTime(inode: Uint8Array, [seconds, extra]: Time): number {
  return seconds.get(inode) + (holds(inode, extra) ? (extra.get(inode) & EPOCH_BITS) * EPOCH : 0);
}

/** A time that the i-node cannot hold becomes the nearest that it can. */
function setTime(inode: Uint8Array, [seconds, extra]: Time, time: number | undefined): void {
  if (time === undefined || !holds(inode, seconds)) return;
  const hasExtra = holds(inode, extra);
  const latest = EPOCH / 2 - 1 + (hasExtra ? EPOCH_BITS * EPOCH : 0);
  const kept = Math.max(-EPOCH / 2, Math.min(latest, Math.floor(time)));
  u32.set(inode, seconds.offset, kept);
  if (hasExtra) extra.set(inode, 0, (kept - (kept | 0)) / EPOCH);
}

function getDevice(inode: Uint8Array): Attributes {
  const number = u32.get(inode, OLD_DEVICE) & 0xffff || u32.get(inode, NEW_DEVICE);
  return { major: (number >>> 8) & 0xfff, minor: (number & 0xff) | ((number >>> 20) << 8) };
}

function setDevice(inode: Uint8Array, { major = 0, minor = 0 }: Attributes): void {
  if (major >= 2 ** 12 || minor >= 2 ** 20) {
    throw new FsError('EINVAL', `the device number ${major}:${minor} is too large for ext2`);
  }
  const number = ((minor & 0xff) | (major << 8) | ((minor >>> 8) << 20)) >>> 0;
  const isOld = number <= 0xffff;
  u32.set(inode, OLD_DEVICE, isOld ? number : 0);
  u32.set(inode, NEW_DEVICE, isOld ? 0 : number);
}

export function decodeAttributes(inode: Uint8Array): Attributes {
  const mode = INODE.i_mode.get(inode);
  const attributes: Attributes = {
    mode: mode & PERMISSIONS,
    uid: INODE.i_uid.get(inode) + INODE.l_i_uid_high.get(inode) * 0x10000,
    gid: INODE.i_gid.get(inode) + INODE.l_i_gid_high.get(inode) * 0x10000,
    modified: getTime(inode, MODIFIED),
    accessed: getTime(inode, ACCESSED),
  };
  if (holds(inode, INODE.i_crtime)) attributes.created = getTime(inode, CREATED);
  const flags = INODE.i_flags.get(inode) & USER_FLAGS;
  if (flags !== 0) attributes.flags = namesIn(flags, USER_FLAG);
  return isDevice(typeOfMode(mode)) ? { ...attributes, ...getDevice(inode) } : attributes;
}

/** Stores the attributes that are given, and `now` as the time of the change. */
export function encodeAttributes(inode: Uint8Array, attributes: Attributes, now: number): void {
  const { mode, uid, gid, flags, major, minor } = attributes;
  const stored = INODE.i_mode.get(inode);
  const type = typeOfMode(stored);
  if (mode !== undefined)
    INODE.i_mode.set(inode, 0, (stored & ~PERMISSIONS) | (mode & PERMISSIONS));
  if (uid !== undefined) {
    INODE.i_uid.set(inode, 0, uid);
    INODE.l_i_uid_high.set(inode, 0, uid >>> 16);
  }
  if (gid !== undefined) {
    INODE.i_gid.set(inode, 0, gid);
    INODE.l_i_gid_high.set(inode, 0, gid >>> 16);
  }
  setTime(inode, ACCESSED, attributes.accessed);
  setTime(inode, MODIFIED, attributes.modified);
  setTime(inode, CREATED, attributes.created);
  setTime(inode, CHANGED, now);
  if (flags && (type === 'file' || type === 'dir')) {
    const masks = Object.entries(USER_FLAG).filter(([name]) => flags.includes(name));
    const others = INODE.i_flags.get(inode) & ~USER_FLAGS;
    const all = masks.reduce((bits, [, mask]) => bits | mask, others);
    INODE.i_flags.set(inode, 0, all);
  }
  if (isDevice(type) && (major ?? minor) !== undefined) {
    const old = getDevice(inode);
    setDevice(inode, { major: major ?? old.major, minor: minor ?? old.minor });
  }
}
