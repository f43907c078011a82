import type { Validator } from '../base/json/problem.js';
import type { Manifest } from './manifest.js';

/** Compiled from schemas/manifest.schema.json by the build. */
export declare const validate: Validator<Manifest>;
