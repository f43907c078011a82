/* Chooses the geometry of a new volume. */
import { FsError, formatSize, roundUp } from '../../parts/index.js';
import { FIRST_CLUSTER, type FatGeometry, MAX_CLUSTERS, type Width, layOut } from './geometry.js';
import { SLOT_SIZE } from './records.js';

/** What the user has fixed. The rest is chosen to suit the size. */
export interface Wishes {
  readonly size: number;
  readonly sectorSize: number;
  readonly fatCount: number;
  readonly width?: Width;
  readonly clusterSize?: number;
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
export const MAX_CLUSTER_SECTORS = 128;
/** The most that BPB_RootEntCnt holds and that fill sectors of every size. */
export const MAX_ROOT_SLOTS = 0xff80;
/** The largest cluster that is chosen unasked. */
const LARGEST_CLUSTER = 64 * KIB;
/** How much of a volume may be left unused so that its cluster count fits a type. */
const MAX_TRIMMED = 0.02;

function widthsFor({ width, size, rootSlotsNeeded }: Wishes): Width[] {
  if (width) return [width];
  if (rootSlotsNeeded > MAX_ROOT_SLOTS) return [32];
  if (size >= 512 * MIB) return [32, 16, 12];
  return size > 4 * MIB ? [16, 32, 12] : [12, 16, 32];
}

/** The cluster sizes to try, best first. FAT32's are those of Windows. */
function clusterSizesFor({ clusterSize, sectorSize, size }: Wishes, width: Width): number[] {
  if (clusterSize) return [clusterSize];
  const sizes = [];
  for (let each = sectorSize; each <= LARGEST_CLUSTER; each *= 2) sizes.push(each);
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
function draft(wishes: Wishes, width: Width, clusterSize: number): FatGeometry {
  const { sectorSize, fatCount } = wishes;
  const clusterSectors = clusterSize / sectorSize;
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
    const most = formatSize(2 ** 32 * sectorSize);
    throw new FsError('EOPTION', `FAT with ${sectorSize}-byte sectors holds at most ${most}${way}`);
  }
  const { width = 32, rootSlotsNeeded } = wishes;
  if (width !== 32 && rootSlotsNeeded > MAX_ROOT_SLOTS) {
    const limit = `FAT${width} has at most ${MAX_ROOT_SLOTS}; use subdirectories or FAT32`;
    throw new FsError('EOPTION', `the root's names take ${rootSlotsNeeded} slots, and ${limit}`);
  }
  const drafts = widthsFor(wishes).flatMap((width) =>
    clusterSizesFor(wishes, width).map((clusterSize) => draft(wishes, width, clusterSize)),
  );
  const fitting = drafts.find((each) => !hasTooFew(each) && surplusOf(each) <= 0);
  if (fitting) return fitting;
  const near = drafts.find(
    (each) => !hasTooFew(each) && surplusOf(each) < each.clusters * MAX_TRIMMED,
  );
  if (!near) throw refusal(wishes, drafts);
  return layOut({
    ...near,
    totalSectors: near.totalSectors - surplusOf(near) * near.clusterSectors,
  });
}

function refusal({ size, clusterSize, width }: Wishes, drafts: readonly FatGeometry[]): FsError {
  const subject = `${width ? `FAT${width}` : 'FAT'}${clusterSize ? ` with clusters of ${formatSize(clusterSize)}` : ''}`;
  const others = (word: string): string =>
    `${clusterSize ? `, ${word} clusters` : ''}${width ? ' or -t fat' : ''}`;
  if (drafts.every(hasTooFew)) {
    const least = Math.min(...drafts.map((each) => sizeWith(each, MIN_CLUSTERS[each.width])));
    const message = `${formatSize(size)} is too small for ${subject}; use ${formatSize(least)} or more${others('smaller')}`;
    return new FsError('ENOSPC', message);
  }
  const most = Math.max(...drafts.map((each) => MAX_CLUSTERS[each.width] * each.clusterSize));
  const message = `${formatSize(size)} is too large for ${subject}; use ${formatSize(most)} or less${others('larger')}`;
  return new FsError('EOPTION', message);
}

/** A size that is sure to give this many clusters, rounded up so that it prints exactly. */
function sizeWith(geometry: FatGeometry, clusters: number): number {
  const { fatOffset, fatCount, width, sectorSize, clusterSize, rootOffset, dataOffset } = geometry;
  const fatSize = roundUp(((clusters + FIRST_CLUSTER) * width) / 8, sectorSize);
  const size =
    fatOffset + fatCount * fatSize + dataOffset - rootOffset + (clusters + 1) * clusterSize;
  return roundUp(size, size > GIB ? GIB : size > MIB ? MIB : KIB);
}
