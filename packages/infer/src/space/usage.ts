import type { Extent } from '@fs/core/base';
import { ascending, countOf, range } from '../base/lists.js';
import type { RawVolume } from '../base/raw-volume.js';

/** Undefined for a block that a map does not reach. */
export type IsUsed = (block: number) => boolean | undefined;

const MAX_PROBES = 3000;
const MAX_BLOCKS = 1_000_000;
/** The last blocks of the volume count for a map's points, but do not make two maps rivals. */
const TAIL = 40;

/** Which blocks the tree owns, as the yardstick for free maps. */
export class BlockUsage {
  /** The owner of each block, by its place in the list given. */
  readonly owners = new Map<number, number>();
  /** The lowest block of the tree. What lies before it is the VCB and its tables. */
  readonly first: number;
  private readonly probes: readonly number[];
  /** A sample of the blocks that nothing owns or has written to. */
  readonly idle: readonly number[];

  constructor(
    readonly volume: RawVolume,
    owned: readonly (readonly Extent[])[],
  ) {
    owned.forEach((extents, owner) => {
      for (const { start, count } of extents) {
        const end = start + Math.min(count, MAX_BLOCKS - this.owners.size, 4096);
        for (let block = start; block < end; block++) this.owners.set(block, owner);
      }
    });
    const blocks = ascending(this.owners.keys());
    const first = (this.first = blocks[0] ?? volume.first);
    const head = volume.clusters ? [] : range(0, Math.min(first, 16));
    const probes = [
      ...blocks.slice(0, MAX_PROBES).flatMap((block) => range(block - 2, block + 9)),
      ...range(first, first + 160),
      ...range(volume.count - TAIL, volume.count),
    ];
    this.probes = ascending(new Set([...head, ...probes.filter((block) => volume.has(block))]));
    const end = Math.min(volume.count, first + blocks.length + 3000);
    const spare = range(first, end, 13).filter((block) => !this.owners.has(block));
    const blank = spare.filter((block) => !volume.isWritten(block));
    this.idle = (blank.length * 4 > spare.length ? blank : spare).slice(-128);
  }

  /** Points for each block of the tree that a map marks used. Damage costs less than nonsense. */
  points(isUsed: IsUsed): number {
    if (countOf(this.idle, (block) => isUsed(block) === true) * 3 > this.idle.length)
      return -Infinity;
    let points = 0;
    let before: boolean | undefined;
    for (const [index, block] of this.probes.entries()) {
      const used = isUsed(block);
      const owner = this.ownerOf(block);
      if (owner === undefined) points -= used && !this.volume.isWritten(block) ? 0.25 : 0;
      else points += used === false ? -0.25 : used === true || block < this.first ? 1 : 0;
      // Programs mark whole extents, so a wrong bit order shows as changes in the middle of one.
      const changes = used !== before && used !== undefined && before !== undefined;
      if (changes && this.probes[index - 1] === block - 1 && owner === this.ownerOf(block - 1))
        points -= owner === undefined ? 0.5 : 2;
      before = used;
    }
    return points;
  }

  private ownerOf(block: number): number | undefined {
    return block < this.first && !this.volume.clusters ? -1 : this.owners.get(block);
  }

  /** How many blocks of the tree a map marks used. */
  agreement(isUsed: IsUsed): number {
    return countOf([...this.owners.keys()], (block) => isUsed(block) === true);
  }

  /** What a map says about the blocks in and around the tree. */
  outcome(isUsed: IsUsed): string {
    const near = this.probes.filter(
      (block) => block < this.volume.count - TAIL || this.owners.has(block),
    );
    return near.map((block) => Number(isUsed(block) !== false)).join('');
  }
}
