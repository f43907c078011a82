/*
 * `@fs/core/engine`: what the programs and the host run. It detects, mounts, makes, changes, checks
 * and compares volumes of any format. Unlike `index.ts` it is private, and may change.
 */
export { findCourseGeometry, hasCourseHeader } from './formats/course/header.js';
export {
  DEFAULT_TYPE,
  FORMATS,
  TYPE_NAMES,
  allFindings,
  detectFormat,
  findFormat,
  formatNamed,
  loadFormat,
} from './formats/registry.js';
export { FaultLog } from './fsck/faults.js';
export { checkPartitionTable } from './fsck/partition-table.js';
export { reverseMapOf } from './fsck/reverse-map.js';
export { type Dentry, type Reporter, TreeWalk, childOf, pathOf, rootOf } from './fsck/tree.js';
export { nameRanges } from './fsck/wording.js';
export { type VolumeLocation, knownPartitions, locateVolume } from './partitions/locate.js';
export { DISK_OPTIONS } from './partitions/new-disk.js';
export { readPartitionTable } from './partitions/table.js';
export { compareWithItems } from './verify/against.js';
export { compareWithManifest, manifestOf, parseManifest } from './verify/manifest.js';
export { type MakeOptions, type NewVolume, buildVolume } from './volume/mkfs.js';
export { Mount } from './volume/mount.js';
export { formatDevice, mountDevice } from './volume/open.js';
export { splitPath } from './volume/paths.js';
export { UnfitError } from './volume/preflight.js';
export type { Headroom } from './volume/sizing.js';
export {
  type Stats,
  type VolumeInfo,
  blocksOf,
  descendantsOf,
  infoOf,
  statsOf,
} from './volume/stats.js';
export { Volume } from './volume/volume.js';
