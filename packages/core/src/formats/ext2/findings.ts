import type { FindingKind } from '../../parts/index.js';

/** Faults in the structures that only ext2 has. */
export const EXT2_FINDINGS = {
  'orphan-pending': {
    severity: 'error',
    summary: 'The orphan list holds deletions or truncations that were never finished',
    cause: 'The machine stopped while a deleted file was still open',
    repair: 'Finish them and empty the list',
    stage: 'geometry',
    unsafe: true,
  },
  'bad-block-list': {
    severity: 'error',
    summary: 'The list of bad blocks names one that cannot be taken out of use',
    cause: 'The list was made for another block size, or a stray write hit i-node 1',
    repair: 'Take the block off the list, since the image holds it whole',
    stage: 'reserve',
  },
  'attribute-invalid': {
    severity: 'error',
    summary: "An i-node's extended attributes are damaged",
    cause: 'Their block was freed while another i-node still shared it, or a value grew in place',
    repair: 'Drop the attributes',
    stage: 'fields',
  },
  'index-invalid': {
    severity: 'error',
    summary: "A directory's hash index does not match its entries",
    cause: 'A writer that knows nothing of indexes added an entry and left the index flag set',
    repair: 'Clear the flag, which leaves a plain directory with every entry',
    stage: 'entries',
  },
  'lost-found-missing': {
    severity: 'warning',
    summary: 'The root has no lost+found directory, so a repair would first have to make one',
    cause: 'It was deleted, or the program that made the image does not create it',
    repair: 'Make the directory',
    stage: 'entries',
  },
} as const satisfies Record<string, FindingKind>;

declare module '../../findings/catalogue.js' {
  interface FormatFindings {
    ext2: typeof EXT2_FINDINGS;
  }
}
