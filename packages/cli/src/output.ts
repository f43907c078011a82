/* Synchronous output. Node's streams take longer to load than most commands take to run. */
import { fstatSync, statSync, writeSync } from 'node:fs';
import { printable } from '@fs/core/base';
import { errnoOf, hostError } from '@fs/host';

const STDOUT = 1;
const STDERR = 2;
const FLUSH_AT = 1 << 16;

let pending = '';

function writeAll(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      if (errnoOf(error) !== 'EAGAIN') throw hostError(error, 'standard output');
      // Whoever shares the pipe made it non-blocking, and it is full.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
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
