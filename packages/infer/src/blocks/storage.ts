/*
 * Settles how files are stored. candidates.ts lists the mappings that an entry has room for, and
 * each is scored here against the content of real files. It assumes that the tree is roughly right.
 */
import { type Extent, isZero, plural } from '@fs/core/base';
import { type Column, distinct, nameBonus, overlaps, read, valuesIn } from '../base/column.js';
import { blocksIn, countOf, damped, listBlocks, sum, take, top, unique } from '../base/lists.js';
import { type Decision, type Namer, decide, rank } from '../base/rank.js';
import type { Directory, Slot } from '../tree/directories.js';
import type { DirectoryLength, DirectorySizer } from '../tree/directory-length.js';
import { freeColumns } from '../tree/dirent.js';
import { type Tree, selvesOf } from '../tree/tree.js';
import { MappingCandidates } from './candidates.js';
import type { FatShape, Links, Payload } from './chains.js';
import {
  type Allocation,
  type FileMapping,
  allocationOf,
  payloadOf,
  tellsLength,
} from './mapping.js';

const LIKELY_NAME = /size|bytes|len/i;
const SAMPLE = 32;
/** Blocks looked at in one file. */
const MAX_BLOCKS = 96;
/** Any flag or count would pass for a size up to this. */
const TINY = 16;
/** The points from which an ending confirms a size. */
const EXACT_ENDING = 3;

/** How files are stored. */
export interface Storage {
  readonly size: Column;
  readonly mapping: FileMapping;
}

export interface FileFit {
  readonly file: Slot;
  readonly size: number;
  readonly allocation: Allocation;
  /** Whether it has blocks enough for its size, and all inside the volume. */
  readonly isWhole: boolean;
  /** Whether the bytes in its last block stop where its size says. */
  readonly endsExactly: boolean;
  /** Whether a directory, a table or another file has some of its blocks too. */
  readonly isOverlaid: boolean;
  readonly points: number;
}

interface StorageContext {
  readonly files: readonly Slot[];
  readonly sizer: DirectorySizer;
  readonly fat: Links<FatShape> | undefined;
  /** The fields last taken for flags. They end a list, but yield to any other role. */
  readonly flags: readonly Column[];
  /** The blocks of directories and tables. */
  readonly reserved: ReadonlySet<number>;
}

/** Finds the size field and the mapping together, since each is the evidence for the other. */
export function chooseStorage(tree: Tree, context: StorageContext): Decision<Storage> | undefined {
  const { dirent } = tree;
  const { sizer, flags, fat, reserved } = context;
  const files = spread(context.files, SAMPLE);
  const unsampled = context.files.flatMap((file) => (files.includes(file) ? [] : file.target));
  const scorer = new StorageScorer(tree, files, new Set([...reserved, ...unsampled]));
  const directories = tree.directories.slice(0, 8);
  const sizes = sizeColumns(scorer, sizer.length);
  const mappings = new MappingCandidates(tree, files, fat);
  const scored = sizes.flatMap(({ column: size, points: sizePoints }, index) =>
    mappings
      .beside(size, [...flags, ...tree.times])
      .filter(({ value }) => index < 3 || value.start === dirent.location)
      .map(({ value: mapping, points }) => {
        const shared = countOf(directories, (each) => mapsDirectory(mapping, sizer, each));
        const bonus = tellsLength(mapping) ? (2 * shared) / directories.length : 0;
        const fits = scorer.fits({ size, mapping });
        const total = points + sizePoints + bonus + sum(fits, (fit) => fit.points);
        return { value: { size, mapping, fits }, points: total };
      }),
  );
  const outcome = ({ mapping, fits }: Storage & { fits: readonly FileFit[] }): string => {
    const payload = payloadOf(mapping);
    const contentOf = ({ size, allocation }: FileFit): string => {
      const blocks = listBlocks(allocation.extents, Math.min(4096, Math.ceil(size / payload.size)));
      return size === 0 ? '' : [size, payload.at, payload.size, blocks].join();
    };
    return fits.map(contentOf).join(';');
  };
  const ranking = rank(scored, outcome);
  if (!ranking) return undefined;
  const { fits } = ranking.value;
  return decide<Storage>(ranking, describe, evidenceOf(fits), doubtOf(fits));
}

/** At most `count` items, from all over the list. */
function spread<T>(items: readonly T[], count: number): T[] {
  const step = Math.ceil(items.length / count);
  return items.filter((_, index) => index % step === 0);
}

