import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mergeRanges } from './extents.js';
import { byteLength, decodeName, encodeName, printable } from './names.js';
import { formatSize, parseSize } from './text.js';

const settings = { seed: 1, numRuns: 500 };

describe('names', () => {
  it('survive the round trip, whatever their bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => {
        expect(encodeName(decodeName(bytes))).toEqual(bytes);
        expect(byteLength(decodeName(bytes))).toBe(bytes.length);
      }),
      settings,
    );
  });

  it('read as the text that their UTF-8 spells', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => decodeName(Buffer.from(text)) === text),
      settings,
    );
  });

  it('cannot steer a terminal', () => {
    expect(printable('é\x1b[2J\n\u009b\u202e\udcff😀')).toBe('é\\x1B[2J\\x0A\\x9B\\u202E\\xFF😀');
  });
});

describe('sizes', () => {
  it.each([
    ['4096', 4096],
    ['4k', 4096],
    ['4KiB', 4096],
    ['16m', 16 << 20],
    ['1.5G', 1.5 * 2 ** 30],
    ['0X1000', 4096],
  ])('%s is %i', (text, bytes) => {
    expect(parseSize(text)).toBe(bytes);
  });

  it.each(['', '-1', '1.5', '4x', '1e3', '99999999T'])('"%s" is none', (text) => {
    expect(parseSize(text)).toBeUndefined();
  });

  it('are never rounded up', () => {
    expect(formatSize((16 << 20) - 1)).toBe('15.9 MiB');
  });
});

it('joins ranges that touch or overlap', () => {
  expect(
    mergeRanges([
      [7, 9],
      [1, 2],
      [3, 3],
      [8, 8],
      [5, 5],
    ]),
  ).toEqual([
    [1, 3],
    [5, 5],
    [7, 9],
  ]);
});
