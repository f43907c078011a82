import {
  type Area,
  Bitmap,
  type Disk,
  type Driver,
  type FileSystem,
  type FreeMap,
  FsError,
  type Maker,
  ONE_IS_USED,
  type Report,
  type Shape,
  isZero,
  unixFileSystem,
} from '../../parts/index.js';
import { FlatDirectory, FlatNodes, nameProblem } from './nodes.js';
import { isBlank, isPointerDump } from './probe.js';
import {
  BLOCK_COUNT,
  BLOCK_MAP,
  BLOCK_SIZE,
  DIRECTORY,
  DIRECT_POINTERS,
  DirectoryEntry,
  FIRST_DATA,
  IMAGE_SIZE,
  Inode,
  MAX_FILE_SIZE,
  NODE_COUNT,
  NODE_MAP,
  POINTERS_PER_BLOCK,
  SPARE_MAP_BYTES,
  TABLE,
} from './records.js';

function bitmapArea(label: string, offset: number, shape: Shape): Area {
  return { kind: 'free', label, offset, length: BLOCK_SIZE, shape };
}

function checkVolume(disk: Disk, blockMap: FreeMap, report: Report): void {
  if (disk.size > IMAGE_SIZE) {
    report(
      'geometry-invalid',
      `the image has ${disk.size} bytes, but the format has exactly ${IMAGE_SIZE}; cut the file to that length`,
      { offset: IMAGE_SIZE, stage: 'counters' },
    );
  }
  const stray = SPARE_MAP_BYTES.find(([offset, length]) => !isZero(disk.view(offset, length)));
  if (stray || blockMap.find(true, 0, FIRST_DATA) < FIRST_DATA) {
    report('map-untidy', 'bits are set that stand for no data block or i-node', {
      offset: stray?.[0] ?? blockMap.offsetOf(FIRST_DATA),
      fix: () => {
        for (const [offset, length] of SPARE_MAP_BYTES) disk.fill(offset, length, 0);
        blockMap.mark(0, FIRST_DATA, false);
      },
    });
  }
}

function assemble(disk: Disk): FileSystem {
  const coding = ONE_IS_USED;
  const blocks = { base: 0, first: FIRST_DATA, end: BLOCK_COUNT };
  const blockMap = new Bitmap(disk, { offset: BLOCK_MAP, coding, ...blocks });
  const nodeMap = new Bitmap(disk, { offset: NODE_MAP, coding, first: 0, end: NODE_COUNT });
  const nodes = new FlatNodes(disk, blockMap, nodeMap);
  const fs = unixFileSystem('flat', nodes, new FlatDirectory(nodes));
  return {
    ...fs,
    traits: { ...fs.traits, nameProblem },
    areas: () => [
      bitmapArea('data bitmap', BLOCK_MAP, blockMap.shape('block')),
      bitmapArea('i-node bitmap', NODE_MAP, nodeMap.shape('i-node')),
      nodes.area(),
      {
        kind: 'directory',
        label: 'directory',
        offset: DIRECTORY,
        length: NODE_COUNT * DirectoryEntry.size,
      },
    ],
    check: {
      ...fs.check,
      caveat: () =>
        isBlank(disk) ? 'an empty flat volume cannot be told from a blank file' : undefined,
      volume: (report) => checkVolume(disk, blockMap, report),
    },
    repair: { isIntact: (node) => nodes.holdsMarkedBlocks(node) },
    describe: {
      arithmetic: () => [
        `${NODE_COUNT} i-nodes of ${Inode.size} bytes and ${NODE_COUNT} entries of ${DirectoryEntry.size} follow the two bitmaps, so data starts in block ${FIRST_DATA}.`,
        `An indirect block holds ${POINTERS_PER_BLOCK} pointers, so a file holds at most (${DIRECT_POINTERS} + ${POINTERS_PER_BLOCK}) x ${BLOCK_SIZE} = ${MAX_FILE_SIZE} bytes.`,
      ],
    },
  };
}

export const records = [Inode, DirectoryEntry];

export const open: Driver['open'] = (disk) => {
  if (isPointerDump(disk)) {
    const reason =
      'a flat volume full of memory addresses: the program wrote pointers where i-nodes and entries belong, so no file can be recovered; write the structures themselves';
    throw new FsError('EFORMAT', reason, { offset: TABLE });
  }
  if (disk.size < FIRST_DATA * BLOCK_SIZE) {
    throw new FsError(
      'EFORMAT',
      `no flat volume: the image has ${disk.size} bytes, not ${IMAGE_SIZE}`,
    );
  }
  return assemble(disk);
};

export const maker: Maker = {
  takes: [],
  fixedSize: IMAGE_SIZE,
  options: {},
  make: (disk) => disk.grow(IMAGE_SIZE),
};
