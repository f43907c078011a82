import { type Extent, isZero } from '@fs/core/base';
import type { Row } from './column.js';

/** Where clusters lie, for a volume whose entries do not hold plain block numbers. */
export interface Clusters {
  /** The block at which cluster `first` lies. */
  readonly start: number;
  readonly first: number;
  readonly blocks: number;
}

/** A volume in memory, cut into the blocks or clusters that its entries count in. */
export class RawVolume {
  /** The bytes in a block, or in a cluster where there are clusters. */
  readonly size: number;
  /** One more than the highest number that a file can own. */
  readonly count: number;
  /** The lowest number that a file can own. */
  readonly first: number;
  private readonly origin: number;
  private readonly written = new Map<number, boolean>();

  constructor(
    /** From block 0 on. It may end before the volume does. */
    readonly bytes: Uint8Array,
    readonly blockSize: number,
    readonly blockCount: number,
    readonly clusters?: Clusters,
  ) {
    const { start, first, blocks } = clusters ?? { start: 1, first: 1, blocks: 1 };
    this.size = blockSize * blocks;
    this.first = first;
    this.count = first + Math.floor((blockCount - start) / blocks);
    this.origin = start * blockSize - first * this.size;
  }

  withClusters(clusters: Clusters): RawVolume {
    return new RawVolume(this.bytes, this.blockSize, this.blockCount, clusters);
  }

  has(block: number): boolean {
    return block >= this.first && block < this.count;
  }

  contains({ start, count }: Extent): boolean {
    return count > 0 && this.has(start) && this.has(start + count - 1);
  }

  /** The bytes of a block, as a record. */
  rowAt(block: number): Row {
    return { bytes: this.bytes, at: this.offsetOf(block) };
  }

  /** The whole blocks, never clusters, that a table of so many bytes takes. */
  blocksFor(bytes: number): number {
    return Math.ceil(bytes / this.blockSize);
  }

  offsetOf(block: number): number {
    return this.origin + block * this.size;
  }

  blockAt(offset: number): number {
    return Math.floor((offset - this.origin) / this.size);
  }

  isWritten(block: number): boolean {
    let written = this.written.get(block);
    if (written === undefined) {
      const start = this.offsetOf(block);
      const end = Math.min(start + this.size, this.bytes.length);
      written = !isZero(this.bytes, Math.max(0, start), end);
      this.written.set(block, written);
    }
    return written;
  }

  /** Whether a number is that of a block with something in it. */
  holdsData(block: number): boolean {
    return this.has(block) && this.isWritten(block);
  }
}
