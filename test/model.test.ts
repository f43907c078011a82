import { describe, it } from 'vitest';
import { GEOMETRIES } from './support/formats.js';
import { runModel } from './support/model.js';

const SEEDS = Array.from({ length: Number(process.env.FS_MODEL_SEEDS ?? 2) }, (_, seed) => seed);

describe.each(GEOMETRIES)('$name', (geometry) => {
  it.each(SEEDS)('agrees with the model until it is full (seed %i)', (seed) => {
    runModel(geometry, seed);
  });
});
