import { hex } from '../../base/text.js';
import type { Source } from '../../device/device.js';
import type { Extent } from '../feature.js';

/** Where a pointer leads. */
export interface Destination {
  readonly meaning: string;
  readonly target?: number;
}

/** What decoding needs to know of the image around the bytes. */
export interface Scene {
  readonly image: Source;
  readonly unit: 'block' | 'cluster';
  followBlock(block: number): Destination;
  followNode(node: number): Destination;
  followOffset(offsetInVolume: number): Destination;
  /** The path that owns a block, and the first block after it that may have another owner. */
  ownerOf(block: number): { path: string | undefined; until: number };
}

/** Which bytes of a table or bitmap to decode, and how closely. */
export interface Lens extends Extent {
  /** The most fields to make. */
  readonly most: number;
  /** Whether words that repeat or count up become one field. */
  readonly joins: boolean;
  /** Offsets that get a field of their own all the same. */
  readonly marks: readonly number[];
}

/** fs-hexdump and the course's dump program count blocks of this size from the start of the file. */
export const FILE_BLOCK = 512;

export function placeText(offset: number): string {
  return `${hex(offset)} (file block ${Math.floor(offset / FILE_BLOCK)})`;
}

export const MOST_BYTES_QUOTED = 32;

export function hexBytes(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += `${text && ' '}${byte < 16 ? '0' : ''}${byte.toString(16)}`;
  return text.toUpperCase();
}

/** `7`, or `7-9`. */
export function spanText(first: number, last: number): string {
  return first === last ? `${first}` : `${first}-${last}`;
}

/** `block 7`, or `blocks 7-9`. */
export function itemsText(unit: string, first: number, last: number): string {
  return `${unit}${first === last ? '' : 's'} ${spanText(first, last)}`;
}
