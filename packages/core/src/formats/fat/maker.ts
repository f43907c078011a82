/* Makes a volume: chooses a geometry that suits the size and the user's wishes, and writes it. */
import {
  type Disk,
  type Environment,
  FsError,
  type MakeRequest,
  type Maker,
  formatSize,
  isPowerOfTwo,
  listOf,
  parseOption,
  parseSize,
  printable,
  roundUp,
  u32,
} from '../../parts/index.js';
import {
  FIRST_CLUSTER,
  FIXED_DISK,
  type FatGeometry,
  type Layout,
  MAX_CLUSTERS,
  type Medium,
  NO_LABEL,
  SECTOR_SIZES,
  SLOT_SIZE,
  USUAL_BACKUP_SECTOR,
  USUAL_INFO_SECTOR,
  WIDTHS,
  type Width,
  floppyOf,
  isMedia,
  layOut,
} from './boot-sector.js';
import { slotsFor } from './directory.js';
import { addLabel, labelProblem } from './label.js';
import { DEFAULT_OEM, type Identity, encodeBoot, encodeInfo } from './reserved-region.js';
import { FatVolume } from './volume.js';

/** What the user has fixed. The rest is chosen to suit the size. */
interface Wishes {
  readonly size: number;
  readonly sectorSize: number;
  readonly fatCount: number;
  readonly width?: Width;
  readonly blockSize?: number;
  readonly reservedSectors?: number;
  readonly rootSlots?: number;
  /** The slots that the root's first entries will take. */
  readonly rootSlotsNeeded: number;
}

const KIB = 1024;
const MIB = 1024 * KIB;
const GIB = 1024 * MIB;
/** Windows takes a FAT16 volume of 4085 or 4086 clusters for FAT12, so neither is ever made. */
const MIN_CLUSTERS = { 12: 1, 16: MAX_CLUSTERS[12] + 3, 32: MAX_CLUSTERS[16] + 1 } as const;
const MAX_CLUSTER_SECTORS = 128;
/** The most that BPB_RootEntCnt holds and that fill sectors of every size. */
const MAX_ROOT_SLOTS = 0xff80;
/** The largest cluster that is chosen unasked. */
const MAX_CLUSTER_SIZE = 64 * KIB;
/** How much of a volume may be left unused so that its cluster count fits a type. */
const MAX_TRIMMED = 0.02;

function widthsFor({ width, size, rootSlotsNeeded }: Wishes): Width[] {
  if (width) return [width];
  if (rootSlotsNeeded > MAX_ROOT_SLOTS) return [32];
  if (size >= 512 * MIB) return [32, 16, 12];
  return size > 4 * MIB ? [16, 32, 12] : [12, 16, 32];
}

/** The cluster sizes to try, best first. FAT32's are those of Windows. */
function clusterSizesFor({ blockSize, sectorSize, size }: Wishes, width: Width): number[] {
  if (blockSize) return [blockSize];
  const sizes = [];
  for (let each = sectorSize; each <= MAX_CLUSTER_SIZE; each *= 2) sizes.push(each);
  if (width !== 32 || size <= 260 * MIB) return sizes;
  const usual = Math.min(
    32 * KIB,
    4 * KIB * 2 ** Math.max(0, Math.ceil(Math.log2(size / (8 * GIB)))),
  );
  return [usual, ...sizes];
}

function rootSlotsFor({ rootSlots, rootSlotsNeeded, sectorSize, size }: Wishes): number {
  // In a tiny volume, the usual 16 KiB would be most of it.
  const usual = Math.min(512, Math.floor(size / 8 / SLOT_SIZE));
  const enough = Math.min(
    MAX_ROOT_SLOTS,
    rootSlotsNeeded > usual ? rootSlotsNeeded + usual : usual,
  );
  return roundUp(Math.max(1, rootSlots ?? enough), sectorSize / SLOT_SIZE);
}

/** The volume with the smallest FATs that cover it, and clusters aligned to their size. */
function geometryFor(wishes: Wishes, width: Width, blockSize: number): FatGeometry {
  const { sectorSize, fatCount } = wishes;
  const clusterSectors = blockSize / sectorSize;
  const totalSectors = Math.min(2 ** 32 - 1, Math.floor(wishes.size / sectorSize));
  const rootSlots = width === 32 ? 0 : rootSlotsFor(wishes);
  const reserved = wishes.reservedSectors ?? (width === 32 ? 32 : 1);
  const overhead = reserved + (rootSlots * SLOT_SIZE) / sectorSize;
  // Each sector added to the FAT maps more clusters and takes `fatCount` sectors from them.
  const mapped = ((sectorSize * 8) / width) * clusterSectors;
  const toMap = totalSectors - overhead + FIRST_CLUSTER * clusterSectors;
  const fatSectors = Math.max(1, Math.ceil(toMap / (mapped + fatCount)));
  const dataSector = overhead + fatCount * fatSectors;
  const padding = wishes.reservedSectors ? 0 : roundUp(dataSector, clusterSectors) - dataSector;
  const reservedSectors = reserved + padding;
  return layOut({
    width,
    sectorSize,
    clusterSectors,
    reservedSectors,
    fatCount,
    fatSectors,
    rootSlots,
    totalSectors,
  });
}

