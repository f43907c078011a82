import { type Geometry, isPowerOfTwo, plural } from '../../parts/index.js';
import { ACTIVE_FAT, BOOT_16, BOOT_32, NOT_MIRRORED, SLOT_SIZE } from './records.js';

export type Width = 12 | 16 | 32;

export const WIDTHS: Readonly<Record<string, Width>> = { fat12: 12, fat16: 16, fat32: 32 };

export const FIRST_CLUSTER = 2;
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
export interface FatGeometry extends Parameters {
  readonly clusterSize: number;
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
  const clusterSize = parameters.clusterSectors * sectorSize;
  const fatOffset = parameters.reservedSectors * sectorSize;
  const fatSize = parameters.fatSectors * sectorSize;
  const rootOffset = fatOffset + fatCount * fatSize;
  const rootSectors = Math.ceil((parameters.rootSlots * SLOT_SIZE) / sectorSize);
  const dataOffset = rootOffset + rootSectors * sectorSize;
  return {
    ...parameters,
    clusterSize,
    clusters: Math.floor((totalSectors * sectorSize - dataOffset) / clusterSize),
    fatOffset,
    fatSize,
    fatCapacity: Math.floor((fatSize * 8) / width) - FIRST_CLUSTER,
    rootOffset,
    dataOffset,
  };
}

/** The geometry that a boot sector states, or why it states none. */
export function decodeGeometry(boot: Uint8Array): FatGeometry | string {
  const { fields } = BOOT_32;
  const smallFat = fields.BPB_FATSz16.get(boot);
  const stated: Parameters = {
    width: smallFat === 0 ? 32 : 16,
    sectorSize: fields.BPB_BytsPerSec.get(boot),
    clusterSectors: fields.BPB_SecPerClus.get(boot),
    reservedSectors: fields.BPB_RsvdSecCnt.get(boot),
    fatCount: fields.BPB_NumFATs.get(boot),
    fatSectors: smallFat || fields.BPB_FATSz32.get(boot),
    rootSlots: smallFat === 0 ? 0 : fields.BPB_RootEntCnt.get(boot),
    totalSectors: fields.BPB_TotSec16.get(boot) || fields.BPB_TotSec32.get(boot),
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

export function gridOf({ clusterSize, dataOffset, clusters, fatCapacity }: FatGeometry): Geometry {
  return {
    unit: 'cluster',
    blockSize: clusterSize,
    origin: dataOffset - FIRST_CLUSTER * clusterSize,
    lowest: FIRST_CLUSTER,
    firstData: FIRST_CLUSTER,
    end: FIRST_CLUSTER + Math.min(clusters, fatCapacity),
  };
}

export function bootRecordOf({ width }: Parameters): typeof BOOT_16 | typeof BOOT_32 {
  return width === 32 ? BOOT_32 : BOOT_16;
}

/** The one FAT in use, counted from 0, where a FAT32 boot sector turns mirroring off. */
export function onlyFatOf({ width, fatCount }: Parameters, boot: Uint8Array): number | undefined {
  const flags = width === 32 ? BOOT_32.fields.BPB_ExtFlags.get(boot) : 0;
  return flags & NOT_MIRRORED && (flags & ACTIVE_FAT) < fatCount ? flags & ACTIVE_FAT : undefined;
}

export function arithmeticOf(geometry: FatGeometry): string[] {
  const { width, sectorSize, clusterSectors, clusters, rootSlots, totalSectors } = geometry;
  const rootSector = geometry.rootOffset / sectorSize;
  const dataSector = geometry.dataOffset / sectorSize;
  return [
    `A cluster is ${clusterSectors} × ${sectorSize} = ${geometry.clusterSize} bytes.`,
    `The FATs end at sector ${geometry.reservedSectors} + ${geometry.fatCount} × ${geometry.fatSectors} = ${rootSector}.`,
    rootSlots > 0
      ? `The root takes ceil(${rootSlots} × ${SLOT_SIZE} / ${sectorSize}) = ${plural(dataSector - rootSector, 'sector')}, so cluster 2 starts at sector ${dataSector}.`
      : `The root is a chain like any other directory, so cluster 2 starts at sector ${dataSector}.`,
    `There are floor((${totalSectors} - ${dataSector}) / ${clusterSectors}) = ${plural(clusters, 'cluster')}.`,
    `FAT12 has up to ${MAX_CLUSTERS[12]} clusters, FAT16 up to ${MAX_CLUSTERS[16]} and FAT32 more; this volume is FAT${width}.`,
  ];
}
