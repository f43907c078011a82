/*
 * Finds the boot sector to go by: the first sector, or what stands in for it if it is damaged. Each
 * candidate is held against the image, since a repair that trusts a wrong one destroys files.
 */
import { type Disk, type Field, isData, offsetOf, readBytes, u16 } from '../../parts/index.js';
import {
  BOOT,
  BOOT_16,
  BOOT_SIZE,
  EXTENDED_SIGNATURE,
  FIRST_CLUSTER,
  type FatGeometry,
  MAX_CLUSTERS,
  SECTOR_SIZES,
  SLOT_SIZE,
  USUAL_BACKUP_SECTOR,
  decodeGeometry,
  findBackup,
  findFloppy,
  isNamedFat,
  markedFats,
} from './boot-sector.js';
import { ATTR, DIR, NEVER_USED } from './entry.js';
import { DEFAULT_OEM, encodeBoot } from './reserved-region.js';
import { isFreeSlot, looksLikeEntry, startsDirectory } from './slots.js';
import { tablesOf } from './table.js';
import { FatVolume } from './volume.js';

export interface Boot {
  readonly bytes: Uint8Array;
  readonly geometry: FatGeometry;
  readonly signs: Signs;
  /** What this is, if it is not the first sector as it stands. */
  readonly standIn?: string;
  /** It is wrong, and several ways to mend it fit equally well. */
  readonly isAmbiguous?: boolean;
}

/** How much of the root is searched for a subdirectory. */
const SAMPLE = 512;

type Signs = ReturnType<typeof signsOf>;

/** What speaks for a boot sector. */
function signsOf(disk: Disk, boot: Uint8Array, geometry: FatGeometry) {
  const { width, clusters, fatCount, fatCapacity, totalSectors, sectorSize } = geometry;
  const marked = markedFats(disk, geometry).length;
  const cluster = BOOT.BPB_RootClus.get(boot);
  const hasRoot = width !== 32 || isData(geometry, cluster);
  const offset = width === 32 && hasRoot ? offsetOf(geometry, cluster) : geometry.rootOffset;
  const slot = disk.view(offset, SLOT_SIZE);
  // The ones that a FAT starts with would pass for a name.
  const isEntry = looksLikeEntry(slot) && u16.get(slot, 1) !== 0xffff;
  const isTaken =
    width !== 32 || tablesOf(disk, geometry).some((table) => table.get(cluster) !== 0);
  const isEmpty = slot[0] === NEVER_USED && isTaken;
  return {
    /** Some FAT, and every FAT, starts as one does. */
    someFat: marked > 0,
    everyFat: marked === fatCount,
    /** The root starts with an entry; or else it is empty. */
    rootEntry: hasRoot && isEntry,
    root: hasRoot && (isEntry || isEmpty),
    /** The root's first subdirectories, if it has any, are where their entries say. */
    subdirectory: leadsToSubdirectory(new FatVolume(disk, geometry, 0), offset),
    /** The FAT has room for every cluster, and not much more. */
    roomy: clusters <= fatCapacity,
    snug: clusters > fatCapacity * 0.51,
    /** The image holds the volume, and nothing else. */
    inside: totalSectors * sectorSize <= disk.size,
    exact: totalSectors * sectorSize === disk.size,
    /** It is laid out as nearly all volumes are. */
    usual:
      fatCount === 2 &&
      (width !== 32 || (clusters > MAX_CLUSTERS[16] && cluster === FIRST_CLUSTER)),
  };
}

function leadsToSubdirectory(volume: FatVolume, root: number): boolean {
  const bytes = volume.disk.view(root, SAMPLE);
  const clusters: number[] = [];
  for (let at = 0; at < SAMPLE; at += SLOT_SIZE) {
    const isDirectory = DIR.DIR_Attr.get(bytes, at) & ATTR.directory;
    if (isDirectory && !isFreeSlot(bytes[at])) clusters.push(volume.clusterOf(root + at));
  }
  return clusters.length === 0 || clusters.some((cluster) => startsDirectory(volume, cluster));
}

function creditOf(signs: Signs): number {
  return Object.values(signs).filter(Boolean).length;
}

/** Whether nothing speaks against the boot sector. */
function isSound({ everyFat, root, subdirectory, roomy }: Signs): boolean {
  return everyFat && root && subdirectory && roomy;
}

/** Whether enough speaks for a boot sector that was only guessed. */
function isConvincing(signs: Signs): boolean {
  return isSound(signs) && signs.rootEntry && signs.snug && signs.inside;
}

