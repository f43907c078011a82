/* The boot sector, the geometry that it states, and the little that shows a volume to be FAT. */
import {
  type Disk,
  type Geometry,
  asBlock,
  asChoice,
  asCustom,
  asFlags,
  asSignature,
  asSize,
  field,
  isPowerOfTwo,
  padding,
  raw,
  record,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { padded } from './code-page.js';

export const BOOT_SIGNATURE = 0xaa55;
export const EXTENDED_SIGNATURE = 0x29;
export const NO_LABEL = 'NO NAME';
/** The bit of BS_Reserved1 that Windows and Linux set while the volume is mounted. */
export const MOUNTED = 0x01;
const NOT_MIRRORED = 0x80;
const ACTIVE_FAT = 0x0f;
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

export const BOOT_SIZE = BOOT_32.size;
/** Up to BPB_TotSec32, these are the fields of FAT12 and FAT16 too. */
export const BOOT = BOOT_32.fields;

export type Width = 12 | 16 | 32;

export const WIDTHS: Readonly<Record<string, Width>> = { fat12: 12, fat16: 16, fat32: 32 };

export const FIRST_CLUSTER = 2;
/** Bytes that a directory gives to a short entry, or to a part of a long name. */
export const SLOT_SIZE = 32;
export const SECTOR_SIZES = [512, 1024, 2048, 4096];
/** The most clusters of each type. One more makes a volume the next type. */
export const MAX_CLUSTERS = { 12: 4084, 16: 65_524, 32: 0x0ffffff5 } as const;

/** The numbers that a boot sector states. */
export interface Parameters {
  readonly width: Width;
  readonly sectorSize: number;
  readonly clusterSectors: number;
  readonly reservedSectors: number;
  readonly fatCount: number;
  readonly fatSectors: number;
  readonly rootSlots: number;
  readonly totalSectors: number;
}

/** The parameters, and what follows from them. Offsets and sizes are in bytes. */
export interface FatGeometry extends Parameters, Geometry {
  readonly clusters: number;
  readonly fatOffset: number;
  readonly fatSize: number;
  /** How many clusters one FAT has room for. */
  readonly fatCapacity: number;
  readonly rootOffset: number;
  readonly dataOffset: number;
}

export function layOut(parameters: Parameters): FatGeometry {
  const { width, sectorSize, fatCount, totalSectors } = parameters;
  const blockSize = parameters.clusterSectors * sectorSize;
  const fatOffset = parameters.reservedSectors * sectorSize;
  const fatSize = parameters.fatSectors * sectorSize;
  const rootOffset = fatOffset + fatCount * fatSize;
  const rootSectors = Math.ceil((parameters.rootSlots * SLOT_SIZE) / sectorSize);
  const dataOffset = rootOffset + rootSectors * sectorSize;
  const clusters = Math.floor((totalSectors * sectorSize - dataOffset) / blockSize);
  const fatCapacity = Math.floor((fatSize * 8) / width) - FIRST_CLUSTER;
  return {
    ...parameters,
    unit: 'cluster',
    blockSize,
    origin: dataOffset - FIRST_CLUSTER * blockSize,
    lowest: FIRST_CLUSTER,
    firstData: FIRST_CLUSTER,
    end: FIRST_CLUSTER + Math.min(clusters, fatCapacity),
    clusters,
    fatOffset,
    fatSize,
    fatCapacity,
    rootOffset,
    dataOffset,
  };
}

/** The geometry that a boot sector states, or why it states none. */
export function decodeGeometry(boot: Uint8Array): FatGeometry | string {
  const smallFat = BOOT.BPB_FATSz16.get(boot);
  const stated: Parameters = {
    width: smallFat === 0 ? 32 : 16,
    sectorSize: BOOT.BPB_BytsPerSec.get(boot),
    clusterSectors: BOOT.BPB_SecPerClus.get(boot),
    reservedSectors: BOOT.BPB_RsvdSecCnt.get(boot),
    fatCount: BOOT.BPB_NumFATs.get(boot),
    fatSectors: smallFat || BOOT.BPB_FATSz32.get(boot),
    rootSlots: smallFat === 0 ? 0 : BOOT.BPB_RootEntCnt.get(boot),
    totalSectors: BOOT.BPB_TotSec16.get(boot) || BOOT.BPB_TotSec32.get(boot),
  };
  const { sectorSize, clusterSectors } = stated;
  if (!SECTOR_SIZES.includes(sectorSize)) return `it gives ${sectorSize} bytes to a sector`;
  if (!isPowerOfTwo(clusterSectors)) return `it gives ${clusterSectors} sectors to a cluster`;
  if (stated.reservedSectors === 0) return 'it reserves no sector for itself';
  if (stated.fatCount === 0 || stated.fatSectors === 0) return 'it gives no room to a FAT';
  if (stated.width !== 32 && stated.rootSlots === 0) return 'it gives no room to the root';
  const geometry = layOut(stated);
  const { clusters, width } = geometry;
  if (clusters < 1) return 'it leaves no room for a cluster';
  if (clusters > MAX_CLUSTERS[width]) return `${clusters} clusters are too many for FAT${width}`;
  return width === 16 && clusters <= MAX_CLUSTERS[12] ? layOut({ ...stated, width: 12 }) : geometry;
}

export function bootRecordOf({ width }: Parameters): typeof BOOT_16 | typeof BOOT_32 {
  return width === 32 ? BOOT_32 : BOOT_16;
}

/** The one FAT in use, counted from 0, where a FAT32 boot sector turns mirroring off. */
export function onlyFatOf({ width, fatCount }: Parameters, boot: Uint8Array): number | undefined {
  const flags = width === 32 ? BOOT.BPB_ExtFlags.get(boot) : 0;
  return flags & NOT_MIRRORED && (flags & ACTIVE_FAT) < fatCount ? flags & ACTIVE_FAT : undefined;
}

export function isMedia(byte: number): boolean {
  return byte === 0xf0 || (byte >= FIXED_DISK && byte <= 0xff);
}

/** What the BIOS is told of a medium. */
export interface Medium {
  readonly media: number;
  readonly heads: number;
  readonly trackSectors: number;
}

export interface Layout {
  readonly geometry: FatGeometry;
  readonly medium: Medium;
}

// prettier-ignore
const FLOPPIES = [
  // KiB, media byte, heads, sectors a track, a cluster and a FAT, root slots
  [ 160, 0xfe, 1,  8, 1, 1,  64],
  [ 180, 0xfc, 1,  9, 1, 2,  64],
  [ 320, 0xff, 2,  8, 2, 1, 112],
  [ 360, 0xfd, 2,  9, 2, 2, 112],
  [ 720, 0xf9, 2,  9, 2, 3, 112],
  [1200, 0xf9, 2, 15, 1, 7, 224],
  [1440, 0xf0, 2, 18, 1, 9, 224],
  [2880, 0xf0, 2, 36, 2, 9, 240],
] as const;

/** How DOS formats a floppy of this many bytes, if there is one. */
export function floppyOf(size: number): Layout | undefined {
  const row = FLOPPIES.find(([kib]) => kib * 1024 === size);
  if (!row) return undefined;
  const [kib, media, heads, trackSectors, clusterSectors, fatSectors, rootSlots] = row;
  const geometry = layOut({
    width: 12,
    sectorSize: 512,
    clusterSectors,
    reservedSectors: 1,
    fatCount: 2,
    fatSectors,
    rootSlots,
    totalSectors: kib * 2,
  });
  return { geometry, medium: { media, heads, trackSectors } };
}

/** All the bits of a FAT entry, which is also the usual end mark. */
export function maskOf(width: Width): number {
  return width === 32 ? 0x0fffffff : (1 << width) - 1;
}

/** The copies of the FAT that start as one does: with the media byte in entry 0, or an end mark in 1. */
export function markedFats(disk: Disk, geometry: FatGeometry): number[] {
  const { width, fatCount, fatOffset, fatSize } = geometry;
  const mask = maskOf(width);
  // Except in FAT12, the top two bits of entry 1 are flags.
  const flags = width === 12 ? 0 : mask ^ (mask >> 2);
  return Array.from({ length: fatCount }, (_, copy) => copy).filter((copy) => {
    const bytes = disk.view(fatOffset + copy * fatSize, 2 * u32.size);
    const second = u32.get(bytes, width >> 3) >>> (width % 8);
    return (u32.get(bytes, 0) & mask) >= mask - 0xf || ((second & mask) | flags) > mask - 8;
  });
}

/** FAT32's backup boot sector, if it is in the usual place and leads to a FAT. */
export function findBackup(disk: Disk): Uint8Array | undefined {
  for (const sectorSize of SECTOR_SIZES) {
    const bytes = disk.view(USUAL_BACKUP_SECTOR * sectorSize, BOOT_SIZE);
    const geometry = decodeGeometry(bytes);
    if (typeof geometry === 'string' || geometry.sectorSize !== sectorSize) continue;
    if (geometry.width === 32 && markedFats(disk, geometry).length > 0) return bytes.slice();
  }
  return undefined;
}

/** DOS 1 wrote no parameters, and boot viruses overwrote them. Size and FATs show the format. */
export function findFloppy(disk: Disk): Layout | undefined {
  const floppy = floppyOf(disk.size);
  if (!floppy) return undefined;
  const { geometry, medium } = floppy;
  const hasMedia = disk.get(u8, geometry.fatOffset) === medium.media;
  return hasMedia && markedFats(disk, geometry).length === geometry.fatCount ? floppy : undefined;
}

/** Whether a sector calls itself FAT, whatever its numbers. */
export function isNamedFat(sector: Uint8Array): boolean {
  return [BOOT_16, BOOT_32].some(({ fields }) =>
    /^FAT(12|16|32)$/.test(fields.BS_FilSysType.get(sector)),
  );
}

/** Formats whose boot sector looks like FAT's, by their OEM name. */
const RELATIVES = new Map([
  ['EXFAT', 'exFAT'],
  ['NTFS', 'NTFS'],
  ['-FVE-FS-', 'BitLocker'],
]);

export function relativeOf(disk: Disk): string | undefined {
  return RELATIVES.get(BOOT.BS_OEMName.read(disk, 0));
}
