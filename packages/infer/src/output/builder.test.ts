import { expect, it } from 'vitest';
import { RecordBuilder } from './builder.js';

it('writes a test of bit 31 in a 64-bit field as that bit alone', () => {
  const condition = { column: { at: 0, size: 8, prior: 0 }, mask: 1 << 31, equals: 0 };
  expect(new RecordBuilder().test(condition, 'type').mask).toBe('0x80000000');
});
