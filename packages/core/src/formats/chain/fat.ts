import {
  type Area,
  type Disk,
  END,
  type FreeMap,
  type Links,
  type Report,
  UNLINKED,
  asCustom,
  extentsOf,
  isZero,
  itemMap,
  plural,
  u32,
} from '../../parts/index.js';
import type { ChainGeometry } from './geometry.js';
import { FAT_BLOCK } from './records.js';

const IN_USE = 1;
const END_OF_FILE = 2;
/** The bits above those two hold the next block. */
const NEXT = 4;

function describeWord(word: number): string {
  const next = Math.floor(word / NEXT);
  if (!(word & IN_USE)) return next === 0 ? 'free' : `free; the next free block is ${next}`;
  if (word & END_OF_FILE) return 'in_use, end_of_file';
  return next === 0 ? 'in_use, with no link' : `in_use, next is block ${next}`;
}

function linkOf(word: number): number | undefined {
  return word % NEXT === IN_USE && word > NEXT ? Math.floor(word / NEXT) : undefined;
}

/** The table of 32-bit words that both links the blocks and says which are free. */
export class Fat implements Links {
  readonly map: FreeMap;
  private readonly start: number;

  constructor(
    private readonly disk: Disk,
    private readonly geometry: ChainGeometry,
  ) {
    const { blockSize, blockCount, root, variant } = geometry;
    this.start = (FAT_BLOCK + 1) * blockSize;
    const words = itemMap({
      first: variant === 'relative' ? root : 0,
      end: blockCount,
      offsetOf: (block) => this.offsetOf(block),
      blank: variant === 'relative' ? { store: disk, byte: 0, width: u32.size } : undefined,
      isUsed: (block) => (this.word(block) & IN_USE) !== 0,
      setUsed: (block, used) => this.setWord(block, used ? this.usedWord(block) : 0),
    });
    this.map = {
      ...words,
      // Only words that change are written, so that a large new FAT costs little.
      mark(start, count, used) {
        for (const extent of extentsOf(words, !used, start, start + count)) {
          words.mark(extent.start, extent.count, used);
        }
      },
    };
  }

  offsetOf(block: number): number {
    return this.start + (block - this.map.first) * u32.size;
  }

  next(block: number): number {
    const word = this.word(block);
    // A free word ends the chain as well: that the block is marked free is a finding of its own.
    if (!(word & IN_USE) || word & END_OF_FILE) return END;
    if (word !== IN_USE) return Math.floor(word / NEXT);
    return this.isBareRoot(block) ? END : UNLINKED;
  }

  setNext(block: number, next: number): void {
    if (next === END && this.isBareRoot(block)) return;
    this.setWord(block, next === END ? IN_USE | END_OF_FILE : next * NEXT + IN_USE);
  }

  finishFormat(): void {
    if (this.geometry.variant === 'absolute') this.setWord(this.geometry.root, IN_USE);
    this.relinkFreeBlocks();
  }

  /** The original follows the free links of an absolute FAT unchecked, so each change mends them. */
  relinkFreeBlocks(): void {
    this.visitWrongLinks((block, word) => this.setWord(block, word));
  }

  area(): Area {
    const { first, end } = this.map;
    return {
      kind: 'fat',
      label: 'file allocation table',
      offset: this.start,
      length: this.geometry.fatBlocks * this.geometry.blockSize,
      shape: {
        is: 'words',
        unit: 'block',
        first,
        count: end - first,
        type: u32,
        meaning: asCustom(describeWord, linkOf),
      },
    };
  }

  check(report: Report): void {
    let wrong = 0;
    let lowest = 0;
    this.visitWrongLinks((block) => {
      wrong++;
      lowest = block;
    });
    if (wrong > 0) {
      report(
        'map-untidy',
        `the link to the next free block is wrong in ${plural(wrong, 'free word')}`,
        {
          offset: this.offsetOf(lowest),
          severity: 'note',
          fix: () => this.relinkFreeBlocks(),
        },
      );
    }
    for (let block = this.map.first; block < this.geometry.root; block++) {
      if (this.word(block) === IN_USE || !(this.word(block) & IN_USE)) continue;
      const message = `the word of block ${block}, before the root, is ${this.word(block)} and not 1`;
      report('map-untidy', message, { offset: this.offsetOf(block), severity: 'note' });
      break;
    }
    const { offset, length } = this.area();
    const spare = this.offsetOf(this.map.end);
    if (!isZero(this.disk.view(spare, offset + length - spare))) {
      report('leftover-data', 'FAT words that stand for no block are not zero', { offset: spare });
    }
  }

  /** Each free word links to the next free block, and the last to itself. */
  private visitWrongLinks(visit: (block: number, word: number) => void): void {
    const { variant, root, blockCount } = this.geometry;
    if (variant === 'relative') return;
    let following: number | undefined;
    for (let block = blockCount - 1; block > root; block--) {
      const word = this.word(block);
      if (word & IN_USE) continue;
      const link = (following ?? block) * NEXT;
      if (word !== link) visit(block, link);
      following = block;
    }
  }

  /** A free word that links to a block in use has only lost its bit, and keeps its link. */
  private usedWord(block: number): number {
    const { root, blockCount } = this.geometry;
    if (block < root) return IN_USE;
    const word = this.word(block);
    const next = Math.floor(word / NEXT);
    const isLinked = next > root && next < blockCount && (this.word(next) & IN_USE) !== 0;
    return IN_USE + (isLinked && !(word & END_OF_FILE) ? next * NEXT : END_OF_FILE);
  }

  /** In an absolute FAT, a root of one block has no end mark. */
  private isBareRoot(block: number): boolean {
    const { root, variant } = this.geometry;
    return block === root && variant === 'absolute' && this.word(block) === IN_USE;
  }

  private word(block: number): number {
    return this.disk.get(u32, this.offsetOf(block));
  }

  private setWord(block: number, word: number): void {
    this.disk.set(u32, this.offsetOf(block), word);
  }
}
