import {
  type Area,
  type Driver,
  type FileSystem,
  FsError,
  type Maker,
  type Report,
  isZero,
} from '../../parts/index.js';
import { isBlank, isPointerDump } from './probe.js';
import {
  BLOCK_MAP,
  BLOCK_SIZE,
  DIRECTORY,
  DIRECT_POINTERS,
  DirectoryEntry,
  FIRST_DATA,
  IMAGE_SIZE,
  Inode,
  LARGEST_FILE,
  NODE_COUNT,
  NODE_MAP,
  POINTERS_PER_BLOCK,
  SPARE_MAP_BYTES,
  TABLE,
} from './records.js';
import { FlatDirectory, FlatNodes, GEOMETRY, ROOT, nameProblem } from './volume.js';

function areasOf({ blockMap, nodeMap }: FlatNodes): Area[] {
  return [
    {
      kind: 'free',
      label: 'data bitmap',
      offset: BLOCK_MAP,
      length: BLOCK_SIZE,
      shape: blockMap.shape('block'),
    },
    {
      kind: 'free',
      label: 'i-node bitmap',
      offset: NODE_MAP,
      length: BLOCK_SIZE,
      shape: nodeMap.shape('i-node'),
    },
    {
      kind: 'inodes',
      label: 'i-node table',
      offset: TABLE,
      length: NODE_COUNT * Inode.size,
      shape: { is: 'table', record: Inode, first: 0, count: NODE_COUNT, ofNodes: true },
    },
    {
      kind: 'directory',
      label: 'directory',
      offset: DIRECTORY,
      length: NODE_COUNT * DirectoryEntry.size,
    },
  ];
}

function checkVolume({ disk, blockMap }: FlatNodes, report: Report): void {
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

function assemble(nodes: FlatNodes): FileSystem {
  const { disk, space } = nodes;
  const directories = new FlatDirectory(nodes);
  return {
    type: 'flat',
    traits: {
      types: ['file'],
      hardLinks: false,
      maxFileSize: LARGEST_FILE,
      maxNameLength: DirectoryEntry.fields.name.type.size - 1,
      nameUnit: 'bytes',
      nameProblem,
    },
    disk,
    geometry: GEOMETRY,
    space,
    root: ROOT,
    nodes,
    directories,
    table: {
      map: nodes.nodeMap,
      link: (root, name, node) => directories.link(root, name, node),
      release: (node) => nodes.numbers.release(node),
    },
    areas: () => areasOf(nodes),
    check: {
      caveat: () =>
        isBlank(disk) ? 'an empty flat volume cannot be told from a blank file' : undefined,
      node: (node, _place, report) => nodes.checkNode(node, report),
      volume: (report) => checkVolume(nodes, report),
    },
    repair: {
      isIntact: (node) => nodes.holdsMarkedBlocks(node),
    },
    describe: {
      arithmetic: () => [
        `${NODE_COUNT} i-nodes of ${Inode.size} bytes and ${NODE_COUNT} entries of ${DirectoryEntry.size} follow the two bitmaps, so data starts in block ${FIRST_DATA}.`,
        `An indirect block holds ${POINTERS_PER_BLOCK} pointers, so a file holds at most (${DIRECT_POINTERS} + ${POINTERS_PER_BLOCK}) x ${BLOCK_SIZE} = ${LARGEST_FILE} bytes.`,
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
  return assemble(new FlatNodes(disk));
};

export const maker: Maker = {
  takes: [],
  fixedSize: IMAGE_SIZE,
  options: {},
  make: (disk) => disk.grow(IMAGE_SIZE),
};
