/*
 * xv6: the file system of MIT's teaching kernel, in its x86 and RISC-V variants, on the Unix parts.
 * Only RISC-V has a signature, and nothing says whether files have double indirect blocks, so both
 * are worked out from the image. A committed log is read as if it were installed.
 */
import type { Registration } from '../../parts/index.js';
import { probe } from './geometry.js';

export const xv6 = {
  name: 'xv6',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
