import type { Format } from '../parts/format.js';
import { ext2 } from './ext2/format.js';
import { fat } from './fat/format.js';

/** The built-in formats, in the order of detection: those with a signature first. */
export const FORMATS: readonly Format[] = [ext2, fat];
