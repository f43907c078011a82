/* The short entry: all that FAT knows of a file, but for its long name. */
import {
  type Attributes,
  type Codec,
  FsError,
  asCustom,
  asFlags,
  asSize,
  field,
  listOf,
  record,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { SLOT_SIZE, type Width } from './boot-sector.js';
import { padded } from './code-page.js';

/** The first byte of a slot that was never used, and of one whose entry was deleted. */
export const NEVER_USED = 0x00;
export const DELETED = 0xe5;

export const ATTR = {
  readOnly: 0x01,
  hidden: 0x02,
  system: 0x04,
  label: 0x08,
  directory: 0x10,
  archive: 0x20,
  reserved: 0xc0,
  /** A combination that no file has, which hides long-name slots from DOS. */
  longName: 0x0f,
} as const;

/** The attributes that users set, by the names that `Attributes.flags` has for them. */
const FLAGS = [
  ['read-only', ATTR.readOnly],
  ['hidden', ATTR.hidden],
  ['system', ATTR.system],
  ['archive', ATTR.archive],
] as const;

/** The bits of DIR_NTRes. In an encrypted file, `noShortName` is part of a length instead. */
export const NT = { encrypted: 0x01, lowerBase: 0x08, lowerExtension: 0x10, noShortName: 0x20 };

const asDate = asCustom(describeDate);
const asTimeOfDay = asCustom(describeTime);

const asFirstCluster = asCustom(
  () => '',
  (low, entry): number => low + SHORT_ENTRY.fields.DIR_FstClusHI.get(entry) * 2 ** 16,
);

export const SHORT_ENTRY = record('directory entry', {
  DIR_Name: field(padded(11), 'The short name: 8 and 3 characters, with no dot between'),
  DIR_Attr: field(
    u8,
    'Attributes',
    asFlags({
      ...Object.fromEntries(FLAGS.map(([name, bit]) => [bit, name])),
      [ATTR.label]: 'volume label',
      [ATTR.directory]: 'directory',
    }),
  ),
  DIR_NTRes: field(
    u8,
    'How to show the short name',
    asFlags({
      [NT.encrypted]: 'encrypted',
      [NT.lowerBase]: 'name in lower case',
      [NT.lowerExtension]: 'extension in lower case',
    }),
  ),
  DIR_CrtTimeTenth: field(u8, 'Hundredths of a second to add to DIR_CrtTime'),
  DIR_CrtTime: field(u16, 'Time of creation', asTimeOfDay),
  DIR_CrtDate: field(u16, 'Date of creation', asDate),
  DIR_LstAccDate: field(u16, 'Date of the last access', asDate),
  DIR_FstClusHI: field(u16, "The first cluster's high 16 bits, in FAT32"),
  DIR_WrtTime: field(u16, 'Time of the last write', asTimeOfDay),
  DIR_WrtDate: field(u16, 'Date of the last write', asDate),
  DIR_FstClusLO: field(
    u16,
    "The first cluster's low 16 bits; cluster 0 means none",
    asFirstCluster,
  ),
  DIR_FileSize: field(u32, 'Bytes in a file; 0 for a directory', asSize),
});

export const MAX_FILE_SIZE = 2 ** 32 - 1;
export const DIR = SHORT_ENTRY.fields;

export function modificationTimeOf(entry: Uint8Array): number | undefined {
  return unpack(DIR.DIR_WrtDate.get(entry), DIR.DIR_WrtTime.get(entry));
}

export function accessTimeOf(entry: Uint8Array): number | undefined {
  return unpack(DIR.DIR_LstAccDate.get(entry));
}

export function decodeAttributes(entry: Uint8Array): Attributes {
  const bits = DIR.DIR_Attr.get(entry);
  return {
    created: unpack(
      DIR.DIR_CrtDate.get(entry),
      DIR.DIR_CrtTime.get(entry),
      DIR.DIR_CrtTimeTenth.get(entry),
    ),
    modified: modificationTimeOf(entry),
    accessed: accessTimeOf(entry),
    flags: FLAGS.filter(([, bit]) => bits & bit).map(([name]) => name),
  };
}

/** Sets those attributes that are given and that FAT has. */
export function encodeAttributes(entry: Uint8Array, attributes: Attributes): void {
  const { created, modified, accessed, flags } = attributes;
  if (created !== undefined) {
    DIR.DIR_CrtDate.set(entry, 0, packDate(created));
    DIR.DIR_CrtTime.set(entry, 0, packTime(created));
    DIR.DIR_CrtTimeTenth.set(entry, 0, packHundredths(created));
  }
  if (modified !== undefined) {
    DIR.DIR_WrtDate.set(entry, 0, packDate(modified));
    DIR.DIR_WrtTime.set(entry, 0, packTime(modified));
  }
  if (accessed !== undefined) DIR.DIR_LstAccDate.set(entry, 0, packDate(accessed));
  if (flags) DIR.DIR_Attr.set(entry, 0, withFlags(DIR.DIR_Attr.get(entry), flags));
}

function withFlags(bits: number, flags: readonly string[]): number {
  const known: string[] = FLAGS.map(([name]) => name);
  const unknown = flags.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new FsError('EINVAL', `FAT has no attribute "${unknown}"; use ${listOf(known)}`);
  }
  return FLAGS.reduce((all, [name, bit]) => (flags.includes(name) ? all | bit : all & ~bit), bits);
}