const hasTooFew = ({ clusters, width }: FatGeometry): boolean => clusters < MIN_CLUSTERS[width];
const surplusOf = ({ clusters, width }: FatGeometry): number => clusters - MAX_CLUSTERS[width];

export function planVolume(wishes: Wishes): FatGeometry {
  const { size, sectorSize } = wishes;
  if (size / sectorSize > 2 ** 32) {
    const way = sectorSize < 4096 ? '; use -O sector-size=4096' : '';
    const max = formatSize(2 ** 32 * sectorSize);
    throw new FsError('EOPTION', `FAT with ${sectorSize}-byte sectors holds at most ${max}${way}`);
  }
  const { width = 32, rootSlotsNeeded } = wishes;
  if (width !== 32 && rootSlotsNeeded > MAX_ROOT_SLOTS) {
    const limit = `FAT${width} has at most ${MAX_ROOT_SLOTS}; use subdirectories or FAT32`;
    throw new FsError('EOPTION', `the root's names take ${rootSlotsNeeded} slots, and ${limit}`);
  }
  const candidates = widthsFor(wishes).flatMap((width) =>
    clusterSizesFor(wishes, width).map((blockSize) => geometryFor(wishes, width, blockSize)),
  );
  const fitting = candidates.find((each) => !hasTooFew(each) && surplusOf(each) <= 0);
  if (fitting) return fitting;
  const near = candidates.find(
    (each) => !hasTooFew(each) && surplusOf(each) < each.clusters * MAX_TRIMMED,
  );
  if (!near) throw refusal(wishes, candidates);
  return layOut({
    ...near,
    totalSectors: near.totalSectors - surplusOf(near) * near.clusterSectors,
  });
}

function refusal({ size, blockSize, width }: Wishes, candidates: readonly FatGeometry[]): FsError {
  const subject = `${width ? `FAT${width}` : 'FAT'}${blockSize ? ` with clusters of ${formatSize(blockSize)}` : ''}`;
  const others = (word: string): string =>
    `${blockSize ? `, ${word} clusters` : ''}${width ? ' or -t fat' : ''}`;
  if (candidates.every(hasTooFew)) {
    const min = Math.min(...candidates.map((each) => sizeWith(each, MIN_CLUSTERS[each.width])));
    const message = `${formatSize(size)} is too small for ${subject}; use ${formatSize(min)} or more${others('smaller')}`;
    return new FsError('ENOSPC', message);
  }
  const max = Math.max(...candidates.map((each) => MAX_CLUSTERS[each.width] * each.blockSize));
  const message = `${formatSize(size)} is too large for ${subject}; use ${formatSize(max)} or less${others('larger')}`;
  return new FsError('EOPTION', message);
}

/** A size that is sure to give this many clusters, rounded up so that it prints exactly. */
function sizeWith(geometry: FatGeometry, clusters: number): number {
  const { fatOffset, fatCount, width, sectorSize, blockSize, rootOffset, dataOffset } = geometry;
  const fatSize = roundUp(((clusters + FIRST_CLUSTER) * width) / 8, sectorSize);
  const size =
    fatOffset + fatCount * fatSize + dataOffset - rootOffset + (clusters + 1) * blockSize;
  return roundUp(size, size > GIB ? GIB : size > MIB ? MIB : KIB);
}

const FLOPPY_SIZE = 1440 * KIB;
const DISK_SIZE = 64 * MIB;
const HARD_DISK: Medium = { media: FIXED_DISK, heads: 64, trackSectors: 32 };

const OPTIONS = {
  'sector-size': 'bytes in a sector: 512 (default), 1024, 2048 or 4096',
  fats: 'copies of the FAT: 1 or 2 (default)',
  'root-entries': 'slots in the root directory of FAT12 and FAT16 (default 512)',
  reserved:
    'sectors before the first FAT (default 1, or 32 in FAT32, and what aligns the clusters)',
  serial: 'the volume serial number, as 1234-ABCD',
  oem: `the OEM name, up to 8 characters (default ${DEFAULT_OEM})`,
  media: 'the media byte: 0xF0, or 0xF8 (default) to 0xFF',
  heads: 'heads, for the BIOS',
  'track-sectors': 'sectors in a track, for the BIOS',
  hidden: "sectors before the volume (default: the partition's start)",
};

const SERIAL = /^(0x)?[\da-f]{4}-?[\da-f]{4}$/i;

/** Numbers here may be hexadecimal, or have a unit. */
function numberIf(isValid: (value: number) => boolean): (text: string) => number | undefined {
  return (text) => {
    const value = parseSize(text);
    return value !== undefined && isValid(value) ? value : undefined;
  };
}

function rangeOption(request: MakeRequest, key: keyof typeof OPTIONS, min: number, max: number) {
  const parse = numberIf((value) => value >= min && value <= max);
  return parseOption(request, key, `from ${min} to ${max}`, parse);
}

