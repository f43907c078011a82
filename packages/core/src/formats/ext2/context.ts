import type { Allocator, Disk, Environment } from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import type { Groups } from './groups.js';

/** What every part of an open volume works on. */
export interface Context {
  readonly disk: Disk;
  readonly environment: Environment;
  readonly geometry: Ext2Geometry;
  readonly groups: Groups;
  readonly space: Allocator;
}
