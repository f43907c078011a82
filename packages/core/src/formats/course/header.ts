/* The partition header that the CSC-415 course puts before every volume. It fills one block. */
import {
  type Area,
  type Disk,
  Fit,
  FsError,
  type Geometry,
  type Landmarks,
  type MakeRequest,
  type Report,
  asSignature,
  asSize,
  exactly,
  expectGeometry,
  field,
  isPowerOfTwo,
  isZero,
  padding,
  plural,
  record,
  recordArea,
  requireRange,
  text,
  u64,
} from '../../parts/index.js';

const CAPTION = 'CSC-415 - Operating Systems File System Partition Header\n\n';
const PARTITION_NAME = 'Untitled\n\n';
const SIGNATURES = { signature: 0x526f626572742042n, signature2: 0x4220747265626f52n };
const MIN_BLOCK_SIZE = 512;
const MAX_BLOCK_SIZE = 1 << 20;
const BLOCK_SIZES = Array.from({ length: 12 }, (_, power) => MIN_BLOCK_SIZE << power);

export const CourseHeader = record('partition header', {
  volumePrefix: field(text(64), 'Caption'),
  signature: field(exactly(u64), 'Marks the header', asSignature(SIGNATURES.signature)),
  volumesize: field(u64, 'Bytes in the volume, without this header', asSize),
  blocksize: field(u64, 'Bytes in a block', asSize),
  numberOfBlocks: field(u64, 'Blocks in the volume, without this header'),
  scratch: padding(16, 'Used in memory only'),
  signature2: field(exactly(u64), 'Marks the header again', asSignature(SIGNATURES.signature2)),
  volumeName: field(text(PARTITION_NAME.length + 1), "The partition's name"),
});

/** LBA `n` lies at `(n + 1) * blockSize`. */
export interface CourseGeometry {
  readonly blockSize: number;
  readonly blockCount: number;
}

/** Whether a format's VCB starts at this offset. */
export type VcbTest = (disk: Disk, offset: number) => boolean;

export function blocksBehindHeader({ blockSize, blockCount }: CourseGeometry): Geometry {
  return { unit: 'block', blockSize, origin: blockSize, firstData: 0, end: blockCount };
}

/** One of its three marks is enough, so that a damaged header is still found. */
export function hasCourseHeader(disk: Disk): boolean {
  const { volumePrefix, signature, signature2 } = CourseHeader.read(disk, 0);
  return (
    signature === SIGNATURES.signature ||
    signature2 === SIGNATURES.signature2 ||
    volumePrefix === CAPTION
  );
}

/**
 * The geometry that most of the header and the file's length agree on. With no header left,
 * `isVcbAt` finds the block size from where the volume starts.
 */
export function findCourseGeometry(disk: Disk, isVcbAt?: VcbTest): CourseGeometry | undefined {
  const { volumesize, blocksize, numberOfBlocks } = CourseHeader.read(disk, 0);
  const hasHeader = hasCourseHeader(disk);
  let best: CourseGeometry | undefined;
  // One vote proves nothing: each count that is tried agrees with the source that it came from.
  let bestVotes = 1;
  for (const blockSize of BLOCK_SIZES.filter((size) => size <= disk.size)) {
    const hasVcb = isVcbAt?.(disk, blockSize) ?? false;
    if (!hasHeader && !hasVcb) continue;
    for (const blockCount of [numberOfBlocks, volumesize / blockSize, disk.size / blockSize - 1]) {
      if (!Number.isSafeInteger(blockCount) || blockCount < 1) continue;
      const votes = [
        hasVcb,
        blocksize === blockSize,
        numberOfBlocks === blockCount,
        volumesize === blockCount * blockSize,
        disk.size === (blockCount + 1) * blockSize,
      ].filter(Boolean).length;
      if (votes > bestVotes) [best, bestVotes] = [{ blockSize, blockCount }, votes];
      if (votes >= 4) return best;
    }
  }
  return best;
}

/** How well a format fits. `isOwn` tells its volumes from others, with or without their VCB. */
export function probeCourse(
  disk: Disk,
  isVcbAt: VcbTest,
  isOwn: (course: CourseGeometry, hasVcb: boolean) => boolean,
): Fit {
  const course = findCourseGeometry(disk, isVcbAt);
  if (!course) return Fit.none;
  const hasVcb = isVcbAt(disk, course.blockSize);
  if (!isOwn(course, hasVcb)) return Fit.none;
  return hasVcb && hasCourseHeader(disk) ? Fit.certain : Fit.damaged;
}

