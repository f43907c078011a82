/*
 * JSON files as people write them: with comments, in UTF-16, with a misspelt key. The text is
 * untrusted, and every fault becomes one error that names the line and the way out.
 */
import { FsError, withPath } from '../errors.js';
import { LIMITS } from '../limits.js';
import { formatSize } from '../text.js';
import { decodeText } from './decode.js';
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
