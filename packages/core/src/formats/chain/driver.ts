import { type Driver, type Maker, chooseOption, expectField, tooSmall } from '../../parts/index.js';
import { CourseHeader, courseArithmetic, planCourseVolume } from '../course/header.js';
import { openConfirmed } from '../layout/file-system.js';
import { makeLayout } from '../layout/make.js';
import { measure } from '../layout/mapping/mapping.js';
import { Fat } from './fat.js';
import { type ChainGeometry, geometryOf, readGeometry, vcbOf } from './geometry.js';
import { compile } from './layout.js';
import { DirectoryEntry, Vcb } from './records.js';

export const records = [CourseHeader, Vcb, DirectoryEntry];

/** A FAT word has 30 bits for the next block. */
const MAX_BLOCKS = 2 ** 30;

export const maker: Maker = {
  takes: ['size', 'blockSize'],
  options: { variant: 'relative (FAT word 0 is the root) or absolute (FAT word 0 is the VCB)' },
  make(disk, request, environment) {
    const variant = chooseOption(request, 'variant', ['relative', 'absolute']);
    const geometry = geometryOf(planCourseVolume(request, MAX_BLOCKS), variant);
    const { root, blockCount, blockSize } = geometry;
    if (root >= blockCount) throw tooSmall('chain', request.size ?? 0, 3 * blockSize);
    makeLayout(compile(variant), disk, request, environment);
    new Fat(disk, geometry).finishFormat();
  },
};

export const open: Driver['open'] = (disk, _environment, report) => {
  const geometry = readGeometry(disk, report);
  const { variant, fatBlocks, root, blockSize } = geometry;
  const fs = openConfirmed(compile(variant), disk, geometry, vcbOf(geometry), report);
  const fat = new Fat(disk, geometry);
  const rootLength = { store: disk, base: blockSize, field: Vcb.fields.DE_length };
  const countRootBlocks = (): number => measure(fs.nodes.storageOf(fs.root).map, fs.root).count;
  return {
    ...fs,
    areas: () => fs.areas().map((area) => (area.kind === 'fat' ? fat.area() : area)),
    check: {
      ...fs.check,
      volume(tell) {
        fat.check(tell);
        const blocks = countRootBlocks();
        expectField(tell, 'copy-stale', rootLength, blocks, `the root's chain has ${blocks}`);
      },
    },
    describe: {
      details: () => ({ variant, fatBlocks, rootBlock: root }),
      arithmetic: () => arithmeticOf(geometry),
    },
    change: {
      end() {
        fs.change?.end?.();
        fat.relinkFreeBlocks();
        Vcb.write(disk, blockSize, { DE_length: countRootBlocks() });
      },
    },
  };
};

function arithmeticOf(geometry: ChainGeometry): string[] {
  const { blockCount, fatBlocks, root, variant } = geometry;
  return [
    ...courseArithmetic(geometry),
    `${blockCount} words of 4 bytes are ${blockCount * 4} bytes, which need ${fatBlocks} blocks: the FAT runs from block 1 to ${fatBlocks}, and the root starts in block ${root}.`,
    `The FAT is ${variant}: the word of block n is word ${variant === 'relative' ? `n - ${root}` : 'n'}. Its bit 0 is in_use, its bit 1 is end_of_file, and the word divided by 4 is the next block.`,
  ];
}
