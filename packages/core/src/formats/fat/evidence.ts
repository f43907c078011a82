/* Holds a boot sector against the image, since a repair that trusts a wrong one destroys files. */
import { type Disk, isData, offsetOf, u16 } from '../../parts/index.js';
import { FIRST_CLUSTER, type FatGeometry, MAX_CLUSTERS, gridOf } from './geometry.js';
import { ATTR, BOOT_32, DIR, NEVER_USED, SLOT_SIZE } from './records.js';
import { isFreeMark, looksLikeEntry, startsDirectory } from './slots.js';
import { tablesOf } from './table.js';
import { FatVolume } from './volume.js';

/** How much of the root is searched for a subdirectory. */
const SAMPLE = 512;

/** What speaks for a boot sector. */
export interface Signs {
  /** Some FAT, and every FAT, starts as one does. */
  readonly someFat: boolean;
  readonly everyFat: boolean;
  /** The root starts with an entry. */
  readonly rootEntry: boolean;
  /** It does, or it is empty. */
  readonly root: boolean;
  /** The root's first subdirectories, if it has any, are where their entries say. */
  readonly subdirectory: boolean;
  /** The FAT has room for every cluster, and not much more. */
  readonly roomy: boolean;
  readonly snug: boolean;
  /** The image holds the volume, and nothing else. */
  readonly inside: boolean;
  readonly exact: boolean;
  /** It is laid out as nearly all volumes are. */
  readonly usual: boolean;
}

export function signsOf(disk: Disk, boot: Uint8Array, geometry: FatGeometry): Signs {
  const { width, clusters, fatCapacity, totalSectors, sectorSize } = geometry;
  const grid = gridOf(geometry);
  const tables = tablesOf(disk, geometry);
  const cluster = BOOT_32.fields.BPB_RootClus.get(boot);
  const hasRoot = width !== 32 || isData(grid, cluster);
  const offset = width === 32 && hasRoot ? offsetOf(grid, cluster) : geometry.rootOffset;
  const slot = disk.view(offset, SLOT_SIZE);
  // The ones that a FAT starts with would pass for a name.
  const isEntry = looksLikeEntry(slot) && u16.get(slot, 1) !== 0xffff;
  const isTaken = width !== 32 || tables.some((table) => table.get(cluster) !== 0);
  const isEmpty = slot[0] === NEVER_USED && isTaken;
  return {
    someFat: tables.some((table) => table.isMarked()),
    everyFat: tables.every((table) => table.isMarked()),
    rootEntry: hasRoot && isEntry,
    root: hasRoot && (isEntry || isEmpty),
    subdirectory: leadsToSubdirectory(new FatVolume(disk, geometry, 0), offset),
    roomy: clusters <= fatCapacity,
    snug: clusters > fatCapacity * 0.51,
    inside: totalSectors * sectorSize <= disk.size,
    exact: totalSectors * sectorSize === disk.size,
    usual:
      tables.length === 2 &&
      (width !== 32 || (clusters > MAX_CLUSTERS[16] && cluster === FIRST_CLUSTER)),
  };
}

function leadsToSubdirectory(volume: FatVolume, root: number): boolean {
  const bytes = volume.disk.view(root, SAMPLE);
  const clusters: number[] = [];
  for (let at = 0; at < SAMPLE; at += SLOT_SIZE) {
    const isDirectory = DIR.DIR_Attr.get(bytes, at) & ATTR.directory;
    if (isDirectory && !isFreeMark(bytes[at])) clusters.push(volume.clusterOf(root + at));
  }
  return clusters.length === 0 || clusters.some((cluster) => startsDirectory(volume, cluster));
}

export function creditOf(signs: Signs): number {
  return Object.values(signs).filter(Boolean).length;
}

/** Whether nothing speaks against the boot sector. */
export function isSound({ everyFat, root, subdirectory, roomy }: Signs): boolean {
  return everyFat && root && subdirectory && roomy;
}

/** Whether enough speaks for a boot sector that was only guessed. */
export function isConvincing(signs: Signs): boolean {
  return isSound(signs) && signs.rootEntry && signs.snug && signs.inside;
}
