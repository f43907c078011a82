import type { Source } from '@fs/core/device/device';
import { ROW } from './row.js';

/** An empty line follows each stretch of this many bytes. */
export const PARAGRAPH = 256;
export const CHUNK = 256 * PARAGRAPH;

const DIGITS = Buffer.from('0123456789ABCDEF');
const [SPACE, NEWLINE, COLON, BAR, DOT, STAR] = [0x20, 0x0a, 0x3a, 0x7c, 0x2e, 0x2a];
const LONGEST_LINE = 96;

export interface DumpRange {
  readonly from: number;
  readonly to: number;
  /** Prints `*` in place of rows that repeat the one before. */
  readonly squeeze: boolean;
}

/**
 * The rows of a range, a chunk at a time. Each chunk is overwritten by the next. The bytes are
 * written one by one because hexy, which makes the annotated rows, is thirty times slower.
 */
export function* plainDump(source: Source, range: DumpRange): Generator<Uint8Array> {
  // The row before the chunk is kept in front of it, for squeezing.
  const input = new Uint8Array(ROW + CHUNK);
  const words = new Int32Array(input.buffer);
  const output = new Uint8Array((CHUNK / ROW) * LONGEST_LINE);
  let isSqueezing = false;
  for (let base = range.from; base < range.to; base += CHUNK) {
    const length = Math.min(CHUNK, range.to - base);
    input.copyWithin(0, CHUNK);
    source.read(base, input.subarray(ROW, ROW + length));
    let end = 0;
    for (let at = 0; at < length; at += ROW) {
      const offset = base + at;
      const isInner = offset > range.from && offset + ROW < range.to;
      if (range.squeeze && isInner && repeats(words, at / 4)) {
        if (!isSqueezing) {
          output[end++] = STAR;
          output[end++] = NEWLINE;
        }
        isSqueezing = true;
        continue;
      }
      isSqueezing = false;
      end = writeAddress(output, end, offset);
      end = writeRow(output, end, input, ROW + at, Math.min(ROW, length - at));
      if (at + ROW <= length && (at + ROW) % PARAGRAPH === 0) output[end++] = NEWLINE;
    }
    if (end > 0) yield output.subarray(0, end);
  }
}

function repeats(words: Int32Array, at: number): boolean {
  return (
    words[at] === words[at + 4] &&
    words[at + 1] === words[at + 5] &&
    words[at + 2] === words[at + 6] &&
    words[at + 3] === words[at + 7]
  );
}

function writeAddress(output: Uint8Array, start: number, offset: number): number {
  let end = start;
  const high = Math.floor(offset / 2 ** 24);
  for (let shift = 28 - (Math.clz32(high) & ~3); high > 0 && shift >= 0; shift -= 4) {
    output[end++] = DIGITS[(high >>> shift) & 15] ?? 0;
  }
  const low = offset - high * 2 ** 24;
  for (let shift = 20; shift >= 0; shift -= 4) output[end++] = DIGITS[(low >> shift) & 15] ?? 0;
  output[end++] = COLON;
  return end;
}

function writeRow(
  output: Uint8Array,
  start: number,
  input: Uint8Array,
  from: number,
  count: number,
): number {
  let end = start;
  for (let column = 0; column < ROW; column++) {
    const byte = input[from + column] ?? 0;
    if (column === ROW / 2) output[end++] = SPACE;
    output[end++] = SPACE;
    output[end++] = column < count ? (DIGITS[byte >> 4] ?? 0) : SPACE;
    output[end++] = column < count ? (DIGITS[byte & 15] ?? 0) : SPACE;
  }
  output[end++] = SPACE;
  output[end++] = BAR;
  output[end++] = SPACE;
  for (let column = 0; column < count; column++) {
    const byte = input[from + column] ?? 0;
    output[end++] = byte >= SPACE && byte < 0x7f ? byte : DOT;
  }
  output[end++] = NEWLINE;
  return end;
}
