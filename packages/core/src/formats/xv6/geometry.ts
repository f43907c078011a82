import {
  type Disk,
  Fit,
  FsError,
  type Report,
  type ValuesOf,
  expectGeometry,
} from '../../parts/index.js';
import {
  Dinode,
  Kind,
  MAGIC,
  OldSuperblock,
  ROOT,
  RiscvSuperblock,
  X86Superblock,
} from './records.js';

/** `old` is x86 before 2015, whose superblock does not say where the regions start. */
export type Variant = 'riscv' | 'x86' | 'old';

type Fields = ValuesOf<typeof X86Superblock>;

export interface Xv6Geometry extends Fields {
  readonly variant: Variant;
  readonly blockSize: number;
  readonly firstData: number;
  /** One past the last data block. An old volume's log comes after it. */
  readonly dataEnd: number;
}

const AFTER_SUPERBLOCK = 2;
/** An entry holds an i-node number in 16 bits. */
export const MAX_NODES = 65536;

export const SUPERBLOCKS = { riscv: RiscvSuperblock, x86: X86Superblock, old: OldSuperblock };
export const blockSizeOf = (variant: Variant): number => (variant === 'riscv' ? 1024 : 512);

/** xv6's mkfs rounds down and adds one, so an exact fit gets a spare block. */
const tableBlocks = (ninodes: number, blockSize: number): number =>
  Math.floor((ninodes * Dinode.size) / blockSize) + 1;
const bitmapBlocks = (size: number, blockSize: number): number =>
  Math.floor(size / (8 * blockSize)) + 1;

/** The geometry that xv6's own mkfs gives. */
export function layOut(variant: Variant, size: number, ninodes: number, nlog: number): Xv6Geometry {
  const blockSize = blockSizeOf(variant);
  const isOld = variant === 'old';
  const inodestart = AFTER_SUPERBLOCK + (isOld ? 0 : nlog);
  const bmapstart = inodestart + tableBlocks(ninodes, blockSize);
  const firstData = bmapstart + bitmapBlocks(size, blockSize);
  const dataEnd = size - (isOld ? nlog : 0);
  const logstart = isOld ? dataEnd : AFTER_SUPERBLOCK;
  return {
    variant,
    blockSize,
    size,
    nblocks: dataEnd - firstData,
    ninodes,
    nlog,
    logstart,
    inodestart,
    bmapstart,
    firstData,
    dataEnd,
  };
}

/** Whether the regions are in order and large enough. `spare`: blocks that each may have to spare. */
function isSound(disk: Disk, geometry: Xv6Geometry, spare: number): boolean {
  const {
    variant,
    blockSize,
    size,
    ninodes,
    nlog,
    logstart,
    inodestart,
    bmapstart,
    firstData,
    dataEnd,
  } = geometry;
  const fits = (blocks: number, bytes: number): boolean =>
    blocks * blockSize >= bytes && blocks <= bytes / blockSize + spare;
  return (
    (variant === 'old' || (logstart === AFTER_SUPERBLOCK && inodestart === logstart + nlog)) &&
    nlog >= 0 &&
    ninodes > ROOT &&
    fits(bmapstart - inodestart, ninodes * Dinode.size) &&
    fits(firstData - bmapstart, size / 8) &&
    firstData < dataEnd &&
    firstData * blockSize < disk.size
  );
}

function hasRoot(disk: Disk, { inodestart, blockSize }: Xv6Geometry): boolean {
  return Dinode.fields.type.read(disk, inodestart * blockSize + ROOT * Dinode.size) === Kind.dir;
}

interface Reading {
  readonly geometry: Xv6Geometry;
  readonly isIntact: boolean;
}

