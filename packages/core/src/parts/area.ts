import type { Meaning } from '../record/meaning.js';
import type { AnyRecord } from '../record/record.js';
import type { IntegerType } from '../record/types.js';

/** How the bits of a bitmap are numbered, and which value means "used". */
export interface BitCoding {
  readonly order: 'lsb' | 'msb';
  readonly usedBit: 0 | 1;
  /** Bits are numbered within words of this many bytes, little-endian unless said otherwise. */
  readonly wordBytes?: number;
  readonly bigEndian?: boolean;
}

/** What an area holds, from its first byte on. Whatever the shape leaves over is padding. */
export type Shape =
  | { readonly is: 'record'; readonly record: AnyRecord }
  /** `count` records. With `ofNodes`, record `i` is node `first + i`. */
  | {
      readonly is: 'table';
      readonly record: AnyRecord;
      readonly first: number;
      readonly count: number;
      readonly ofNodes?: boolean;
    }
  /** One bit for each of `count` items, from item `first`. */
  | {
      readonly is: 'bitmap';
      readonly unit: 'block' | 'i-node';
      readonly first: number;
      readonly count: number;
      readonly coding: BitCoding;
    }
  /** One integer for each of `count` items, from item `first`: a FAT, byte map or indirect block. */
  | {
      readonly is: 'words';
      readonly unit: 'block' | 'slot';
      readonly first: number;
      readonly count: number;
      /** `u12`: FAT12's two words in three bytes. */
      readonly type: IntegerType | 'u12';
      readonly meaning: Meaning;
    };

/** The kinds that fs-explain knows how to select and draw. */
type BaseKind =
  | 'header'
  | 'boot'
  | 'vcb'
  | 'superblock'
  | 'descriptors'
  | 'free'
  | 'fat'
  | 'inodes'
  | 'log'
  | 'reserved'
  /** Room for a directory that lies outside the blocks, as FAT16's root does. */
  | 'directory'
  | 'inode'
  | 'entry'
  | 'empty-slot'
  | 'node-header'
  /** A block that says where a file's content is, and any other block about a file. */
  | 'index'
  | 'record';

/**
 * A format adds a kind of its own by refining a base kind, as in `log:transaction`. It is selected
 * and drawn as its base kind, and reports keep the whole name.
 */
export type AreaKind = BaseKind | `${BaseKind}:${string}`;

export function baseKind<K extends string>(kind: K): Exclude<K, `${string}:${string}`> {
  const colon = kind.indexOf(':');
  return (colon < 0 ? kind : kind.slice(0, colon)) as Exclude<K, `${string}:${string}`>;
}

/** A structure at a place in the volume. It is how a format describes itself to the engines. */
export interface Area {
  readonly kind: AreaKind;
  readonly label: string;
  readonly offset: number;
  readonly length: number;
  readonly shape?: Shape;
  /** In a piece of a record that goes on in another block: how many of its bytes came before. */
  readonly skip?: number;
  /** A backup or mirror of an earlier area. Short reports leave it out. */
  readonly isCopy?: boolean;
}

export function recordArea(
  kind: AreaKind,
  label: string,
  offset: number,
  record: AnyRecord,
  length = record.size,
): Area {
  return { kind, label, offset, length, shape: { is: 'record', record } };
}
