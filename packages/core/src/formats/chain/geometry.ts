import {
  type Disk,
  type Fit,
  type Report,
  expectGeometry,
  offsetOf,
  u32,
} from '../../parts/index.js';
import {
  type CourseGeometry,
  type VcbTest,
  blocksBehindHeader,
  probeCourse,
  readCourseHeader,
  requireBlock,
} from '../course/header.js';
import { DirectoryEntry, FAT_BLOCK, FIXED_SLOTS, SIGNATURE, Vcb } from './records.js';

/** Whether FAT word 0 stands for the root's block, or for block 0. */
export type Variant = 'relative' | 'absolute';

export interface ChainGeometry extends CourseGeometry {
  readonly variant: Variant;
  readonly fatBlocks: number;
  readonly root: number;
}

export function geometryOf(
  { blockSize, blockCount }: CourseGeometry,
  variant: Variant = 'relative',
): ChainGeometry {
  const fatBlocks = Math.ceil((blockCount * u32.size) / blockSize);
  return { blockSize, blockCount, variant, fatBlocks, root: FAT_BLOCK + fatBlocks };
}

/** The VCB's fields that follow from the geometry. */
export function vcbOf({ blockSize, blockCount, fatBlocks, root }: ChainGeometry) {
  return {
    signature: SIGNATURE,
    volume_size: blockCount * blockSize,
    block_size: blockSize,
    num_blocks: blockCount,
    FAT_start: FAT_BLOCK,
    FAT_length: fatBlocks,
    DE_start: root,
  };
}

const isVcbAt: VcbTest = (disk, offset) => Vcb.fields.signature.read(disk, offset) === SIGNATURE;

function rootSlot(disk: Disk, course: CourseGeometry, slot: number) {
  const root = offsetOf(blocksBehindHeader(course), geometryOf(course).root);
  return DirectoryEntry.read(disk, root + slot * DirectoryEntry.size);
}

export function probe(disk: Disk): Fit {
  return probeCourse(disk, isVcbAt, (course, hasVcb) => {
    if (hasVcb) return true;
    // The original's last build writes a file over the VCB, but the root gives the format away.
    const [self, parent] = [rootSlot(disk, course, 0), rootSlot(disk, course, 1)];
    return (
      self.name === '/' && parent.name === '..' && self.block_location === geometryOf(course).root
    );
  });
}

function variantOf(disk: Disk, course: CourseGeometry): Variant {
  const dot = rootSlot(disk, course, FIXED_SLOTS);
  const isLongEnough =
    rootSlot(disk, course, 0).file_size >= (FIXED_SLOTS + 1) * DirectoryEntry.size;
  if (isLongEnough && dot.is_directory === 1 && dot.name === '.') return 'relative';
  // An absolute FAT gives every block before the root the word 1. The last decides, or most do.
  const { root } = geometryOf(course);
  const fat = offsetOf(blocksBehindHeader(course), FAT_BLOCK);
  const isOne = (word: number): boolean => disk.get(u32, fat + word * u32.size) === 1;
  let ones = 0;
  for (let word = 0; word < root; word++) if (isOne(word)) ones++;
  return isOne(root - 1) || ones > root / 2 ? 'absolute' : 'relative';
}

export function readGeometry(disk: Disk, report: Report): ChainGeometry {
  const course = readCourseHeader(disk, report, isVcbAt);
  requireBlock(disk, course, geometryOf(course).root, 'the root');
  const geometry = geometryOf(course, variantOf(disk, course));
  expectGeometry(report, disk, Vcb, course.blockSize, vcbOf(geometry));
  return geometry;
}
