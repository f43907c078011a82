import { closeSync, openSync, readSync } from 'node:fs';
import { LIMITS } from '@fs/core/base';
import { CHUNK_SIZE } from './chunks.js';
import { onHost } from './errors.js';

/**
 * The bytes of a JSON file or pipe. It stops once they pass the limit, which the parser then
 * reports: a disk image or a device named by mistake is never read whole.
 */
export function readJsonBytes(path: string): Uint8Array {
  return onHost(path, () => {
    const fd = openSync(path, 'r');
    try {
      const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
      const chunks: Uint8Array[] = [];
      for (let total = 0; total <= LIMITS.jsonBytes;) {
        const count = readSync(fd, buffer);
        if (count === 0) break;
        chunks.push(Buffer.from(buffer.subarray(0, count)));
        total += count;
      }
      return Buffer.concat(chunks);
    } finally {
      closeSync(fd);
    }
  });
}
