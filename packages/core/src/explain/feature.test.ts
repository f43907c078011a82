import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteRangeIndex, holds, overlap, paint } from './feature.js';

const range = fc.record({ offset: fc.integer({ min: -8, max: 60 }), length: fc.nat(30) });
const ranges = fc.array(range, { maxLength: 12 });

test('painting gives each byte to the first feature that covers it', () => {
  const property = fc.property(ranges, range, (features, window) => {
    const painted = paint(features, window).flatMap(({ feature, offset, length }) =>
      Array.from({ length }, (_, index) => [offset + index, features.indexOf(feature)]),
    );
    const expected = Array.from({ length: window.length }, (_, index) => window.offset + index)
      .map((offset) => [offset, features.findIndex((feature) => holds(feature, offset))])
      .filter(([, owner]) => owner >= 0);
    expect(painted).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('an index finds every extent that touches a window', () => {
  const property = fc.property(ranges, range, (all, window) => {
    const touches = (each) => overlap(each, window).length > 0;
    const found = new ByteRangeIndex(all).touching(window).filter(touches);
    expect(new Set(found)).toEqual(new Set(all.filter(touches)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
