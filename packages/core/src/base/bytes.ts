export function isZero(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return false;
  return true;
}

const WORD = Int32Array.BYTES_PER_ELEMENT;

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
  for (let at = equalWords(a, b, shared) * WORD; at < shared; at++) if (a[at] !== b[at]) return at;
  return a.length === b.length ? -1 : shared;
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

export function isPowerOfTwo(value: number): boolean {
  return value >= 1 && Number.isInteger(Math.log2(value)) && Number.isInteger(value);
}
