import type { Source } from '../../device/device.js';
import { type ByteRange, endOf } from '../feature.js';

const CHUNK = 2 ** 20;
let buffers: readonly [Uint8Array, Uint8Array] | undefined;

/** The stretches of `window` in which two sources differ, in order. */
export function* differences(a: Source, b: Source, window: ByteRange): Generator<ByteRange> {
  const [left, right] = (buffers ??= [new Uint8Array(CHUNK), new Uint8Array(CHUNK)]);
  const leftWords = new Int32Array(left.buffer);
  const rightWords = new Int32Array(right.buffer);
  for (let base = window.offset; base < endOf(window); base += CHUNK) {
    const length = Math.min(CHUNK, endOf(window) - base);
    a.read(base, left.subarray(0, length));
    b.read(base, right.subarray(0, length));
    // The buffers are shared, so a chunk is finished with before anything is yielded.
    const found: ByteRange[] = [];
    for (let at = 0; at < length; at++) {
      if (at % 4 === 0) {
        let word = at / 4;
        while (word < length / 4 && leftWords[word] === rightWords[word]) word++;
        at = 4 * word;
      }
      const start = at;
      while (at < length && left[at] !== right[at]) at++;
      if (at > start) found.push({ offset: base + start, length: at - start });
    }
    yield* found;
  }
}
