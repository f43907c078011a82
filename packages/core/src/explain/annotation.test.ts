import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flatten } from './annotation.js';
import { ByteRangeIndex, holds, overlap } from './byte-ranges.js';

const range = fc.record({ offset: fc.integer({ min: -8, max: 60 }), length: fc.nat(30) });
const ranges = fc.array(range, { maxLength: 12 });

test('flattening gives each byte to the first annotation that covers it', () => {
  const property = fc.property(ranges, range, (annotations, window) => {
    const flattened = flatten(annotations, window).flatMap(({ annotation, offset, length }) =>
      Array.from({ length }, (_, index) => [offset + index, annotations.indexOf(annotation)]),
    );
    const expected = Array.from({ length: window.length }, (_, index) => window.offset + index)
      .map((offset) => [offset, annotations.findIndex((annotation) => holds(annotation, offset))])
      .filter(([, owner]) => owner >= 0);
    expect(flattened).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('an index finds every range that touches a window', () => {
  const property = fc.property(ranges, range, (all, window) => {
    const touches = (each) => overlap(each, window).length > 0;
    const hits = new ByteRangeIndex(all).touching(window).filter(touches);
    expect(new Set(hits)).toEqual(new Set(all.filter(touches)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
