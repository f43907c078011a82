/*
 * FAT12, FAT16 and FAT32 with long names, in the words of Microsoft's specification.
 *
 *   | boot sector, FSInfo, backups | FAT | FAT | root (FAT12, FAT16) | cluster 2 | cluster 3 | ...
 *
 * There are no i-nodes: a file is its short entry, and the entry's offset is its `NodeId`. A block
 * is a cluster. A change works on one copy of the FAT, and reaches the others when it ends. The
 * volume records neither a time zone nor a code page, so times are UTC and short names are in 850.
 *
 * Every command loads this file and boot-sector.ts. driver.ts puts the rest together.
 */
import {
  type Disk,
  type FindingKind,
  Fit,
  type Landmarks,
  type Registration,
  recordArea,
} from '../../parts/index.js';
import {
  BOOT_16,
  BOOT_32,
  BOOT_SIZE,
  WIDTHS,
  decodeGeometry,
  findBackup,
  findFloppy,
  isNamedFat,
  markedFats,
  relativeOf,
} from './boot-sector.js';

/** Faults that only FAT can have. */
const FAT_FINDINGS = {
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

/** The driver weighs a damaged boot sector against its stand-ins. Here it is enough that one exists. */
function probe(disk: Disk): Fit {
  if (relativeOf(disk)) return Fit.foreign;
  const sector = disk.view(0, BOOT_SIZE);
  const geometry = decodeGeometry(sector);
  if (typeof geometry !== 'string') {
    return markedFats(disk, geometry).length > 0 ? Fit.certain : Fit.damaged;
  }
  return isNamedFat(sector) || findBackup(disk) || findFloppy(disk) ? Fit.damaged : Fit.none;
}

function landmarks(disk: Disk): Landmarks | undefined {
  if (relativeOf(disk) !== undefined || probe(disk) === Fit.none) return undefined;
  const record = BOOT_16.fields.BPB_FATSz16.read(disk, 0) === 0 ? BOOT_32 : BOOT_16;
  return { areas: [recordArea('boot', 'boot sector', 0, record)] };
}

export const fat = {
  name: 'fat',
  aliases: Object.keys(WIDTHS),
  findings: FAT_FINDINGS,
  probe,
  landmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
