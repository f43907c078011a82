/* ext2, and ext3 that was cleanly unmounted. */
import type { Registration } from '../../parts/index.js';
import { EXT2_FINDINGS } from './findings.js';
import { landmarks, probe } from './locate.js';

export const ext2 = {
  name: 'ext2',
  findings: EXT2_FINDINGS,
  probe,
  landmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
