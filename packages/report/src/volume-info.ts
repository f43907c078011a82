import { formatSize } from '@fs/core/base/text';
import type { VolumeInfo } from '@fs/core/volume/stats';
import { type Cell, plainTable } from './table.js';

function withSize(bytes: number): string {
  return bytes < 1024 ? formatSize(bytes) : `${bytes} bytes (${formatSize(bytes)})`;
}

/** `inodeTableSize` as `i-node table size`. */
function labelOf(key: string): string {
  return key
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\binode/g, 'i-node');
}

/** A volume's geometry, a fact a line. */
export function infoText(info: VolumeInfo, more: readonly (readonly Cell[])[] = []): string {
  const {
    type,
    size,
    blockSize,
    blockCount,
    freeBlocks,
    freeBytes,
    inodeCount,
    freeInodes = 0,
    details,
  } = info;
  return plainTable([
    ['type', type],
    ['size', withSize(size)],
    ['block size', withSize(blockSize)],
    ['blocks', blockCount],
    ['free blocks', `${freeBlocks} (${formatSize(freeBytes)})`],
    ...(inodeCount === undefined
      ? []
      : [
          ['i-nodes', inodeCount],
          ['free i-nodes', freeInodes],
        ]),
    ...more,
    ...Object.entries(details).map(([key, value]) => [
      labelOf(key),
      typeof value === 'number' && /(Size|Space)$/.test(key) ? withSize(value) : String(value),
    ]),
  ]);
}
