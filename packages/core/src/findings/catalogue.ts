/*
 * The kinds of fault. Each has a stable code, a severity, its usual cause and its stage of repair.
 * Those that any format can have are here, and a format brings its own in `Detector.findings`.
 */
import { COMMON_FINDINGS } from './common.js';
import { DISK_FINDINGS } from './disk.js';
import { EXPECTATION_FINDINGS } from './expectations.js';
import type { FindingKind } from './kind.js';

export const SHARED_FINDINGS = { ...COMMON_FINDINGS, ...EXPECTATION_FINDINGS, ...DISK_FINDINGS };

/** A format adds its own findings to this by declaration merging, which makes them codes. */
export interface FormatFindings {
  shared: typeof SHARED_FINDINGS;
}

/** A stable name for a fault. The same fault has the same code in every format. */
export type FindingCode = {
  [Owner in keyof FormatFindings]: keyof FormatFindings[Owner];
}[keyof FormatFindings];

export type Catalogue = Readonly<Partial<Record<FindingCode, FindingKind>>>;
