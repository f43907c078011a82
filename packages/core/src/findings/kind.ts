/** `error`: inconsistent. `warning`: legal but suspect. `note`: harmless. */
export type Severity = 'error' | 'warning' | 'note';

/**
 * The order of repair. Each round mends the findings of the earliest stage that has any and then
 * checks again, so a fix may rely on every earlier stage being sound.
 */
export const STAGES = [
  /** Superblocks, tables and the root: what it takes to find everything else. */
  'geometry',
  /** Whatever is in use gets marked so, which makes it safe to allocate. */
  'reserve',
  /** Blocks get one owner each, so that mending one file cannot change another. */
  'unshare',
  'mapping',
  'size',
  /** Fields and slots mended in place. */
  'fields',
  /** Entries dropped or renamed, which may move the entries after them. */
  'entries',
  'orphans',
  'links',
  /** Only now is it certain that nothing needs what looks leaked. */
  'release',
  'counters',
] as const;

export type Stage = (typeof STAGES)[number];

/** What the catalogue says of one code. */
export interface FindingKind {
  readonly severity: Severity;
  readonly summary: string;
  /** The bug in a file system that usually causes it. */
  readonly cause: string;
  /** What `fs-fsck -y` does, as an imperative. Absent where it can do nothing. */
  readonly repair?: string;
  readonly stage: Stage;
  /** A write to such a volume could make it worse, so writes are refused. */
  readonly unsafe?: true;
}
