/* Parsers for option values. */
import { parseSize } from '@fs/core/base';
import { InvalidArgumentError } from 'commander';

export function sizeValue(text: string): number {
  const size = parseSize(text);
  if (size === undefined)
    throw new InvalidArgumentError('Give a size such as 4096, 4k, 16M, 1.5G or 0x1000.');
  return size;
}

export function countValue(text: string): number {
  const count = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (!Number.isSafeInteger(count)) throw new InvalidArgumentError('Give a whole number.');
  return count;
}

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

export function ownerValue(text: string): Owner {
  const [uid = NaN, gid = NaN] = /^\d+:\d+$/.test(text) ? text.split(':').map(Number) : [];
  if (!(uid < 2 ** 32 && gid < 2 ** 32))
    throw new InvalidArgumentError(`An owner is two numbers, as in 1000:1000, not "${text}".`);
  return { uid, gid };
}

export const OWNER_HELP =
  'who owns the files: UID:GID, or "host" to keep the host\'s owners (default: root, or what a tar says)';

export function hostOwnerValue(text: string): Owner | 'host' {
  return text === 'host' ? text : ownerValue(text);
}

/** For an option that may be given several times, each time with a comma-separated list. */
export function listValue(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').filter(Boolean)];
}
