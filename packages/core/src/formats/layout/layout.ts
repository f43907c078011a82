/*
 * A layout file, version 1. schemas/layout.schema.json describes every key and its default;
 * docs/layouts.md shows them in use.
 */

/** A number, a VCB field's name, or arithmetic on them: `"mapStart + mapBytes / 512"`. */
export type Quantity = number | string;

/** A number, a string of hexadecimal or decimal digits, one character, or a char array's text. */
export type Value = number | string;

/** Any of these is recognised; the first is written. */
export type Values = Value | readonly Value[];

/** A field's name, reaching into nested records and arrays: `meta.size`, `runs[0].start`. */
export type FieldName = string;

/** It has either `equals` or `notEquals`. */
export interface Test {
  readonly field: FieldName;
  readonly mask?: Value;
  readonly equals?: Values;
  readonly notEquals?: Values;
}

export interface FieldLayout {
  readonly at: number;
  /** `u8`-`u64`, `i8`-`i64`, `char`, `time32`, `time64`, `ptr32`, `ptr64` or a record; `T[N]`. */
  readonly type: string;
  /** The bits that a bit-field takes. */
  readonly mask?: Value;
  /** What a new record holds. */
  readonly value?: Value;
  readonly about?: string;
}

export interface RecordLayout {
  readonly size: number;
  readonly fields: Readonly<Record<string, FieldLayout>>;
}

/** Consecutive blocks that hold one of the volume's structures. */
export interface RegionLayout {
  readonly start: Quantity;
  readonly blocks?: Quantity;
}

/** A region with an item for each block from `first` on. */
export interface MapLayout extends RegionLayout {
  readonly first?: Quantity;
}

export interface BitsLayout {
  readonly order?: 'lsb' | 'msb';
  readonly wordSize?: 1 | 2 | 4 | 8;
  readonly used?: 0 | 1;
}

export interface ExtentLayout {
  readonly record: string;
  readonly start: FieldName;
  readonly length: FieldName;
  readonly unused?: Test;
}

interface MappingFields {
  readonly start?: FieldName;
  /** It counts runs in a list of extents, and blocks everywhere else. */
  readonly count?: FieldName;
  readonly none?: Values;
}

export interface LinkedLayout extends MappingFields {
  readonly kind: 'linked';
  readonly start: FieldName;
  readonly link: { readonly at: number; readonly type: string; readonly end?: Values };
  readonly payload?: { readonly at: number; readonly size: number };
}

export interface ExtentsLayout extends MappingFields {
  readonly kind: 'extents';
  readonly extent: ExtentLayout;
  readonly list?: FieldName;
  readonly table?: FieldName;
}

export interface PointersLayout extends MappingFields {
  readonly kind: 'pointers';
  readonly list: FieldName;
  readonly indirect?: readonly FieldName[];
  readonly holes?: boolean;
}

export type MappingLayout =
  | (MappingFields & { readonly kind: 'contiguous'; readonly start: FieldName })
  | (MappingFields & { readonly kind: 'fat'; readonly start: FieldName })
  | LinkedLayout
  | ExtentsLayout
  | PointersLayout;

export interface FatLayout extends MapLayout {
  readonly type: string;
  readonly next?: FieldName;
  readonly end: Values;
  readonly reserved?: Values;
}

export type FreeLayout =
  | (MapLayout & BitsLayout & { readonly kind: 'bitmap' })
  | (MapLayout & {
      readonly kind: 'bytemap';
      readonly type?: string;
      readonly free: Value;
      readonly used?: Values;
    })
  | { readonly kind: 'fat'; readonly free: Value; readonly field?: FieldName }
  | { readonly kind: 'chain'; readonly head: FieldName; readonly tail?: FieldName }
  | (RegionLayout & {
      readonly kind: 'extents';
      readonly extent: ExtentLayout;
      readonly count?: FieldName;
      readonly used?: Test;
    });

export interface VolumeLayout {
  /** What comes before block 0: the course's partition header, or so many bytes. */
  readonly header: 'course' | number;
  readonly record?: string;
  readonly at?: number;
  readonly blockSize?: Quantity;
  readonly blockCount?: Quantity;
  readonly magic?: Test;
  readonly label?: FieldName;
  readonly clusters?: MapLayout;
  readonly reserved?: readonly RegionLayout[];
  /** VCB fields that repeat something known, with what each should hold. */
  readonly expect?: Readonly<Record<FieldName, Quantity>>;
}

export interface DirectoriesLayout {
  readonly root: Quantity;
  readonly mapping?: MappingLayout;
  readonly length?: {
    readonly unit: 'bytes' | 'blocks' | 'entries';
    readonly fixed?: Quantity;
    readonly field?: FieldName;
    readonly initial?: Quantity;
  };
  readonly header?: {
    readonly record: string;
    readonly self?: FieldName;
    readonly parent?: FieldName;
    readonly name?: FieldName;
  };
  readonly live?: { readonly field: FieldName; readonly unit?: 'entries' | 'bytes' };
  readonly dots?: 'first' | 'named' | 'anywhere' | 'none';
  readonly packed?: boolean;
  readonly aligned?: boolean;
}

export interface InodesLayout {
  readonly record: string;
  readonly start: Quantity;
  readonly count: Quantity;
  readonly first?: number;
  readonly aligned?: boolean;
  readonly free: Test;
  readonly bitmap?: RegionLayout & BitsLayout;
  readonly links?: {
    readonly field: FieldName;
    readonly emptyDirectory?: number;
    readonly perSubdirectory?: number;
  };
}

/** An on-disk format, as data. */
export interface Layout {
  readonly $schema?: string;
  readonly version: 1;
  readonly name?: string;
  readonly byteOrder?: 'little' | 'big';
  readonly records: Readonly<Record<string, RecordLayout>>;
  readonly volume: VolumeLayout;
  readonly entry: {
    readonly record: string;
    readonly name: FieldName;
    readonly terminated?: boolean;
    /** Of a list, any one. */
    readonly empty?: Test | readonly Test[];
    readonly inode?: FieldName;
  };
  /** Fields of the entry or, with `inodes`, of the i-node. So are those that mappings name. */
  readonly node: {
    readonly size: FieldName;
    readonly directory: Test;
    readonly file?: Test;
    readonly created?: FieldName;
    readonly modified?: FieldName;
    readonly accessed?: FieldName;
    readonly mode?: FieldName;
  };
  readonly files: {
    readonly mapping: MappingLayout;
    readonly minBlocks?: number;
    readonly spare?: 'allowed' | 'note' | 'warning' | 'error';
  };
  readonly directories: DirectoriesLayout;
  readonly fat?: FatLayout;
  readonly free?: FreeLayout;
  readonly inodes?: InodesLayout;
  readonly counters?: {
    readonly freeBlocks?: FieldName;
    readonly usedBlocks?: FieldName;
    readonly firstFree?: FieldName;
    readonly freeInodes?: FieldName;
  };
}
