import type { Area } from '../parts/area.js';

export type Scheme = 'mbr' | 'gpt';

export interface Partition {
  /** As Linux numbers them: from 1, and an MBR's logical partitions from 5. */
  readonly number: number;
  /** In bytes. Either may reach past the end of a damaged image. */
  readonly offset: number;
  readonly size: number;
  /** What the table says that it is for. */
  readonly kind: string;
  readonly name?: string;
}

/** Something wrong with a table. */
export interface TableFault {
  readonly message: string;
  readonly offset: number;
  /** Whether every partition is known and usable all the same. */
  readonly isHarmless?: boolean;
}

export interface PartitionTable {
  readonly scheme: Scheme;
  readonly sectorSize: number;
  /** Those that can hold a volume, which an MBR's extended partition cannot. */
  readonly partitions: readonly Partition[];
  /** The table's own structures, in order. Offsets count from the start of the disk. */
  readonly areas: readonly Area[];
  readonly faults: readonly TableFault[];
}

/** The commonest first, which is the order in which they are tried. */
export const SECTOR_SIZES = [512, 4096, 2048, 1024];
