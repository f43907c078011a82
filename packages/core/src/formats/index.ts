import type { Format } from '../parts/format.js';
import { chainFormat } from './chain/index.js';
import { contigFormat } from './contig/index.js';
import { ext2 } from './ext2/format.js';
import { fat } from './fat/format.js';
import { flatFormat } from './flat/index.js';
import { inodeFormat } from './inode/index.js';
import { sfsFormat } from './sfs/index.js';
import { xv6Format } from './xv6/index.js';

/** The built-in formats, in the order of detection: those with a signature first. */
export const FORMATS: readonly Format[] = [
  contigFormat,
  chainFormat,
  inodeFormat,
  ext2,
  fat,
  xv6Format,
  sfsFormat,
  flatFormat,
];
