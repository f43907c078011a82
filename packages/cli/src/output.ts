/* Synchronous output. Node's streams take longer to load than most commands take to run. */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { FsError, printable } from '@fs/core/base';
import { STANDARD_STREAM, isSameFile, onHost, writeFully } from '@fs/host';

const STDOUT = 1;
export const STDERR = 2;
const FLUSH_AT = 1 << 16;

let pending = '';

function writeAll(fd: number, bytes: Uint8Array): void {
  onHost('standard output', () => writeFully(fd, bytes, null));
}

/** Writes results to standard output. The caller has made names `printable`. */
export function print(output: string | Uint8Array): void {
  if (typeof output === 'string') {
    pending += output;
    if (pending.length >= FLUSH_AT) flush();
  } else {
    flush();
    writeAll(STDOUT, output);
  }
}

export function printLine(line = ''): void {
  print(`${line}\n`);
}

export function flush(): void {
  const text = pending;
  pending = '';
  if (text) writeAll(STDOUT, Buffer.from(text));
}

/** Writes to standard error, as it is. */
export function printError(text: string): void {
  flush();
  writeAll(STDERR, Buffer.from(text));
}

/** One line on standard error, whatever the text holds. */
export function warn(text: string): void {
  printError(`${printable(text)}\n`);
}

export function isTerminal(fd: number): boolean {
  try {
    // node:tty is slow to load, so what is plainly no terminal is ruled out first.
    const stats = fstatSync(fd);
    if (!stats.isCharacterDevice()) return false;
    if (stats.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev) return false;
    return process.getBuiltinModule('node:tty').isatty(fd);
  } catch {
    return false;
  }
}

export function wantsColour(): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== 'dumb' && isTerminal(STDOUT);
}

function isStandardOutput(path: string | undefined): path is undefined | '-' {
  return path === undefined || path === STANDARD_STREAM;
}

/** Refuses to write a host file that is one of the images, or another file of the same command. */
export function requireOtherFile(
  path: string | undefined,
  images: readonly string[],
  others: readonly (string | undefined)[] = [],
): void {
  if (isStandardOutput(path)) return;
  const isSame = (other: string | undefined): boolean =>
    other !== undefined && (resolve(other) === resolve(path) || isSameFile(path, other));
  const refuse = (role: string): never => {
    throw new FsError('EINVAL', `is ${role}; name another file`, { path });
  };
  if (images.some(isSame)) refuse('the image itself');
  if (others.some(isSame)) refuse('given twice in this command');
}

/** Refuses now what `writeResult` would refuse when the work is done. */
export function requireWritable(path: string | undefined): void {
  if (isStandardOutput(path)) return;
  onHost(path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new FsError('EISDIR', 'is a folder; name a file', { path });
    accessSync(stats ? path : dirname(path), constants.W_OK);
  });
}

/** Writes a result to the file of `-o`, or else to standard output. A long one comes in parts. */
export function writeResult(path: string | undefined, result: string | Iterable<string>): void {
  const parts = typeof result === 'string' ? [result] : result;
  if (isStandardOutput(path)) {
    for (const part of parts) print(part);
    return;
  }
  const fd = onHost(path, () => openSync(path, 'w'));
  try {
    for (const part of parts) onHost(path, () => writeFileSync(fd, part));
  } finally {
    closeSync(fd);
  }
}
