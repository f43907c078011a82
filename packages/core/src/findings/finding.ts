import type { Range } from '../base/extents.js';
import type { FindingCode, Severity, Stage } from './catalogue.js';

/** A fault, as users get it. */
export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  readonly message: string;
  /** In the format's own numbering. */
  readonly blocks: readonly Range[];
  readonly paths: readonly string[];
  /** The byte that is wrong, from the start of the image file. */
  readonly offset: number | null;
  /** The bug in a file system that usually causes this. */
  readonly cause: string;
  /** What a repair does about it; null where it can do nothing. */
  readonly repair: string | null;
}

/** What a check knows of a fault, besides its code and message. */
export interface Evidence {
  /** The byte that is wrong, from the start of the volume. */
  readonly offset?: number;
  readonly blocks?: readonly Range[];
  /** Needed only where the fault is not about the node being walked. */
  readonly paths?: readonly string[];
  /** Mends this fault. Fixes of one stage run last first, so entries that move are already done. */
  readonly fix?: () => void;
  /** These three replace the catalogue's, where a format sees the fault differently. */
  readonly severity?: Severity;
  readonly stage?: Stage;
  readonly repair?: string;
}

/**
 * Takes a fault. The message is a lower-case clause with the values seen; while a node is being
 * walked, its path is put in front.
 */
export type Report = (code: FindingCode, message: string, evidence?: Evidence) => void;

/** For readers that only want what can be read. */
export const ignoreFaults: Report = () => undefined;
