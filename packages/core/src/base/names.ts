/*
 * A name is bytes on disk and a string in memory. A byte that is not part of valid UTF-8 becomes
 * the lone surrogate U+DC00 + byte, so every name survives the round trip.
 */

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const BEYOND_ASCII = /[^\0-\x7f]/;
const utf8 = new TextEncoder();
let strictUtf8: InstanceType<typeof TextDecoder> | undefined;

const codesByLength: number[][] = [];

/** One array of character codes for each length, so that decoding allocates only the string. */
export function codesOf(length: number): number[] {
  return (codesByLength[length] ??= new Array<number>(length).fill(0));
}

export function decodeName(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const length = end - start;
  if (length > 512) return decodeBeyondAscii(bytes.subarray(start, end));
  const codes = codesOf(length);
  for (let index = 0; index < length; index++) {
    const byte = bytes[start + index] ?? 0;
    if (byte >= 0x80) return decodeBeyondAscii(bytes.subarray(start, end));
    codes[index] = byte;
  }
  return String.fromCharCode(...codes);
}

function decodeBeyondAscii(bytes: Uint8Array): string {
  let name = '';
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at] ?? 0;
    const width = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const character =
      lead < 0x80 ? String.fromCharCode(lead) : decodeSequence(bytes.subarray(at, at + width));
    name += character ?? String.fromCharCode(ESCAPE_BASE + lead);
    at += character === undefined ? 1 : width;
  }
  return name;
}

function decodeSequence(sequence: Uint8Array): string | undefined {
  // Junk is common in damaged volumes and exceptions are slow, so rule out most of it first.
  if (sequence.length < 2 || sequence.some((byte, at) => at > 0 && byte >> 6 !== 2)) return;
  strictUtf8 ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return strictUtf8.decode(sequence);
  } catch {
    return undefined;
  }
}

export function encodeName(name: string): Uint8Array {
  if (!hasRawBytes(name)) return utf8.encode(name);
  const pieces = name
    .split(ESCAPED_BYTE)
    .flatMap((piece, index) =>
      index % 2 ? [piece.charCodeAt(0) - ESCAPE_BASE] : [...utf8.encode(piece)],
    );
  return Uint8Array.from(pieces);
}

/** Writes the name's bytes at `at`, which must have room for them, and returns their count. */
export function encodeNameInto(name: string, bytes: Uint8Array, at: number): number {
  for (let index = 0; index < name.length; index++) {
    const code = name.charCodeAt(index);
    if (code >= 0x80) {
      const encoded = encodeName(name);
      bytes.set(encoded, at);
      return encoded.length;
    }
    bytes[at + index] = code;
  }
  return name.length;
}

export function byteLength(name: string): number {
  return BEYOND_ASCII.test(name) ? encodeName(name).length : name.length;
}

/** Whether the name holds bytes that are not UTF-8. */
export function hasRawBytes(name: string): boolean {
  return ESCAPED_BYTE.test(name);
}

/** Text that cannot steer a terminal or break a line: such characters become `\xNN` or `\uNNNN`. */
export function printable(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  // Not at the top: Unicode properties are looked up when the pattern is made, which is slow.
  const unprintable = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/gu;
  return text.replace(unprintable, (character) => {
    const code = character.charCodeAt(0);
    const shown = hasRawBytes(character) ? code - ESCAPE_BASE : code;
    const digits = shown.toString(16).toUpperCase();
    return shown > 0xff ? `\\u${digits.padStart(4, '0')}` : `\\x${digits.padStart(2, '0')}`;
  });
}

export function childPath(directory: string, name: string): string {
  return directory === '/' ? `/${name}` : `${directory}/${name}`;
}
