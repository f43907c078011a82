import * as zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { crc32, crc32OfZeros } from './crc32.js';

test.each([1, 3, 4, 5, 4096, 100_003])('%i bytes have the checksum that zlib gives', (length) => {
  const bytes = seeded(length)
    .bytes(length + 1)
    .subarray(1);
  for (const from of [0, 0xdeadbeef]) {
    expect(crc32(bytes, from)).toBe(zlib.crc32(bytes, from));
    expect(crc32OfZeros(length, from)).toBe(zlib.crc32(new Uint8Array(length), from));
  }
});

test('no bytes leave a checksum as it is', () => {
  expect([crc32(new Uint8Array(), 7), crc32OfZeros(0, 7)]).toEqual([7, 7]);
});