/** The geometry, with each fault of the header reported. */
export function readCourseHeader(disk: Disk, report: Report, isVcbAt?: VcbTest): CourseGeometry {
  const geometry = findCourseGeometry(disk, isVcbAt);
  if (!geometry) {
    const cause = hasCourseHeader(disk)
      ? 'the sizes in its partition header contradict each other'
      : 'it has no partition header';
    throw new FsError('EFORMAT', `not a course volume: ${cause}`, { offset: 0 });
  }
  expectGeometry(report, disk, CourseHeader, 0, { ...SIGNATURES, ...sizesOf(geometry) });
  const { volumePrefix, scratch, volumeName } = CourseHeader.read(disk, 0);
  if (volumePrefix !== CAPTION || volumeName !== PARTITION_NAME) {
    report('geometry-unusual', 'the partition header has another caption or name than usual', {
      offset: 0,
    });
  } else if (!isZero(scratch) || !isZero(disk.view(0, geometry.blockSize), CourseHeader.size)) {
    report('leftover-data', 'the unused bytes of the partition header are not zero', { offset: 0 });
  }
  const end = (geometry.blockCount + 1) * geometry.blockSize;
  if (disk.size > end) {
    report('geometry-unusual', `the file has ${plural(disk.size - end, 'byte')} after the volume`, {
      offset: end,
    });
  }
  return geometry;
}

function sizesOf({ blockSize, blockCount }: CourseGeometry) {
  return { volumesize: blockCount * blockSize, blocksize: blockSize, numberOfBlocks: blockCount };
}

/** Refuses a volume whose file stops before `block`, which also bounds every table in it. */
export function requireBlock(
  disk: Disk,
  { blockSize, blockCount }: CourseGeometry,
  block: number,
  what: string,
): void {
  if (block < blockCount && (block + 2) * blockSize <= disk.size) return;
  const holder = block < blockCount ? 'the file' : 'the volume';
  throw new FsError(
    'EFORMAT',
    `no volume is left: ${holder} ends before ${what} in block ${block}`,
    { offset: disk.size },
  );
}

/** As in the course, a block size is rounded up to a power of two, and the header comes on top. */
export function planCourseVolume(
  { size = 10_000_000, blockSize: asked = MIN_BLOCK_SIZE }: MakeRequest,
  maxBlocks: number,
): CourseGeometry {
  requireRange('block size', asked, MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
  const blockSize = isPowerOfTwo(asked) ? asked : 2 ** Math.ceil(Math.log2(asked));
  const blockCount = Math.floor(size / blockSize);
  if (blockCount > maxBlocks) {
    throw new FsError(
      'EOPTION',
      `with blocks of ${blockSize} bytes, the size must be at most ${maxBlocks * blockSize}`,
    );
  }
  return { blockSize, blockCount };
}

export function writeCourseHeader(disk: Disk, geometry: CourseGeometry): void {
  disk.grow((geometry.blockCount + 1) * geometry.blockSize);
  CourseHeader.write(disk, 0, {
    volumePrefix: CAPTION,
    volumeName: PARTITION_NAME,
    ...SIGNATURES,
    ...sizesOf(geometry),
  });
}

export function courseHeaderArea({ blockSize }: CourseGeometry): Area {
  return recordArea('header', 'partition header', 0, CourseHeader, blockSize);
}

export function courseArithmetic({ blockSize, blockCount }: CourseGeometry): string[] {
  return [
    `${blockCount} blocks of ${blockSize} bytes make a volume of ${blockCount * blockSize} bytes.`,
    `The partition header takes one more block in front, so block n lies at byte (n + 1) x ${blockSize} and the file has ${(blockCount + 1) * blockSize} bytes.`,
  ];
}

/** What to say of a course volume that no format fits. */
export function courseHint(disk: Disk): string | undefined {
  if (!hasCourseHeader(disk)) return undefined;
  const geometry = findCourseGeometry(disk);
  if (!geometry)
    return 'it has a CSC-415 partition header whose sizes contradict each other; look at it with fs-hexdump';
  return isZero(disk.view(geometry.blockSize, geometry.blockSize))
    ? 'it has a CSC-415 partition header, but block 0 is all zeros, so no VCB was ever written'
    : 'it has a CSC-415 partition header and an unknown VCB; try fs-layout infer or fs-explain --struct, or name a layout with --layout';
}

/** The header and the numbering of blocks, which hold whatever lies behind it. */
export function courseLandmarks(disk: Disk): Landmarks | undefined {
  if (!hasCourseHeader(disk)) return undefined;
  const geometry = findCourseGeometry(disk);
  if (!geometry) return { areas: [courseHeaderArea({ blockSize: MIN_BLOCK_SIZE, blockCount: 0 })] };
  return { areas: [courseHeaderArea(geometry)], geometry: blocksBehindHeader(geometry) };
}
