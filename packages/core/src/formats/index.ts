import type { Format } from '../parts/format.js';
import { chain } from './chain/format.js';
import { contig } from './contig/format.js';
import { flat, sfs, xv6 } from './deferred.js';
import { ext2 } from './ext2.deferred.js';
import { fat } from './fat.deferred.js';
import { inode } from './inode/format.js';

/** Stands in for a format that need not be loaded just to be named. */
function onDemand(load: () => Format, name: string, ...aliases: string[]): Format {
  const known: Partial<Format> = { name, aliases };
  return new Proxy(known, {
    get: (_, key): unknown => Reflect.get(key in known ? known : load(), key),
  }) as Format;
}

/** The built-in formats, in the order of detection: those with a signature first. */
export const FORMATS: readonly Format[] = [
  contig,
  chain,
  inode,
  onDemand(() => ext2, 'ext2'),
  onDemand(() => fat, 'fat', 'fat12', 'fat16', 'fat32'),
  onDemand(() => xv6, 'xv6'),
  onDemand(() => sfs, 'sfs'),
  onDemand(() => flat, 'flat'),
];
