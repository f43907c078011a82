/*
 * JSON files as people write them: with comments, in UTF-16, with a misspelt key. The text is
 * untrusted, and every fault becomes one error that names the line and the way out.
 */
import { FsError, withPath } from '../errors.js';
import { LIMITS } from '../limits.js';
import { decodeName } from '../names.js';
import { formatSize } from '../text.js';
import { JsonProblem, type Validator, validated } from './problem.js';
import { locate, parseJson } from './syntax.js';

export type { Validator };

/**
 * Reads a JSON file that a user wrote. Any fault is one `FsError` that names the file, the line and
 * the way out. `check` may throw a `JsonProblem` for what the schema cannot say.
 */
export function parseJsonFile<T>(
  content: Uint8Array | string,
  name: string,
  validate: Validator<T>,
  check?: (value: T) => void,
): T {
  if (content.length > LIMITS.jsonBytes) {
    const reason = `too large for a JSON file: the limit is ${formatSize(LIMITS.jsonBytes)}`;
    throw new FsError('ELIMIT', reason, { path: name });
  }
  const text = typeof content === 'string' ? content : decodeText(content);
  if (text.slice(0, 4096).includes('\0')) {
    throw new FsError('EINVAL', 'not a JSON file in UTF-8 or UTF-16', { path: name });
  }
  try {
    const value = validated(parseJson(text), validate);
    check?.(value);
    return value;
  } catch (error) {
    if (!(error instanceof JsonProblem)) throw withPath(error, name);
    throw new FsError(error.code, `${locate(text, error.place)}: ${error.reason}`, { path: name });
  }
}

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
