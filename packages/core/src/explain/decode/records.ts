import { readBytes } from '../../device/device.js';
import type { AnyRecord, Field } from '../../record/record.js';
import type { FieldType } from '../../record/types.js';
import { type ByteRange, type Feature, between, endOf, overlap } from '../feature.js';
import type { RegionField } from '../model.js';
import { rangeText } from '../phrases.js';
import { exactValue, jsonInteger, paddingField, quote, read } from './readings.js';
import type { Scene } from './scene.js';

/** An array longer than this is shown as bytes. */
const MAX_ITEMS = 1024;

/** The fields of the feature's record that touch `window`, with padding between them. */
export function recordFields(
  feature: Feature,
  record: AnyRecord,
  window: ByteRange,
  scene: Scene,
): RegionField[] {
  const base = feature.offset - (feature.skip ?? 0);
  const bytes = gather(feature, record.size, scene);
  const slice = ({ offset, length }: ByteRange): Uint8Array =>
    bytes.subarray(offset - base, offset - base + length);

  const fields: RegionField[] = [];
  let covered = base;
  const padUpTo = (offset: number): void => {
    const gap = overlap(between(covered, offset), window);
    if (gap.length > 0) fields.push(paddingField(gap, slice(gap)));
  };
  for (const declared of record.list) {
    const whole = { offset: base + declared.offset, length: declared.type.size };
    padUpTo(whole.offset);
    covered = Math.max(covered, endOf(whole));
    if (overlap(whole, window).length === 0) continue;
    fields.push(clip(decodeField(declared, whole, bytes, scene), window));
  }
  padUpTo(base + record.size);
  return fields;
}

/** The record's bytes, from all the places that hold some of them. */
function gather(feature: Feature, size: number, { image }: Scene): Uint8Array {
  if (!feature.parts) return readBytes(image, feature.offset - (feature.skip ?? 0), size);
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (const { offset, length } of feature.parts) {
    image.read(offset, bytes.subarray(filled, (filled += length)));
  }
  return bytes;
}

function decodeField(
  declared: Field<unknown>,
  place: ByteRange,
  record: Uint8Array,
  scene: Scene,
): RegionField {
  const { name, type, about, meaning, offset } = declared;
  const bytes = record.subarray(offset, offset + type.size);
  const head = { name, offset: place.offset, length: place.length, type: type.name };
  const { element } = type;
  if (element?.family === 'integer' && type.size <= MAX_ITEMS * element.size) {
    const values = Array.from({ length: type.size / element.size }, (_, index) =>
      jsonInteger(exactValue(element, bytes.subarray(index * element.size)) ?? 0n),
    );
    const items = meaning && { items: itemsOf(declared, element, place, values, bytes, scene) };
    return { ...head, value: values, bytes: quote(bytes), meaning: about, ...items };
  }
  // Spreading two objects into one would take most of the time of a long report.
  const field = Object.assign(head, read(type, { bytes, meaning, record }, scene));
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
  scene: Scene,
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
      ...read(element, { bytes: bytes.subarray(at, at + element.size), meaning }, scene),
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
