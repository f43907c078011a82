import type { FindingKind } from './kind.js';

/** Faults of a disk, outside its volumes. */
export const DISK_FINDINGS = {
  'partition-table': {
    severity: 'error',
    summary:
      'The partition table is damaged, or its partitions overlap or pass the end of the image',
    cause:
      'The image was cut short or resized, or a volume was written past the end of its partition',
    stage: 'geometry',
  },
  'partition-skipped': {
    severity: 'note',
    summary: 'A partition holds no volume of a known format, so it is not checked',
    cause: 'It is blank, or holds swap space, a boot loader or a format such as ext4 or NTFS',
    stage: 'counters',
  },
} as const satisfies Record<string, FindingKind>;
