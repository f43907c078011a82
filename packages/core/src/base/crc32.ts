/* The CRC-32 of zlib and of GPT. Polynomials are reflected: the top bit is the constant term. */

const POLYNOMIAL = 0xedb88320;
const ONE = 1 << 31;
const X_TO_THE_8 = ONE >>> 8;
/** Bytes taken in one step, each with a table of its own. */
const SLICES = 4;

let tables: Int32Array | undefined;

function timesX(value: number): number {
  return (value >>> 1) ^ (value & 1 ? POLYNOMIAL : 0);
}

function multiply(a: number, b: number): number {
  let product = 0;
  for (; a !== 0; a <<= 1, b = timesX(b)) if (a & ONE) product ^= b;
  return product;
}

/** Entry `256 * n + byte` is the remainder of that byte followed by `n` zeros. */
function makeTables(): Int32Array {
  const made = new Int32Array(256 * SLICES);
  for (let byte = 0; byte < 256; byte++) {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = timesX(value);
    made[byte] = value;
  }
  for (let at = 256; at < made.length; at++) {
    const shorter = made[at - 256] ?? 0;
    made[at] = (shorter >>> 8) ^ (made[shorter & 0xff] ?? 0);
  }
  return made;
}

/** `from` is the checksum of what came before. */
export function crc32(bytes: Uint8Array, from = 0): number {
  const table = (tables ??= makeTables());
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~from;
  let at = 0;
  for (const last = bytes.length - SLICES; at <= last; at += SLICES) {
    crc ^= view.getInt32(at, true);
    crc =
      (table[768 + (crc & 0xff)] ?? 0) ^
      (table[512 + ((crc >>> 8) & 0xff)] ?? 0) ^
      (table[256 + ((crc >>> 16) & 0xff)] ?? 0) ^
      (table[crc >>> 24] ?? 0);
  }
  for (; at < bytes.length; at++)
    crc = (crc >>> 8) ^ (table[(crc ^ view.getUint8(at)) & 0xff] ?? 0);
  return ~crc >>> 0;
}

/** `crc32` of `count` zeros, in logarithmic time: each zero multiplies the remainder by x^8. */
export function crc32OfZeros(count: number, from = 0): number {
  let crc = ~from;
  for (let power = X_TO_THE_8, left = count; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) crc = multiply(power, crc);
    power = multiply(power, power);
  }
  return ~crc >>> 0;
}
