import type { Environment } from '../../base/environment.js';
import type { Disk } from '../../device/device.js';
import type { Allocator } from '../../parts/space/allocator.js';
import type { Geometry } from './geometry.js';
import type { Groups } from './groups.js';

/** What every part of an open volume works on. */
export interface Context {
  readonly disk: Disk;
  readonly environment: Environment;
  readonly geometry: Geometry;
  readonly groups: Groups;
  readonly space: Allocator;
}
