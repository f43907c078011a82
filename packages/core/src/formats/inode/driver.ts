import {
  type Area,
  type Driver,
  type FileSystem,
  FsError,
  type Maker,
  chooseOption,
  isData,
  offsetOf,
  recordArea,
  requireRange,
  u8,
} from '../../parts/index.js';
import { InodeChecks } from './checks.js';
import { InodeDirectories } from './directories.js';
import {
  type InodeGeometry,
  KIB,
  MAX_KIB,
  MAX_NODES,
  geometryOf,
  readGeometry,
} from './geometry.js';
import {
  DirectoryEntry,
  FREE_INODE,
  HEADER_SIZE,
  IMAGE_SIZE,
  Inode47,
  Inode55,
  MAP_LENGTH,
  MAP_OFFSET,
  MAP_SENSE,
  MapByte,
  NodeKind,
  ROOT,
  SuperblockHead,
  SuperblockTail,
  TABLE_OFFSET,
  TAIL_OFFSET,
} from './records.js';
import { InodeTable } from './table.js';

export const maker: Maker = {
  takes: ['blockSize', 'nodeCount'],
  fixedSize: IMAGE_SIZE,
  options: { 'inode-size': '55, or 47 for the 32-bit times of a 32-bit build' },
  make(disk, request, environment) {
    const { blockSize = 4096, nodeCount = 400 } = request;
    if (blockSize % KIB !== 0 || blockSize < KIB || blockSize > MAX_KIB * KIB) {
      throw new FsError(
        'EOPTION',
        `block size must be a whole number of KiB from 1k to ${MAX_KIB}k, not ${blockSize} bytes`,
      );
    }
    const Inode = chooseOption(request, 'inode-size', ['55', '47']) === '55' ? Inode55 : Inode47;
    const geometry = geometryOf(
      blockSize,
      requireRange('the i-node count', nodeCount, 2, MAX_NODES),
      Inode,
    );
    disk.grow(IMAGE_SIZE);
    SuperblockHead.write(disk, 0, geometry);
    SuperblockTail.write(disk, TAIL_OFFSET, { iNodeCount: nodeCount, firstINodeAdd: TABLE_OFFSET });
    disk.fill(MAP_OFFSET, geometry.blockCount, MapByte.free);
    const table = new InodeTable(disk, geometry);
    const free = Inode.encode(FREE_INODE);
    for (let node = 0; node < nodeCount; node++) disk.write(table.offsetOf(node), free);
    // The root was never a free i-node, so it has no "NULL" left behind its name.
    disk.fill(table.offsetOf(ROOT), Inode.fields.name.type.size, 0);
    const now = environment.now();
    table.create('/', { type: 'dir', created: now, modified: now });
    new InodeDirectories(table).writeHeader(ROOT, ROOT, ROOT);
  },
};

function areasOf({ grid }: InodeTable, { Inode, iNodeCount, blockCount }: InodeGeometry): Area[] {
  const end = offsetOf(grid, grid.end);
  return [
    recordArea('superblock', 'superblock', 0, SuperblockHead),
    {
      kind: 'free',
      label: 'free-block map (freeBlocks)',
      offset: MAP_OFFSET,
      length: MAP_LENGTH,
      shape: {
        is: 'words',
        unit: 'block',
        first: 0,
        count: blockCount,
        type: u8,
        meaning: MAP_SENSE,
      },
    },
    recordArea('superblock', 'superblock, after the map', TAIL_OFFSET, SuperblockTail),
    {
      kind: 'inodes',
      label: 'i-node table',
      offset: TABLE_OFFSET,
      length: iNodeCount * Inode.size,
      shape: { is: 'table', record: Inode, first: 0, count: iNodeCount, ofNodes: true },
    },
    ...(end < IMAGE_SIZE
      ? [
          {
            kind: 'reserved',
            label: 'remainder after the last block',
            offset: end,
            length: IMAGE_SIZE - end,
          } as const,
        ]
      : []),
  ];
}

function assemble(table: InodeTable, geometry: InodeGeometry): FileSystem {
  const { disk, grid, space } = table;
  const { Inode, blockSize, blockCount, iNodeCount, firstBlockAdd } = geometry;
  const directories = new InodeDirectories(table);
  const checks = new InodeChecks(table, directories);
  return {
    type: 'inode',
    traits: {
      types: ['file', 'dir'],
      hardLinks: false,
      maxFileSize: Math.min(2 ** 32, table.tree.capacity * blockSize) - HEADER_SIZE - 1,
      maxNameLength: DirectoryEntry.fields.fileName.type.size - 1,
      nameUnit: 'bytes',
    },
    disk,
    geometry: grid,
    space,
    root: ROOT,
    nodes: table,
    directories,
    table: {
      map: table.nodeMap,
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => table.release(node),
    },
    areas: () => areasOf(table, geometry),
    check: {
      node: (node, place, report) => checks.checkNode(node, place, report),
      volume: (report) => checks.checkVolume(report),
    },
    repair: {
      homeOf: (node) => ({ parent: directories.parentOf(node), name: table.nameOf(node) }),
      resetRoot() {
        table.write(ROOT, { name: '/', isFree: NodeKind.dir });
        if (isData(grid, table.firstBlockOf(ROOT))) return;
        table.write(ROOT, { size: HEADER_SIZE, directAdd: [0] });
      },
    },
    describe: {
      details: () => ({
        superblockSize: TABLE_OFFSET,
        inodeSize: Inode.size,
        inodeTableSize: iNodeCount * Inode.size,
        blockSpace: blockCount * blockSize,
        headerSize: HEADER_SIZE,
      }),
      arithmetic: () => [
        `The superblock has ${MAP_OFFSET} + ${MAP_LENGTH} + ${SuperblockTail.size} = ${TABLE_OFFSET} bytes, and the i-node table follows it.`,
        `${iNodeCount} i-nodes of ${Inode.size} bytes take ${iNodeCount * Inode.size}, so block 0 starts at byte ${firstBlockAdd}.`,
        `The ${IMAGE_SIZE - firstBlockAdd} bytes left hold ${blockCount} blocks of ${blockSize}, and ${(IMAGE_SIZE - firstBlockAdd) % blockSize} are unused.`,
      ],
    },
  };
}

export const records = [SuperblockHead, SuperblockTail, Inode55, Inode47, DirectoryEntry];

export const open: Driver['open'] = (disk, _environment, report) => {
  const geometry = readGeometry(disk, report);
  return assemble(new InodeTable(disk, geometry), geometry);
};
