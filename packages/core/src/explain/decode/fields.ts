import { isZero } from '../../base/bytes.js';
import { readBytes } from '../../device/device.js';
import type { Shape } from '../../parts/area.js';
import { type ByteRange, type Piece, between, endOf, overlap } from '../feature.js';
import type { Region, RegionField } from '../model.js';
import { bitmapFields, bitmapSize } from './bitmaps.js';
import { paddingField } from './readings.js';
import { recordFields } from './records.js';
import type { Lens, Scene } from './scene.js';
import { wordFields, wordSize } from './words.js';

export interface Decoding extends Pick<Region, 'fields' | 'runs'> {
  /** Where the fields stop: before the end of the lens, if there would be too many. */
  readonly end: number;
}

/** How much of a long padding is looked at. */
const PADDING_SEEN = 65536;

/** The fields of a piece that touch the lens. */
export function decode(piece: Piece, lens: Lens, scene: Scene): Decoding {
  const { feature } = piece;
  const { shape } = feature;
  if (!shape) return { fields: [], end: endOf(lens) };
  const shapeEnd = feature.offset - (feature.skip ?? 0) + sizeOf(shape);
  const { fields, runs } = decodeShape(piece, shape, lens, scene);
  const last = fields.at(-1);
  const isCut = shape.is !== 'record' && last && endOf(last) < Math.min(shapeEnd, endOf(lens));
  if (isCut) return { fields, runs, end: endOf(last) };

  const tail = overlap(between(shapeEnd, endOf(feature)), piece);
  if (overlap(tail, lens).length === 0) return { fields, runs, end: endOf(lens) };
  const seen = readBytes(scene.image, tail.offset, Math.min(tail.length, PADDING_SEEN));
  return { fields: [...fields, paddingField(tail, seen)], runs, end: endOf(lens) };
}

function sizeOf(shape: Shape): number {
  switch (shape.is) {
    case 'record':
      return shape.record.size;
    case 'table':
      return shape.record.size * shape.count;
    case 'bitmap':
      return bitmapSize(shape);
    case 'words':
      return Math.ceil(shape.count * wordSize(shape));
  }
}

function decodeShape(
  piece: Piece,
  shape: Shape,
  lens: Lens,
  scene: Scene,
): Pick<Region, 'fields' | 'runs'> {
  const { feature } = piece;
  const inLens = (field: ByteRange): boolean => overlap(field, lens).length > 0;
  switch (shape.is) {
    case 'record':
      return { fields: recordFields(feature, shape.record, piece, scene).filter(inLens) };
    case 'table': {
      // Tables are split into their records, so only idle ones and padding come here.
      const { record } = shape;
      const index = Math.floor((lens.offset - feature.offset) / record.size);
      const one = { offset: feature.offset + index * record.size, length: record.size };
      const isBlank = lens.joins && isZero(readBytes(scene.image, one.offset, one.length));
      if (index >= shape.count || isBlank) return { fields: [] };
      const fields = recordFields({ ...feature, ...one }, record, overlap(one, piece), scene);
      return { fields: fields.filter(inLens) };
    }
    case 'bitmap':
      return bitmapFields(feature, shape, lens, scene);
    case 'words':
      return { fields: wordFields(feature, shape, lens, scene) };
  }
}

/** The fields as a report lists them: an array of pointers gives way to its items. */
export function leavesOf(fields: readonly RegionField[]): RegionField[] {
  return fields.flatMap((field) => field.items ?? field);
}
