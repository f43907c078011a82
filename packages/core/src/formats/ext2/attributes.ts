import { type Attributes, type Field, FsError, u32 } from '../../parts/index.js';
import { namesIn } from './features.js';
import {
  INODE,
  PERMISSIONS,
  SMALL_INODE,
  USER_FLAG,
  isDevice,
  pointerAt,
  typeOfMode,
} from './inode.js';

/* Each function takes one whole i-node, so its length says whether it is a large one. */

/** A time is 32 signed bits, and in a large i-node two more that count spans of 2^32 seconds. */
type Time = readonly [seconds: Field<number>, extra: Field<number>];

export const ACCESSED: Time = [INODE.i_atime, INODE.i_atime_extra];
const CHANGED: Time = [INODE.i_ctime, INODE.i_ctime_extra];
export const MODIFIED: Time = [INODE.i_mtime, INODE.i_mtime_extra];
const CREATED: Time = [INODE.i_crtime, INODE.i_crtime_extra];

const EPOCH = 2 ** 32;
const EPOCH_BITS = 0b11;
const USER_FLAGS = Object.values<number>(USER_FLAG).reduce((all, mask) => all | mask);

function holds(inode: Uint8Array, { offset, type }: Field<number>): boolean {
  const end = offset + type.size;
  if (end <= SMALL_INODE.size) return true;
  return end <= inode.length && end <= SMALL_INODE.size + INODE.i_extra_isize.get(inode);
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
  const number = u32.get(inode, pointerAt(0, 0)) & 0xffff || u32.get(inode, pointerAt(0, 1));
  return { major: (number >>> 8) & 0xfff, minor: (number & 0xff) | ((number >>> 20) << 8) };
}

function setDevice(inode: Uint8Array, { major = 0, minor = 0 }: Attributes): void {
  if (major >= 2 ** 12 || minor >= 2 ** 20) {
    throw new FsError('EINVAL', `the device number ${major}:${minor} is too large for ext2`);
  }
  const number = ((minor & 0xff) | (major << 8) | ((minor >>> 8) << 20)) >>> 0;
  const isOld = number <= 0xffff;
  u32.set(inode, pointerAt(0, 0), isOld ? number : 0);
  u32.set(inode, pointerAt(0, 1), isOld ? 0 : number);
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
