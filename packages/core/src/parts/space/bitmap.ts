import { skipByte } from '../../base/bytes.js';
import type { Codec, Store } from '../../device/device.js';
import { u8 } from '../../record/types.js';
import type { BitCoding, Shape } from '../area.js';
import type { FreeMap } from './free-map.js';

export interface BitmapSpec {
  readonly offset: number;
  readonly coding: BitCoding;
  readonly first: number;
  readonly end: number;
  /** The item that bit 0 stands for; by default, `first`. */
  readonly base?: number;
}

/** The most common coding. */
export const ONE_IS_USED: BitCoding = { order: 'lsb', usedBit: 1 };

/** Which byte of a bitmap holds bit `index`. */
export function byteOfBit(
  { order, wordBytes = 1, bigEndian = false }: BitCoding,
  index: number,
): number {
  const byte = Math.floor(index / 8);
  return (order === 'msb') === bigEndian ? byte : byte + wordBytes - 1 - 2 * (byte % wordBytes);
}

export function maskOfBit({ order }: BitCoding, index: number): number {
  return order === 'lsb' ? 1 << (index % 8) : 0x80 >> (index % 8);
}

/**
 * Many bytes that are all the same, or -1 for any others. Long runs are read and written in these,
 * where they are whole words.
 */
const STRETCH: Codec<number> = {
  size: 64,
  get(bytes, at) {
    const byte = bytes[at] ?? 0;
    return skipByte(bytes, byte, at, at + this.size) === at + this.size ? byte : -1;
  },
  set(bytes, at, byte) {
    bytes.fill(byte, at, at + this.size);
  },
};
const STRETCH_BITS = 8 * STRETCH.size;

export class Bitmap implements FreeMap {
  readonly first: number;
  readonly end: number;
  private readonly base: number;

  constructor(
    private readonly store: Pick<Store, 'get' | 'set'>,
    private readonly spec: BitmapSpec,
  ) {
    this.first = spec.first;
    this.end = spec.end;
    this.base = spec.base ?? spec.first;
  }

  offsetOf(item: number): number {
    return this.spec.offset + byteOfBit(this.spec.coding, item - this.base);
  }

  find(used: boolean, from: number, limit: number): number {
    const { coding } = this.spec;
    const invert = this.byteOfAll(!used);
    for (let item = from; item < limit;) {
      const matches = this.store.get(u8, this.offsetOf(item)) ^ invert;
      const nextByte = item + 8 - ((item - this.base) % 8);
      for (; matches !== 0 && item < nextByte; item++) {
        if (matches & maskOfBit(coding, item - this.base)) return Math.min(item, limit);
      }
      item = nextByte;
      while (
        this.startsStretch(item, limit) &&
        this.store.get(STRETCH, this.stretchOffset(item)) === invert
      )
        item += STRETCH_BITS;
    }
    return limit;
  }

  mark(start: number, count: number, used: boolean): void {
    const wanted = this.byteOfAll(used);
    for (let item = start, end = start + count; item < end;) {
      if (this.startsStretch(item, end)) {
        this.store.set(STRETCH, this.stretchOffset(item), wanted);
        item += STRETCH_BITS;
        continue;
      }
      const offset = this.offsetOf(item);
      const stop = Math.min(end, item + 8 - ((item - this.base) % 8));
      let mask = 0;
      for (; item < stop; item++) mask |= maskOfBit(this.spec.coding, item - this.base);
      this.store.set(u8, offset, (this.store.get(u8, offset) & ~mask) | (wanted & mask));
    }
  }

  shape(unit: 'block' | 'i-node'): Shape {
    const { base, end, spec } = this;
    return { is: 'bitmap', unit, first: base, count: end - base, coding: spec.coding };
  }

  /** Whether the next bits fill a stretch: of whole words, or inside one long word. */
  private startsStretch(item: number, limit: number): boolean {
    if (item + STRETCH_BITS > limit || (item - this.base) % STRETCH_BITS !== 0) return false;
    const { wordBytes = 1 } = this.spec.coding;
    const inWord = ((item - this.base) / 8) % wordBytes;
    return STRETCH.size % wordBytes === 0 || inWord + STRETCH.size <= wordBytes;
  }

  private stretchOffset(item: number): number {
    return (this.spec.coding.wordBytes ?? 1) > STRETCH.size
      ? Math.min(this.offsetOf(item), this.offsetOf(item + STRETCH_BITS - 1))
      : this.spec.offset + (item - this.base) / 8;
  }

  private byteOfAll(used: boolean): number {
    return used === (this.spec.coding.usedBit === 1) ? 0xff : 0;
  }
}
