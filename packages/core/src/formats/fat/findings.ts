import type { FindingKind } from '../../parts/index.js';

/** Faults that only FAT can have. */
export const FAT_FINDINGS = {
  'fat-mismatch': {
    severity: 'error',
    summary: 'The copies of the FAT differ',
    cause: 'Only one copy is written back, or the machine stopped between the writes',
    repair: "Take each file's chain from a copy in which it is whole, then make the copies equal",
    stage: 'geometry',
    unsafe: true,
  },
  'long-name-invalid': {
    severity: 'error',
    summary: 'Long-name slots are incomplete, or belong to no short entry',
    cause: 'A delete or rename changes the short entry and leaves the slots before it',
    repair: 'Mark the slots deleted; a file that they preceded keeps its short name',
    stage: 'fields',
  },
  'directory-oversize': {
    severity: 'warning',
    summary: 'A directory has more than 65,536 slots, which Linux reads and Windows does not',
    cause: 'Too many files are in one directory; a long name takes a slot for each 13 characters',
    stage: 'counters',
  },
} as const satisfies Record<string, FindingKind>;

declare module '../../findings/catalogue.js' {
  interface FormatFindings {
    fat: typeof FAT_FINDINGS;
  }
}
