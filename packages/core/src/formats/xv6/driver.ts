import { type Area, type Driver, plural, recordArea, unixFileSystem } from '../../parts/index.js';
import { hasLayoutMark, isDoubleIndirect, markOffset } from './double-indirect.js';
import { SUPERBLOCKS, type Xv6Geometry, readGeometry } from './geometry.js';
import { emptyLog, readThroughLog } from './log.js';
import { Xv6Nodes, bitmapOf } from './nodes.js';
import { Dinode, Dirent, LayoutMark, LogHeader } from './records.js';

function areasOf(nodes: Xv6Nodes, geometry: Xv6Geometry): Area[] {
  const { disk } = nodes;
  const { variant, blockSize, nlog, logstart, inodestart, bmapstart, firstData } = geometry;
  const blocks = (first: number, end: number) => ({
    offset: first * blockSize,
    length: (end - first) * blockSize,
  });
  const markSize = hasLayoutMark(disk, geometry) ? LayoutMark.size : 0;
  const areas: Area[] = [
    { kind: 'boot', label: 'boot block', ...blocks(0, 1) },
    recordArea('superblock', 'superblock', blockSize, SUPERBLOCKS[variant], blockSize - markSize),
    recordArea('superblock', 'layout mark', markOffset(geometry), LayoutMark, markSize),
    recordArea('log', 'log header', logstart * blockSize, LogHeader, nlog > 0 ? blockSize : 0),
    { kind: 'log', label: 'log slots', ...blocks(logstart + 1, logstart + nlog) },
    nodes.area(blocks(inodestart, bmapstart).length),
    {
      kind: 'free',
      label: 'bitmap',
      ...blocks(bmapstart, firstData),
      shape: bitmapOf(disk, geometry).shape('block'),
    },
  ];
  return areas.filter(({ length }) => length > 0);
}

function arithmeticOf({ tree, maxFileSize }: Xv6Nodes, geometry: Xv6Geometry): string[] {
  const { blockSize, size, ninodes, nlog, logstart, inodestart, bmapstart, firstData, dataEnd } =
    geometry;
  return [
    nlog > 0 ? `The log takes ${nlog} blocks from block ${logstart}.` : 'This layout has no log.',
    `${ninodes} i-nodes of ${Dinode.size} bytes, ${blockSize / Dinode.size} to a block, get ${plural(bmapstart - inodestart, 'block')} from block ${inodestart}.`,
    `${size} bits, ${8 * blockSize} to a block, get ${plural(firstData - bmapstart, 'block')} from block ${bmapstart}, which leaves blocks ${firstData} to ${dataEnd - 1} for data.`,
    `An indirect block holds ${blockSize / 4} addresses, so a file has at most ${tree.capacity} blocks, or ${maxFileSize} bytes.`,
  ];
}

export const records = [...Object.values(SUPERBLOCKS), LogHeader, Dinode, Dirent];

export const open: Driver['open'] = (disk, _environment, report) => {
  const geometry = readGeometry(disk, report);
  readThroughLog(disk, geometry, report);
  const isLab = isDoubleIndirect(disk, geometry);
  const nodes = new Xv6Nodes(disk, geometry, isLab);
  return {
    ...unixFileSystem('xv6', nodes),
    areas: () => areasOf(nodes, geometry),
    describe: {
      details: () => ({
        variant: geometry.variant,
        doubleIndirect: isLab,
        logBlocks: geometry.nlog,
        dataBlocks: geometry.nblocks,
      }),
      arithmetic: () => arithmeticOf(nodes, geometry),
    },
    change: { begin: () => emptyLog(disk, geometry) },
  };
};

export { maker } from './maker.js';
