import {
  type AreaKind,
  type Driver,
  type FileSystem,
  type Maker,
  type Report,
  numberOption,
  offsetOf,
  plural,
  readBytes,
  tooSmall,
} from '../../parts/index.js';
import { CourseHeader, courseArithmetic, planCourseVolume } from '../course/header.js';
import { openConfirmed } from '../layout/file-system.js';
import { makeLayout } from '../layout/make.js';
import { type ContigGeometry, geometryOf, readGeometry, vcbOf } from './geometry.js';
import { compile } from './layout.js';
import { DirectoryEntry, USUAL_ENTRIES, Vcb } from './records.js';

export const records = [CourseHeader, Vcb, DirectoryEntry];

/** An entry's `location` is an i32. */
const MAX_BLOCKS = 2 ** 31 - 1;

export const maker: Maker = {
  takes: ['size', 'blockSize', 'label'],
  options: { entries: `slots in every directory, "." and ".." included (${USUAL_ENTRIES})` },
  make(disk, request, environment) {
    const entries = numberOption(request, 'entries', USUAL_ENTRIES, 2, 65535);
    const course = planCourseVolume(request, MAX_BLOCKS);
    const { blockSize, blockCount, root, directoryBlocks } = geometryOf(course, entries);
    const firstBlock = root + directoryBlocks;
    if (firstBlock > blockCount)
      throw tooSmall('contig', request.size ?? 0, firstBlock * blockSize);
    const { geometry, space } = makeLayout(
      compile(entries, environment),
      disk,
      request,
      environment,
    );
    Vcb.write(disk, blockSize, { numFreeBlocks: blockCount, firstBlock });
    // The original writes the last bitmap block once too often, before it allocates the root.
    space.map.mark(root, directoryBlocks, false);
    disk.write(
      offsetOf(geometry, root - 1),
      readBytes(disk, offsetOf(geometry, root - 2), blockSize),
    );
    space.map.mark(root, directoryBlocks, true);
    ['s', 'system'].forEach((owner, slot) => {
      DirectoryEntry.write(disk, offsetOf(geometry, root) + slot * DirectoryEntry.size, { owner });
    });
  },
};

const LABELS: Partial<Record<AreaKind, string>> = {
  free: 'free-space bitmap',
  reserved: 'spare block',
};

export const open: Driver['open'] = (disk, environment, report) => {
  const geometry = readGeometry(disk, report);
  const fs = openConfirmed(
    compile(geometry.entries, environment),
    disk,
    geometry,
    vcbOf(geometry),
    report,
  );
  return {
    ...fs,
    areas: () => fs.areas().map((area) => ({ ...area, label: LABELS[area.kind] ?? area.label })),
    check: { ...fs.check, volume: (tell) => checkCounter(fs, tell) },
    describe: {
      details: () => ({
        label: Vcb.fields.volumeName.read(disk, geometry.blockSize),
        bitmapBlocks: geometry.bitmapBlocks,
        rootBlock: geometry.root,
        entriesPerDirectory: geometry.entries,
      }),
      arithmetic: () => arithmeticOf(geometry),
    },
  };
};

function checkCounter({ disk, geometry, space }: FileSystem, report: Report): void {
  const { numFreeBlocks } = Vcb.fields;
  const stored = numFreeBlocks.read(disk, geometry.blockSize);
  if (stored === geometry.end || stored === space.countFree()) return;
  const message = `numFreeBlocks is ${stored}: neither numBlocks, as usual, nor the ${space.countFree()} that are free`;
  const offset = geometry.blockSize + numFreeBlocks.offset;
  report('free-count', message, { offset, severity: 'note' });
}

function arithmeticOf(geometry: ContigGeometry): string[] {
  const { blockCount, bitmapBytes, bitmapBlocks, root, entries, directoryBlocks } = geometry;
  return [
    ...courseArithmetic(geometry),
    `${blockCount} bits need ${bitmapBytes} bytes, which need ${plural(bitmapBlocks, 'block')}: the bitmap runs from block 1 to ${bitmapBlocks}. Block ${root - 1} is spare.`,
    `${entries} entries of ${DirectoryEntry.size} bytes are ${entries * DirectoryEntry.size} bytes, which need ${plural(directoryBlocks, 'block')}: the root runs from block ${root} to ${root + directoryBlocks - 1}.`,
  ];
}
