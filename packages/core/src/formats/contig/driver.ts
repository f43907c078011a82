import {
  type Area,
  type Driver,
  type FileSystem,
  FsError,
  type Maker,
  type Report,
  Slots,
  byteLength,
  numberOption,
  offsetOf,
  plural,
  readBytes,
  tooSmall,
} from '../../parts/index.js';
import {
  CourseHeader,
  courseArithmetic,
  leadingAreas,
  planCourseVolume,
  writeCourseHeader,
} from '../course/header.js';
import { ContigDirectories } from './directories.js';
import { geometryOf, readGeometry, vcbOf } from './geometry.js';
import { ContigNodes } from './nodes.js';
import {
  BITMAP_BLOCK,
  DirectoryEntry,
  EntryType,
  Identifier,
  USUAL_ENTRIES,
  Vcb,
} from './records.js';

const LONGEST_NAME = DirectoryEntry.fields.fileName.type.size - 1;
/** An entry's `location` is an i32. */
const MAX_BLOCKS = 2 ** 31 - 1;

export const maker: Maker = {
  takes: ['size', 'blockSize', 'label'],
  options: { entries: `slots in every directory, "." and ".." included (${USUAL_ENTRIES})` },
  make(disk, request, environment) {
    const entries = numberOption(request, 'entries', USUAL_ENTRIES, 2, 65535);
    const geometry = geometryOf(planCourseVolume(request, MAX_BLOCKS), entries);
    const { blockSize, blockCount, root, directoryBlocks } = geometry;
    const { label: volumeName = 'VCB' } = request;
    if (byteLength(volumeName) > LONGEST_NAME)
      throw new FsError('EOPTION', `a label has at most ${LONGEST_NAME} bytes`);
    const firstBlock = root + directoryBlocks;
    if (firstBlock > blockCount)
      throw tooSmall('contig', request.size ?? 0, firstBlock * blockSize);
    writeCourseHeader(disk, geometry);
    Vcb.write(disk, blockSize, {
      ...vcbOf(geometry),
      numFreeBlocks: blockCount,
      firstBlock,
      volumeName,
    });

    const { grid, bitmap, directorySize } = new ContigNodes(disk, geometry);
    bitmap.mark(root, blockCount - root, false);
    // The original writes the last bitmap block once too often, before it allocates the root.
    disk.write(offsetOf(grid, root - 1), readBytes(disk, offsetOf(grid, root - 2), blockSize));
    bitmap.mark(root, directoryBlocks, true);

    const now = environment.now();
    const dot = {
      identifier: Identifier.root,
      size: directorySize,
      createdTime: now,
      modifiedTime: now,
      location: root,
      type: EntryType.dir,
    };
    const slots = Slots.at(disk, offsetOf(grid, root), DirectoryEntry, entries);
    slots.write(0, { ...dot, fileName: '.', owner: 's' });
    slots.write(1, { ...dot, fileName: '..', owner: 'system' });
  },
};

function areasOf({ geometry, grid, bitmap }: ContigNodes): Area[] {
  const { blockSize, bitmapBlocks, root } = geometry;
  return [
    ...leadingAreas(geometry, Vcb),
    {
      kind: 'free',
      label: 'free-space bitmap',
      offset: offsetOf(grid, BITMAP_BLOCK),
      length: bitmapBlocks * blockSize,
      shape: bitmap.shape('block'),
    },
    { kind: 'reserved', label: 'spare block', offset: offsetOf(grid, root - 1), length: blockSize },
  ];
}

function arithmeticOf({ geometry, directorySize }: ContigNodes): string[] {
  const { blockCount, bitmapBytes, bitmapBlocks, root, entries, directoryBlocks } = geometry;
  return [
    ...courseArithmetic(geometry),
    `${blockCount} bits need ${bitmapBytes} bytes, which need ${plural(bitmapBlocks, 'block')}: the bitmap runs from block 1 to ${bitmapBlocks}. Block ${root - 1} is spare.`,
    `${entries} entries of ${DirectoryEntry.size} bytes are ${directorySize} bytes, which need ${plural(directoryBlocks, 'block')}: the root runs from block ${root} to ${root + directoryBlocks - 1}.`,
  ];
}

function checkCounter({ disk, geometry, space }: ContigNodes, report: Report): void {
  const { numFreeBlocks } = Vcb.fields;
  const stored = numFreeBlocks.read(disk, geometry.blockSize);
  if (stored === geometry.blockCount || stored === space.countFree()) return;
  report(
    'free-count',
    `numFreeBlocks is ${stored}: neither numBlocks, as usual, nor the ${space.countFree()} that are free`,
    {
      offset: geometry.blockSize + numFreeBlocks.offset,
      severity: 'note',
    },
  );
}

function assemble(nodes: ContigNodes, now: () => number): FileSystem {
  const { disk, grid, space, root, geometry } = nodes;
  const directories = new ContigDirectories(nodes, now);
  return {
    type: 'contig',
    traits: {
      types: ['file', 'dir'],
      hardLinks: false,
      maxFileSize: Number.MAX_SAFE_INTEGER,
      maxNameLength: LONGEST_NAME,
      nameUnit: 'bytes',
    },
    disk,
    geometry: grid,
    space,
    root,
    nodes,
    directories,
    areas: () => areasOf(nodes),
    check: {
      node: (node, place, report) => directories.checkNode(node, place, report),
      volume: (report) => checkCounter(nodes, report),
    },
    repair: {
      lostAt: (block) => directories.lostAt(block),
    },
    describe: {
      details: () => ({
        label: Vcb.fields.volumeName.read(disk, geometry.blockSize),
        bitmapBlocks: geometry.bitmapBlocks,
        rootBlock: geometry.root,
        entriesPerDirectory: geometry.entries,
      }),
      arithmetic: () => arithmeticOf(nodes),
    },
  };
}

export const records = [CourseHeader, Vcb, DirectoryEntry];

export const open: Driver['open'] = (disk, environment, report) =>
  assemble(new ContigNodes(disk, readGeometry(disk, report)), () => environment.now());