/** The superblock as stored or, if that makes no sense, as the other fields say one should be. */
function readAs(disk: Disk, variant: Variant): Reading | undefined {
  const blockSize = blockSizeOf(variant);
  const stored =
    variant === 'riscv'
      ? RiscvSuperblock.read(disk, blockSize)
      : X86Superblock.read(disk, blockSize);
  const { size, nblocks, ninodes, nlog, logstart, inodestart, bmapstart } = stored;
  const fileBlocks = Math.floor(disk.size / blockSize);
  const asStored: Xv6Geometry =
    variant === 'old'
      ? layOut(variant, size, ninodes, nlog)
      : { ...stored, variant, blockSize, firstData: size - nblocks, dataEnd: size };
  // The counts of an x86 superblock fit the old layout too, which would put the table on the log.
  const hasStarts = logstart !== 0 || inodestart !== 0 || bmapstart !== 0;
  if (variant === 'old' && hasStarts && !hasRoot(disk, asStored)) return undefined;
  const agrees = asStored.nblocks === nblocks;
  if (agrees && isSound(disk, asStored, 1)) return { geometry: asStored, isIntact: true };

  // With nothing but the table's length to go by, the count is the largest that gives it.
  const tableEnd =
    variant === 'old' ? size - nlog - nblocks - bitmapBlocks(size, blockSize) : bmapstart;
  const impliedNodes =
    ((tableEnd - (variant === 'old' ? AFTER_SUPERBLOCK : inodestart)) * blockSize) / Dinode.size -
    1;
  const keys = SUPERBLOCKS[variant].list
    .map(({ name }) => name)
    .filter((name) => name !== 'magic') as (keyof Fields)[];
  const mended = [
    // The image's length first: a size that is too small would pass for a wrong nblocks.
    layOut(variant, fileBlocks, ninodes, nlog),
    layOut(variant, size, ninodes, nlog),
    layOut(variant, size, ninodes, variant === 'old' ? 0 : inodestart - AFTER_SUPERBLOCK),
    layOut(variant, size, impliedNodes, nlog),
  ].find(
    (guess) =>
      keys.filter((key) => guess[key] !== stored[key]).length === 1 &&
      guess.size <= fileBlocks &&
      isSound(disk, guess, 1) &&
      hasRoot(disk, guess) &&
      hasRootBlock(disk, guess),
  );
  if (mended) return { geometry: mended, isIntact: false };
  return agrees && isSound(disk, asStored, Infinity)
    ? { geometry: asStored, isIntact: true }
    : undefined;
}

/** Every mkfs gives the root the first data block, which confirms where the data starts. */
function hasRootBlock(disk: Disk, { inodestart, blockSize, firstData }: Xv6Geometry): boolean {
  return (
    Dinode.fields.addrs.read(disk, inodestart * blockSize + ROOT * Dinode.size)[0] === firstData
  );
}

const hasMagic = (disk: Disk): boolean =>
  RiscvSuperblock.fields.magic.read(disk, blockSizeOf('riscv')) === MAGIC;

function read(disk: Disk): Reading | undefined {
  if (hasMagic(disk)) return readAs(disk, 'riscv');
  const readings = (['x86', 'old', 'riscv'] as const).map((variant) => readAs(disk, variant));
  return readings.find((reading) => reading?.isIntact) ?? readings.find(Boolean);
}

export function probe(disk: Disk): Fit {
  const reading = read(disk);
  if (hasMagic(disk)) return reading ? Fit.certain : Fit.damaged;
  if (!reading) return Fit.none;
  return reading.isIntact && hasRoot(disk, reading.geometry) ? Fit.certain : Fit.damaged;
}

export function readGeometry(disk: Disk, report: Report): Xv6Geometry {
  const geometry = read(disk)?.geometry;
  if (!geometry) {
    const offset = blockSizeOf(hasMagic(disk) ? 'riscv' : 'x86');
    throw new FsError(
      'EFORMAT',
      "no xv6 volume: the superblock's regions do not fit each other or the image",
      { offset },
    );
  }
  const { variant, blockSize, size, nblocks, ninodes, nlog, logstart, inodestart, bmapstart } =
    geometry;
  const counts = { size, nblocks, ninodes, nlog };
  const starts = { logstart, inodestart, bmapstart };
  if (variant === 'riscv')
    expectGeometry(report, disk, RiscvSuperblock, blockSize, {
      magic: MAGIC,
      ...counts,
      ...starts,
    });
  else
    expectGeometry(
      report,
      disk,
      X86Superblock,
      blockSize,
      variant === 'old' ? counts : { ...counts, ...starts },
    );
  return geometry;
}
