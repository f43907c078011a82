import {
  type Area,
  type Driver,
  FsError,
  type Maker,
  type Range,
  type Report,
  chooseOption,
  formatRanges,
  isZero,
  mergeRanges,
  offsetOf,
  plural,
  rangeOf,
  recordArea,
  requireRange,
  skipByte,
  u8,
  unixFileSystem,
} from '../../parts/index.js';
import { InodeDirectories } from './directories.js';
import { KIB, MAX_KIB, MAX_NODES, geometryOf, readGeometry } from './geometry.js';
import { InodeNodes, setMapByte } from './nodes.js';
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
  NONE,
  NodeKind,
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

/** `directoryStarts`: the first block of each directory. */
function checkVolume(
  nodes: InodeNodes,
  directoryStarts: ReadonlySet<number>,
  report: Report,
): void {
  const { disk } = nodes;
  checkMap(nodes, directoryStarts, report);
  checkFreeNodes(nodes, report);
  if (disk.size > IMAGE_SIZE) {
    const message = `the image has ${plural(disk.size - IMAGE_SIZE, 'byte')} after the volume's 16 MiB`;
    report('geometry-unusual', message, { offset: IMAGE_SIZE, severity: 'warning' });
  }
}

function checkMap(
  { disk, geometry }: InodeNodes,
  directoryStarts: ReadonlySet<number>,
  report: Report,
): void {
  const { end } = geometry;
  const map = disk.view(MAP_OFFSET, MAP_LENGTH);
  const markOf = (block: number): number =>
    directoryStarts.has(block) ? MapByte.directory : MapByte.used;
  const invalid: Range[] = [];
  const swapped: Range[] = [];
  const nextUsed = (from: number): number =>
    map[from] === MapByte.free ? skipByte(map, MapByte.free, from, end) : from;
  for (let block = nextUsed(0); block < end; block = nextUsed(block + 1)) {
    const byte = map[block] ?? 0;
    if (byte !== markOf(block)) {
      (byte > MapByte.directory ? invalid : swapped).push(rangeOf(block));
    }
  }
  const reportAll = (
    code: 'map-invalid' | 'map-untidy',
    blocks: Range[],
    problem: string,
  ): void => {
    if (!blocks[0]) return;
    report(code, `the map ${problem}, for block ${formatRanges(mergeRanges(blocks))}`, {
      blocks,
      offset: MAP_OFFSET + blocks[0][0],
      fix: () => blocks.forEach(([block]) => setMapByte(disk, block, markOf(block))),
    });
  };
  reportAll('map-invalid', invalid, 'holds a byte above 2');
  reportAll('map-untidy', swapped, "mixes up 0 and 2, the mark of a directory's first block");
  if (!isZero(map, end)) {
    report('map-untidy', `the map is not zero past the last block, ${end - 1}`, {
      offset: MAP_OFFSET + end,
      fix: () => disk.fill(MAP_OFFSET + end, MAP_LENGTH - end, 0),
    });
  }
}

function checkFreeNodes(nodes: InodeNodes, report: Report): void {
  const { size, isFree, directAdd } = nodes.Inode.fields;
  const length = nodes.Inode.size;
  const all = nodes.disk.view(nodes.baseOf(0), nodes.map.end * length);
  // The pointers are read two at a time: a loop over bytes would wake the optimiser, and exit waits for it.
  const view = new DataView(all.buffer, all.byteOffset, all.length);
  for (let node = 0, at = 0; at < all.length; node++, at += length) {
    if (all[at + isFree.offset] !== NodeKind.free) continue;
    let pair = at + directAdd.offset;
    while (pair < at + length && view.getInt32(pair) === NONE) pair += 4;
    if (pair === at + length && view.getUint32(at + size.offset) === 0) continue;
    report('leftover-data', `i-node ${node} is free, but has a size or pointers`, {
      offset: nodes.baseOf(node),
      severity: 'warning',
      repair: 'Clear the i-node',
      fix: () => nodes.clear(node),
    });
  }
}
