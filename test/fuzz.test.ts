import { join } from 'node:path';
import { expect, it } from 'vitest';
import { GEOMETRIES } from './support/formats.js';
import { Fuzzer } from './support/fuzz.js';
import { scratch } from './support/run.js';

const CASES = 40;

it.each(GEOMETRIES)(
  'damaged $name images go through every engine, and lose nothing',
  (geometry) => {
    const fuzzer = new Fuzzer(geometry, join(scratch(), 'out'));
    const results = Array.from({ length: CASES }, (_, seed) => ({ seed, ...fuzzer.run(seed) }));
    expect(results.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
    expect(results.filter(({ outcome }) => outcome === 'sound').length).toBeGreaterThan(
      0.8 * CASES,
    );
  },
);
