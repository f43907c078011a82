import { isZero } from '../../base/bytes.js';
import { hex, plural } from '../../base/text.js';
import type { FieldType } from '../../record/types.js';
import type { ByteRange } from '../feature.js';
import type { Reading, RegionField } from '../model.js';
import { hexBytes } from '../phrases.js';
import type { Scene } from './scene.js';
import { type Stored, interpret } from './senses.js';

const MAX_BYTES_QUOTED = 32;

export type Decoded = Reading & Pick<RegionField, 'target'>;

export function quote(bytes: Uint8Array): string {
  return hexBytes(bytes.subarray(0, MAX_BYTES_QUOTED));
}

export function jsonInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
}

/** The value at the start of `bytes`, with no rounding; undefined if the type is no integer. */
export function exactValue(type: FieldType<unknown>, bytes: Uint8Array): bigint | undefined {
  const value = type.family === 'integer' ? type.get(bytes, 0) : undefined;
  if (typeof value === 'bigint') return value;
  if (typeof value !== 'number' || !Number.isInteger(value)) return undefined;
  return Number.isSafeInteger(value) ? BigInt(value) : (type.exact?.(bytes, 0) ?? BigInt(value));
}

export function readInteger(value: bigint, stored: Stored, scene: Scene): Decoded {
  return {
    value: jsonInteger(value),
    hex: hex(value < 0 ? BigInt.asUintN(8 * stored.bytes.length, value) : value),
    bytes: quote(stored.bytes),
    ...interpret(value, stored, scene),
  };
}

/** Reads any one value. The meaning is empty where there is nothing to add to it. */
export function read(type: FieldType<unknown>, stored: Stored, scene: Scene): Decoded {
  const { bytes } = stored;
  const exact = exactValue(type, bytes);
  if (exact !== undefined) return readInteger(exact, stored, scene);
  if (type.family === 'padding') return readPadding(bytes);
  const value = type.get(bytes, 0);
  const meaning = stored.meaning?.is === 'custom' ? stored.meaning.describe(0, bytes) : '';
  if (typeof value === 'string') {
    return { value, bytes: quote(bytes), meaning: meaning || leftoversAfter(value, bytes) };
  }
  if (typeof value === 'number') {
    return { value: Number.isFinite(value) ? value : String(value), bytes: quote(bytes), meaning };
  }
  return {
    value: null,
    bytes: quote(bytes),
    meaning: meaning || (isZero(bytes) ? 'all zero' : ''),
  };
}

function leftoversAfter(text: string, bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const isCString = end >= text.length && text.length > 0;
  return isCString && !isZero(bytes, end) ? 'leftovers follow its NUL' : '';
}

function readPadding(bytes: Uint8Array, length = bytes.length): Decoded {
  const seen = bytes.length < length ? `the first ${bytes.length} ` : '';
  const state = isZero(bytes) ? `${seen || 'all '}zero` : 'not all zero';
  return { value: null, bytes: quote(bytes), meaning: `${plural(length, 'byte')}, ${state}` };
}

/** Bytes that no field covers. `bytes` may be only the first of them. */
export function paddingField({ offset, length }: ByteRange, bytes: Uint8Array): RegionField {
  return { name: 'padding', offset, length, type: 'padding', ...readPadding(bytes, length) };
}
