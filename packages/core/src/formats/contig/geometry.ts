import type { Disk } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { expectGeometry } from '../../parts/expect-field.js';
import { Fit } from '../../parts/format.js';
import {
  type CourseGeometry,
  findCourseGeometry,
  hasCourseHeader,
  readCourseHeader,
  requireBlock,
} from '../course/header.js';
import { BITMAP_BLOCK, DirectoryEntry, EntryType, MAGIC, USUAL_ENTRIES, Vcb } from './records.js';

export interface Geometry extends CourseGeometry {
  readonly bitmapBytes: number;
  readonly bitmapBlocks: number;
  /** The root's first block. One spare block lies between it and the bitmap. */
  readonly root: number;
  readonly entries: number;
  readonly directoryBlocks: number;
}

export function geometryOf(
  { blockSize, blockCount }: CourseGeometry,
  entries = USUAL_ENTRIES,
): Geometry {
  const bitmapBytes = Math.ceil(blockCount / 8);
  const bitmapBlocks = Math.ceil(bitmapBytes / blockSize);
  const directoryBlocks = Math.ceil((entries * DirectoryEntry.size) / blockSize);
  return {
    blockSize,
    blockCount,
    bitmapBytes,
    bitmapBlocks,
    root: BITMAP_BLOCK + bitmapBlocks + 1,
    entries,
    directoryBlocks,
  };
}

/** The VCB's fields that follow from the geometry. */
export function vcbOf({ blockCount, blockSize, root, entries }: Geometry) {
  return {
    numBlocks: blockCount,
    freeSpaceMap: BITMAP_BLOCK + 1,
    magicNum: MAGIC,
    rootDirectory: root,
    directoryLength: entries,
    sizeOfBlock: blockSize,
  };
}

const vcbFinder = (disk: Disk) => (offset: number) =>
  Vcb.fields.magicNum.read(disk, offset) === MAGIC;

function rootDots(disk: Disk, course: CourseGeometry) {
  const offset = (geometryOf(course).root + 1) * course.blockSize;
  return [
    DirectoryEntry.read(disk, offset),
    DirectoryEntry.read(disk, offset + DirectoryEntry.size),
  ] as const;
}

export function probe(disk: Disk): Fit {
  const course = findCourseGeometry(disk, vcbFinder(disk));
  if (!course) return Fit.none;
  const [self, parent] = rootDots(disk, course);
  const hasRoot = self.fileName === '.' && parent.fileName === '..' && self.type === EntryType.dir;
  if (!vcbFinder(disk)(course.blockSize)) return hasRoot ? Fit.damaged : Fit.none;
  // 123456 is a number that another team may well have picked too.
  const { numBlocks, sizeOfBlock } = Vcb.read(disk, course.blockSize);
  if (!hasRoot && sizeOfBlock !== course.blockSize && numBlocks !== course.blockCount)
    return Fit.none;
  return hasCourseHeader(disk) ? Fit.certain : Fit.damaged;
}

export function readGeometry(disk: Disk, report: Report): Geometry {
  const course = readCourseHeader(disk, report, vcbFinder(disk));
  const { root } = geometryOf(course);
  requireBlock(disk, course, root, 'the root');
  // The root's two dot entries repeat the directory length, and together they outvote the VCB.
  const [self, parent] = rootDots(disk, course);
  const room = (course.blockCount - root) * course.blockSize;
  const entries = [
    self.size === parent.size ? self.size / DirectoryEntry.size : 0,
    Vcb.fields.directoryLength.read(disk, course.blockSize),
  ].find((count) => Number.isInteger(count) && count >= 2 && count * DirectoryEntry.size <= room);
  const geometry = geometryOf(course, entries);
  requireBlock(disk, course, root + geometry.directoryBlocks - 1, "the root's end");
  expectGeometry(report, disk, Vcb, course.blockSize, vcbOf(geometry));
  return geometry;
}
