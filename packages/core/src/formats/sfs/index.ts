/*
 * sfs: a big-endian course format of 16 MiB. It has no slots: each i-node's first block is a name
 * record, which links to its first child and its next sibling. An image may end early and have no
 * maps; they are then worked out from the i-nodes, and stored at the first change.
 */
import type { Registration } from '../../parts/index.js';
import { probe } from './probe.js';

export const sfs = {
  name: 'sfs',
  probe,
  load: () => import('./driver.js'),
} as const satisfies Registration;
