/* sfs: a course format whose directories are trees of name records. */
import type { Registration } from '../../parts/index.js';
import { probe } from './probe.js';

export const sfs = {
  name: 'sfs',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