function sizeColumns(scorer: StorageScorer, length: DirectoryLength) {
  const { tree, files } = scorer;
  const { dirent, volume } = tree;
  const known = length.is === 'field' && length.unit === 'bytes' ? length.column : undefined;
  const selves = selvesOf(tree, 8);
  const isSize = (value: number): boolean => value >= 0 && value <= volume.count * volume.size;
  const columns = freeColumns(dirent, [4, 2], [tree.name, dirent.location]).filter(
    (column) =>
      !(known && overlaps(column, known)) &&
      countOf(files, (file) => isSize(read(file, column))) * 2 >= files.length,
  );
  const isWholeEntries = (size: number): boolean => size > 0 && size % dirent.recordSize === 0;
  const others = distinct(columns, [...files, ...selves], LIKELY_NAME);
  const scored = (known ? [known, ...others] : others).map((column) => {
    const isRound = valuesIn(selves, column).some(isWholeEntries);
    const sizes = valuesIn(files, column).filter((value) => value !== 0);
    const repeats = Math.min(3, sizes.length - unique(sizes).length);
    const isBlank = [...files, ...selves].every((row) => read(row, column) === 0);
    const inDots = column === known ? (isRound ? 13 : 6) : isRound ? 2 : isBlank ? -4 : 0;
    const prior = column.prior + nameBonus(column, LIKELY_NAME);
    return { column, points: prior - 2.5 * repeats + inDots };
  });
  const variety = (column: Column): number =>
    countOf(unique(valuesIn(files, column)), (value) => value > TINY && isSize(value));
  const mapping = { kind: 'contiguous', volume, start: dirent.location, minBlocks: 0 } as const;
  const confirmed = (size: Column): number =>
    countOf(scorer.fits({ size, mapping }), (fit) => fit.endsExactly);
  const likely = top(scored, 40, ({ column, points }) => points / 2 + variety(column));
  return top(likely, 6, ({ column, points }) => points + variety(column) + 4 * confirmed(column));
}

/** Whether a directory's "." maps the directory's own blocks in the way that files do. */
export function mapsDirectory(
  mapping: FileMapping,
  sizer: DirectorySizer,
  directory: Directory,
): boolean {
  const { self, start, isChained } = directory;
  if (!self) return false;
  const { extents, isBroken } = allocationOf(mapping, self, sizer.bytesOf(directory));
  const spare = blocksIn(extents) - sizer.blocksOf(directory);
  const isAsLong = spare >= 0 && (spare <= 1 || isChained);
  return !isBroken && extents[0]?.start === start && isAsLong;
}

function evidenceOf(fits: readonly FileFit[]): string {
  if (fits.length === 0) return 'the volume has no file, so this follows from the directories';
  const whole = countOf(fits, ({ isWhole }) => isWhole);
  const exact = countOf(fits, ({ endsExactly }) => endsExactly);
  return `${whole} of ${plural(fits.length, 'file')} have blocks enough, and the bytes of ${exact} stop exactly at the size`;
}

function doubtOf(fits: readonly FileFit[]): string | undefined {
  const filled = fits.filter(({ size }) => size !== 0);
  if (filled.length === 0) return 'no file has content to test it on';
  if (countOf(fits, ({ isWhole }) => !isWhole) * 3 > fits.length) return 'it fails for many files';
  return filled.some(({ endsExactly }) => endsExactly) ? undefined : 'no content confirms a size';
}

function describe({ size, mapping }: Storage, nameOf: Namer): string {
  return `${nameOf(size)} bytes, ${describeMapping(mapping, nameOf)}`;
}

function describeMapping(mapping: FileMapping, nameOf: Namer): string {
  const start = nameOf(mapping.start);
  const counted = mapping.count ? `, counted by ${nameOf(mapping.count)}` : '';
  switch (mapping.kind) {
    case 'contiguous':
      return `in consecutive blocks from ${start}${mapping.minBlocks > 0 ? `, at least ${mapping.minBlocks}` : counted}`;
    case 'pointers':
      return `in the blocks of a list of ${mapping.rows} that starts with ${start}${counted}`;
    case 'extents':
      return `in up to ${mapping.rows} extents, the first of them from ${start}${counted}`;
    case 'extent-table':
      return `in the extents that the block in ${start} lists${counted}`;
    case 'chain': {
      const { links, payload } = mapping;
      const { shape } = links;
      if (shape.kind === 'fat') {
        return `in a chain from ${start}, through a FAT of ${shape.itemSize}-byte items at block ${shape.start}`;
      }
      const link = shape.digits ? `${shape.size} digits` : 'a link';
      return `in a chain from ${start}; each block has ${link} at byte ${shape.at} and ${payload.size} bytes of content from byte ${payload.at}`;
    }
  }
}

const isText = (byte = 0): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 10;

/** Gives points for how well a size field and a mapping account for the blocks of some files. */
export class StorageScorer {
  private readonly starts: ReadonlySet<number>;

