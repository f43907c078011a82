/* FAT12, FAT16 and FAT32, with long names. */
import type { Registration } from '../../parts/index.js';
import { FAT_FINDINGS } from './findings.js';
import { WIDTHS } from './geometry.js';
import { landmarks, probe } from './probe.js';

export const fat = {
  name: 'fat',
  aliases: Object.keys(WIDTHS),
  findings: FAT_FINDINGS,
  probe,
  landmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
