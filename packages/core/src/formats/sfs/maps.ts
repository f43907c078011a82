import {
  type Area,
  type BitCoding,
  Bitmap,
  type Codec,
  type Disk,
  type FreeMap,
  type Report,
  Transaction,
  ZEROS,
  countFree,
  recordArea,
} from '../../parts/index.js';
import {
  BLOCK_MAP_WORDS,
  BLOCK_SIZE,
  DATA_END,
  FIRST_DATA,
  IMAGE_SIZE,
  NODE_COUNT,
  NODE_MAP_WORDS,
  NOMINAL_BLOCKS,
  NodeMapHead,
  Superblock,
  u32,
} from './records.js';

// Positions in the superblock record, whose first block is block 0 and whose rest is at TAIL.
const BLOCK_MAP = Superblock.size;
const BLOCK_MAP_BYTES = (BLOCK_MAP_WORDS + 1) * u32.size;
const NODE_MAP_HEAD = BLOCK_MAP + BLOCK_MAP_BYTES;
const NODE_MAP = NODE_MAP_HEAD + NodeMapHead.size;
const NODE_MAP_BYTES = NODE_MAP_WORDS * u32.size;
const TAIL = DATA_END * BLOCK_SIZE;

const place = (position: number): number =>
  position < BLOCK_SIZE ? position : TAIL + position - BLOCK_SIZE;

/** Big-endian words in descending order make one long big-endian number. */
const coding = (wordBytes: number): BitCoding => ({
  order: 'lsb',
  usedBit: 1,
  wordBytes,
  bigEndian: true,
});

/** The two bitmaps and their counters. A short image has no maps, so they are kept in memory. */
export class Maps {
  readonly blocks: FreeMap;
  readonly nodes: FreeMap;
  private holder: Disk;

  constructor(private readonly disk: Disk) {
    const isFull =
      disk.size >= IMAGE_SIZE &&
      NodeMapHead.fields.iNodeMapWords.read(disk, place(NODE_MAP_HEAD)) === NODE_MAP_WORDS;
    this.holder = isFull ? disk : new Transaction({ ...ZEROS, size: IMAGE_SIZE });
    this.blocks = this.bitmap(BLOCK_MAP, BLOCK_MAP_BYTES, FIRST_DATA, DATA_END);
    this.nodes = this.bitmap(NODE_MAP, NODE_MAP_BYTES, 0, NODE_COUNT);
  }

  get isFull(): boolean {
    return this.holder === this.disk;
  }

  /** Stores the maps of a short image, which makes it a full one. */
  makeFull(): void {
    const { disk, holder } = this;
    if (this.isFull) return;
    disk.grow(IMAGE_SIZE);
    disk.write(BLOCK_MAP, holder.view(BLOCK_MAP, BLOCK_SIZE - BLOCK_MAP));
    disk.write(TAIL, holder.view(TAIL, IMAGE_SIZE - TAIL));
    NodeMapHead.write(disk, place(NODE_MAP_HEAD), { iNodeMapWords: NODE_MAP_WORDS });
    this.holder = disk;
  }

  storeCounters(): void {
    const usedBlocks = DATA_END - FIRST_DATA - countFree(this.blocks);
    Superblock.write(this.disk, 0, {
      numFreeBlocks: NOMINAL_BLOCKS - usedBlocks,
      numFreeINodes: countFree(this.nodes),
    });
  }

  checkSpareWords(report: Report): void {
    for (const offset of this.isFull ? [BLOCK_MAP, place(NODE_MAP - u32.size)] : []) {
      if (this.disk.get(u32, offset) === 0) continue;
      report('map-untidy', "a map's spare top word is not zero", {
        offset,
        fix: () => this.disk.set(u32, offset, 0),
      });
    }
  }

  areas(): Area[] {
    const inHead = BLOCK_SIZE - BLOCK_MAP;
    const inTail = BLOCK_MAP_BYTES - inHead;
    const map = (
      label: string,
      position: number,
      length: number,
      unit: 'block' | 'i-node',
      first: number,
    ): Area => ({
      kind: 'free',
      label,
      offset: place(position),
      length,
      shape: { is: 'bitmap', unit, first, count: 8 * length, coding: coding(length) },
    });
    const superblock = recordArea('superblock', 'superblock', 0, Superblock);
    if (!this.isFull)
      return [
        superblock,
        {
          kind: 'reserved',
          label: 'start of a block map that is cut off',
          offset: BLOCK_MAP,
          length: inHead,
        },
      ];
    const end = place(NODE_MAP + NODE_MAP_BYTES);
    return [
      superblock,
      map('block map, highest blocks', BLOCK_MAP, inHead, 'block', FIRST_DATA + 8 * inTail),
      map('block map', BLOCK_SIZE, inTail, 'block', FIRST_DATA),
      recordArea('superblock', 'head of the i-node map', place(NODE_MAP_HEAD), NodeMapHead),
      map('i-node map', NODE_MAP, NODE_MAP_BYTES, 'i-node', 0),
      {
        kind: 'reserved',
        label: "rest of the superblock's last block",
        offset: end,
        length: IMAGE_SIZE - end,
      },
    ];
  }

  private bitmap(offset: number, bytes: number, first: number, end: number): FreeMap {
    const record = {
      get: <T>(codec: Codec<T>, position: number) => this.holder.get(codec, place(position)),
      set: <T>(codec: Codec<T>, position: number, value: T) =>
        this.holder.set(codec, place(position), value),
    };
    const bits = new Bitmap(record, { offset, coding: coding(bytes), first, end });
    return {
      first,
      end,
      find: (used, from, limit) => bits.find(used, from, limit),
      mark: (start, count, used) => bits.mark(start, count, used),
      offsetOf: (item) => place(bits.offsetOf(item)),
    };
  }
}
