import { type Disk, type Fit, type Report, expectGeometry, offsetOf } from '../../parts/index.js';
import {
  type CourseGeometry,
  type VcbTest,
  blocksBehindHeader,
  probeCourse,
  readCourseHeader,
  requireBlock,
} from '../course/header.js';
import { BITMAP_BLOCK, DirectoryEntry, EntryType, MAGIC, USUAL_ENTRIES, Vcb } from './records.js';

export interface ContigGeometry extends CourseGeometry {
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
): ContigGeometry {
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
export function vcbOf({ blockCount, blockSize, root, entries }: ContigGeometry) {
  return {
    numBlocks: blockCount,
    freeSpaceMap: BITMAP_BLOCK + 1,
    magicNum: MAGIC,
    rootDirectory: root,
    directoryLength: entries,
    sizeOfBlock: blockSize,
  };
}

const isVcbAt: VcbTest = (disk, offset) => Vcb.fields.magicNum.read(disk, offset) === MAGIC;

function rootDots(disk: Disk, course: CourseGeometry) {
  const offset = offsetOf(blocksBehindHeader(course), geometryOf(course).root);
  return [
    DirectoryEntry.read(disk, offset),
    DirectoryEntry.read(disk, offset + DirectoryEntry.size),
  ] as const;
}

export function probe(disk: Disk): Fit {
  return probeCourse(disk, isVcbAt, (course, hasVcb) => {
    const [self, parent] = rootDots(disk, course);
    if (self.fileName === '.' && parent.fileName === '..' && self.type === EntryType.dir)
      return true;
    // 123456 is a number that another team may well have picked too.
    const { numBlocks, sizeOfBlock } = Vcb.read(disk, course.blockSize);
    return hasVcb && (sizeOfBlock === course.blockSize || numBlocks === course.blockCount);
  });
}

export function readGeometry(disk: Disk, report: Report): ContigGeometry {
  const course = readCourseHeader(disk, report, isVcbAt);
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
