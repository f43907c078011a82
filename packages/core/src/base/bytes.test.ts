import { expect, test } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { firstDifference, isZero, skipByte } from './bytes.js';

test('the scans agree with a plain search, at any alignment', () => {
  const random = seeded(1);
  for (let round = 0; round < 3000; round++) {
    const byte = random.pick([0, 1, 0x80, 0xff]);
    const blank = new Uint8Array(random.between(5, 400)).fill(byte).subarray(random.below(4));
    const bytes = Uint8Array.from([0, ...blank]).subarray(1);
    const odd = random.below(bytes.length * 1.3);
    bytes[odd] ^= 1 << random.below(8);
    const [start, end] = [random.below(5), bytes.length - random.below(2)];
    const isInside = odd >= start && odd < end;
    expect(skipByte(bytes, byte, start, end)).toBe(isInside ? odd : end);
    if (byte === 0) expect(isZero(bytes, start, end)).toBe(!isInside);
    expect(firstDifference(blank, bytes)).toBe(odd < bytes.length ? odd : -1);
    expect(firstDifference(bytes, blank)).toBe(odd < bytes.length ? odd : -1);
  }
});
