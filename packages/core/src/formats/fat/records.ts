/*
 * The structures of FAT, under the names that Microsoft's specification gives their fields.
 *
 *   | boot sector, FSInfo, backups | FAT | FAT | root (FAT12, FAT16) | cluster 2 | cluster 3 | ...
 */
import {
  type FieldType,
  asBlock,
  asChoice,
  asCustom,
  asFlags,
  asSignature,
  asSize,
  field,
  padding,
  raw,
  record,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { padded } from './code-page.js';
import { describeDate, describeTime } from './times.js';

export const BOOT_SIGNATURE = 0xaa55;
export const EXTENDED_SIGNATURE = 0x29;
export const NO_LABEL = 'NO NAME';
/** The bit of BS_Reserved1 that Windows and Linux set while the volume is mounted. */
export const MOUNTED = 0x01;
export const NOT_MIRRORED = 0x80;
export const ACTIVE_FAT = 0x0f;
export const FIXED_DISK = 0xf8;
export const USUAL_INFO_SECTOR = 1;
export const USUAL_BACKUP_SECTOR = 6;

/** A serial number as DOS and blkid show it. */
export function formatSerial(serial: number): string {
  return serial.toString(16).toUpperCase().padStart(8, '0').replace(/^.{4}/, '$&-');
}

const parameters = {
  BS_jmpBoot: field(raw(3), 'A jump to the boot code'),
  BS_OEMName: field(padded(8), 'The program that formatted the volume'),
  BPB_BytsPerSec: field(u16, 'Bytes in a sector', asSize),
  BPB_SecPerClus: field(u8, 'Sectors in a cluster'),
  BPB_RsvdSecCnt: field(u16, 'Sectors before the first FAT'),
  BPB_NumFATs: field(u8, 'Copies of the FAT'),
  BPB_RootEntCnt: field(u16, 'Slots in the root directory; 0 in FAT32'),
  BPB_TotSec16: field(u16, 'Sectors in the volume, or 0 if BPB_TotSec32 has the count'),
  BPB_Media: field(
    u8,
    'The kind of medium',
    asCustom((media) => (media === FIXED_DISK ? 'fixed disk' : 'removable')),
  ),
  BPB_FATSz16: field(u16, 'Sectors in one FAT; 0 in FAT32'),
  BPB_SecPerTrk: field(u16, 'Sectors in a track, for the BIOS'),
  BPB_NumHeads: field(u16, 'Heads, for the BIOS'),
  BPB_HiddSec: field(u32, 'Sectors of the disk that come before the volume'),
  BPB_TotSec32: field(u32, 'Sectors in the volume, if BPB_TotSec16 is 0'),
};

const identity = (codeSize: number) => ({
  BS_DrvNum: field(u8, 'The BIOS drive', asChoice({ 0: 'floppy', 0x80: 'hard disk' })),
  BS_Reserved1: field(u8, 'The state of the volume', asFlags({ [MOUNTED]: 'not unmounted' })),
  BS_BootSig: field(u8, 'Says that the next three fields exist', asSignature(EXTENDED_SIGNATURE)),
  BS_VolID: field(u32, 'The serial number', asCustom(formatSerial)),
  BS_VolLab: field(padded(11), 'A copy of the label in the root directory'),
  BS_FilSysType: field(padded(8), 'A remark only: the cluster count decides the type'),
  BS_BootCode: field(raw(codeSize), 'What a PC runs when it boots from the volume'),
  Signature_word: field(u16, 'Marks a boot sector', asSignature(BOOT_SIGNATURE)),
});

export const BOOT_16 = record('boot sector (FAT12, FAT16)', { ...parameters, ...identity(448) });

export const BOOT_32 = record('boot sector (FAT32)', {
  ...parameters,
  BPB_FATSz32: field(u32, 'Sectors in one FAT'),
  BPB_ExtFlags: field(
    u16,
    'Which FAT is in use',
    asCustom((flags) => (flags & NOT_MIRRORED ? `only FAT ${(flags & ACTIVE_FAT) + 1}` : 'all')),
  ),
  BPB_FSVer: field(u16, 'The version of FAT32, which is 0'),
  BPB_RootClus: field(u32, "The root directory's first cluster", asBlock()),
  BPB_FSInfo: field(u16, 'The sector that holds FSInfo'),
  BPB_BkBootSec: field(u16, 'The sector that holds a backup of this one, or 0'),
  BPB_Reserved: padding(12, 'Reserved'),
  ...identity(420),
});

export const INFO_SIGNATURES = {
  FSI_LeadSig: 0x41615252,
  FSI_StrucSig: 0x61417272,
  FSI_TrailSig: 0xaa550000,
} as const;
export const UNKNOWN = 0xffffffff;

export const FS_INFO = record('FSInfo', {
  FSI_LeadSig: field(u32, 'Marks the sector', asSignature(INFO_SIGNATURES.FSI_LeadSig)),
  FSI_Reserved1: padding(480, 'Reserved'),
  FSI_StrucSig: field(u32, 'Marks the counters', asSignature(INFO_SIGNATURES.FSI_StrucSig)),
  FSI_Free_Count: field(u32, 'Free clusters, or 0xFFFFFFFF if not known'),
  FSI_Nxt_Free: field(u32, 'Where to start looking for a free cluster', asBlock(UNKNOWN)),
  FSI_Reserved2: padding(12, 'Reserved'),
  FSI_TrailSig: field(u32, "Marks the sector's end", asSignature(INFO_SIGNATURES.FSI_TrailSig)),
});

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
export const FLAGS = [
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

export const SLOT_SIZE = SHORT_ENTRY.size;
export const DIR = SHORT_ENTRY.fields;

/** The bit of LDIR_Ord that marks the end of the name, which is stored first. */
export const LAST_PART = 0x40;
/** What fills a long-name slot after the name's NUL. */
export const FILLER = 0xffff;

/** A part of a long name. It reads up to its NUL, and is written with a NUL and then filler. */
function utf16(units: number): FieldType<string> {
  return {
    name: `char16[${units}]`,
    family: 'text',
    size: units * u16.size,
    get(bytes, at) {
      const codes = Array.from({ length: units }, (_, unit) => u16.get(bytes, at + unit * 2));
      const end = codes.findIndex((code) => code === 0 || code === FILLER);
      return String.fromCharCode(...(end < 0 ? codes : codes.slice(0, end)));
    },
    set(bytes, at, value) {
      for (let unit = 0; unit < units; unit++) u16.set(bytes, at + unit * 2, unitAt(value, unit));
    },
  };
}

/** What is stored for position `index` of a long name. */
export function unitAt(name: string, index: number): number {
  if (index < name.length) return name.charCodeAt(index);
  return index === name.length ? 0 : FILLER;
}

export const LONG_ENTRY = record('long-name slot', {
  LDIR_Ord: field(
    u8,
    'Which part of the name this is',
    asCustom((order) => `part ${order & ~LAST_PART}${order & LAST_PART ? ', the last' : ''}`),
  ),
  LDIR_Name1: field(utf16(5), 'Characters 1 to 5 of this part, in UTF-16'),
  LDIR_Attr: field(u8, 'Marks a long-name slot', asSignature(ATTR.longName)),
  LDIR_Type: field(u8, 'Always 0'),
  LDIR_Chksum: field(u8, 'A checksum of the short name that follows'),
  LDIR_Name2: field(utf16(6), 'Characters 6 to 11'),
  LDIR_FstClusLO: field(u16, 'Always 0'),
  LDIR_Name3: field(utf16(2), 'Characters 12 and 13'),
});

export const LDIR = LONG_ENTRY.fields;
