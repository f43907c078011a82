import type { Format } from '../parts/format.js';
import { chain } from './chain/format.js';
import { contig } from './contig/format.js';
import { ext2 } from './ext2/format.js';
import { fat } from './fat/format.js';
import { flat } from './flat/format.js';
import { inode } from './inode/format.js';
import { sfs } from './sfs/format.js';
import { xv6 } from './xv6/format.js';

/** The built-in formats, in the order of detection: those with a signature first. */
export const FORMATS: readonly Format[] = [contig, chain, inode, ext2, fat, xv6, sfs, flat];