function readWishes(request: MakeRequest): Wishes {
  const { type, size, blockSize, label, rootNames = [] } = request;
  const width = WIDTHS[type];
  const asSector = numberIf((value) => SECTOR_SIZES.includes(value));
  const sectorSize = parseOption(request, 'sector-size', listOf(SECTOR_SIZES), asSector) ?? 512;
  const largest = sectorSize * MAX_CLUSTER_SECTORS;
  if (blockSize !== undefined && !(isPowerOfTwo(blockSize / sectorSize) && blockSize <= largest)) {
    const hint =
      isPowerOfTwo(blockSize) && blockSize * 1024 <= largest ? `; did you mean ${blockSize}k?` : '';
    const valid = `a power of two from ${sectorSize} bytes to ${formatSize(largest)}`;
    throw new FsError('EOPTION', `a cluster is ${valid}, not ${blockSize}${hint}`);
  }
  return {
    size: size ?? (width === 12 ? FLOPPY_SIZE : DISK_SIZE),
    sectorSize,
    width,
    blockSize,
    fatCount: rangeOption(request, 'fats', 1, 2) ?? 2,
    reservedSectors: rangeOption(request, 'reserved', 1, 0xffff),
    rootSlots: rangeOption(request, 'root-entries', 1, MAX_ROOT_SLOTS),
    rootSlotsNeeded: rootNames.reduce((sum, name) => sum + slotsFor(name), label ? 1 : 0),
  };
}

/** A floppy's size gives its standard format, unless a wish speaks against that. */
function chooseLayout(wishes: Wishes, request: MakeRequest): Layout {
  const floppy =
    request.offset === 0 && (wishes.width ?? 12) === 12 ? floppyOf(wishes.size) : undefined;
  const keys = ['sectorSize', 'fatCount', 'blockSize', 'reservedSectors', 'rootSlots'] as const;
  if (
    floppy &&
    keys.every((key) => (wishes[key] ?? floppy.geometry[key]) === floppy.geometry[key])
  ) {
    return floppy;
  }
  const geometry = planVolume(wishes);
  if (geometry.width === 32) {
    if (wishes.rootSlots)
      throw new FsError('EOPTION', "root-entries is for FAT12 and FAT16; FAT32's root grows");
    const min = USUAL_BACKUP_SECTOR + USUAL_INFO_SECTOR + 1;
    parseOption(
      request,
      'reserved',
      `${min} or more in FAT32`,
      numberIf((count) => count >= min),
    );
  }
  return { geometry, medium: floppy?.medium ?? HARD_DISK };
}

function readIdentity(
  request: MakeRequest,
  { geometry, medium }: Layout,
  environment: Environment,
): Identity {
  const start = Math.floor(request.offset / geometry.sectorSize);
  const asOem = (text: string) => (/^[ -~]{0,8}$/.test(text) ? text : undefined);
  const asSerial = (text: string) =>
    SERIAL.test(text) ? Number.parseInt(text.replace('-', ''), 16) : undefined;
  return {
    media:
      parseOption(request, 'media', '0xF0, or 0xF8 to 0xFF', numberIf(isMedia)) ?? medium.media,
    oem: parseOption(request, 'oem', 'up to 8 ASCII characters', asOem) ?? DEFAULT_OEM,
    serial:
      parseOption(request, 'serial', 'eight hexadecimal digits, as in 1234-ABCD', asSerial) ??
      u32.get(environment.random(u32.size, `serial ${request.seed}`), 0),
    heads: rangeOption(request, 'heads', 1, 255) ?? medium.heads,
    trackSectors: rangeOption(request, 'track-sectors', 1, 63) ?? medium.trackSectors,
    hiddenSectors: rangeOption(request, 'hidden', 0, 2 ** 32 - 1) ?? (start < 2 ** 32 ? start : 0),
  };
}

function make(disk: Disk, request: MakeRequest, environment: Environment): void {
  const label = request.label?.trimEnd() ?? '';
  const problem = label ? labelProblem(label) : undefined;
  if (problem) throw new FsError('EOPTION', `the label "${printable(label)}" ${problem}`);
  const wishes = readWishes(request);
  const layout = chooseLayout(wishes, request);
  const { geometry } = layout;
  const identity = readIdentity(request, layout, environment);
  const boot = encodeBoot(geometry, identity);
  disk.grow(wishes.size);
  disk.write(0, boot);
  const volume = new FatVolume(disk, geometry, 0);
  const { table, infoOffset, backupOffset } = volume;
  table.set(0, table.mediaEntry(identity.media));
  table.set(1, table.mask);
  if (infoOffset !== undefined && backupOffset !== undefined) {
    table.mark(FIRST_CLUSTER, 1, true);
    disk.write(infoOffset, encodeInfo(geometry.clusters - 1, FIRST_CLUSTER));
    disk.write(backupOffset, boot);
    // No system keeps the backup's count up to date, so it claims none.
    disk.write(backupOffset + infoOffset, encodeInfo());
  }
  table.mirror();
  if (label && label !== NO_LABEL) addLabel(volume, label, environment.now());
}

export const maker: Maker = { takes: ['size', 'blockSize', 'label'], options: OPTIONS, make };
