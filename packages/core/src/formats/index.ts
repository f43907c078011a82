import type { Format } from '../parts/format.js';

/** The built-in formats, in the order of detection: those with a signature first. */
export const FORMATS: readonly Format[] = [];
