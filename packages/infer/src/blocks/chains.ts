/* Chains of blocks, through a FAT or a link in each block: how to follow them, and to find them. */
import type { Extent } from '@fs/core/base';
import { readInt } from '../base/column.js';
import { best, byFrequency, countOf, damped, range, sum, unique } from '../base/lists.js';
import type { RawVolume } from '../base/raw-volume.js';
import type { Dirent } from '../tree/dirent.js';

/** A table that holds each block's successor. */
export interface FatShape {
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
interface LinkShape {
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

interface ChainWalk {
  readonly extents: readonly Extent[];
  readonly length: number;
  /** The link that stopped it. Undefined if it loops or is too long to follow. */
  readonly end: number | 'self' | undefined;
}

/** Links followed for one hypothesis, so that cross-linked chains cannot take for ever. */
const MAX_STEPS = 1_000_000;

/** Follows chains of blocks, and remembers them. */
export class Links<T extends FatShape | LinkShape = FatShape | LinkShape> {
  private readonly chains = new Map<number, ChainWalk>();
  private steps = 0;

  constructor(
    private readonly volume: RawVolume,
    readonly shape: T,
  ) {}

  /** The whole of a block, or all on the longer side of its link. */
  get payload(): Payload {
    const { volume, shape } = this;
    if (shape.kind === 'fat') return { at: 0, size: volume.size };
    const end = shape.at + shape.size;
    return shape.at < volume.size / 2
      ? { at: end, size: volume.size - end }
      : { at: 0, size: shape.at };
  }

  /** Where the FAT's item for a block, or the block itself, starts. */
  itemOf(block: number): number {
    const { volume, shape } = this;
    if (shape.kind === 'linked') return volume.offsetOf(block);
    return shape.start * volume.blockSize + (block - shape.first) * shape.itemSize;
  }

  next(block: number): number {
    const { volume, shape } = this;
    const at = this.itemOf(block) + shape.at;
    if (shape.kind === 'fat' || !shape.digits) return readInt(volume.bytes, at, shape.size);
    const text = String.fromCharCode(...volume.bytes.subarray(at, at + shape.size));
    return /^ *-?\d+[\0 ]*$/.test(text) ? parseInt(text, 10) : NaN;
  }

  from(start: number): ChainWalk {
    let chain = this.chains.get(start);
    if (!chain) this.chains.set(start, (chain = this.follow(start)));
    return chain;
  }

  private follow(start: number): ChainWalk {
    if (!this.volume.has(start)) return { extents: [], length: 0, end: undefined };
    const extents: Extent[] = [];
    const jumps = new Set([start]);
    for (let first = start, block = start, length = 1; ; length++) {
      const next = this.next(block);
      const isLink = this.leadsOn(next) && next !== block;
      const goesOn = isLink && !jumps.has(next) && ++this.steps < MAX_STEPS;
      if (!goesOn || next !== block + 1) {
        extents.push({ start: first, count: block + 1 - first });
        jumps.add((first = next));
      }
      if (!goesOn)
        return { extents, length, end: isLink ? undefined : next === block ? 'self' : next };
      block = next;
    }
  }

