/* Bytes to fields, by the shape that a format gave them. It knows no format. */
import { isZero } from '../../base/bytes.js';
import { readBytes } from '../../device/device.js';
import type { Shape } from '../../parts/area.js';
import type { AnyRecord, Field } from '../../record/record.js';
import type { FieldType } from '../../record/types.js';
import type { Annotation, Slice } from '../annotation.js';
import { type ByteRange, between, endOf, overlap } from '../byte-ranges.js';
import type { Region, RegionField } from '../model.js';
import { rangeText } from '../wording.js';
import { type DecodeWindow, bitmapFields, bitmapSize, wordFields, wordSize } from './maps.js';
import { type ImageContext, exactValue, jsonInteger, paddingField, quote, read } from './values.js';

interface Decoding extends Pick<Region, 'fields' | 'runs'> {
  /** Where the fields stop: before the end of the window, if there would be too many. */
  readonly end: number;
}

/** How much of a long padding is looked at. */
const PADDING_SEEN = 65536;

/** The fields of a slice that touch the window. */
export function decode(slice: Slice, wanted: DecodeWindow, context: ImageContext): Decoding {
  const { annotation } = slice;
  const { shape } = annotation;
  if (!shape) return { fields: [], end: endOf(wanted) };
  const shapeEnd = annotation.offset - (annotation.skip ?? 0) + sizeOf(shape);
  const { fields, runs } = decodeShape(slice, shape, wanted, context);
  const last = fields.at(-1);
  const isCut = shape.is !== 'record' && last && endOf(last) < Math.min(shapeEnd, endOf(wanted));
  if (isCut) return { fields, runs, end: endOf(last) };

  const tail = overlap(between(shapeEnd, endOf(annotation)), slice);
  if (overlap(tail, wanted).length === 0) return { fields, runs, end: endOf(wanted) };
  const seen = readBytes(context.image, tail.offset, Math.min(tail.length, PADDING_SEEN));
  return { fields: [...fields, paddingField(tail, seen)], runs, end: endOf(wanted) };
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
  slice: Slice,
  shape: Shape,
  wanted: DecodeWindow,
  context: ImageContext,
): Pick<Region, 'fields' | 'runs'> {
  const { annotation } = slice;
  const isWanted = (field: ByteRange): boolean => overlap(field, wanted).length > 0;
  switch (shape.is) {
    case 'record':
      return { fields: recordFields(annotation, shape.record, slice, context).filter(isWanted) };
    case 'table': {
      // Tables are split into their records, so only idle ones and padding come here.
      const { record } = shape;
      const index = Math.floor((wanted.offset - annotation.offset) / record.size);
      const one = { offset: annotation.offset + index * record.size, length: record.size };
      const isBlank = wanted.joins && isZero(readBytes(context.image, one.offset, one.length));
      if (index >= shape.count || isBlank) return { fields: [] };
      const fields = recordFields({ ...annotation, ...one }, record, overlap(one, slice), context);
      return { fields: fields.filter(isWanted) };
    }
    case 'bitmap':
      return bitmapFields(annotation, shape, wanted, context);
    case 'words':
      return { fields: wordFields(annotation, shape, wanted, context) };
  }
}

/** The fields as a report lists them: an array of pointers gives way to its items. */
export function leavesOf(fields: readonly RegionField[]): RegionField[] {
  return fields.flatMap((field) => field.items ?? field);
}

/** An array longer than this is shown as bytes. */
const MAX_ITEMS = 1024;

/** The fields of the annotation's record that touch `window`, with padding between them. */
export function recordFields(
  annotation: Annotation,
  record: AnyRecord,
  window: ByteRange,
  context: ImageContext,
): RegionField[] {
  const base = annotation.offset - (annotation.skip ?? 0);
  const bytes = gather(annotation, record.size, context);
  const bytesOf = ({ offset, length }: ByteRange): Uint8Array =>
    bytes.subarray(offset - base, offset - base + length);

  const fields: RegionField[] = [];
  let covered = base;
  const padUpTo = (offset: number): void => {
    const gap = overlap(between(covered, offset), window);
    if (gap.length > 0) fields.push(paddingField(gap, bytesOf(gap)));
  };
  for (const declared of record.list) {
    const whole = { offset: base + declared.offset, length: declared.type.size };
    padUpTo(whole.offset);
    covered = Math.max(covered, endOf(whole));
    if (overlap(whole, window).length === 0) continue;
    fields.push(clip(decodeField(declared, whole, bytes, context), window));
  }
  padUpTo(base + record.size);
  return fields;
}

/** The record's bytes, from all the places that hold some of them. */
function gather(annotation: Annotation, size: number, { image }: ImageContext): Uint8Array {
  if (!annotation.pieces) return readBytes(image, annotation.offset - (annotation.skip ?? 0), size);
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (const { offset, length } of annotation.pieces) {
    image.read(offset, bytes.subarray(filled, (filled += length)));
  }
  return bytes;
}

function decodeField(
  declared: Field<unknown>,
  place: ByteRange,
  record: Uint8Array,
  context: ImageContext,
): RegionField {
  const { name, type, about, meaning, offset } = declared;
  const bytes = record.subarray(offset, offset + type.size);
  const head = { name, offset: place.offset, length: place.length, type: type.name };
  const { element } = type;
  if (element?.family === 'integer' && type.size <= MAX_ITEMS * element.size) {
    const values = Array.from({ length: type.size / element.size }, (_, index) =>
      jsonInteger(exactValue(element, bytes.subarray(index * element.size)) ?? 0n),
    );
    const items = meaning && { items: itemsOf(declared, element, place, values, bytes, context) };
    return { ...head, value: values, bytes: quote(bytes), meaning: about, ...items };
  }
  // Spreading two objects into one would take most of the time of a long report.
  const field = Object.assign(head, read(type, { bytes, meaning, record }, context));
  if (!field.meaning) return Object.assign(field, { meaning: about });
  return about && about !== 'Padding' ? Object.assign(field, { about }) : field;
}

/** An array's items. Equal neighbours, such as unused pointers, make one. */
function itemsOf(
  { name, about, meaning }: Field<unknown>,
  element: FieldType<unknown>,
  place: ByteRange,
  values: readonly (number | string)[],
  bytes: Uint8Array,
  context: ImageContext,
): RegionField[] {
  const items: RegionField[] = [];
  for (let first = 0, end = 1; first < values.length; first = end++) {
    while (values[end] === values[first]) end++;
    const at = first * element.size;
    items.push({
      name: `${name}[${rangeText(first, end - 1)}]`,
      offset: place.offset + at,
      length: (end - first) * element.size,
      type: element.name,
      ...read(element, { bytes: bytes.subarray(at, at + element.size), meaning }, context),
      ...(first === 0 && { about }),
      ...(end - first > 1 && { count: end - first }),
    });
  }
  return items;
}

/** A field that goes on elsewhere keeps its whole value, and only its own bytes as its place. */
function clip(field: RegionField, window: ByteRange): RegionField {
  const here = overlap(field, window);
  if (here.length === field.length) return field;
  const items = field.items
    ?.filter((item) => overlap(item, window).length > 0)
    .map((item) => clip(item, window));
  const share = `${here.length} of its ${field.length} bytes lie here`;
  return { ...field, ...here, meaning: `${field.meaning} (${share})`, ...(items && { items }) };
}
