import { formatSize } from '@fs/core/base';
import type { VolumeInfo } from '@fs/core/engine';
import type { Cell } from './table.js';
import { keyText, sizeText } from './wording.js';
import { factList } from './wrap.js';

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
  return factList([
    ['type', type],
    ['size', sizeText(size)],
    ['block size', sizeText(blockSize)],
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
      keyText(key),
      typeof value === 'number' && /(Size|Space)$/.test(key) ? sizeText(value) : String(value),
    ]),
  ]);
}