  constructor(
    readonly tree: Tree,
    readonly files: readonly Slot[],
    /** The blocks of directories and tables. */
    private readonly reserved: ReadonlySet<number>,
  ) {
    this.starts = new Set([...tree.dirent.starts, ...tree.entries.map(({ target }) => target)]);
  }

  fits({ size: column, mapping }: Storage): FileFit[] {
    const { volume } = this.tree;
    const owners = new Map<number, number>();
    const files = this.files.map((file) => {
      const size = read(file, column);
      const allocation = allocationOf(mapping, file, Math.max(0, size));
      const blocks = listBlocks(allocation.extents, MAX_BLOCKS);
      for (const block of blocks) owners.set(block, (owners.get(block) ?? 0) + 1);
      return { file, size, allocation, blocks };
    });
    const isShared = (block: number): boolean =>
      this.reserved.has(block) || owners.get(block) !== 1;
    const written = (blocks: number[]): number =>
      countOf(blocks, (block) => volume.isWritten(block));
    const payload = payloadOf(mapping);
    return files.map(({ file, size, allocation, blocks }) => {
      const { extents, table, isBroken } = allocation;
      const needed = Math.ceil(Math.max(0, size) / payload.size);
      const owned = blocksIn(extents);
      const own = blocks.filter((block) => !isShared(block));
      const isWhole = size >= 0 && owned >= needed && !isBroken;
      const hasEnd = size > 0 && owned >= needed;
      const ending = hasEnd ? this.endingPoints(take(extents, needed), size, payload) : 0;
      const endsExactly = ending >= EXACT_ENDING;
      const isOverlaid = own.length < blocks.length;
      const content = size > TINY || endsExactly ? blocks.slice(0, needed) : [];
      const isCounted = tellsLength(mapping) && needed > 0;
      const points =
        (isWhole ? 0 : -4) +
        (size < -1 || needed > volume.count ? -4 : 0) +
        (isCounted && owned === needed ? Math.min(4, 1.25 * needed) : 0) +
        (isCounted && owned > needed && size > TINY ? 1.25 : 0) +
        1.5 * damped(written(content.filter((block) => !isShared(block)))) +
        1.5 * damped(written(own)) -
        damped(content.length - written(content)) -
        (size === 0 && written(own) > 0 ? 1.5 : 0) -
        (isOverlaid ? 1 + 2 * damped(blocks.length - own.length) : 0) +
        (table === undefined || extents.length === 0 ? 0 : 3) +
        (mapping.kind !== 'chain' && isWhole && isOrderly(extents) ? 6 : 0) +
        this.spacePoints(extents, own) +
        ending;
      return { file, size, allocation, isWhole, endsExactly, isOverlaid, points };
    });
  }

  private endingPoints(extents: readonly Extent[], size: number, payload: Payload): number {
    const { volume } = this.tree;
    const { start = 0, count = 0 } = extents.at(-1) ?? {};
    const first = volume.offsetOf(start + count - 1) + payload.at;
    const end = first + ((size - 1) % payload.size) + 1;
    const limit = first + payload.size;
    const [last, next] = [volume.bytes[end - 1], volume.bytes[end]];
    if (end === limit || !last) return 0;
    if (isZero(volume.bytes, end, limit)) return 5;
    if (isText(last) && !isText(next)) return EXACT_ENDING;
    // Past the end there is often what the buffer held before: the same place in the last block.
    const echo = (at: number): boolean => volume.bytes[at] === volume.bytes[at - volume.size];
    if (size > payload.size && [0, 1, 2, 3].every((step) => echo(end + step)) && !echo(end - 1))
      return EXACT_ENDING;
    return last === 10 ? 1.5 : -1;
  }

  /** Points for agreeing with the free map, and for ending where the next thing starts. */
  private spacePoints(extents: readonly Extent[], own: readonly number[]): number {
    const { isUsed } = this.tree;
    const last = extents.at(-1);
    if (!last) return 0;
    const end = last.start + last.count;
    if (!isUsed) return Number(this.starts.has(end));
    const used = countOf(own, isUsed);
    const isTight = this.starts.has(end) || (isUsed(end - 1) && !isUsed(end));
    return Number(isTight) + damped(used) - 1.5 * damped(own.length - used);
  }
}

/** Several extents, near one another and in order: what an allocator gives, and chance does not. */
function isOrderly(extents: readonly Extent[]): boolean {
  const gaps = extents
    .slice(1)
    .map(({ start }, index) => start - (extents[index]?.start ?? 0) - (extents[index]?.count ?? 0));
  const isSeveral = gaps.length > 1 || (gaps.length === 1 && blocksIn(extents) > 2);
  return isSeveral && gaps.every((gap) => gap >= 0 && gap < 256);
}
