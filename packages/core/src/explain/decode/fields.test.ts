import { expect, test } from 'vitest';
import { bytesSource } from '../../device/device.js';
import { recordArea } from '../../parts/area.js';
import { asFlags } from '../../record/meaning.js';
import { field, record } from '../../record/record.js';
import { i64, text, u16 } from '../../record/types.js';
import { annotationsOf } from '../annotation.js';
import { recordFields } from './fields.js';

const Entry = record('entry', {
  flags: field(u16, 'Flags', asFlags({ 1: 'used', 4: 'hidden' })),
  size: { ...field(i64, 'Size'), at: 4 },
  name: field(text(4), 'Name'),
});
const stored = Entry.encode({ flags: 0x15, size: -2, name: 'abc' });

function decode(image, areas) {
  return annotationsOf(areas, 0).map((annotation) =>
    recordFields(annotation, Entry, annotation, { image: bytesSource(image) }),
  );
}

test('a record that goes on in an earlier block keeps its values', () => {
  const image = new Uint8Array(64).fill(0xee);
  image.set(stored.subarray(0, 7), 57);
  image.set(stored.subarray(7), 16);
  const pieces = decode(image, [
    recordArea('entry', 'entry', 57, Entry, 7),
    { ...recordArea('entry', 'entry', 16, Entry, 9), skip: 7 },
  ]);
  expect(pieces).toMatchObject([
    [
      { name: 'flags', offset: 57, meaning: 'used, hidden, unknown bits 0x10' },
      { name: 'padding', offset: 59, length: 2 },
      { name: 'size', offset: 61, length: 3, value: -2, hex: '0xFFFFFFFFFFFFFFFE' },
    ],
    [
      { name: 'size', offset: 16, length: 5, value: -2 },
      { name: 'name', offset: 21, value: 'abc' },
    ],
  ]);
});

test('pieces that touch are one record', () => {
  const pieces = decode(stored, [
    recordArea('entry', 'entry', 0, Entry, 7),
    { ...recordArea('entry', 'entry', 7, Entry, 9), skip: 7 },
  ]);
  expect(pieces.map((fields) => fields.map(({ length }) => length))).toEqual([[2, 2, 8, 4]]);
});
