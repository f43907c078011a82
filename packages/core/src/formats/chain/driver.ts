import {
  type Driver,
  type FileSystem,
  type Maker,
  chooseOption,
  expectField,
  ignoreFaults,
  tooSmall,
} from '../../parts/index.js';
import {
  CourseHeader,
  courseArithmetic,
  leadingAreas,
  planCourseVolume,
  writeCourseHeader,
} from '../course/header.js';
import { ChainDirectories } from './directories.js';
import { type ChainGeometry, geometryOf, readGeometry, vcbOf } from './geometry.js';
import { ChainNodes } from './nodes.js';
import { DirectoryEntry, Vcb } from './records.js';

/** A FAT word has 30 bits for the next block. */
const MAX_BLOCKS = 2 ** 30;

export const maker: Maker = {
  takes: ['size', 'blockSize'],
  options: { variant: 'relative (FAT word 0 is the root) or absolute (FAT word 0 is the VCB)' },
  make(disk, request, environment) {
    const variant = chooseOption(request, 'variant', ['relative', 'absolute']);
    const geometry = geometryOf(planCourseVolume(request, MAX_BLOCKS), variant);
    const { blockSize, blockCount, root } = geometry;
    if (root >= blockCount) throw tooSmall('chain', request.size ?? 0, 3 * blockSize);
    writeCourseHeader(disk, geometry);
    Vcb.write(disk, blockSize, { ...vcbOf(geometry), DE_length: 1 });
    const nodes = new ChainNodes(disk, geometry);
    nodes.fat.format();
    const now = environment.now();
    const self = {
      is_directory: 1,
      name: '/',
      block_location: root,
      date_created: now,
      last_modified: now,
    };
    new ChainDirectories(nodes).writeFixedSlots(nodes.root, nodes.root, self);
  },
};

function arithmeticOf(geometry: ChainGeometry): string[] {
  const { blockCount, fatBlocks, root, variant } = geometry;
  return [
    ...courseArithmetic(geometry),
    `${blockCount} words of 4 bytes are ${blockCount * 4} bytes, which need ${fatBlocks} blocks: the FAT runs from block 1 to ${fatBlocks}, and the root starts in block ${root}.`,
    `The FAT is ${variant}: the word of block n is word ${variant === 'relative' ? `n - ${root}` : 'n'}. Its bit 0 is in_use, its bit 1 is end_of_file, and the word divided by 4 is the next block.`,
  ];
}

function assemble(nodes: ChainNodes): FileSystem {
  const { disk, grid, space, root, geometry, fat } = nodes;
  const { blockSize } = geometry;
  const directories = new ChainDirectories(nodes);
  const rootLength = { store: disk, base: blockSize, field: Vcb.fields.DE_length };
  const countRootBlocks = (): number => {
    let blocks = 0;
    nodes.chains.map.walk(root, (_start, count) => (blocks += count), ignoreFaults);
    return blocks;
  };
  return {
    type: 'chain',
    traits: {
      types: ['file', 'dir'],
      hardLinks: false,
      maxFileSize: Number.MAX_SAFE_INTEGER,
      maxNameLength: DirectoryEntry.fields.name.type.size - 1,
      nameUnit: 'bytes',
    },
    disk,
    geometry: grid,
    space,
    root,
    nodes,
    directories,
    areas: () => [...leadingAreas(geometry, Vcb), fat.area()],
    check: {
      node: (node, place, report) => directories.checkNode(node, place, report),
      volume(report) {
        fat.check(report);
        const blocks = countRootBlocks();
        expectField(report, 'copy-stale', rootLength, blocks, `the root's chain has ${blocks}`);
      },
    },
    repair: {
      lostAt: (block) => directories.lostAt(block),
    },
    describe: {
      details: () => ({
        variant: geometry.variant,
        fatBlocks: geometry.fatBlocks,
        rootBlock: geometry.root,
      }),
      arithmetic: () => arithmeticOf(geometry),
    },
    change: {
      end() {
        fat.relinkFreeBlocks();
        Vcb.write(disk, blockSize, { DE_length: countRootBlocks() });
      },
    },
  };
}

export const records = [CourseHeader, Vcb, DirectoryEntry];

export const open: Driver['open'] = (disk, _environment, report) =>
  assemble(new ChainNodes(disk, readGeometry(disk, report)));
