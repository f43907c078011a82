/* How places, ranges and bytes are written, here and in every form of the report. */
import { hex } from '../base/text.js';

/** fs-hexdump and the course's dump program count blocks of this size from the start of the file. */
export const FILE_BLOCK = 512;

/** Bytes in a row of a dump. */
export const ROW = 16;

export function rowStart(offset: number): number {
  return offset - (offset % ROW);
}

export function placeText(offset: number): string {
  return `${hex(offset)} (file block ${Math.floor(offset / FILE_BLOCK)})`;
}

export function hexBytes(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += `${text && ' '}${byte < 16 ? '0' : ''}${byte.toString(16)}`;
  return text.toUpperCase();
}

/** `7`, or `7-9`. */
export function rangeText(first: number, last: number): string {
  return first === last ? `${first}` : `${first}-${last}`;
}

/** `block 7`, or `blocks 7-9`. */
export function itemsText(unit: string, first: number, last: number): string {
  return `${unit}${first === last ? '' : 's'} ${rangeText(first, last)}`;
}