const ATTR_AT = DIR.DIR_Attr.offset;
const FLAGS_AT = DIR.DIR_NTRes.offset;
const HIGH_AT = DIR.DIR_FstClusHI.offset;
const LOW_AT = DIR.DIR_FstClusLO.offset;
const SIZE_AT = DIR.DIR_FileSize.offset;

/** What says which kind of file an entry is for, and where its content lies. */
export interface EntryFields {
  attributes: number;
  flags: number;
  /** The first cluster, where 0 is none. */
  cluster: number;
  size: number;
}

/**
 * A check reads these fields of every file, so they are decoded in one call, and into one object
 * that the next call overwrites. Before FAT32, the cluster's high half was free for other uses.
 */
export function entryCodec(width: Width): Codec<Readonly<EntryFields>> {
  const fields: EntryFields = { attributes: 0, flags: 0, cluster: 0, size: 0 };
  return {
    size: SLOT_SIZE,
    get(bytes, at) {
      const low = (bytes[at + LOW_AT] ?? 0) | ((bytes[at + LOW_AT + 1] ?? 0) << 8);
      const high = (bytes[at + HIGH_AT] ?? 0) | ((bytes[at + HIGH_AT + 1] ?? 0) << 8);
      fields.attributes = bytes[at + ATTR_AT] ?? 0;
      fields.flags = bytes[at + FLAGS_AT] ?? 0;
      fields.cluster = width === 32 ? high * 0x10000 + low : low;
      fields.size = u32.get(bytes, at + SIZE_AT);
      return fields;
    },
    set(bytes, at, { attributes, flags, cluster, size }) {
      bytes[at + ATTR_AT] = attributes;
      bytes[at + FLAGS_AT] = flags;
      u16.set(bytes, at + LOW_AT, cluster & 0xffff);
      if (width === 32) u16.set(bytes, at + HIGH_AT, cluster >>> 16);
      u32.set(bytes, at + SIZE_AT, size);
    },
  };
}

const scratch = new Uint8Array(SLOT_SIZE);

/** A short entry with no name and no cluster yet. The next call overwrites the result. */
export function newEntry(bits: number, attributes: Attributes): Uint8Array {
  scratch.fill(0);
  DIR.DIR_Attr.set(scratch, 0, bits);
  encodeAttributes(scratch, attributes);
  return scratch;
}

const DAY = 86_400;
const FIRST_YEAR = 1980;
const EARLIEST = Date.UTC(FIRST_YEAR, 0, 1) / 1000;
const LATEST = Date.UTC(FIRST_YEAR + 128, 0, 1) / 1000 - 1;

/** A date outside 1980 to 2107 becomes the nearest one inside. */
function clamp(seconds: number): number {
  return Math.floor(Math.min(LATEST, Math.max(EARLIEST, seconds)));
}

// Most files of one tree are from one day, and a Date is slow to make.
let lastDay = 0;
let lastDate = 0;

function packDate(seconds: number): number {
  const day = Math.floor(clamp(seconds) / DAY);
  if (day !== lastDay) {
    const date = new Date(day * DAY * 1000);
    const year = date.getUTCFullYear() - FIRST_YEAR;
    lastDate = (year << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
    lastDay = day;
  }
  return lastDate;
}

/** The time of day, rounded down to two seconds. */
function packTime(seconds: number): number {
  const time = clamp(seconds) % DAY;
  return ((time / 3600) << 11) | (((time % 3600) / 60) << 5) | ((time % 60) >> 1);
}

/** What `packTime` drops, in hundredths of a second. */
function packHundredths(seconds: number): number {
  return (clamp(seconds) % 2) * 100;
}

/** Unix seconds; undefined for a zero or impossible date. */
function unpack(date: number, time = 0, hundredths = 0): number | undefined {
  const month = (date >> 5) & 15;
  const day = date & 31;
  if (month < 1 || month > 12 || day < 1) return undefined;
  const seconds = (time >> 11) * 3600 + ((time >> 5) & 63) * 60 + (time & 31) * 2;
  const midnight = Date.UTC(FIRST_YEAR + (date >> 9), month - 1, day) / 1000;
  return midnight + seconds + (hundredths >= 100 ? 1 : 0);
}

function describeDate(date: number): string {
  const seconds = unpack(date);
  return seconds === undefined ? 'no date' : new Date(seconds * 1000).toISOString().slice(0, 10);
}

function describeTime(time: number): string {
  const parts = [time >> 11, (time >> 5) & 63, (time & 31) * 2];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}
