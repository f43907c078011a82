/* Bitmaps, and tables of words such as a FAT. Long stretches that are alike make one field. */
import { skipByte } from '../../base/bytes.js';
import { type Range, mergeRanges, rangeOf } from '../../base/extents.js';
import { hex } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import type { BitCoding, Shape } from '../../parts/area.js';
import { byteOfBit, maskOfBit } from '../../parts/space/bitmap.js';
import { u16 } from '../../record/types.js';
import type { Annotation } from '../annotation.js';
import { type ByteRange, between, endOf, groupAdjacent, holds, overlap } from '../byte-ranges.js';
import type { Bit, Region, RegionField } from '../model.js';
import { hexBytes, itemsText } from '../wording.js';
import { type ImageContext, readInteger } from './values.js';

/** Which bytes of a table or bitmap to decode, and how closely. */
export interface DecodeWindow extends ByteRange {
  /** The most fields to make. */
  readonly max: number;
  /** Whether words that repeat or count up become one field. */
  readonly joins: boolean;
  /** Offsets that get a field of their own all the same. */
  readonly marks: readonly number[];
}

type Bitmap = Extract<Shape, { is: 'bitmap' }>;
type Words = Extract<Shape, { is: 'words' }>;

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
  const real = bits.filter(({ item }) => item !== null);
  return groupAdjacent(real, (bit, before) => bit.used === before.used).map(
    ({ first: { item, used }, count }) => ({ range: rangeOf(item ?? 0, count), used }),
  );
}

/** The bytes of a bitmap in the window, and the runs that they add up to. */
export function bitmapFields(
  annotation: Annotation,
  shape: Bitmap,
  wanted: DecodeWindow,
  context: ImageContext,
): Required<Pick<Region, 'fields' | 'runs'>> {
  const window = overlap(wanted, between(annotation.offset, annotation.offset + bitmapSize(shape)));
  const bytes = readBytes(context.image, window.offset, window.length);
  const from = window.offset - annotation.offset;
  const word = shape.coding.order === 'msb' ? (shape.coding.wordBytes ?? 1) : 1;
  const wholeWords = Math.floor(shape.count / 8 / word) * word;

  /** How many bytes from `byte` on are all used or all free, in whole words; at least 1. */
  const uniformFrom = (byte: number): number => {
    const stored = bytes[byte - from];
    if (!wanted.joins || byte % word !== 0 || (stored !== 0 && stored !== 0xff)) return 1;
    const marks = wanted.marks.filter((mark) => mark >= annotation.offset + byte);
    const limit = Math.min(wholeWords, Math.min(endOf(window), ...marks) - annotation.offset);
    let end = byte;
    while (end < limit && bytes[end - from] === stored) end++;
    return Math.max(1, end - byte - ((end - byte) % word));
  };

  const fields: RegionField[] = [];
  const states: State[] = [];
  for (let at = 0, count; at < bytes.length; at += count) {
    if (fields.length >= wanted.max && states.length >= MAX_RUNS) break;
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
    if (fields.length >= wanted.max) continue;
    const said = here.map(
      ({ range, used }) => `${itemsText(shape.unit, ...range)} ${used ? 'used' : 'free'}`,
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

/** Fewer words than this that count up are shown one by one. */
const MIN_SERIES = 6;

export function wordSize({ type }: Words): number {
  return type === 'u12' ? 1.5 : type.size;
}

/** The words of a FAT, byte map or indirect block that touch the window. */
export function wordFields(
  annotation: Annotation,
  shape: Words,
  wanted: DecodeWindow,
  context: ImageContext,
): RegionField[] {
  const { type, meaning } = shape;
  const size = wordSize(shape);
  const startOf = (index: number): number => annotation.offset + Math.floor(index * size);
  const stopOf = (index: number): number => annotation.offset + Math.ceil((index + 1) * size);
  const from = Math.floor((wanted.offset - annotation.offset) / size);
  const to = Math.min(shape.count, Math.ceil((endOf(wanted) - annotation.offset) / size));
  if (from >= to) return [];

  const base = startOf(from);
  const bytes = readBytes(context.image, base, stopOf(to - 1) - base);
  const valueOf = (index: number): number =>
    type === 'u12'
      ? (u16.get(bytes, startOf(index) - base) >> (index % 2 ? 4 : 0)) & 0xfff
      : type.get(bytes, startOf(index) - base);
  const ownerOf = (index: number): ReturnType<ImageContext['ownerOf']> =>
    shape.unit === 'block'
      ? context.ownerOf(shape.first + index)
      : { path: undefined, until: Infinity };
  const readWord = (index: number) => {
    const own = bytes.subarray(startOf(index) - base, stopOf(index) - base);
    const exact = type === 'u12' ? BigInt(valueOf(index)) : type.exact(own, 0);
    return readInteger(exact, { bytes: own, meaning }, context);
  };
  const marked = wanted.marks
    .filter((mark) => holds(wanted, mark))
    .map((mark) => Math.floor((mark - annotation.offset + size - Math.floor(size)) / size));

  /** One past the last word that repeats `first`, or goes on counting from it. */
  const seriesEnd = (first: number): number => {
    if (!wanted.joins || marked.includes(first)) return first + 1;
    const { until } = ownerOf(first);
    const limit = Math.min(to, until - shape.first, ...marked.filter((index) => index > first));
    const step = valueOf(first + 1) - valueOf(first);
    // Words that are all one byte are all alike, and can be passed in bulk.
    const at = startOf(first) - base;
    const fill = type === 'u12' ? 0 : (bytes[at] ?? 0);
    const alikeTo = from + Math.floor(skipByte(bytes, fill, at) / size) - 1;
    let end = Math.max(first + 1, Math.min(limit, alikeTo));
    while (end < limit && valueOf(end) - valueOf(end - 1) === step) end++;
    return step === 0 || end - first >= MIN_SERIES ? end : first + 1;
  };

  const fields: RegionField[] = [];
  const unit = shape.unit === 'block' ? context.unit : shape.unit;
  for (let first = from, end; first < to && fields.length < wanted.max; first = end) {
    end = seriesEnd(first);
    const reading = readWord(first);
    const owner = ownerOf(first).path;
    const step = end - first > 1 ? valueOf(first + 1) - valueOf(first) : 0;
    const about = [
      owner !== undefined && `belongs to ${owner}`,
      type === 'u12' && `in the ${first % 2 ? 'high' : 'low'} 12 bits`,
    ].filter(Boolean);
    const trend = `each word is ${Math.abs(step)} ${step > 0 ? 'more' : 'less'} than the one before`;
    const series = step === 0 ? '' : `; ${trend}, up to ${valueOf(end - 1)}`;
    fields.push({
      name: itemsText(unit, shape.first + first, shape.first + end - 1),
      ...overlap(between(startOf(first), stopOf(end - 1)), annotation),
      type: type === 'u12' ? type : type.name,
      ...reading,
      meaning: reading.meaning + series,
      ...(about.length > 0 && { about: about.join(', ') }),
      ...(end - first > 1 && { count: end - first }),
    });
  }
  return fields;
}
