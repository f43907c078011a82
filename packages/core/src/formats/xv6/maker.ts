import {
  FsError,
  type Maker,
  UnixDirectories,
  chooseOption,
  numberOption,
  requireRange,
  tooSmall,
} from '../../parts/index.js';
import { markOffset } from './double-indirect.js';
import { MAX_NODES, SUPERBLOCKS, blockSizeOf, layOut } from './geometry.js';
import { Xv6Nodes } from './nodes.js';
import { LAYOUT_MARK, LOG_SIZE, LayoutMark, MAGIC, ROOT } from './records.js';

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
