import type { Extent } from '@fs/core/base';
import { readInt } from '../base/column.js';
import type { Grid } from '../base/grid.js';

/** A table that holds each block's successor. */
export interface Fat {
  readonly kind: 'fat';
  /** A block, even where the volume counts in clusters. */
  readonly start: number;
  /** The block that item 0 describes. */
  readonly first: number;
  readonly itemSize: number;
  readonly at: number;
  readonly size: number;
}

/** A successor's number inside each block. */
export interface Link {
  readonly kind: 'linked';
  readonly at: number;
  readonly size: number;
  readonly digits: boolean;
}

/** The part of each block that holds content. */
export interface Payload {
  readonly at: number;
  readonly size: number;
}

export interface Chain {
  readonly runs: readonly Extent[];
  readonly length: number;
  /** The link that stopped it. Undefined if it loops or is too long to follow. */
  readonly end: number | 'self' | undefined;
}

export const NO_CHAIN: Chain = { runs: [], length: 0, end: undefined };

/** Links followed for one hypothesis, so that cross-linked chains cannot take for ever. */
const MAX_STEPS = 1_000_000;

/** Follows chains of blocks, and remembers them. */
export class Links<T extends Fat | Link = Fat | Link> {
  private readonly chains = new Map<number, Chain>();
  private steps = 0;

  constructor(
    private readonly grid: Grid,
    readonly shape: T,
  ) {}

  /** Where the FAT's item for a block, or the block itself, starts. */
  itemOf(block: number): number {
    const { grid, shape } = this;
    if (shape.kind === 'linked') return grid.offsetOf(block);
    return shape.start * grid.blockSize + (block - shape.first) * shape.itemSize;
  }

  next(block: number): number {
    const { grid, shape } = this;
    const at = this.itemOf(block) + shape.at;
    if (shape.kind === 'fat' || !shape.digits) return readInt(grid.bytes, at, shape.size);
    const text = String.fromCharCode(...grid.bytes.subarray(at, at + shape.size));
    return /^ *-?\d+[\0 ]*$/.test(text) ? parseInt(text, 10) : NaN;
  }

  from(start: number): Chain {
    let chain = this.chains.get(start);
    if (!chain) this.chains.set(start, (chain = this.follow(start)));
    return chain;
  }

  private follow(start: number): Chain {
    if (!this.grid.has(start)) return NO_CHAIN;
    const runs: Extent[] = [];
    const jumps = new Set([start]);
    for (let first = start, block = start, length = 1; ; length++) {
      const next = this.next(block);
      const isLink = this.leadsOn(next) && next !== block;
      const goesOn = isLink && !jumps.has(next) && ++this.steps < MAX_STEPS;
      if (!goesOn || next !== block + 1) {
        runs.push({ start: first, count: block + 1 - first });
        jumps.add((first = next));
      }
      if (!goesOn)
        return { runs, length, end: isLink ? undefined : next === block ? 'self' : next };
      block = next;
    }
  }

  /** Small numbers serve as marks too, since no chain leads into the VCB or the FAT. */
  private leadsOn(next: number): boolean {
    return this.grid.has(next) && next > (this.shape.kind === 'fat' ? 1 : 0);
  }
}

/** Whether a link that leads nowhere looks meant, as 0, -1, 0xFFFF and 0x0FFFFFFF do. */
export function isMark(end: Chain['end']): boolean {
  if (end === undefined || end === 'self') return end === 'self';
  return end <= 1 || [15, 16, 28, 31, 32].some((bits) => end < 2 ** bits && end >= 2 ** bits - 16);
}

/** All on the longer side of a link. */
export function payloadBeside({ at, size }: Link, grid: Grid): Payload {
  return at < grid.size / 2 ? { at: at + size, size: grid.size - at - size } : { at: 0, size: at };
}

/** The places where teams put a link: first or last in the block, or beside one more field. */
export function linkShapes({ size: blockSize }: Grid): Link[] {
  const binary = [
    ...[0, 4, 8, blockSize - 4, blockSize - 8].map((at) => ({ at, size: 4 })),
    ...[0, blockSize - 2].map((at) => ({ at, size: 2 })),
  ];
  const decimal = [4, 5, 6, 7, 8, 10].flatMap((size) =>
    [0, blockSize - size].map((at) => ({ at, size })),
  );
  return [
    ...binary.map((place) => ({ kind: 'linked' as const, digits: false, ...place })),
    ...decimal.map((place) => ({ kind: 'linked' as const, digits: true, ...place })),
  ];
}
