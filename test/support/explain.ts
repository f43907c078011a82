import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatVolume } from '@fs/core';
import { readBytes } from '@fs/core/parts';
import Ajv from 'ajv';
import { expect } from 'vitest';
import { bytesSource } from '../../packages/core/src/device/device.js';
import { ROOT } from './needs.js';
import { seeded } from './random.js';

export const TIME = 1_700_000_000;

/** A volume with a folder, a small file, and one that needs more than direct pointers. */
export function sampleVolume(options) {
  const volume = formatVolume({ time: TIME, ...options });
  volume.mkdir('/docs');
  volume.writeFile('/docs/note.txt', 'Explain me.\n');
  volume.writeFile('/noise.bin', seeded(1).bytes(40_000));
  return volume;
}

export function fieldsOf({ regions }) {
  return regions.flatMap(({ fields }) => fields);
}

export function fieldAt(explanation, offset) {
  return fieldsOf(explanation).find((field) => field.offset === offset);
}

const sourceOf = (image) => (image instanceof Uint8Array ? bytesSource(image) : image);

let validate;

export function expectValid(json) {
  validate ??= new Ajv().compile(
    JSON.parse(readFileSync(join(ROOT, 'schemas/explain.schema.json'), 'utf8')),
  );
  validate(json);
  expect(validate.errors).toBeNull();
}

/** The regions cover the image once, and what they quote of it is what it holds. */
export function expectCovered({ regions }, image) {
  const source = sourceOf(image);
  const problems = [];
  let next = 0;
  for (const { offset, length, label, rows, fields } of regions) {
    if (offset !== next || length <= 0) problems.push(`${label} is at ${offset}, not ${next}`);
    next = offset + length;
    let nextRow = offset;
    for (const row of rows) {
      const quoted = Buffer.from(row.bytes?.replaceAll(' ', '') ?? '', 'hex');
      const isTrue = quoted.equals(readBytes(source, row.offset, quoted.length));
      if (row.offset !== nextRow || !isTrue) problems.push(`${label}: the row at ${row.offset}`);
      nextRow = row.offset + row.length;
    }
    if (rows.length > 0 && nextRow !== next) problems.push(`${label}: rows end at ${nextRow}`);
    for (const field of fields) {
      const isInside = field.offset >= offset && field.offset + field.length <= next;
      if (!isInside || field.length <= 0) problems.push(`${label}: ${field.name} is outside it`);
    }
  }
  expect(problems.slice(0, 5)).toEqual([]);
  expect(next).toBe(source.size);
}

/** A file's bytes, put together from the regions that say that they hold them. */
export function contentFrom({ regions }, image, path, size) {
  const content = Buffer.alloc(size);
  for (const { kind, path: owner, offset, length, position } of regions) {
    if (kind === 'data' && owner === path)
      content.set(readBytes(sourceOf(image), offset, length), position);
  }
  return content;
}
