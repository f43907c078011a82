/*
 * inode: a course format of 16 MiB with an i-node table, and the default type. It is built on the
 * Unix parts, but has no dots: every file and directory starts with a header that names its parent
 * and grandparent. It has no signature, so the superblock's fields vote on the geometry.
 */
import type { Registration } from '../../parts/index.js';
import { probe } from './geometry.js';

export const inode = {
  name: 'inode',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
