import { decodeName } from '../names.js';

/**
 * The text of a JSON file as editors and shells save it: UTF-8 or UTF-16, with or without a
 * byte-order mark. Bytes that are not UTF-8 are escaped as in names, so they can stand in a comment.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // JSON starts with an ASCII character, so in UTF-16 one of the first two bytes is zero.
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (isLittle || isBig) {
    // Node without full ICU decodes only the little-endian form.
    const little = isBig ? Uint8Array.from(bytes, (_, at) => bytes[at ^ 1] ?? 0) : bytes;
    return new TextDecoder('utf-16le').decode(little);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeName(bytes);
  }
}
