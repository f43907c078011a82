import {
  type Disk,
  type Environment,
  FsError,
  type MakeRequest,
  type Maker,
  formatSize,
  isPowerOfTwo,
  listOf,
  parseSize,
  printable,
  u32,
} from '../../parts/index.js';
import { isMedia } from './check-boot.js';
import { type Medium, floppyOf } from './floppies.js';
import { FIRST_CLUSTER, type FatGeometry, SECTOR_SIZES, WIDTHS } from './geometry.js';
import { encodeInfo } from './info.js';
import { addLabel, labelProblem } from './label.js';
import { DEFAULT_OEM, type Identity, encodeBoot } from './new-boot.js';
import { MAX_CLUSTER_SECTORS, MAX_ROOT_SLOTS, type Wishes, planVolume } from './plan.js';
import {
  FIXED_DISK,
  NO_LABEL,
  UNKNOWN,
  USUAL_BACKUP_SECTOR,
  USUAL_INFO_SECTOR,
} from './records.js';
import { FatVolume } from './volume.js';
import { slotsFor } from './writer.js';

const FLOPPY_SIZE = 1440 * 1024;
const DISK_SIZE = 64 * 2 ** 20;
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

type Options = Partial<Record<keyof typeof OPTIONS, string>>;

function refuse(options: Options, key: keyof Options, valid: string): never {
  throw new FsError('EOPTION', `-O ${key}=${printable(options[key] ?? '')}: use ${valid}`);
}

function numberOption(
  options: Options,
  key: keyof Options,
  low: number,
  high: number,
): number | undefined {
  const text = options[key];
  if (text === undefined) return undefined;
  const value = parseSize(text) ?? NaN;
  return value >= low && value <= high
    ? value
    : refuse(options, key, `a number from ${low} to ${high}`);
}

function readWishes(request: MakeRequest): Wishes {
  const { type, size, blockSize, label, options, rootNames = [] } = request;
  const width = WIDTHS[type];
  const sectorSize = parseSize(options['sector-size'] ?? '512') ?? 0;
  if (!SECTOR_SIZES.includes(sectorSize)) refuse(options, 'sector-size', listOf(SECTOR_SIZES));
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
    clusterSize: blockSize,
    fatCount: numberOption(options, 'fats', 1, 2) ?? 2,
    reservedSectors: numberOption(options, 'reserved', 1, 0xffff),
    rootSlots: numberOption(options, 'root-entries', 1, MAX_ROOT_SLOTS),
    rootSlotsNeeded: rootNames.reduce((sum, name) => sum + slotsFor(name), label ? 1 : 0),
  };
}

/** A floppy's size gives its standard format, unless a wish speaks against that. */
function chooseLayout(
  wishes: Wishes,
  request: MakeRequest,
): { geometry: FatGeometry; medium: Medium } {
  const floppy =
    request.offset === 0 && (wishes.width ?? 12) === 12 ? floppyOf(wishes.size) : undefined;
  const keys = ['sectorSize', 'fatCount', 'clusterSize', 'reservedSectors', 'rootSlots'] as const;
  if (
    floppy &&
    keys.every((key) => (wishes[key] ?? floppy.geometry[key]) === floppy.geometry[key])
  ) {
    return floppy;
  }
  const geometry = planVolume(wishes);
  if (geometry.width === 32) {
    const least = USUAL_BACKUP_SECTOR + USUAL_INFO_SECTOR + 1;
    if (wishes.rootSlots)
      refuse(request.options, 'root-entries', "FAT12 or FAT16; FAT32's root grows");
    if (geometry.reservedSectors < least)
      refuse(request.options, 'reserved', `${least} or more in FAT32`);
  }
  return { geometry, medium: floppy?.medium ?? HARD_DISK };
}

function readIdentity(
  request: MakeRequest,
  { sectorSize }: FatGeometry,
  medium: Medium,
  environment: Environment,
): Identity {
  const options: Options = request.options;
  const { serial, oem = DEFAULT_OEM } = options;
  const media = options.media === undefined ? medium.media : (parseSize(options.media) ?? 0);
  if (!isMedia(media)) refuse(options, 'media', '0xF0, or 0xF8 to 0xFF');
  if (!/^[ -~]{0,8}$/.test(oem)) refuse(options, 'oem', 'up to 8 ASCII characters');
  if (serial !== undefined && !/^(0x)?[\da-f]{4}-?[\da-f]{4}$/i.test(serial)) {
    refuse(options, 'serial', 'eight hexadecimal digits, as in 1234-ABCD');
  }
  const start = Math.floor(request.offset / sectorSize);
  return {
    media,
    oem,
    heads: numberOption(options, 'heads', 1, 255) ?? medium.heads,
    trackSectors: numberOption(options, 'track-sectors', 1, 63) ?? medium.trackSectors,
    hiddenSectors: numberOption(options, 'hidden', 0, 2 ** 32 - 1) ?? (start < 2 ** 32 ? start : 0),
    serial:
      serial === undefined
        ? u32.get(environment.random(u32.size, `serial ${request.seed}`), 0)
        : Number.parseInt(serial.replace('-', ''), 16),
  };
}

function make(disk: Disk, request: MakeRequest, environment: Environment): void {
  const label = request.label?.trimEnd() ?? '';
  const problem = label ? labelProblem(label) : undefined;
  if (problem) throw new FsError('EOPTION', `the label "${printable(label)}" ${problem}`);
  const wishes = readWishes(request);
  const { geometry, medium } = chooseLayout(wishes, request);
  const identity = readIdentity(request, geometry, medium, environment);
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
    disk.write(backupOffset + infoOffset, encodeInfo(UNKNOWN, UNKNOWN));
  }
  table.mirror();
  if (label && label !== NO_LABEL) addLabel(volume, label, environment.now());
}

export const maker: Maker = { takes: ['size', 'blockSize', 'label'], options: OPTIONS, make };
