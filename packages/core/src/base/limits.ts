/** Bounds on untrusted input, each well above real use. docs/limits.md lists them. */
export const LIMITS = {
  /** Directories inside one another. */
  depth: 2048,
  /** Entries in one volume. */
  entries: 10_000_000,
  /** Findings of one code that a check keeps; it counts the rest. */
  findingsPerCode: 10_000,
  /** Symbolic links followed in one path. */
  symlinks: 40,
  /** Bytes that a gzip-compressed image or a pipe may unpack to. */
  unpackedBytes: 2 ** 31,
  /** Bytes in a gzip-compressed tar, or in a tar or a file that comes through a pipe. */
  spooledBytes: 2 ** 34,
  /** Bytes in a layout or manifest. */
  jsonBytes: 256 * 2 ** 20,
} as const;
