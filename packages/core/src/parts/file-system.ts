import type { Extent } from '../base/extents.js';
import type { Disk } from '../device/device.js';
import type { Severity } from '../findings/catalogue.js';
import type { Report } from '../findings/finding.js';
import type { Area } from './area.js';
import type { Geometry } from './geometry.js';
import type { Storage } from './mapping/block-map.js';
import type { Attributes, Entry, NewFile, NewNode, NodeId, NodeType } from './node.js';
import type { Allocator } from './space/allocator.js';
import type { FreeMap } from './space/free-map.js';

/** What a format can hold. The engines refuse the rest before they call it. */
export interface Traits {
  readonly types: readonly NodeType[];
  readonly hardLinks: boolean;
  readonly maxFileSize: number;
  /** Bytes in a symbolic link's target. */
  readonly maxLinkLength?: number;
  readonly maxNameLength: number;
  /** What `maxNameLength` counts: bytes of UTF-8, or units of UTF-16. */
  readonly nameUnit: 'bytes' | 'characters';
  /** Why else a name cannot be stored: `may not contain ":"`. */
  nameProblem?(name: string): string | undefined;
  /** Names are the same if this maps them to the same string. By default, only equal ones are. */
  foldName?(name: string): string;
  /** Adding an entry may move its directory to other blocks. */
  readonly movesDirectories?: boolean;
  /** Nothing confirms where the superblock puts its structures, so repair never writes over a file there. */
  readonly hasUnconfirmedPlaces?: boolean;
  /** The image may end before the last block, which then reads as zeros. */
  readonly mayEndEarly?: boolean;
  /** What a partition that holds it is marked as, as `-O partition-type` takes it; else Linux. */
  readonly partitionTypes?: { readonly mbr: string; readonly gpt: string };
  /** Why the volume may not be changed, if it may not. */
  readonly readOnly?: string;
}

/** Where the walk found a node. */
export interface Place {
  /** As `Nodes.typeOf` gave it. */
  readonly type: NodeType;
  /** The root is its own parent. An orphan has none. */
  readonly parent: NodeId | undefined;
  readonly entry: Entry | undefined;
  /** Where the parent was found. */
  readonly above: Place | undefined;
}

export interface PlainFile extends Pick<Attributes, 'mode' | 'accessed' | 'modified'> {
  /** Where its content lies, which may be past the image's end. */
  readonly offset: number;
  readonly length: number;
}

export interface Nodes {
  /**
   * Undefined for a node that is free or does not exist. A live node with an invalid type gets the
   * best guess, and a finding from `Checks.node`.
   */
  typeOf(node: NodeId): NodeType | undefined;
  /** Bytes of content, never negative. */
  sizeOf(node: NodeId): number;
  setSize(node: NodeId, size: number): void;
  storageOf(node: NodeId): Storage;
  attributesOf(node: NodeId): Attributes;
  setAttributes(node: NodeId, attributes: Attributes): void;
  /** A link's target, where it may lie elsewhere than in the content. */
  readLink?(node: NodeId): string;
  /** The node's own structures, its i-node or entry first. */
  areasOf(node: NodeId): Area[];
}

/**
 * Spares a check an object for each plain file: one that has no fault, one name, and its blocks in a
 * row. A format may ignore the sieve, or hold back any file, which then takes the usual way.
 */
export interface Sieve {
  /** Hears of each node in use in `Checks.scanTable`. A plain file has `count` blocks from `start`. */
  noteNode(node: NodeId, start: number, count: number | undefined): void;
  /**
   * Hears of each name in `Directories.list`, which must fold one code at a time if it folds at all.
   * Only if it returns true may that entry be left out.
   */
  noteName(codes: ArrayLike<number>, start: number, end: number): boolean;
  /** Whether to leave out the entry for a node of the table. */
  takeNode(node: NodeId): boolean;
  /** Where there is no table: the entry of a plain file with these blocks is left out. */
  takeFile(start: number, count: number): void;
}

/** Changes to entries. Link counts, times and file content are the engine's business. */
export interface Directories {
  /**
   * The children in stored order, dangling ones included, without "." and "..". A check drops them
   * before it lists the next directory, so they cost little as long as the format keeps none.
   */
  list(directory: NodeId, report: Report, sieve?: Sieve): Entry[];
  /**
   * Makes a node and its entry; the name is valid and new. A directory or link is complete. A file
   * has size 0, and the engine reserves its blocks next.
   */
  create(parent: NodeId, name: string, node: NewNode): Entry;
  /** Drops the entry and leaves the node alone. */
  remove(parent: NodeId, entry: Entry): void;
  /** Gives the entry a new name, parent or both, and updates whatever repeats them. */
  move(from: NodeId, entry: Entry, to: NodeId, name: string): void;
  /** Every slot, with ".", ".." and the empty ones. */
  areasOf(directory: NodeId): Iterable<Area>;
  /** Where two nodes can be one directory: what they then share, such as the first block. */
  identityOf?(directory: NodeId): number;
  /** Whether the directory's own ".." agrees. It tells a true entry from a ghost. */
  isChildOf?(directory: NodeId, parent: NodeId): boolean;
}

