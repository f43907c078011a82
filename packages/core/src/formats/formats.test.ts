/* A short pass of the tests that every format joins. test/ runs them at length. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { GEOMETRIES } from '../../../../test/support/formats.js';
import { Fuzzer } from '../../../../test/support/fuzz.js';
import { runModel } from '../../../../test/support/model.js';
import { scratch } from '../../../../test/support/run.js';

describe.each(GEOMETRIES)('$name', (geometry) => {
  it('agrees with the model', () => {
    runModel(geometry, 100, { steps: 60, fills: false });
  });

  it('goes through every engine when damaged, and loses nothing', () => {
    const fuzzer = new Fuzzer(geometry, join(scratch(), 'out'));
    const results = [0, 1, 2, 3, 4].map((seed) => ({ seed, ...fuzzer.run(seed) }));
    expect(results.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
  });
});
