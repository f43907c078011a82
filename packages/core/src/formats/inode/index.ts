/* inode: a course format with an i-node table, and a header in front of each file. */
import type { Registration } from '../../parts/index.js';
import { probe } from './geometry.js';

export const inode = {
  name: 'inode',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
