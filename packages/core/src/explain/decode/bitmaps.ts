import { type Range, mergeRanges } from '../../base/extents.js';
import { hex } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import type { BitCoding, Shape } from '../../parts/area.js';
import { byteOfBit, maskOfBit } from '../../parts/space/bitmap.js';
import { type Feature, between, endOf, overlap } from '../feature.js';
import type { Bit, Region, RegionField } from '../model.js';
import { hexBytes, itemsText } from '../phrases.js';
import type { Lens, Scene } from './scene.js';

type Bitmap = Extract<Shape, { is: 'bitmap' }>;

const MAX_RUNS = 1000;

export function bitmapSize({ count, coding: { wordBytes = 1 } }: Bitmap): number {
  return Math.ceil(count / 8 / wordBytes) * wordBytes;
}

export function polarityText({ unit, coding, first }: Bitmap): string {
  const { usedBit, order, wordBytes = 1 } = coding;
  const holder = order === 'msb' && wordBytes > 1 ? `${wordBytes}-byte little-endian word` : 'byte';
  return (
    `One bit for each ${unit}: ${usedBit} means used and ${1 - usedBit} means free. ` +
    `The ${order === 'lsb' ? 'lowest' : 'highest'} bit of the first ${holder} is ${unit} ${first}.`
  );
}

/** The index of the first bit in a byte. Reversing the bytes of a word undoes itself. */
function firstBitOf(coding: BitCoding, byte: number): number {
  return 8 * byteOfBit(coding, 8 * byte);
}

/** In order of item. */
function bitsOf({ coding, first, count }: Bitmap, byte: number, stored: number): Bit[] {
  const from = firstBitOf(coding, byte);
  return Array.from({ length: 8 }, (_, bit) => {
    const value = stored & maskOfBit(coding, bit) ? 1 : 0;
    const item = from + bit < count ? first + from + bit : null;
    return { value, item, used: item !== null && value === coding.usedBit };
  });
}

interface State {
  readonly range: Range;
  readonly used: boolean;
}

function statesOf(bits: readonly Bit[]): State[] {
  const states: { range: [number, number]; used: boolean }[] = [];
  for (const { item, used } of bits) {
    const last = states.at(-1);
    if (item === null) continue;
    if (last?.used === used) last.range[1] = item;
    else states.push({ range: [item, item], used });
  }
  return states;
}

/** The bytes of a bitmap under the lens, and the runs that they add up to. */
export function bitmapFields(
  feature: Feature,
  shape: Bitmap,
  lens: Lens,
  scene: Scene,
): Required<Pick<Region, 'fields' | 'runs'>> {
  const window = overlap(lens, between(feature.offset, feature.offset + bitmapSize(shape)));
  const bytes = readBytes(scene.image, window.offset, window.length);
  const from = window.offset - feature.offset;
  const word = shape.coding.order === 'msb' ? (shape.coding.wordBytes ?? 1) : 1;
  const wholeWords = Math.floor(shape.count / 8 / word) * word;

  /** How many bytes from `byte` on are all used or all free, in whole words; at least 1. */
  const uniformFrom = (byte: number): number => {
    const stored = bytes[byte - from];
    if (!lens.joins || byte % word !== 0 || (stored !== 0 && stored !== 0xff)) return 1;
    const marks = lens.marks.filter((mark) => mark >= feature.offset + byte);
    const limit = Math.min(wholeWords, Math.min(endOf(window), ...marks) - feature.offset);
    let end = byte;
    while (end < limit && bytes[end - from] === stored) end++;
    return Math.max(1, end - byte - ((end - byte) % word));
  };

  const fields: RegionField[] = [];
  const states: State[] = [];
  for (let at = 0, count; at < bytes.length; at += count) {
    if (fields.length >= lens.most && states.length >= MAX_RUNS) break;
    const byte = from + at;
    const stored = bytes[at] ?? 0;
    const bits = bitsOf(shape, byte, stored);
    count = uniformFrom(byte);
    const first = shape.first + 8 * byte;
    const here: State[] =
      count > 1
        ? [{ range: [first, first + 8 * count - 1], used: bits[0]?.used ?? false }]
        : statesOf(bits);
    states.push(...here);
    if (fields.length >= lens.most) continue;
    const said = here.map(
      ({ range, used }) => `${itemsText(shape.unit, ...range)} ${stateName(used)}`,
    );
    fields.push({
      name: itemsText('byte', byte, byte + count - 1),
      offset: window.offset + at,
      length: count,
      type: 'bits',
      value: stored,
      hex: hex(stored, 2),
      bytes: hexBytes(bytes.subarray(at, at + 1)),
      meaning: said.join(', ') || `past the last ${shape.unit}`,
      ...(count > 1 ? { count } : { bits: shape.coding.order === 'lsb' ? bits.reverse() : bits }),
    });
  }
  const runs = (used: boolean): Range[] =>
    mergeRanges(states.filter((state) => state.used === used).map(({ range }) => range));
  return { fields, runs: { used: runs(true), free: runs(false) } };
}

function stateName(used: boolean): string {
  return used ? 'used' : 'free';
}
