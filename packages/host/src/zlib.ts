import type { Gunzip } from 'node:zlib';
import { FsError } from '@fs/core/base';
import type { Pull } from '@fs/core/parts';
import { CHUNK_SIZE } from './chunks.js';

/** Loaded on demand: it brings Node's streams along, which most commands never need. */
const zlib = () => process.getBuiltinModule('node:zlib');

export function crc32(bytes: Uint8Array, from = 0): number {
  return bytes.length === 0 ? from : zlib().crc32(bytes, from);
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** What `gunzipSync` is built on. That itself holds all of the input and output in memory. */
interface Engine extends Gunzip {
  readonly _handle: {
    writeSync(
      flush: number,
      ...inputAndOutput: [Uint8Array, number, number, Uint8Array, number, number]
    ): void;
  };
  /** The room left in the output, and the bytes left in the input. */
  readonly _writeState: readonly [number, number];
}

/** Unpacks a gzip stream as it is read. */
export function gunzip(packed: Pull, path: string): Pull {
  const { createGunzip, constants } = zlib();
  const engine = createGunzip().on('error', () => undefined) as Engine;
  const input = new Uint8Array(CHUNK_SIZE);
  let [start, end] = [0, 0];
  let isLastInput = false;
  let isDone = false;
  return (into) => {
    let filled = 0;
    while (filled < into.length && !isDone) {
      if (start === end && !isLastInput) {
        [start, end] = [0, packed(input)];
        isLastInput = end < input.length;
      }
      const flush = isLastInput ? constants.Z_FINISH : constants.Z_NO_FLUSH;
      engine._handle.writeSync(
        flush,
        input,
        start,
        end - start,
        into,
        filled,
        into.length - filled,
      );
      if (engine.errored) {
        throw new FsError('EIO', `the gzip data is damaged (${engine.errored.message})`, { path });
      }
      const [room, unread] = engine._writeState;
      filled = into.length - room;
      start = end - unread;
      // With room to spare, the engine leaves input unread only if it is padding after the end.
      isDone = room > 0 && (isLastInput || unread > 0);
      if (isDone) engine.close();
    }
    return filled;
  };
}
