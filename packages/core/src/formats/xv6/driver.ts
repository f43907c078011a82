import {
  type Area,
  type Disk,
  type Driver,
  FsError,
  type Maker,
  type Report,
  UnixDirectories,
  chooseOption,
  numberOption,
  plural,
  rangeOf,
  readBytes,
  recordArea,
  requireRange,
  tooSmall,
  unixFileSystem,
} from '../../parts/index.js';
import {
  MAX_NODES,
  SUPERBLOCKS,
  type Xv6Geometry,
  blockSizeOf,
  layOut,
  readGeometry,
} from './geometry.js';
import { Xv6Nodes, bitmapOf, hasLayoutMark, isDoubleIndirect, markOffset } from './nodes.js';
import {
  Dinode,
  Dirent,
  LAYOUT_MARK,
  LOG_SIZE,
  LayoutMark,
  LogHeader,
  MAGIC,
  ROOT,
} from './records.js';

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

/** Lays a committed transaction over its home blocks, as the next boot would. */
function readThroughLog(disk: Disk, geometry: Xv6Geometry, report: Report): void {
  const { blockSize, nlog, logstart, inodestart, dataEnd } = geometry;
  const offset = logstart * blockSize;
  const { n, block } = LogHeader.read(disk, offset);
  if (nlog === 0 || n === 0) return;
  const homes = block.slice(0, Math.max(0, n));
  const max = Math.min(LOG_SIZE, nlog - 1);
  const stray = homes.find(
    (home) => home < inodestart || home >= Math.min(dataEnd, Math.floor(disk.size / blockSize)),
  );
  const fix = (): void => emptyLog(disk, geometry);
  if (n < 0 || n > max)
    report('log-invalid', `the log header counts ${n} blocks, and the log holds ${max}`, {
      offset,
      fix,
    });
  else if (stray !== undefined)
    report('log-invalid', `the log header names block ${stray} as a home`, { offset, fix });
  else {
    homes.forEach((home, slot) =>
      disk.write(home * blockSize, readBytes(disk, offset + (1 + slot) * blockSize, blockSize)),
    );
    const twice = new Set(homes).size < n ? ', and names a home twice' : '';
    const message = `the log holds a committed change of ${plural(n, 'block')}${twice}; the volume is read as if it were installed`;
    report('log-pending', message, { offset, blocks: homes.map((home) => rangeOf(home)), fix });
  }
}

/** The slots are over their homes already, and are saved together with this. */
function emptyLog(disk: Disk, { nlog, logstart, blockSize }: Xv6Geometry): void {
  const { n } = LogHeader.fields;
  if (nlog > 0 && n.read(disk, logstart * blockSize) !== 0) n.write(disk, logstart * blockSize, 0);
}

const USUAL_BLOCKS = { riscv: 2000, x86: 1000, old: 1024 };
const USUAL_LAB_BLOCKS = 200_000;
const USUAL_NODES = 200;

export const maker: Maker = {
  takes: ['size', 'blockSize', 'nodeCount'],
  options: {
    variant: 'riscv, x86, or old (x86 with no log)',
    'double-indirect':
      'the large-files lab: 11 direct pointers, a single and a double indirect one',
    log: `blocks in the log (${LOG_SIZE})`,
  },
  make(disk, request) {
    const variant = chooseOption(request, 'variant', ['riscv', 'x86', 'old']);
    const isLab = chooseOption(request, 'double-indirect', ['no', 'yes']) === 'yes';
    const blockSize = blockSizeOf(variant);
    if ((request.blockSize ?? blockSize) !== blockSize) {
      throw new FsError(
        'EOPTION',
        `block size must be ${blockSize} with -O variant=${variant}; riscv has 1024, and x86 and old have 512`,
      );
    }
    const usualBlocks = isLab ? USUAL_LAB_BLOCKS : USUAL_BLOCKS[variant];
    const { size = usualBlocks * blockSize, nodeCount = USUAL_NODES } = request;
    const nlog =
      variant === 'old'
        ? numberOption(request, 'log', 0, 0, 1024)
        : numberOption(request, 'log', LOG_SIZE, 2, 1024);
    const blocks = Math.floor(
      requireRange('the size', size, 0, (2 ** 32 - 1) * blockSize) / blockSize,
    );
    const geometry = layOut(
      variant,
      blocks,
      requireRange('the i-node count', nodeCount, ROOT + 1, MAX_NODES),
      nlog,
    );
    if (geometry.nblocks < 1)
      throw tooSmall('xv6', size, (blocks - geometry.nblocks + 1) * blockSize);

    disk.grow(blocks * blockSize);
    const fields = { ...geometry, magic: MAGIC };
    disk.write(blockSize, SUPERBLOCKS[variant].encode(fields));
    if (isLab) LayoutMark.write(disk, markOffset(geometry), { layout: LAYOUT_MARK });
    const nodes = new Xv6Nodes(disk, geometry, isLab);
    nodes.space.map.mark(0, geometry.firstData, true);
    new UnixDirectories(nodes).createRoot();
    // xv6's mkfs rounds the root's size up to a whole block.
    nodes.setSize(ROOT, blockSize);
  },
};
