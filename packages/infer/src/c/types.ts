import type { Node } from 'web-tree-sitter';

export type Syntax = Node;

/** `lp64`: Linux on x86-64 or AArch64. `ilp32`: Linux on i386. */
export type DataModel = 'lp64' | 'ilp32';

export interface Place {
  readonly file: string;
  readonly line: number;
}

interface Sized {
  /** As the source spells it. */
  readonly name: string;
  readonly size: number;
  readonly align: number;
}

export interface CScalar extends Sized {
  readonly kind: 'integer' | 'char' | 'time' | 'pointer' | 'float';
  readonly signed: boolean;
  /** In an enum, the name of each value. */
  readonly names?: Readonly<Record<number, string>>;
}

interface CArray extends Sized {
  readonly kind: 'array';
  readonly element: CType;
  readonly length: number;
}

export interface CStruct extends Sized {
  readonly kind: 'struct' | 'union';
  readonly members: readonly CMember[];
}

export type CType = CScalar | CArray | CStruct;

export interface CMember {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  readonly type: CType;
  readonly offset: number;
  /** In a bit-field: its first bit in the byte at `offset`, from the least significant. */
  readonly bits?: { readonly shift: number; readonly width: number };
}

/** A structure that a project defines. */
export interface Definition extends Place {
  /** Its typedef names, then its tag. */
  readonly names: readonly [string, ...string[]];
  readonly type: CStruct;
}

/** A structure that could not be sized, or a file that could not be read. */
export interface Problem extends Place {
  readonly names: readonly string[];
  readonly reason: string;
}

export interface Project {
  readonly structs: readonly Definition[];
  readonly problems: readonly Problem[];
}

/** Why a type has no size. `row` is the line of the translation unit at fault. */
export class Unsized extends Error {
  constructor(
    reason: string,
    readonly row: number,
  ) {
    super(reason);
  }
}

export function isStruct(type: CType): type is CStruct {
  return type.kind === 'struct' || type.kind === 'union';
}

/** What an integer of this width holds, once `value` is stored in it. */
export function wrap(value: bigint, bits: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}
