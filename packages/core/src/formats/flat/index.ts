/* flat: a course format with one directory, a fixed size and no superblock. */
import type { Registration } from '../../parts/index.js';
import { probe } from './probe.js';

export const flat = {
  name: 'flat',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
