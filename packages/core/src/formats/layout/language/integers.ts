/* A layout's integer types, and its values as the bits that those hold. */
import {
  type Codec,
  FsError,
  type IntegerType,
  type JsonPath,
  JsonProblem,
  encodeName,
  exactly,
  integer,
  largestOf,
  quote,
  text,
} from '../../../parts/index.js';
import type { Value, Values } from '../layout.js';

/** An integer of a layout, which may be a bit-field. */
export interface LayoutInteger extends IntegerType {
  readonly bits: number;
  setExact(bytes: Uint8Array, at: number, value: bigint): void;
}

export const SCALAR_NAMES = 'u8 u16 u32 u64 i8 i16 i32 i64 char time32 time64 ptr32 ptr64'.split(
  ' ',
);

export function scalarType(name: string, bigEndian: boolean): LayoutInteger | undefined {
  if (!SCALAR_NAMES.includes(name)) return undefined;
  const bits = name === 'char' ? 8 : Number(name.replace(/\D+/, ''));
  const type = integer(bits / 8, name.startsWith('i') || name === 'time64', bigEndian);
  const exact = exactly(type);
  return {
    ...type,
    name: /^[ui]/.test(name) ? type.name : name,
    bits,
    setExact: (bytes, at, value) => exact.set(bytes, at, value),
  };
}

/** The bits of `mask`, as a number of their own. */
export function bitField(whole: LayoutInteger, mask: bigint): LayoutInteger {
  const lowest = mask & -mask;
  const exact = (bytes: Uint8Array, at: number): bigint => (whole.exact(bytes, at) & mask) / lowest;
  const setExact = (bytes: Uint8Array, at: number, value: bigint): void =>
    whole.setExact(bytes, at, (whole.exact(bytes, at) & ~mask) | ((value * lowest) & mask));
  const bits = (mask / lowest).toString(2).length;
  return {
    ...whole,
    name: `${whole.name}:${bits}`,
    signed: false,
    bits,
    exact,
    setExact,
    get: (bytes, at) => Number(exact(bytes, at)),
    set: (bytes, at, value) => setExact(bytes, at, BigInt(value)),
  };
}

/**
 * The integer as block numbers, sizes and marks need it. 64 bits read as signed, which keeps marks
 * such as 2^64 - 2 exact, and a number that does not fit is refused instead of cut.
 */
export function strictly(type: LayoutInteger, name: string): LayoutInteger {
  const signed = type.signed || type.bits === 64;
  const largest = largestOf({ ...type, signed });
  const get = (bytes: Uint8Array, at: number): number => {
    const value = type.get(bytes, at);
    const isRounded = type.bits === 64 && !Number.isSafeInteger(value);
    return isRounded ? Number(BigInt.asIntN(64, type.exact(bytes, at))) : value;
  };
  return {
    ...type,
    signed,
    get,
    set(bytes, at, value) {
      if (value > largest) throw tooLarge(name, type.name, value);
      type.set(bytes, at, value);
    },
  };
}

/** A number in `size` decimal digits. It reads as NaN if there is anything else. */
export function digits(size: number): Codec<number> {
  const characters = text(size);
  return {
    size,
    get(bytes, at) {
      const stored = characters.get(bytes, at);
      return /^ *(-?\d+ *)?$/.test(stored) ? Number(stored) : NaN;
    },
    set(bytes, at, value) {
      const written = String(value).padStart(size, value < 0 ? ' ' : '0');
      if (written.length > size) throw tooLarge('a link', characters.name, value);
      characters.set(bytes, at, written);
    },
  };
}

function tooLarge(name: string, type: string, value: number): FsError {
  return new FsError('EFBIG', `${name} is a ${type}, which cannot hold ${value}`);
}

/** A value as the bits that a field of this width holds. */
export function bitsOf(value: Value, bits: number, path: JsonPath): bigint {
  const exact = integerOf(value, path);
  if (exact >= 1n << BigInt(bits) || exact < -(1n << BigInt(bits - 1))) {
    throw new JsonProblem(path, `${value} does not fit in the field's ${bits} bits`);
  }
  return BigInt.asUintN(bits, exact);
}

function integerOf(value: Value, path: JsonPath): bigint {
  if (typeof value === 'number') return BigInt(value);
  const [byte = 0, ...more] = encodeName(value);
  if (more.length === 0) return BigInt(byte);
  const match = /^(-?)(0x[\da-f]+|\d+)$/i.exec(value.trim());
  if (match?.[2]) return BigInt(match[2]) * (match[1] ? -1n : 1n);
  throw new JsonProblem(path, `${quote(value)} is no number; write 12, "0x0C" or one character`);
}

export function listOfValues(values: Values): readonly Value[] {
  return typeof values === 'object' ? values : [values];
}

/** Values as `type.get` returns them. */
export function marksOf(values: Values, type: LayoutInteger, path: JsonPath): number[] {
  return listOfValues(values).map((value) => {
    const bits = bitsOf(value, type.bits, path);
    return Number(type.signed ? BigInt.asIntN(type.bits, bits) : bits);
  });
}
