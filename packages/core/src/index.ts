/*
 * The part of the public library that works in memory, on any JavaScript runtime. Whatever is
 * exported here is kept working in every later release.
 */
export { type ErrorCode, FsError } from './base/errors.js';
export type { RepairResult } from './fsck/repair.js';
export { type ExplainOptions, explain } from './explain/explain.js';
export type { Explanation, Region, RegionField } from './explain/model.js';
export type { FindingCode } from './findings/catalogue.js';
export type { Finding } from './findings/finding.js';
export type { Severity } from './findings/catalogue.js';
export { type LayoutOptions, layoutFormat, parseLayout } from './formats/layout/format.js';
export type { Layout } from './formats/layout/layout.js';
export type { Attributes, NodeType } from './parts/node.js';
export type { FileHandle, OpenFlags, OpenMode } from './volume/handle.js';
export {
  type FormatOptions,
  type MemoryVolume,
  type OpenOptions,
  formatVolume,
  openVolume,
} from './volume/open.js';
export type { Stats, VolumeInfo } from './volume/stats.js';
export type { Volume } from './volume/volume.js';
