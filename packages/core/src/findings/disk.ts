import type { FindingKind } from './kind.js';

/** Faults of a disk, outside its volumes. */
export const DISK_FINDINGS = {
  'partition-table': {
    severity: 'error',
    summary: 'The partition table is damaged, or its partitions overlap or pass the end of the image',
    cause: 'The image was cut short or resized, or a volume was written past the end of its partition',
    stage: 'geometry',
  },
} as const satisfies Record<string, FindingKind>;
