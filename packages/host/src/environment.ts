import { readSync } from 'node:fs';
import {
  type Environment,
  FsError,
  fixedEnvironment,
  liveEnvironment,
  printable,
} from '@fs/core/base';
import { attempt } from './errors.js';
import { withDescriptor } from './file.js';

/** The last second of the year 9999. */
const LATEST_EPOCH = 253_402_300_799;

/** Where the host has a device for it, randomness comes from there: `crypto` is slow to load. */
function random(length: number, seed: string): Uint8Array {
  const bytes = new Uint8Array(length);
  let count = 0;
  attempt(() => (count = withDescriptor('/dev/urandom', 'r', (fd) => readSync(fd, bytes))));
  return count === length ? bytes : liveEnvironment.random(length, seed);
}

/** The real clock, or the stopped one that SOURCE_DATE_EPOCH asks for. Empty counts as unset. */
export function hostEnvironment(epoch = process.env.SOURCE_DATE_EPOCH): Environment {
  const text = epoch?.trim();
  if (!text) return process.platform === 'win32' ? liveEnvironment : { ...liveEnvironment, random };
  if (/^\d+$/.test(text) && Number(text) <= LATEST_EPOCH) return fixedEnvironment(Number(text));
  throw new FsError(
    'EINVAL',
    `SOURCE_DATE_EPOCH is "${printable(text)}"; it must be whole seconds since 1970, as \`date +%s\` prints`,
  );
}
