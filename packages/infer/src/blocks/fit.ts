import { type Extent, isZero } from '@fs/core/base';
import { type Column, read } from '../base/column.js';
import { blocksIn, listBlocks, take } from '../base/runs.js';
import { damped, sum } from '../base/tally.js';
import type { Slot } from '../tree/directories.js';
import type { Scene } from '../tree/scene.js';
import type { Payload } from './links.js';
import { type Mapping, type Placement, payloadOf, place, tellsLength } from './mapping.js';

/** How files are stored. */
export interface Storage {
  readonly size: Column;
  readonly mapping: Mapping;
}

export interface Fit {
  readonly file: Slot;
  readonly size: number;
  readonly placement: Placement;
  /** Whether it has blocks enough for its size, and all inside the volume. */
  readonly isWhole: boolean;
  /** Whether the bytes in its last block stop where its size says. */
  readonly endsExactly: boolean;
  /** Whether a directory, a table or another file has some of its blocks too. */
  readonly isOverlaid: boolean;
  readonly points: number;
}

/** Blocks looked at in one file. */
const DEPTH = 96;
/** Any flag or count would pass for a size up to this. */
const TINY = 16;
/** The points from which an ending confirms a size. */
const EXACT_ENDING = 3;

const isText = (byte = 0): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 10;

/** Gives points for how well a size field and a mapping account for the blocks of some files. */
export class Fitter {
  private readonly starts: ReadonlySet<number>;

  constructor(
    private readonly scene: Scene,
    private readonly files: readonly Slot[],
    /** The blocks of directories and tables. */
    private readonly reserved: ReadonlySet<number>,
  ) {
    this.starts = new Set([...scene.frame.starts, ...scene.entries.map(({ target }) => target)]);
  }

  fits({ size: column, mapping }: Storage): Fit[] {
    const { grid } = this.scene;
    const owners = new Map<number, number>();
    const files = this.files.map((file) => {
      const size = read(file, column);
      const placement = place(mapping, grid, file, Math.max(0, size));
      const blocks = listBlocks(placement.runs, DEPTH);
      for (const block of blocks) owners.set(block, (owners.get(block) ?? 0) + 1);
      return { file, size, placement, blocks };
    });
    const isShared = (block: number): boolean =>
      this.reserved.has(block) || owners.get(block) !== 1;
    const payload = payloadOf(mapping, grid);
    return files.map(({ file, size, placement, blocks }) => {
      const needed = Math.ceil(Math.max(0, size) / payload.size);
      const owned = blocksIn(placement.runs);
      const own = blocks.filter((block) => !isShared(block));
      const isWhole = size >= 0 && owned >= needed && !placement.isBroken;
      const ending =
        size > 0 && owned >= needed
          ? this.endingPoints(take(placement.runs, needed), size, payload)
          : 0;
      const written = (list: readonly number[]): number =>
        sum(list, (block) => Number(grid.isWritten(block)));
      const endsExactly = ending >= EXACT_ENDING;
      const content = size > TINY || endsExactly ? blocks.slice(0, needed) : [];
      const points =
        (isWhole ? 0 : -4) +
        (size < -1 || needed > grid.count ? -4 : 0) +
        (tellsLength(mapping) && needed > 0 && owned >= needed
          ? owned > needed
            ? size > TINY
              ? 1.25
              : 0
            : Math.min(4, 1.25 * needed)
          : 0) +
        1.5 * damped(written(content.filter((block) => !isShared(block)))) +
        1.5 * damped(written(own)) -
        damped(content.length - written(content)) -
        (size === 0 && written(own) > 0 ? 1.5 : 0) -
        (own.length < blocks.length ? 1 + 2 * damped(blocks.length - own.length) : 0) +
        (placement.table === undefined || placement.runs.length === 0 ? 0 : 3) +
        (mapping.kind !== 'chain' && isWhole && isOrderly(placement.runs) ? 6 : 0) +
        this.spacePoints(placement.runs, own) +
        ending;
      return {
        file,
        size,
        placement,
        isWhole,
        endsExactly,
        isOverlaid: own.length < blocks.length,
        points,
      };
    });
  }

  private endingPoints(runs: readonly Extent[], size: number, payload: Payload): number {
    const { grid } = this.scene;
    const { start = 0, count = 0 } = runs.at(-1) ?? {};
    const first = grid.offsetOf(start + count - 1) + payload.at;
    const end = first + ((size - 1) % payload.size) + 1;
    const limit = first + payload.size;
    const [last, next] = [grid.bytes[end - 1], grid.bytes[end]];
    if (end === limit || !last) return 0;
    if (isZero(grid.bytes, end, limit)) return 5;
    if (isText(last) && !isText(next)) return EXACT_ENDING;
    // Past the end there is often what the buffer held before: the same place in the last block.
    const echo = (at: number): boolean => grid.bytes[at] === grid.bytes[at - grid.size];
    if (size > payload.size && [0, 1, 2, 3].every((step) => echo(end + step)) && !echo(end - 1))
      return EXACT_ENDING;
    return last === 10 ? 1.5 : -1;
  }

  /** Points for agreeing with the free map, and for ending where the next thing starts. */
  private spacePoints(runs: readonly Extent[], own: readonly number[]): number {
    const { isUsed } = this.scene;
    const last = runs.at(-1);
    if (!last) return 0;
    const end = last.start + last.count;
    if (!isUsed) return Number(this.starts.has(end));
    const used = sum(own, (block) => Number(isUsed(block)));
    const isTight = this.starts.has(end) || (isUsed(end - 1) && !isUsed(end));
    return Number(isTight) + damped(used) - 1.5 * damped(own.length - used);
  }
}

/** Several runs, near one another and in order: what an allocator gives, and chance does not. */
function isOrderly(runs: readonly Extent[]): boolean {
  const gaps = runs
    .slice(1)
    .map(({ start }, index) => start - (runs[index]?.start ?? 0) - (runs[index]?.count ?? 0));
  return (
    gaps.length > 0 &&
    gaps.every((gap) => gap >= 0 && gap < 256) &&
    (gaps.length > 1 || blocksIn(runs) > 2)
  );
}
