/* One stored value, and what it stands for. */
import { isZero } from '../../base/bytes.js';
import { formatSize, formatTime, hex, plural } from '../../base/text.js';
import type { Source } from '../../device/device.js';
import type { Meaning } from '../../record/meaning.js';
import type { FieldType } from '../../record/types.js';
import type { ByteRange } from '../byte-ranges.js';
import type { Reading, RegionField } from '../model.js';
import { hexBytes, placeText } from '../wording.js';

/** Where a pointer leads. */
export interface Destination {
  readonly meaning: string;
  readonly target?: number;
}

/** What decoding needs to know of the image around the bytes. */
export interface ImageContext {
  readonly image: Source;
  readonly unit: 'block' | 'cluster';
  followBlock(block: number): Destination;
  followNode(node: number): Destination;
  followOffset(offsetInVolume: number): Destination;
  /** The path that owns a block, and the first block after it that may have another owner. */
  ownerOf(block: number): { path: string | undefined; until: number };
}

/** A value as it is stored. */
export interface Stored {
  readonly bytes: Uint8Array;
  readonly meaning?: Meaning;
  /** The bytes of the record that it is a field of. */
  readonly record?: Uint8Array;
}

const MAX_BYTES_QUOTED = 32;

type Decoded = Reading & Pick<RegionField, 'target'>;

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

export function readInteger(value: bigint, stored: Stored, context: ImageContext): Decoded {
  return {
    value: jsonInteger(value),
    hex: hex(value < 0 ? BigInt.asUintN(8 * stored.bytes.length, value) : value),
    bytes: quote(stored.bytes),
    ...interpret(value, stored, context),
  };
}

/** Reads any one value. The meaning is empty where there is nothing to add to it. */
export function read(type: FieldType<unknown>, stored: Stored, context: ImageContext): Decoded {
  const { bytes } = stored;
  const exact = exactValue(type, bytes);
  if (exact !== undefined) return readInteger(exact, stored, context);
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

/** Spells out what an integer stands for. An empty meaning adds nothing to the number. */
function interpret(exact: bigint, stored: Stored, context: ImageContext): Destination {
  const { bytes, meaning, record = bytes } = stored;
  const value = Number(exact);
  switch (meaning?.is) {
    case undefined:
      return { meaning: '' };
    case 'block':
      if (meaning.none?.includes(value)) return { meaning: `no ${context.unit}` };
      return context.followBlock(value + (meaning.bias ?? 0));
    case 'node':
      return meaning.none?.includes(value) ? { meaning: 'no i-node' } : context.followNode(value);
    case 'offset':
      return context.followOffset(value);
    case 'time':
      return { meaning: timeText(value) };
    case 'size':
      return { meaning: value < 0 ? 'a negative size' : value < 1024 ? '' : formatSize(value) };
    case 'signature':
      return { meaning: signatureText(exact, bytes, meaning.expected) };
    case 'choice':
      return { meaning: meaning.names[value] ?? 'not a known value' };
    case 'flags':
      return { meaning: flagsText(BigInt.asUintN(8 * bytes.length, exact), meaning.names) };
    case 'custom': {
      const text = meaning.describe(value, bytes);
      const block = meaning.leadsTo?.(value, record);
      const destination = block === undefined ? undefined : context.followBlock(block);
      if (destination?.target === undefined) return { meaning: text };
      if (!text) return destination;
      return { ...destination, meaning: `${text}, at ${placeText(destination.target)}` };
    }
  }
}

function timeText(seconds: number): string {
  if (seconds === 0 || seconds === -1) return 'not set';
  return formatTime(seconds) ?? 'not a date';
}

function signatureText(value: bigint, bytes: Uint8Array, expected?: number | bigint): string {
  const letters = String.fromCharCode(...bytes).replace(/\0+$/, '');
  const spelling = /^[ -~]{3,}$/.test(letters) ? `, spelling "${letters}"` : '';
  if (expected === undefined) return `a signature${spelling}`;
  return BigInt(expected) === value
    ? `the right signature${spelling}`
    : `wrong: it should be ${hex(expected)}`;
}

function flagsText(value: bigint, names: Readonly<Record<number, string>>): string {
  const set: string[] = [];
  let unnamed = value;
  for (const [key, name] of Object.entries(names)) {
    const mask = BigInt(key);
    if (mask === 0n || (value & mask) !== mask) continue;
    set.push(name);
    unnamed &= ~mask;
  }
  if (unnamed !== 0n) set.push(`unknown bits ${hex(unnamed)}`);
  return set.length > 0 ? set.join(', ') : 'none set';
}
