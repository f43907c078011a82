import { type Area, type Driver, type FileSystem, plural, recordArea } from '../../parts/index.js';
import { Xv6Directories } from './directories.js';
import { hasLayoutMark, isDoubleIndirect, markOffset } from './double-indirect.js';
import { SUPERBLOCKS, readGeometry } from './geometry.js';
import { emptyLog, readThroughLog } from './log.js';
import { Xv6Nodes } from './nodes.js';
import { Dinode, Dirent, Kind, LayoutMark, LogHeader, ROOT } from './records.js';

function areasOf({ disk, geometry, bitmap }: Xv6Nodes): Area[] {
  const { variant, blockSize, ninodes, nlog, logstart, inodestart, bmapstart, firstData } =
    geometry;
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
    {
      kind: 'inodes',
      label: 'i-node table',
      ...blocks(inodestart, bmapstart),
      shape: { is: 'table', record: Dinode, first: 0, count: ninodes, ofNodes: true },
    },
    {
      kind: 'free',
      label: 'bitmap',
      ...blocks(bmapstart, firstData),
      shape: bitmap.shape('block'),
    },
  ];
  return areas.filter(({ length }) => length > 0);
}

function arithmeticOf({ geometry, tree, largestFile }: Xv6Nodes): string[] {
  const { blockSize, size, ninodes, nlog, logstart, inodestart, bmapstart, firstData, dataEnd } =
    geometry;
  return [
    nlog > 0 ? `The log takes ${nlog} blocks from block ${logstart}.` : 'This layout has no log.',
    `${ninodes} i-nodes of ${Dinode.size} bytes, ${blockSize / Dinode.size} to a block, get ${plural(bmapstart - inodestart, 'block')} from block ${inodestart}.`,
    `${size} bits, ${8 * blockSize} to a block, get ${plural(firstData - bmapstart, 'block')} from block ${bmapstart}, which leaves blocks ${firstData} to ${dataEnd - 1} for data.`,
    `An indirect block holds ${blockSize / 4} addresses, so a file has at most ${tree.capacity} blocks, or ${largestFile} bytes.`,
  ];
}

function assemble(nodes: Xv6Nodes): FileSystem {
  const { disk, grid, space, geometry } = nodes;
  const directories = new Xv6Directories(nodes);
  return {
    type: 'xv6',
    traits: {
      types: nodes.types,
      hardLinks: true,
      maxFileSize: nodes.largestFile,
      maxNameLength: Dirent.fields.name.type.size,
      nameUnit: 'bytes',
    },
    disk,
    geometry: grid,
    space,
    root: ROOT,
    nodes,
    directories,
    table: {
      map: nodes.nodeMap,
      links: nodes.links,
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => nodes.release(node),
    },
    areas: () => areasOf(nodes),
    check: {
      node(node, place, report) {
        nodes.checkNode(node, report);
        if (nodes.typeOf(node) === 'dir') directories.checkDots(node, place, report);
      },
    },
    repair: {
      homeOf: (node) =>
        nodes.typeOf(node) === 'dir' ? { parent: directories.parentOf(node) } : {},
      resetRoot() {
        if (!nodes.startsWithDot(ROOT)) disk.fill(nodes.offsetOf(ROOT), Dinode.size, 0);
        Dinode.write(disk, nodes.offsetOf(ROOT), { type: Kind.dir });
      },
    },
    describe: {
      details: () => ({
        variant: geometry.variant,
        doubleIndirect: nodes.isLab,
        logBlocks: geometry.nlog,
        dataBlocks: geometry.nblocks,
      }),
      arithmetic: () => arithmeticOf(nodes),
    },
    change: {
      begin: () => emptyLog(disk, geometry),
    },
  };
}

export const records = [...Object.values(SUPERBLOCKS), LogHeader, Dinode, Dirent];

export const open: Driver['open'] = (disk, _environment, report) => {
  const geometry = readGeometry(disk, report);
  readThroughLog(disk, geometry, report);
  return assemble(new Xv6Nodes(disk, geometry, isDoubleIndirect(disk, geometry)));
};

export { maker } from './maker.js';