function weigh(disk: Disk, bytes: Uint8Array, standIn?: string): Boot | undefined {
  const geometry = decodeGeometry(bytes);
  if (typeof geometry === 'string') return undefined;
  return { bytes, geometry, signs: signsOf(disk, bytes, geometry), standIn };
}

export function findBoot(disk: Disk): Boot | undefined {
  const bytes = readBytes(disk, 0, BOOT_SIZE);
  const first = weigh(disk, bytes);
  const isBeyondDoubt = first && isSound(first.signs);
  const backup = findBackup(disk);
  let rival = backup && weigh(disk, backup, `its backup in sector ${USUAL_BACKUP_SECTOR}`);
  if (!isBeyondDoubt || !first.signs.inside) rival ??= assumeFloppy(disk, bytes);
  if (rival && (!first || creditOf(rival.signs) > creditOf(first.signs))) return rival;
  if (isBeyondDoubt || !(first ?? isNamedFat(bytes))) return first;
  return guessField(disk, bytes, first) ?? first;
}

/** The standard boot sector of a floppy, with what is left of the first one's names and code. */
function assumeFloppy(disk: Disk, first: Uint8Array): Boot | undefined {
  const floppy = findFloppy(disk);
  if (!floppy) return undefined;
  const { geometry, medium } = floppy;
  const bytes = encodeBoot(geometry, { ...medium, oem: DEFAULT_OEM, serial: 0, hiddenSectors: 0 });
  const { BPB_BytsPerSec, BS_DrvNum, BS_BootSig } = BOOT_16.fields;
  if (BS_BootSig.get(first) === EXTENDED_SIGNATURE) {
    bytes.set(first.subarray(0, BPB_BytsPerSec.offset));
    bytes.set(first.subarray(BS_DrvNum.offset), BS_DrvNum.offset);
  }
  return weigh(disk, bytes, `the usual one of a ${disk.size / 1024} KiB floppy`);
}

const multiples = (count: number, unit = 1): number[] =>
  Array.from({ length: count }, (_, index) => (index + 1) * unit);

/** The boot sector with one field changed, if just one such change makes everything fit. */
function guessField(disk: Disk, stored: Uint8Array, first: Boot | undefined): Boot | undefined {
  const sectors = Math.floor(disk.size / BOOT.BPB_BytsPerSec.get(stored));
  // With a FAT that is large enough, a count beyond the image means that the image was cut short.
  const counts = first?.signs.roomy ? [] : [sectors];
  const choices: [Field<number>, number[]][] = [
    [BOOT.BPB_BytsPerSec, SECTOR_SIZES],
    [BOOT.BPB_SecPerClus, [1, 2, 4, 8, 16, 32, 64, 128]],
    [BOOT.BPB_RsvdSecCnt, multiples(128)],
    [BOOT.BPB_NumFATs, [1, 2]],
    [BOOT.BPB_RootEntCnt, multiples(64, 16)],
    [BOOT.BPB_FATSz16, multiples(256)],
    [BOOT.BPB_TotSec16, counts.map((count) => (count > 0xffff ? 0 : count))],
    [BOOT.BPB_TotSec32, counts],
  ];
  const guesses = choices.flatMap(([field, values]) =>
    values.flatMap((value) => {
      const bytes = stored.slice();
      field.set(bytes, 0, value);
      const standIn = `one whose ${field.name} is ${value}, not ${field.get(stored)},`;
      const guess = weigh(disk, bytes, standIn);
      return guess && isConvincing(guess.signs) ? [guess] : [];
    }),
  );
  const best = Math.max(...guesses.map(({ signs }) => creditOf(signs)));
  const [winner, equal] = guesses.filter(({ signs }) => creditOf(signs) === best);
  return equal ? first && { ...first, isAmbiguous: true } : winner;
}

/** Several fields could be the wrong one here, and a repair that guessed badly would destroy files. */
export function doubtAbout({ geometry, signs, isAmbiguous }: Boot): string | undefined {
  const { clusters, fatCapacity, fatCount } = geometry;
  if (!signs.roomy)
    return `the boot sector gives ${clusters} clusters, but a FAT with room for ${fatCapacity}`;
  const isLocated = signs.everyFat || (fatCount <= 2 && signs.root);
  if (isLocated && !isAmbiguous) return undefined;
  return 'the FATs and directories are not all where the boot sector says';
}
