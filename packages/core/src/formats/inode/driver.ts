import {
  type Area,
  type Driver,
  FsError,
  type Maker,
  chooseOption,
  offsetOf,
  recordArea,
  requireRange,
  u8,
  unixFileSystem,
} from '../../parts/index.js';
import { checkVolume } from './checks.js';
import { InodeDirectories } from './directories.js';
import { KIB, MAX_KIB, MAX_NODES, geometryOf, readGeometry } from './geometry.js';
import { InodeNodes } from './nodes.js';
import {
  DirectoryEntry,
  FREE_INODE,
  HEADER_SIZE,
  IMAGE_SIZE,
  Inode47,
  Inode55,
  MAP_LENGTH,
  MAP_MEANING,
  MAP_OFFSET,
  MapByte,
  ROOT,
  SuperblockHead,
  SuperblockTail,
  TABLE_OFFSET,
  TAIL_OFFSET,
} from './records.js';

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
    const nodes = new InodeNodes(disk, geometry);
    const free = Inode.encode(FREE_INODE);
    for (let node = 0; node < nodeCount; node++) disk.write(nodes.baseOf(node), free);
    // The root was never a free i-node, so it has no "NULL" left behind its name.
    disk.fill(nodes.baseOf(ROOT), Inode.fields.name.type.size, 0);
    const now = environment.now();
    new InodeDirectories(nodes).createRoot({ created: now, modified: now });
  },
};

function areasOf(nodes: InodeNodes): Area[] {
  const count = nodes.geometry.end;
  const end = offsetOf(nodes.geometry, count);
  const areas: Area[] = [
    recordArea('superblock', 'superblock', 0, SuperblockHead),
    {
      kind: 'free',
      label: 'free-block map (freeBlocks)',
      offset: MAP_OFFSET,
      length: MAP_LENGTH,
      shape: { is: 'words', unit: 'block', first: 0, count, type: u8, meaning: MAP_MEANING },
    },
    recordArea('superblock', 'superblock, after the map', TAIL_OFFSET, SuperblockTail),
    nodes.area(),
    {
      kind: 'reserved',
      label: 'remainder after the last block',
      offset: end,
      length: IMAGE_SIZE - end,
    },
  ];
  return areas.filter(({ length }) => length > 0);
}

export const records = [SuperblockHead, SuperblockTail, Inode55, Inode47, DirectoryEntry];

export const open: Driver['open'] = (disk, _environment, openReport) => {
  const geometry = readGeometry(disk, openReport);
  const { Inode, blockSize, blockCount, iNodeCount, firstBlockAdd } = geometry;
  const nodes = new InodeNodes(disk, geometry);
  const directories = new InodeDirectories(nodes);
  const directoryStarts = new Set<number>();
  return {
    ...unixFileSystem('inode', nodes, directories),
    areas: () => areasOf(nodes),
    check: {
      node(node, place, report) {
        nodes.check(node, report);
        directories.check(node, place, report);
        if (nodes.typeOf(node) === 'dir') directoryStarts.add(nodes.firstBlockOf(node));
      },
      volume: (report) => checkVolume(nodes, directoryStarts, report),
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
};
