import { type Disk, Fit, FsError, type Report, expectGeometry, u8 } from '../../parts/index.js';
import {
  DirectoryEntry,
  IMAGE_SIZE,
  Inode47,
  Inode55,
  type InodeRecord,
  MAP_OFFSET,
  NodeKind,
  SuperblockHead,
  SuperblockTail,
  TABLE_OFFSET,
  TAIL_OFFSET,
} from './records.js';

export const KIB = 1024;
export const MAX_KIB = 63;
export const MAX_NODES = 65535;

export interface InodeGeometry {
  readonly Inode: InodeRecord;
  readonly blockSize: number;
  readonly iNodeCount: number;
  readonly firstBlockAdd: number;
  readonly blockCount: number;
}

export function geometryOf(
  blockSize: number,
  iNodeCount: number,
  Inode: InodeRecord,
): InodeGeometry {
  const firstBlockAdd = TABLE_OFFSET + iNodeCount * Inode.size;
  const blockCount = Math.floor((IMAGE_SIZE - firstBlockAdd) / blockSize);
  return { Inode, blockSize, iNodeCount, firstBlockAdd, blockCount };
}

/** The geometry that most of the volume agrees with, and whether the superblock does in full. */
function vote(disk: Disk): { geometry: InodeGeometry; isExact: boolean } | undefined {
  const stored = { ...SuperblockHead.read(disk, 0), ...SuperblockTail.read(disk, TAIL_OFFSET) };
  const hasRootName = Inode55.fields.name.read(disk, TABLE_OFFSET) === '/';
  if (stored.firstINodeAdd !== TABLE_OFFSET && !hasRootName) return undefined;
  const keys = ['blockSize', 'blockCount', 'firstBlockAdd', 'iNodeCount'] as const;
  const isValidSize = stored.blockSize > 0 && stored.blockSize % KIB === 0;
  const sizes = Array.from({ length: MAX_KIB }, (_, index) => (index + 1) * KIB);
  let best: InodeGeometry | undefined;
  // Of the four fields and three witnesses, a majority has to agree.
  let bestScore = 3;
  for (const blockSize of isValidSize ? [stored.blockSize, ...sizes] : sizes) {
    for (const Inode of [Inode55, Inode47]) {
      for (const count of [stored.iNodeCount, (stored.firstBlockAdd - TABLE_OFFSET) / Inode.size]) {
        if (!Number.isInteger(count) || count < 2 || count > MAX_NODES) continue;
        const geometry = geometryOf(blockSize, count, Inode);
        const agreed = keys.filter((key) => stored[key] === geometry[key]).length;
        if (agreed === keys.length) return { geometry, isExact: true };
        const score = agreed + countWitnesses(disk, geometry);
        if (score > bestScore) [best, bestScore] = [geometry, score];
      }
    }
  }
  return best && { geometry: best, isExact: false };
}

/** How many things outside the superblock's fields lie where this geometry puts them. */
function countWitnesses(disk: Disk, { Inode, firstBlockAdd, blockCount }: InodeGeometry): number {
  const mapEnd = MAP_OFFSET + blockCount;
  return [
    Inode.fields.isFree.read(disk, TABLE_OFFSET) === NodeKind.dir,
    DirectoryEntry.fields.fileName.read(disk, firstBlockAdd) === '.',
    disk.get(u8, mapEnd - 1) !== 0 && disk.get(u8, mapEnd) === 0,
  ].filter(Boolean).length;
}

export function probe(disk: Disk): Fit {
  const result = vote(disk);
  if (result) return result.isExact ? Fit.certain : Fit.damaged;
  const hasTable = SuperblockTail.fields.firstINodeAdd.read(disk, TAIL_OFFSET) === TABLE_OFFSET;
  return hasTable && Inode55.fields.name.read(disk, TABLE_OFFSET) === '/' ? Fit.damaged : Fit.none;
}

export function readGeometry(disk: Disk, report: Report): InodeGeometry {
  const geometry = vote(disk)?.geometry;
  if (!geometry) {
    throw new FsError(
      'EFORMAT',
      'no inode volume: no block size and i-node count fit the superblock',
      { offset: 0 },
    );
  }
  const { blockSize, blockCount, firstBlockAdd, iNodeCount } = geometry;
  expectGeometry(report, disk, SuperblockHead, 0, { blockSize, blockCount, firstBlockAdd });
  expectGeometry(report, disk, SuperblockTail, TAIL_OFFSET, {
    iNodeCount,
    firstINodeAdd: TABLE_OFFSET,
  });
  return geometry;
}
