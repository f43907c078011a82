import { ROW } from '@fs/core/explain';
import type { Pull } from '@fs/core/parts';

/** An empty line follows each stretch of this many bytes. */
export const PARAGRAPH = 256;
export const CHUNK = 256 * PARAGRAPH;

const DIGITS = Uint8Array.from('0123456789ABCDEF', (digit) => digit.charCodeAt(0));
const SPACE = 0x20;
const NEWLINE = 0x0a;
const COLON = 0x3a;
const BAR = 0x7c;
const DOT = 0x2e;
const STAR = 0x2a;
const MAX_LINE = 96;

export interface DumpRange {
  readonly from: number;
  readonly to: number;
  /** Prints `*` in place of rows that repeat the one before. */
  readonly squeeze: boolean;
}

/**
 * The rows of a stream that stands at `range.from`, a chunk at a time. Each chunk is overwritten by
 * the next. It does without hexy, which is several times slower than `hexdump -C`.
 */
export function* plainDump(read: Pull, { from, to, squeeze }: DumpRange): Generator<Uint8Array> {
  // The row before the chunk is kept in front of it, for squeezing.
  const input = new Uint8Array(ROW + CHUNK);
  const words = new Int32Array(input.buffer);
  const output = new Uint8Array((CHUNK / ROW + 1) * MAX_LINE);
  let offset = from;
  let squeezed = 0;
  for (let length = CHUNK; length === CHUNK && offset < to;) {
    length = read(input.subarray(ROW, ROW + Math.min(CHUNK, to - offset)));
    let end = 0;
    for (let at = 0; at < length; at += ROW, offset += ROW) {
      const count = Math.min(ROW, length - at);
      if (squeeze && offset > from && count === ROW && repeats(words, at / 4)) squeezed++;
      else {
        if (squeezed > 0) end = writeStar(output, end);
        squeezed = 0;
        end = writeLine(output, end, offset, input, ROW + at, count);
        if ((at + count) % PARAGRAPH === 0) output[end++] = NEWLINE;
      }
    }
    input.copyWithin(0, length, length + ROW);
    if (end > 0) yield output.subarray(0, end);
  }
  // The last row is always shown, so that the dump says where it ends.
  if (squeezed === 0) return;
  const start = squeezed > 1 ? writeStar(output, 0) : 0;
  let end = writeLine(output, start, offset - ROW, input, 0, ROW);
  if ((offset - from) % PARAGRAPH === 0) output[end++] = NEWLINE;
  yield output.subarray(0, end);
}

function writeStar(output: Uint8Array, start: number): number {
  output[start] = STAR;
  output[start + 1] = NEWLINE;
  return start + 2;
}

/** Whether the row at word `at` equals the next. */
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

function writeLine(
  output: Uint8Array,
  start: number,
  offset: number,
  input: Uint8Array,
  from: number,
  count: number,
): number {
  let end = writeAddress(output, start, offset);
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
