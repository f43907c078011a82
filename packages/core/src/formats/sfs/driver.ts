import {
  type Driver,
  type FileSystem,
  Fit,
  FsError,
  type Maker,
  expectGeometry,
} from '../../parts/index.js';
import { checkNode, checkVolume } from './checks.js';
import { NameTree } from './name-tree.js';
import { GEOMETRY, SfsNodes } from './nodes.js';
import { probe } from './probe.js';
import {
  BLOCK_MAP_WORDS,
  BLOCK_SIZE,
  DATA_END,
  FIRST_DATA,
  FREE_INODE,
  IMAGE_SIZE,
  Inode,
  LINKS,
  MAX_NAME_LENGTH,
  Mode,
  NODE_COUNT,
  NodeMapHead,
  ROOT,
  Superblock,
  inodeOffset,
  nameRecord,
} from './records.js';

const MAX_FILE_SIZE = (LINKS - 1) * BLOCK_SIZE;

export const maker: Maker = {
  takes: [],
  fixedSize: IMAGE_SIZE,
  options: {},
  make(disk, _request, environment) {
    const now = environment.now();
    disk.grow(IMAGE_SIZE);
    const times = { lastFileModTime: now, lastAccessTime: now, lastModifiedTime: now };
    const unused = Inode.encode({ ...FREE_INODE, ...times, numFileLinks: 1 });
    for (let id = 0; id < NODE_COUNT; id++) {
      disk.write(inodeOffset(id), unused);
      Inode.write(disk, inodeOffset(id), { id });
    }
    Superblock.write(disk, 0, { blockMapWords: BLOCK_MAP_WORDS });
    const nodes = new SfsNodes(disk, () => now);
    nodes.maps.makeFull();
    nodes.create('/', { type: 'dir', mode: 0o700 });
    nodes.maps.storeCounters();
  },
};

function assemble(nodes: SfsNodes): FileSystem {
  const { disk, space, maps } = nodes;
  const directories = new NameTree(nodes);
  return {
    type: 'sfs',
    traits: {
      types: ['file', 'dir'],
      hardLinks: false,
      maxFileSize: MAX_FILE_SIZE,
      maxNameLength: MAX_NAME_LENGTH,
      nameUnit: 'bytes',
      mayEndEarly: true,
    },
    disk,
    geometry: GEOMETRY,
    space,
    root: ROOT,
    nodes,
    directories,
    table: nodes.withEntriesIn(directories),
    areas: () => [...maps.areas(), nodes.area()],
    check: {
      node: (node, _place, report) => checkNode(nodes, node, report),
      volume: (report) => checkVolume(nodes, report),
    },
    repair: {
      homeOf: (node) => ({ name: nodes.nameOf(node)?.values.entryName }),
      resetRoot() {
        const links = nodes.typeOf(ROOT) ? undefined : [FIRST_DATA];
        Inode.write(disk, inodeOffset(ROOT), { st_mode: Mode.dir | 0o700, blockLinks: links });
      },
    },
    describe: {
      details: () => ({ variant: maps.isFull ? 'full' : 'short' }),
      arithmetic: () => [
        `${NODE_COUNT} i-nodes take a block each after the superblock, so name records and content lie in blocks ${FIRST_DATA} to ${DATA_END - 1}.`,
        `The first of an i-node's ${LINKS} links is its name record, so a file holds at most ${LINKS - 1} x ${BLOCK_SIZE} = ${MAX_FILE_SIZE} bytes.`,
        maps.isFull
          ? `The superblock record is longer than block 0, and goes on in block ${DATA_END}. Its maps are big-endian words in descending order.`
          : 'This image is short: it has no maps, so what is in use is worked out from the i-nodes.',
      ],
    },
    change: {
      begin() {
        maps.makeFull();
        // Free blocks must be zero, even after a crash, so content may not go around the journal.
        nodes.disk.reuseFreedBlocks();
      },
      end: () => maps.storeCounters(),
    },
  };
}

export const records = [Superblock, NodeMapHead, Inode, nameRecord(4)];

export const open: Driver['open'] = (disk, environment, report) => {
  if (disk.size < (FIRST_DATA + 1) * BLOCK_SIZE) {
    const missing = `the i-node table (blocks 1-${NODE_COUNT}) and the root's name record (block ${FIRST_DATA})`;
    throw new FsError(
      'EFORMAT',
      `sfs formatting did not finish: the image ends after ${disk.size} bytes, before the end of ${missing}`,
      { offset: disk.size },
    );
  }
  if (probe(disk) === Fit.none)
    throw new FsError(
      'EFORMAT',
      'no sfs volume: it has neither the superblock nor numbered i-nodes',
    );
  expectGeometry(report, disk, Superblock, 0, { blockMapWords: BLOCK_MAP_WORDS });
  return assemble(new SfsNodes(disk, () => environment.now()));
};
