const WORD = Int32Array.BYTES_PER_ELEMENT;
/** Below this, making a view of words costs more than it saves. */
const MIN_FOR_WORDS = 64;
const WORDS_A_STEP = 8;

/**
 * The first index from `start` on whose byte is not `byte`, or else `end`. Short commands end
 * before the optimiser has run, so it takes big steps.
 */
export function skipByte(bytes: Uint8Array, byte: number, start = 0, end = bytes.length): number {
  let at = start;
  if (end - start >= MIN_FOR_WORDS && end <= bytes.length) {
    for (; (bytes.byteOffset + at) % WORD !== 0; at++) if (bytes[at] !== byte) return at;
    const words = new Int32Array(
      bytes.buffer,
      bytes.byteOffset + at,
      Math.floor((end - at) / WORD),
    );
    at += WORD * skipWord(words, Math.imul(byte, 0x01010101));
  }
  while (at < end && bytes[at] === byte) at++;
  return Math.min(at, end);
}

/** It may stop early, but never late. */
function skipWord(words: Int32Array, word: number): number {
  const last = words.length - WORDS_A_STEP;
  let at = 0;
  // prettier-ignore
  while (
    at <= last &&
    words[at] === word && words[at + 1] === word && words[at + 2] === word &&
    words[at + 3] === word && words[at + 4] === word && words[at + 5] === word &&
    words[at + 6] === word && words[at + 7] === word
  ) at += WORDS_A_STEP;
  return at;
}

export function isZero(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
  return skipByte(bytes, 0, start, end) === end;
}

/** How many words at the start are equal, where the arrays can be compared as words. */
function equalWords(a: Uint8Array, b: Uint8Array, length: number): number {
  if (length < 1024 || a.byteOffset % WORD !== 0 || b.byteOffset % WORD !== 0) return 0;
  const count = Math.floor(length / WORD);
  const left = new Int32Array(a.buffer, a.byteOffset, count);
  const right = new Int32Array(b.buffer, b.byteOffset, count);
  let index = 0;
  while (index < count && left[index] === right[index]) index++;
  return index;
}

/** The index of the first byte that differs, or -1. A missing byte differs. */
export function firstDifference(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  // Arrays that are not aligned alike mostly repeat one byte.
  const first = a[0] ?? 0;
  let at = equalWords(a, b, shared) * WORD || skipByte(b, first, 0, skipByte(a, first, 0, shared));
  for (; at < shared; at++) if (a[at] !== b[at]) return at;
  return a.length === b.length ? -1 : shared;
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

export function isPowerOfTwo(value: number): boolean {
  return value >= 1 && Number.isInteger(Math.log2(value)) && Number.isInteger(value);
}
