import { skipByte } from '../../base/bytes.js';
import { readBytes } from '../../device/device.js';
import type { Shape } from '../../parts/area.js';
import { u16 } from '../../record/types.js';
import { type Feature, between, endOf, holds, overlap } from '../feature.js';
import type { RegionField } from '../model.js';
import { itemsText } from '../phrases.js';
import { readInteger } from './readings.js';
import type { Lens, Scene } from './scene.js';

type Words = Extract<Shape, { is: 'words' }>;

/** Fewer words than this that count up are shown one by one. */
const SHORTEST_SERIES = 6;

export function wordSize({ type }: Words): number {
  return type === 'u12' ? 1.5 : type.size;
}

/** The words of a FAT, byte map or indirect block that touch the lens. */
export function wordFields(
  feature: Feature,
  shape: Words,
  lens: Lens,
  scene: Scene,
): RegionField[] {
  const { type, meaning } = shape;
  const size = wordSize(shape);
  const startOf = (index: number): number => feature.offset + Math.floor(index * size);
  const stopOf = (index: number): number => feature.offset + Math.ceil((index + 1) * size);
  const from = Math.floor((lens.offset - feature.offset) / size);
  const to = Math.min(shape.count, Math.ceil((endOf(lens) - feature.offset) / size));
  if (from >= to) return [];

  const base = startOf(from);
  const bytes = readBytes(scene.image, base, stopOf(to - 1) - base);
  const valueOf = (index: number): number =>
    type === 'u12'
      ? (u16.get(bytes, startOf(index) - base) >> (index % 2 ? 4 : 0)) & 0xfff
      : type.get(bytes, startOf(index) - base);
  const ownerOf = (index: number): ReturnType<Scene['ownerOf']> =>
    shape.unit === 'block'
      ? scene.ownerOf(shape.first + index)
      : { path: undefined, until: Infinity };
  const readWord = (index: number) => {
    const own = bytes.subarray(startOf(index) - base, stopOf(index) - base);
    const exact = type === 'u12' ? BigInt(valueOf(index)) : type.exact(own, 0);
    return readInteger(exact, { bytes: own, meaning }, scene);
  };
  const marked = lens.marks
    .filter((mark) => holds(lens, mark))
    .map((mark) => Math.floor((mark - feature.offset + size - Math.floor(size)) / size));

  /** One past the last word that repeats `first`, or goes on counting from it. */
  const seriesEnd = (first: number): number => {
    if (!lens.joins || marked.includes(first)) return first + 1;
    const { until } = ownerOf(first);
    const limit = Math.min(to, until - shape.first, ...marked.filter((index) => index > first));
    const step = valueOf(first + 1) - valueOf(first);
    // Words that are all one byte are all alike, and can be passed in bulk.
    const at = startOf(first) - base;
    const fill = type === 'u12' ? 0 : (bytes[at] ?? 0);
    const alikeTo = from + Math.floor(skipByte(bytes, fill, at) / size) - 1;
    let end = Math.max(first + 1, Math.min(limit, alikeTo));
    while (end < limit && valueOf(end) - valueOf(end - 1) === step) end++;
    return step === 0 || end - first >= SHORTEST_SERIES ? end : first + 1;
  };

  const fields: RegionField[] = [];
  const unit = shape.unit === 'block' ? scene.unit : shape.unit;
  for (let first = from, end; first < to && fields.length < lens.most; first = end) {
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
      ...overlap(between(startOf(first), stopOf(end - 1)), feature),
      type: type === 'u12' ? type : type.name,
      ...reading,
      meaning: reading.meaning + series,
      ...(about.length > 0 && { about: about.join(', ') }),
      ...(end - first > 1 && { count: end - first }),
    });
  }
  return fields;
}
