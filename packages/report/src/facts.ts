import { formatSize, plural } from '@fs/core/base';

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
