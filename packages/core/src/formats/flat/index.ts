/*
 * flat: a course format of 16 MiB with one directory, on the Unix parts. It has no superblock, so
 * every place is a constant and a blank file is an empty volume. Only the bitmap says that an i-node
 * is free, and only a flag that a slot is: both keep their old bytes.
 */
import type { Registration } from '../../parts/index.js';
import { probe } from './probe.js';

export const flat = {
  name: 'flat',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