  /** Small numbers serve as marks too, since no chain leads into the VCB or the FAT. */
  private leadsOn(next: number): boolean {
    return this.volume.has(next) && next > (this.shape.kind === 'fat' ? 1 : 0);
  }
}

/** Whether a link that leads nowhere looks meant, as 0, -1, 0xFFFF and 0x0FFFFFFF do. */
export function isMark(end: ChainWalk['end']): boolean {
  if (end === undefined || end === 'self') return end === 'self';
  return end <= 1 || [15, 16, 28, 31, 32].some((bits) => end < 2 ** bits && end >= 2 ** bits - 16);
}

/** The places where teams put a link: first or last in the block, or beside one more field. */
export function blockLinks(volume: RawVolume): Links<LinkShape>[] {
  const link = (at: number, size: number, digits = false): Links<LinkShape> =>
    new Links(volume, { kind: 'linked', at, size, digits });
  return [
    ...[0, 4, 8, volume.size - 4, volume.size - 8].map((at) => link(at, 4)),
    ...[0, volume.size - 2].map((at) => link(at, 2)),
    ...[4, 5, 6, 7, 8, 10].flatMap((size) =>
      [0, volume.size - size].map((at) => link(at, size, true)),
    ),
  ];
}

/** Item size, then the link's offset and size. */
const ITEMS = [
  [4, 0, 4],
  [2, 0, 2],
  [8, 0, 8],
  [8, 0, 4],
  [8, 4, 4],
  [4, 0, 2],
  [4, 2, 2],
  [1, 0, 1],
  ...[12, 16].flatMap((item) => range(0, item, 4).map((at) => [item, at, 4])),
] as const;

/** The blocks at which a table might start: after the VCB, where it says, or after a gap. */
export function tableStarts(volume: RawVolume, named: readonly number[]): number[] {
  const blocks = volume.clusters ? volume.withClusters({ start: 1, first: 1, blocks: 1 }) : volume;
  const edges = range(1, Math.min(blocks.count, 2048)).filter(
    (block) => blocks.isWritten(block) && !blocks.isWritten(block - 1),
  );
  const starts = unique([1, ...named, 2, 3, ...edges.slice(0, 8)]);
  return starts.filter((block) => blocks.has(block)).slice(0, 40);
}

/** The table, if there is one, through which chains lead from the blocks that entries hold. */
export function findFat(
  { volume, starts }: Dirent,
  heads: readonly number[],
  places: readonly number[],
): Links<FatShape> | undefined {
  const root = Math.min(...starts);
  const owned = heads.map((head) => volume.offsetOf(head) / volume.blockSize);
  const tables = places.flatMap((start) =>
    unique([0, root]).flatMap((first) =>
      ITEMS.flatMap(([itemSize = 0, at = 0, size = 0]) => {
        const room = Math.min(...owned.filter((block) => block >= start)) - start;
        const share = (room * volume.blockSize) / ((volume.count - first) * itemSize);
        // Some tables are too small for their volume, but not by this much.
        if (share < 0.2 || !volume.isWritten(volume.blockAt(start * volume.blockSize))) return [];
        const fat = new Links(volume, { kind: 'fat', start, first, itemSize, at, size });
        const isSnug = share > 0.97 && share < 1.1;
        return { fat, points: fatPoints(volume, fat, heads.slice(0, 24), isSnug) };
      }),
    ),
  );
  const table = best(tables, ({ points }) => points);
  return table && table.points >= 5 ? table.fat : undefined;
}

function fatPoints(
  volume: RawVolume,
  fat: Links<FatShape>,
  heads: readonly number[],
  isSnug: boolean,
): number {
  const last = Math.max(...heads);
  const later = range(last + 100, Math.min(volume.count - 1, last + 116));
  const freeChain = countOf(later, (block) => fat.next(block) === block + 1);
  const { steps, ended, mark } = chainEvidence(fat, heads);
  // A bitmap or byte map can look like end marks alone, but then like nothing else.
  const isBare = (steps < 2 || ended * 3 < heads.length) && freeChain < 8;
  const standsOut = mark !== 0 && mark !== 1 && later.every((block) => fat.next(block) !== mark);
  if (isBare && !(isSnug && standsOut && fat.shape.size > 1)) return 0;
  const { first, itemSize, size } = fat.shape;
  const prior = (first === 0 ? 0 : -2) - (size === itemSize ? 0 : 0.5) - (size === 4 ? 0 : 0.25);
  return prior + 3 * damped(steps) + 1.5 * ended + (freeChain >= 8 ? 5 : 0) + (isSnug ? 4 : 0);
}

/** How many links lead to the very next block, and how many chains end in one mark. */
function chainEvidence(links: Links, heads: readonly number[]) {
  const chains = heads.map((head) => links.from(head));
  const [mark] = byFrequency(chains.map(({ end }) => end).filter(isMark));
  return {
    mark,
    steps: sum(chains, ({ length, extents }) => Math.min(64, length - extents.length)),
    ended: mark === undefined ? 0 : countOf(chains, ({ end }) => end === mark),
  };
}

/** The link, if there is one, that chains each directory's own blocks. */
export function findDirectoryLink(dirent: Dirent): Links<LinkShape> | undefined {
  const { volume, starts, firstName, location } = dirent;
  const heads = [...starts].slice(0, 24);
  return blockLinks(volume).find((links) => {
    const { at, size } = links.shape;
    if (at + size > firstName + Math.min(0, location.at) && at <= volume.size / 2) return false;
    const goOn = countOf(heads, (head) => links.next(head) === head + 1 && !starts.has(head + 1));
    return Math.min(goOn, chainEvidence(links, heads).ended) * 2 > heads.length;
  });
}