/** Makes files in bulk, in a format whose content fills whole blocks. Names are valid and new. */
export interface BatchWriter {
  /** How many files from index `from` on can be made with no blocks but those of their content. */
  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number;
  /** Makes files that fit. Their blocks, taken already, follow one another from `start`. */
  create(parent: NodeId, files: readonly NewFile[], start: number): void;
}

/** A file or directory that no entry leads to, as its blocks describe it. */
export interface Lost {
  /** Its first block. */
  readonly block: number;
  /** Where it belongs, if it knows: its parent's first block, and its own name. */
  readonly parent?: number;
  readonly name?: string;
  /** With `linksBlocks`: its blocks, and those of all below it. */
  readonly extents?: readonly Extent[];
  /** Without: whether it is a directory that lists something. */
  readonly hasChildren?: boolean;
  /** Gives it an entry. A directory's dots are mended later. */
  reattach(parent: NodeId, name: string): void;
}

export interface LinkCounts {
  get(node: NodeId): number;
  set(node: NodeId, count: number): void;
  offsetOf(node: NodeId): number;
  /** The count of an empty directory, and what each subdirectory adds to it. */
  readonly emptyDirectory: number;
  readonly perSubdirectory: number;
  readonly max: number;
  /** How bad a wrong count is, where nothing relies on it. */
  readonly severity?: Severity;
}

/** In formats whose nodes exist apart from their entries. */
export interface NodeTable {
  /** Which nodes are taken. Where no map is stored, it is worked out from the nodes. */
  readonly map: FreeMap;
  /** Nodes that no entry names and that own blocks all the same, such as ext2's journal. */
  readonly system?: ReadonlyMap<NodeId, string>;
  readonly links?: LinkCounts;
  /** Adds an entry for a node that exists: a hard link, or an orphan reattached. */
  link(parent: NodeId, name: string, node: NodeId): Entry;
  /** Frees a node whose content is already released. */
  release(node: NodeId): void;
}

export type Details = Readonly<Record<string, string | number | boolean>>;

/** The checks that only this format needs. The engine makes all that formats share. */
export interface Checks {
  /** Runs first, and goes through the nodes in the order of the table, which is the fast way to read it. */
  scanTable?(sieve: Sieve): void;
  /** `blocks` counts all that the node owns, and `end` is one past its last logical block. */
  node?(node: NodeId, place: Place, report: Report, blocks: number, end: number): void;
  /** Runs after every node was checked. */
  volume?(report: Report): void;
  /** The stored clean flag. Without one, the volume is checked before its first change. */
  isClean?(): boolean;
  /** What a clean check cannot rule out, for fs-fsck to add to its verdict. */
  caveat?(): string | undefined;
}

/** What the format knows that lets a repair keep more. */
export interface Repairs {
  /** Makes a new, empty root. */
  resetRoot?(): void;
  /** For a free node that an entry still names: whether all else says that it was never deleted. */
  isIntact?(node: NodeId): boolean;
  /** Where an orphan says that it belongs. */
  homeOf?(node: NodeId): { readonly parent?: NodeId; readonly name?: string };
  /** Where there is no node table, what has lost its entry is only a leak: what these blocks hold. */
  lostIn?(leaked: readonly Extent[]): Iterable<Lost>;
  /**
   * The free map shows which blocks belong together, so `lostIn` accounts for every file. It is then
   * called once, from a fix, and may end each chain where it leaves the leaked blocks.
   */
  readonly linksBlocks?: boolean;
}

/** What reports say of a volume, besides its geometry and counts. */
export interface Description {
  /** Such as `label` and `variant`. Keys are camelCase. */
  details?(): Details;
  /** How the geometry follows from this volume's numbers, one sentence a step. */
  arithmetic?(): string[];
}

/** Runs around each change, inside its transaction. */
export interface ChangeHooks {
  begin?(): void;
  /** Brings counters, mirrors and checksums up to date. */
  end?(): void;
}

/** Faster ways to copy many small files. They give the bytes that the plain way does. */
export interface BulkPaths {
  readonly batchWriter: BatchWriter;
  /** A file that has one name and lies in one piece. It may pass over any file. */
  plainFileAt(node: NodeId): PlainFile | undefined;
}

/** An open volume: a format's parts, bound to one disk. It is dropped when a change fails. */
export interface FileSystem {
  /** As `--type` names it. */
  readonly type: string;
  readonly traits: Traits;
  readonly disk: Disk;
  readonly geometry: Geometry;
  readonly space: Allocator;
  readonly root: NodeId;
  readonly nodes: Nodes;
  readonly directories: Directories;
  /**
   * Its fixed structures. The blocks that they cover count as in use. With `isHasty`, it may leave
   * out those that only a scan of the whole volume finds.
   */
  areas(isHasty?: boolean): Area[];

  readonly table?: NodeTable;
  readonly check?: Checks;
  readonly repair?: Repairs;
  readonly describe?: Description;
  readonly change?: ChangeHooks;
  readonly bulk?: BulkPaths;
}
