/*
 * Gzip data as a synchronous stream. Node's zlib is either synchronous or streaming, so all but
 * small files are unpacked by a thread that we wait for.
 */
import { FsError } from '@fs/core/base';
import type { Pull } from '@fs/core/parts';
import { CHUNK_SIZE } from '../chunks.js';
import type { InflateStep } from '../worker/inflate.js';
import { Thread } from '../worker/thread.js';

/** Up to this, unpacking all of the data takes less time than a thread takes to start. */
const MAX_UNPACKED_AT_ONCE = 2 ** 24;

let thread: Thread | undefined;
let streams = 0;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** The same stream, unpacked as it is read if it is gzip data. */
export function unpacked(pull: Pull, label: string): Pull {
  const magic = pullUpTo(pull, 3);
  const pullMagic = pullFrom([magic].values());
  const whole: Pull = (into) => {
    const early = pullMagic(into);
    return early + pull(into.subarray(early));
  };
  return isGzip(magic) ? pullFrom(gunzip(whole, label)) : whole;
}

function pullUpTo(pull: Pull, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, pull(bytes));
}

function pullFrom(pieces: Iterator<Uint8Array>): Pull {
  let rest: Uint8Array = new Uint8Array();
  return (into) => {
    let filled = 0;
    while (filled < into.length) {
      if (rest.length === 0) {
        const next = pieces.next();
        if (next.done) break;
        rest = next.value;
      }
      const part = rest.subarray(0, into.length - filled);
      into.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
    }
    return filled;
  };
}

function* gunzip(packed: Pull, path: string): Generator<Uint8Array> {
  let input: Uint8Array | undefined = pullUpTo(packed, CHUNK_SIZE);
  const whole = input.length < CHUNK_SIZE ? gunzipIfSmall(input) : undefined;
  if (whole) {
    yield whole;
    return;
  }
  thread ??= new Thread();
  const output = new Uint8Array(new SharedArrayBuffer(CHUNK_SIZE));
  for (const stream = streams++; ;) {
    const step: InflateStep = thread.call('inflate', { stream, input, output });
    if (step === 'end') return;
    input = undefined;
    if (step === 'more') input = pullUpTo(packed, CHUNK_SIZE);
    else if (typeof step === 'number') yield output.subarray(0, step);
    else throw new FsError('EIO', `the gzip data is damaged (${step.damage})`, { path });
  }
}

function gunzipIfSmall(packed: Uint8Array): Uint8Array | undefined {
  // The data ends with its unpacked size. That is only a hint: there may be several members.
  const size = Buffer.from(packed.subarray(-4)).readUIntLE(0, Math.min(4, packed.length));
  if (size > MAX_UNPACKED_AT_ONCE) return undefined;
  // Loaded here: it brings Node's streams along, which most commands never need.
  const { gunzipSync, constants } = process.getBuiltinModule('node:zlib');
  const chunkSize = Math.max(size + 1, constants.Z_DEFAULT_CHUNK);
  try {
    return gunzipSync(packed, { chunkSize, maxOutputLength: MAX_UNPACKED_AT_ONCE });
  } catch {
    // It is large or damaged. Read as a stream, it gives what comes before the damage and names that.
    return undefined;
  }
}
