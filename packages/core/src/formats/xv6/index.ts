/* xv6: the file system of MIT's teaching kernel, in its x86 and RISC-V layouts. */
import type { Registration } from '../../parts/index.js';
import { probe } from './geometry.js';

export const xv6 = {
  name: 'xv6',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
