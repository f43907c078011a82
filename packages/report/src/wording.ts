import { type Range, formatRanges, formatSize, plural } from '@fs/core/base';
import { type ByteRange, FILE_BLOCK } from '@fs/core/explain';

export type Fact = readonly [name: string, value: string];

/** Starts the text with a capital, unless it starts with a name from the code, such as `in_use`. */
export function capital(text: string): string {
  return /^[a-z]+[_A-Z]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text: string): string {
  return /[.!?]$|^$/.test(text) ? capital(text) : `${capital(text)}.`;
}

/** `18-28, 30 (12 in all)`. */
export function rangesText(ranges: readonly Range[]): string {
  const count = ranges.reduce((sum, [first, last]) => sum + last + 1 - first, 0);
  return count === 0 ? 'none' : `${formatRanges(ranges, 24)} (${count} in all)`;
}

export function fileBlocksOf({ offset, length }: ByteRange): Range {
  return [Math.floor(offset / FILE_BLOCK), Math.floor((offset + length - 1) / FILE_BLOCK)];
}

/** `4096 bytes (4 KiB)`. */
export function sizeText(bytes: number): string {
  return bytes < 1024 ? plural(bytes, 'byte') : `${bytes} bytes (${formatSize(bytes)})`;
}

/** `inodeTableSize` as `i-node table size`. */
export function keyText(key: string): string {
  return key
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\binode/g, 'i-node');
}
