import { COMMON_FINDINGS } from './common.js';
import { DISK_FINDINGS } from './disk.js';
import { EXT2_FINDINGS } from './ext2.js';
import { FAT_FINDINGS } from './fat.js';
import { EXPECTATION_FINDINGS } from './expectations.js';
import type { FindingKind } from './kind.js';

const KINDS = {
  ...COMMON_FINDINGS,
  ...EXPECTATION_FINDINGS,
  ...EXT2_FINDINGS,
  ...FAT_FINDINGS,
  ...DISK_FINDINGS,
};

/** A stable name for a fault. The same fault has the same code in every format. */
export type FindingCode = keyof typeof KINDS;

export const CATALOGUE: Readonly<Record<FindingCode, FindingKind>> = KINDS;

export function isFindingCode(code: string): code is FindingCode {
  return Object.hasOwn(CATALOGUE, code);
}
