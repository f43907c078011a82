import type { Source } from '../device/device.js';
import type { Severity } from '../findings/catalogue.js';

/**
 * A file or directory: its i-node number, or, in a format whose entries hold everything, the offset
 * of its entry. Removing or moving an entry may change the ids of the entries after it.
 */
export type NodeId = number;

export type NodeType =
  'file' | 'dir' | 'symlink' | 'char-device' | 'block-device' | 'fifo' | 'socket';

/** What a node may have besides a type and a size. Each format keeps some and ignores the rest. */
export interface Attributes {
  /** Permission bits, without the type. */
  mode?: number;
  uid?: number;
  gid?: number;
  /** Unix seconds. */
  created?: number;
  modified?: number;
  accessed?: number;
  major?: number;
  minor?: number;
  /** Named flags, such as FAT's `hidden`. */
  flags?: readonly string[];
}

/** A node to create. The engine always gives the three times. */
export interface NewNode extends Attributes {
  readonly type: NodeType;
  /** Where a symbolic link leads. */
  readonly target?: string;
}

/** A regular file to create, with one name and no holes. */
export interface NewFile extends NewNode {
  readonly name: string;
  readonly content: Source;
}

export interface Entry {
  readonly name: string;
  readonly node: NodeId;
  /** Where the entry is stored. */
  readonly offset: number;
  /** What is wrong with the stored name, where the string cannot show it: `has no NUL`. */
  readonly flaw?: string;
  /** How bad a fault in the name is, in a format that tolerates it. */
  readonly flawSeverity?: Severity;
  /** A second name that finds this entry, such as FAT's short name. */
  readonly alias?: string;
}

/** A file or directory to copy into a volume, from a host folder, a tar or another volume. */
export interface Item extends NewNode {
  readonly name: string;
  /** A directory's items, sorted by name. */
  readonly children?: readonly Item[];
  /** A file's bytes. They are read once, in order, when the change is saved. */
  readonly content?: Source;
  /** In a sparse file, the byte ranges that are not holes, in order. */
  readonly data?: readonly { readonly start: number; readonly length: number }[];
  /** Items with the same key are hard links to one file. */
  readonly linkKey?: string;
}
