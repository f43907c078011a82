import type { Disk } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { expectGeometry } from '../../parts/expect-field.js';
import { Fit } from '../../parts/format.js';
import { u32 } from '../../record/types.js';
import {
  type CourseGeometry,
  findCourseGeometry,
  hasCourseHeader,
  readCourseHeader,
  requireBlock,
} from '../course/header.js';
import { DirectoryEntry, FAT_BLOCK, SIGNATURE, Vcb } from './records.js';

/** Whether FAT word 0 stands for the root's block, or for block 0. */
export type Variant = 'relative' | 'absolute';

export interface Geometry extends CourseGeometry {
  readonly variant: Variant;
  readonly fatBlocks: number;
  readonly root: number;
}

export function geometryOf(
  { blockSize, blockCount }: CourseGeometry,
  variant: Variant = 'relative',
): Geometry {
  const fatBlocks = Math.ceil((blockCount * u32.size) / blockSize);
  return { blockSize, blockCount, variant, fatBlocks, root: FAT_BLOCK + fatBlocks };
}

/** The VCB's fields that follow from the geometry. */
export function vcbOf({ blockSize, blockCount, fatBlocks, root }: Geometry) {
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

const vcbFinder = (disk: Disk) => (offset: number) =>
  Vcb.fields.signature.read(disk, offset) === SIGNATURE;

function rootSlot(disk: Disk, course: CourseGeometry, slot: number) {
  return DirectoryEntry.read(
    disk,
    (geometryOf(course).root + 1) * course.blockSize + slot * DirectoryEntry.size,
  );
}

export function probe(disk: Disk): Fit {
  const course = findCourseGeometry(disk, vcbFinder(disk));
  if (!course) return Fit.none;
  if (vcbFinder(disk)(course.blockSize)) return hasCourseHeader(disk) ? Fit.certain : Fit.damaged;
  // The original's last build writes a file over the VCB, but the root gives the format away.
  const [self, parent] = [rootSlot(disk, course, 0), rootSlot(disk, course, 1)];
  const isRoot =
    self.name === '/' && parent.name === '..' && self.block_location === geometryOf(course).root;
  return isRoot ? Fit.damaged : Fit.none;
}

function variantOf(disk: Disk, course: CourseGeometry): Variant {
  const dot = rootSlot(disk, course, 2);
  const isLongEnough = rootSlot(disk, course, 0).file_size >= 3 * DirectoryEntry.size;
  if (isLongEnough && dot.is_directory === 1 && dot.name === '.') return 'relative';
  // An absolute FAT gives every block before the root the word 1. The last decides, or most do.
  const { root } = geometryOf(course);
  const isOne = (word: number): boolean =>
    disk.get(u32, (FAT_BLOCK + 1) * course.blockSize + word * u32.size) === 1;
  let ones = 0;
  for (let word = 0; word < root; word++) if (isOne(word)) ones++;
  return isOne(root - 1) || ones > root / 2 ? 'absolute' : 'relative';
}

export function readGeometry(disk: Disk, report: Report): Geometry {
  const course = readCourseHeader(disk, report, vcbFinder(disk));
  requireBlock(disk, course, geometryOf(course).root, 'the root');
  const geometry = geometryOf(course, variantOf(disk, course));
  expectGeometry(report, disk, Vcb, course.blockSize, vcbOf(geometry));
  return geometry;
}
