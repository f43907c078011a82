/*
 * `@fs/core/base`: errors, names, limits and small helpers, which know nothing of file systems.
 * Whatever input can cause is an `FsError`; any other exception is a bug.
 */
export { firstDifference, isPowerOfTwo, isZero, roundUp } from './bytes.js';
export { type Environment, fixedEnvironment, hashText, liveEnvironment } from './environment.js';
export { type ErrorCode, FsError, withPath } from './errors.js';
export { type Extent, type Range, bisect, formatRanges, mergeRanges, rangeOf } from './extents.js';
export { decodeText } from './json/parse.js';
export { suggest } from './json/suggest.js';
export { LIMITS } from './limits.js';
export { byteLength, decodeName, encodeName, hasRawBytes, printable } from './names.js';
export { formatMode, formatSize, formatTime, hex, listOf, parseSize, plural } from './text.js';
