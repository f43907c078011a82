import {
  type Area,
  type Bitmap,
  type Disk,
  type Driver,
  FsError,
  type Maker,
  type Report,
  UnixDirectories,
  chooseOption,
  isUsed,
  isZero,
  recordArea,
  requireRange,
  roundUp,
  tooSmall,
  unixFileSystem,
} from '../../parts/index.js';
import { MinixNodes } from './nodes.js';
import { Inode, direntOf } from './records.js';
import {
  BITS_PER_BLOCK,
  BLOCK_SIZE,
  IMAP,
  INODES_PER_BLOCK,
  MAGIC,
  MAX_FILE_SIZE,
  STATE,
  SUPERBLOCK_OFFSET,
  Superblock,
  flawOf,
  hasMagic,
  laterVersion,
} from './superblock.js';

/** Of blocks, and of i-nodes. */
const MAX_COUNT = 0xffff;

export const records = [Superblock, Inode, direntOf(30), direntOf(14)];

function readSuperblock(disk: Disk): Superblock {
  const superblock = Superblock.read(disk, SUPERBLOCK_OFFSET);
  const refusal = (reason: string) =>
    new FsError('EFORMAT', `cannot open this as a minix volume: ${reason}`);
  if (!hasMagic(superblock)) throw refusal(laterVersion(disk) ?? 'it has no magic number');
  if (superblock.log_zone_size !== 0) throw refusal('zones of several blocks are not supported');
  const flaw = flawOf(superblock);
  if (flaw) throw refusal(flaw);
  return superblock;
}

/**
 * Nothing repeats the two counts, and one that is too low would have a repair drop whatever lies
 * past it. Such a count leaves signs of use beyond the end.
 */
function doubtOf(
  nodes: MinixNodes,
  { ninodes, nzones, zmap_blocks }: Superblock,
): string | undefined {
  const { disk, imap, zmap } = nodes;
  const spare = roundUp(ninodes, INODES_PER_BLOCK) - ninodes;
  if (!isZero(disk.view(nodes.baseOf(imap.end), spare * Inode.size))) {
    return `ninodes is ${ninodes}, but the table holds more`;
  }
  // A mkfs sets all of the spare bits, or none.
  const end = zmap.first - 1 + zmap_blocks * BITS_PER_BLOCK;
  const isMixed = [true, false].every((used) => zmap.find(used, nzones, end) < end);
  return isMixed && disk.size > nzones * BLOCK_SIZE
    ? `nzones is ${nzones}, but the zone bitmap and the image both go on`
    : undefined;
}

function bitmapArea(bitmap: Bitmap, unit: 'block' | 'i-node', blocks: number): Area {
  return {
    kind: 'free',
    label: unit === 'block' ? 'zone bitmap' : 'i-node bitmap',
    offset: bitmap.offsetOf(bitmap.first),
    length: blocks * BLOCK_SIZE,
    shape: bitmap.shape(unit),
  };
}

function checkBitZero(bitmap: Bitmap, name: string, report: Report): void {
  const nothing = bitmap.first - 1;
  if (isUsed(bitmap, nothing)) return;
  report('map-untidy', `bit 0 of the ${name} bitmap stands for nothing, and is not set`, {
    offset: bitmap.offsetOf(nothing),
    fix: () => bitmap.mark(nothing, 1, true),
  });
}

function checkState(disk: Disk, report: Report): void {
  const { state } = Superblock.fields;
  if ((state.read(disk, SUPERBLOCK_OFFSET) & (STATE.clean | STATE.errors)) === STATE.clean) return;
  report('not-unmounted', 'the superblock does not say that it was left clean', {
    severity: 'warning',
    offset: SUPERBLOCK_OFFSET + state.offset,
    fix: () => state.write(disk, SUPERBLOCK_OFFSET, STATE.clean),
  });
}

export const open: Driver['open'] = (disk, _environment, report) => {
  const superblock = readSuperblock(disk);
  const nodes = new MinixNodes(disk, superblock);
  const fs = unixFileSystem('minix', nodes);
  const doubt = doubtOf(nodes, superblock);
  if (doubt) report('geometry-invalid', doubt, { offset: SUPERBLOCK_OFFSET });
  return {
    ...fs,
    // Linux keeps a link's target, with a NUL, in one block.
    traits: {
      ...fs.traits,
      maxLinkLength: BLOCK_SIZE - 1,
      readOnly: doubt && `${doubt}, so a change could lose files`,
    },
    areas: () => [
      { kind: 'boot', label: 'boot block', offset: 0, length: BLOCK_SIZE },
      recordArea('superblock', 'superblock', SUPERBLOCK_OFFSET, Superblock, BLOCK_SIZE),
      bitmapArea(nodes.imap, 'i-node', superblock.imap_blocks),
      bitmapArea(nodes.zmap, 'block', superblock.zmap_blocks),
      nodes.area(roundUp(superblock.ninodes * Inode.size, BLOCK_SIZE)),
    ],
    check: {
      ...fs.check,
      volume(report) {
        checkBitZero(nodes.imap, 'i-node', report);
        checkBitZero(nodes.zmap, 'zone', report);
        checkState(disk, report);
      },
    },
    describe: { details: () => ({ nameLength: fs.traits.maxNameLength }) },
  };
};

/** It lays a volume out as mkfs.minix does. */
export const maker: Maker = {
  takes: ['size', 'nodeCount'],
  options: { 'name-length': 'bytes in a name: 30 (default) or 14' },
  make(disk, request, environment) {
    const { size = 1440 * BLOCK_SIZE } = request;
    const nzones = Math.floor(
      requireRange('the size', size, 0, MAX_COUNT * BLOCK_SIZE) / BLOCK_SIZE,
    );
    const { nodeCount = roundUp(Math.max(1, Math.floor(nzones / 3)), INODES_PER_BLOCK) } = request;
    const ninodes = requireRange('the i-node count', nodeCount, 1, MAX_COUNT);
    const imap_blocks = Math.ceil((ninodes + 1) / BITS_PER_BLOCK);
    const others = IMAP + imap_blocks + Math.ceil(ninodes / INODES_PER_BLOCK);
    // The zone bitmap has a spare bit, and none for its own blocks.
    const zmap_blocks = Math.max(1, Math.ceil((nzones - others + 1) / (BITS_PER_BLOCK + 1)));
    const firstdatazone = others + zmap_blocks;
    if (nzones <= firstdatazone) throw tooSmall('minix', size, (firstdatazone + 1) * BLOCK_SIZE);
    const superblock = {
      ninodes,
      nzones,
      imap_blocks,
      zmap_blocks,
      firstdatazone,
      log_zone_size: 0,
      max_size: MAX_FILE_SIZE,
      magic: MAGIC[chooseOption(request, 'name-length', ['30', '14'])],
      state: STATE.clean,
    };
    disk.grow(nzones * BLOCK_SIZE);
    Superblock.write(disk, SUPERBLOCK_OFFSET, superblock);
    const nodes = new MinixNodes(disk, superblock);
    // The bits that stand for nothing stay set.
    disk.fill(IMAP * BLOCK_SIZE, (imap_blocks + zmap_blocks) * BLOCK_SIZE, 0xff);
    for (const map of [nodes.imap, nodes.zmap]) map.mark(map.first, map.end - map.first, false);
    new UnixDirectories(nodes).createRoot({ modified: environment.now() });
  },
};
