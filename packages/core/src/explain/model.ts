/*
 * What `explain` returns. It is plain JSON, as schemas/explain.schema.json describes it, and every
 * form of the report is drawn from it alone. Offsets count from the start of the image file.
 */
import type { Range } from '../base/extents.js';
import type { Severity } from '../findings/catalogue.js';
import type { Finding } from '../findings/finding.js';
import type { AreaKind } from '../parts/area.js';
import type { NodeType } from '../parts/node.js';

export type RegionKind =
  | AreaKind
  /** A file's content, and what is left of its last block. */
  | 'data'
  | 'slack'
  | 'free-blocks'
  | 'free-inodes'
  /** Marked used, with no owner. */
  | 'leaked'
  /** Marked used, in a volume too large for a default report to find every owner. */
  | 'used'
  /** Another partition of the disk. */
  | 'partition'
  | 'unused'
  | 'unknown'
  /** A structure that the caller laid over the image. */
  | 'struct';

/** What some bytes say. */
export interface Reading {
  /** As stored, `4B 4C`; only the first 32 of a longer field. */
  readonly bytes: string;
  /** An integer past 2^53 is a decimal string. Padding has no value. */
  readonly value: number | string | readonly (number | string)[] | null;
  /** An integer's bytes in order of significance, `0x4C4B`. */
  readonly hex?: string;
  readonly meaning: string;
}

/** One bit of a bitmap. */
export interface Bit {
  readonly value: 0 | 1;
  /** The block or i-node that it stands for, if any. */
  readonly item: number | null;
  readonly used: boolean;
}

export interface RegionField extends Reading {
  readonly name: string;
  readonly offset: number;
  readonly length: number;
  readonly type: string;
  /** What the field is for, where `meaning` says something else. */
  readonly about?: string;
  /** The offset that it points at. */
  readonly target?: number;
  /** An array of pointers, item by item. */
  readonly items?: readonly RegionField[];
  /** A bitmap's byte, from its highest bit to its lowest. */
  readonly bits?: readonly Bit[];
  /** It stands for this many words or bytes in a row, and its reading is the first one's. */
  readonly count?: number;
  /** In a comparison, what the older image has here. */
  readonly before?: Reading;
}

/** Up to 16 bytes of a dump, or one line in place of many rows. */
export type DumpRow =
  | { readonly offset: number; readonly length: number; readonly bytes: string }
  | { readonly offset: number; readonly length: number; readonly note: string };

export interface Region {
  readonly offset: number;
  readonly length: number;
  readonly kind: RegionKind;
  readonly label: string;
  readonly path: string | null;
  /** The format's numbers for the blocks that it lies in. */
  readonly blocks: Range | null;
  /** In a file's content, where in the file it starts. */
  readonly position?: number;
  readonly notes: readonly string[];
  readonly fields: readonly RegionField[];
  readonly rows: readonly DumpRow[];
  /** A bitmap, as runs. */
  readonly runs?: { readonly used: readonly Range[]; readonly free: readonly Range[] };
  readonly findings: readonly Finding[];
}

/** Consecutive blocks of one node. */
export interface NodeRun {
  readonly blocks: Range;
  readonly offset: number;
  readonly role: 'data' | 'index' | 'record';
  /** Which of the node's blocks comes first in it, or under it. */
  readonly logical: number;
  /** How many index blocks lead to it. */
  readonly depth: number;
}

export interface NodeSummary {
  readonly path: string;
  readonly type: NodeType;
  readonly size: number;
  readonly inode: number | null;
  /** Where its i-node, or else its entry, is stored. */
  readonly offset: number | null;
  readonly runs: readonly NodeRun[];
  /** How many runs are not listed. */
  readonly moreRuns: number;
}

/** One part of the report. */
export interface Section {
  readonly title: string;
  readonly notes: readonly string[];
  /** Indexes into `Explanation.regions`. */
  readonly regions: readonly number[];
  /** The file or directory that it is about. */
  readonly node?: NodeSummary;
  /** A directory's children, or the chains of a FAT. */
  readonly listing?: readonly NodeSummary[];
}

export interface VolumeSummary {
  readonly unit: 'block' | 'cluster';
  readonly blockSize: number;
  readonly blocks: Range;
  /** Where the first of `blocks` lies. */
  readonly offset: number;
  /** Null where counting would take too long for a default report. */
  readonly freeBlocks: number | null;
  readonly facts: Readonly<Record<string, string | number | boolean>>;
  /** How the geometry follows from this volume's numbers, one sentence a step. */
  readonly arithmetic: readonly string[];
}

/** One stretch of the image file, at the coarsest level. */
export type LayoutEntry = Pick<Region, 'offset' | 'length' | 'kind' | 'label' | 'blocks'>;

export interface MapRun {
  readonly blocks: Range;
  /** `shared`: it has two owners. `lost`: it is in use, but marked free. */
  readonly kind: RegionKind | 'shared' | 'lost';
  /** The owner's path, cut in the middle if it is long, or the structure's name. */
  readonly label: string;
}

export interface UsageMap {
  readonly columns: number;
  /** Above 1, each cell goes to what holds most of it, free space coming last. */
  readonly blocksPerCell: number;
  /** In order, from the first block to the last. */
  readonly runs: readonly MapRun[];
}

export interface PathChange {
  readonly path: string;
  readonly type: NodeType;
  readonly change: 'added' | 'removed' | 'changed' | 'moved';
  readonly details: readonly string[];
}

export interface Changes {
  readonly paths: readonly PathChange[];
  readonly taken: readonly Range[];
  readonly freed: readonly Range[];
  /** How many bytes differ. */
  readonly bytes: number;
}

export interface Explanation {
  /** Null if no volume could be opened; `problem` then says why. */
  readonly type: string | null;
  readonly problem?: string;
  /** Of the image file. */
  readonly size: number;
  /** These three come with the default report and with `all`. */
  readonly geometry?: VolumeSummary;
  readonly layout?: readonly LayoutEntry[];
  readonly map?: UsageMap;
  readonly changes?: Changes;
  /** The worst findings, and how many there are in all. Null if the volume was not checked. */
  readonly findings: readonly Finding[] | null;
  readonly counts: Readonly<Record<Severity, number>> | null;
  readonly unit: 'block' | 'cluster';
  readonly sections: readonly Section[];
  readonly regions: readonly Region[];
  /** What was left out, and how to ask for it. */
  readonly omitted: readonly string[];
}
