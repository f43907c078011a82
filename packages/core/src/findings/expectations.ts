import type { FindingKind } from './kind.js';

/** Differences from a host folder (`--against`) or a manifest (`--expect`). Repair leaves them. */
export const EXPECTATION_FINDINGS = {
  'path-missing': {
    severity: 'error',
    summary: 'An expected file or directory is not in the volume',
    cause:
      'Its directory is changed in memory and never written back, or it went to another directory',
    stage: 'counters',
  },
  'path-unexpected': {
    severity: 'error',
    summary: 'The volume holds a file or directory that was not expected',
    cause: 'A delete never reached the disk, or an empty slot is not marked as empty',
    stage: 'counters',
  },
  'content-differs': {
    severity: 'error',
    summary: "A file's type, size or bytes are not the expected ones",
    cause:
      'Write ignores the block list, mishandles a partly filled block, or never saves the size',
    stage: 'counters',
  },
  'volume-differs': {
    severity: 'error',
    summary: "The volume's type, geometry or free space is not the expected one",
    cause: 'It was formatted with other options, or holds more than it should',
    stage: 'counters',
  },
} as const satisfies Record<string, FindingKind>;
