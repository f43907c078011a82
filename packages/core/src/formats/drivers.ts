/* The library is synchronous, so it links every driver. The programs use `loadFormat`. */
import type { Driver, Format } from '../parts/index.js';
import * as chain from './chain/driver.js';
import * as contig from './contig/driver.js';
import * as ext2 from './ext2/driver.js';
import * as fat from './fat/driver.js';
import * as flat from './flat/driver.js';
import * as inode from './inode/driver.js';
import * as minix from './minix/driver.js';
import type { BuiltIn, BuiltInName } from './registry.js';
import * as sfs from './sfs/driver.js';
import * as xv6 from './xv6/driver.js';

const DRIVERS: Record<BuiltInName, Driver> = {
  chain,
  contig,
  ext2,
  fat,
  flat,
  inode,
  minix,
  sfs,
  xv6,
};

export function linkedFormat(format: BuiltIn): Format {
  return { ...format, ...DRIVERS[format.name] };
}
