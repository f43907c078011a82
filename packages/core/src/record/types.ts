import { decodeName, encodeName } from '../base/names.js';
import type { Codec } from '../device/device.js';

/** A codec with the name that reports and the docs show for it. */
export interface FieldType<T> extends Codec<T> {
  readonly name: string;
  readonly family: 'integer' | 'text' | 'bytes' | 'padding' | 'array';
  /** In an array, the type of each item. */
  readonly element?: FieldType<unknown>;
  /** In an integer, its byte order. */
  readonly bigEndian?: boolean;
  /** In an integer, its value with no rounding. */
  exact?(bytes: Uint8Array, at: number): bigint;
}

/** Reads as a number, which rounds past 2^53. `exact` does not. */
export interface IntegerType extends FieldType<number> {
  readonly signed: boolean;
  exact(bytes: Uint8Array, at: number): bigint;
}

function getLittle32(bytes: Uint8Array, at: number): number {
  const low = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8);
  return (low | ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24)) >>> 0;
}

/** An integer of 1 to 8 bytes. */
export function integer(size: number, signed = false, bigEndian = false): IntegerType {
  const place = (at: number, significance: number): number =>
    at + (bigEndian ? size - 1 - significance : significance);
  const top = (bytes: Uint8Array, at: number): number => {
    const byte = bytes[place(at, size - 1)] ?? 0;
    return signed && byte >= 0x80 ? byte - 0x100 : byte;
  };
  return {
    name: `${signed ? 'i' : 'u'}${size * 8}${bigEndian && size > 1 ? 'be' : ''}`,
    family: 'integer',
    size,
    signed,
    bigEndian,
    get(bytes, at) {
      let value = top(bytes, at);
      for (let index = size - 2; index >= 0; index--) {
        value = value * 256 + (bytes[place(at, index)] ?? 0);
      }
      return value;
    },
    set(bytes, at, value) {
      for (let index = 0, rest = value; index < size; index++, rest = Math.floor(rest / 256)) {
        bytes[place(at, index)] = rest % 256;
      }
    },
    exact(bytes, at) {
      let value = BigInt(top(bytes, at));
      for (let index = size - 2; index >= 0; index--) {
        value = value * 256n + BigInt(bytes[place(at, index)] ?? 0);
      }
      return value;
    },
  };
}

// FAT and ext2 read these three by the million, so they do without the loop.
export const u8: IntegerType = { ...integer(1), get: (bytes, at) => bytes[at] ?? 0 };
export const u16: IntegerType = {
  ...integer(2),
  get: (bytes, at) => (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8),
  set(bytes, at, value) {
    bytes[at] = value;
    bytes[at + 1] = value >>> 8;
  },
};
export const u32: IntegerType = {
  ...integer(4),
  get: getLittle32,
  set(bytes, at, value) {
    bytes[at] = value;
    bytes[at + 1] = value >>> 8;
    bytes[at + 2] = value >>> 16;
    bytes[at + 3] = value >>> 24;
  },
};
export const u64 = integer(8);
export const i16: IntegerType = {
  ...integer(2, true),
  get: (bytes, at) => (u16.get(bytes, at) << 16) >> 16,
};
export const i32: IntegerType = {
  ...integer(4, true),
  get: (bytes, at) => getLittle32(bytes, at) | 0,
};
export const i64 = integer(8, true);

/** The same integer as a bigint, for signatures. */
export function exactly(type: IntegerType): FieldType<bigint> {
  return {
    ...type,
    get: (bytes, at) => type.exact(bytes, at),
    set(bytes, at, value) {
      for (let index = 0; index < type.size; index++) {
        const place = type.bigEndian ? type.size - 1 - index : index;
        bytes[at + place] = Number((value >> BigInt(8 * index)) & 0xffn);
      }
    },
  };
}

/**
 * A C string. It reads up to its NUL, or the whole field if it has none. Writing pads with zeros,
 * or with `tail: 'kept'` adds one NUL and leaves the rest, as strcpy does.
 */
export function text(size: number, tail: 'zeroed' | 'kept' = 'zeroed'): FieldType<string> {
  return {
    name: `char[${size}]`,
    family: 'text',
    size,
    get(bytes, at) {
      let end = at;
      while (end < at + size && bytes[end]) end++;
      return decodeName(bytes, at, end);
    },
    set(bytes, at, value) {
      const encoded = encodeName(value).subarray(0, size);
      const end = tail === 'kept' ? Math.min(size, encoded.length + 1) : size;
      bytes.set(encoded, at);
      bytes.fill(0, at + encoded.length, at + end);
    },
  };
}

export function raw(size: number): FieldType<Uint8Array> {
  return {
    name: `u8[${size}]`,
    family: 'bytes',
    size,
    get: (bytes, at) => Uint8Array.from(bytes.subarray(at, at + size)),
    set: (bytes, at, value) => bytes.set(value.subarray(0, size), at),
  };
}

export function array<T>(element: FieldType<T>, length: number): FieldType<T[]> {
  return {
    name: `${element.name}[${length}]`,
    family: 'array',
    size: element.size * length,
    element,
    get: (bytes, at) =>
      Array.from({ length }, (_, index) => element.get(bytes, at + index * element.size)),
    set(bytes, at, values) {
      values.slice(0, length).forEach((value, index) => {
        element.set(bytes, at + index * element.size, value);
      });
    },
  };
}
