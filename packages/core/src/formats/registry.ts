/*
 * The built-in formats, and detection. A format's folder holds all that is its own: `index.ts`
 * registers it, with a probe that is always loaded, and `driver.ts` has the rest. No engine names a
 * format, and a format imports only from `parts/index.ts`.
 */
import {
  type Catalogue,
  type Disk,
  Fit,
  type Format,
  FsError,
  type Registration,
  SHARED_FINDINGS,
  formatSize,
  isZero,
  listOf,
} from '../parts/index.js';
import { chain } from './chain/index.js';
import { contig } from './contig/index.js';
import { ext2 } from './ext2/index.js';
import { fat } from './fat/index.js';
import { flat } from './flat/index.js';
import { inode } from './inode/index.js';
import { minix } from './minix/index.js';
import { sfs } from './sfs/index.js';
import { xv6 } from './xv6/index.js';

/** In the order of detection: those with a signature first. */
const BUILT_IN = [contig, chain, inode, ext2, fat, xv6, minix, sfs, flat];

export type BuiltInName = (typeof BUILT_IN)[number]['name'];
export type BuiltIn = Registration & { readonly name: BuiltInName };

export const FORMATS: readonly BuiltIn[] = BUILT_IN;

/** What mkfs makes if no type is named. */
export const DEFAULT_TYPE = inode.name;

export const TYPE_NAMES = FORMATS.flatMap(({ name, aliases = [] }) => [name, ...aliases]);

/** Every kind of finding that there is, by its code. */
export function allFindings(): Catalogue {
  return FORMATS.reduce<Catalogue>(
    (all, { findings }) => ({ ...all, ...findings }),
    SHARED_FINDINGS,
  );
}

export async function loadFormat(format: BuiltIn): Promise<Format> {
  return { ...format, ...(await format.load()) };
}

export function formatNamed(type: string): BuiltIn {
  const format = FORMATS.find(({ name, aliases }) => name === type || aliases?.includes(type));
  if (format) return format;
  throw new FsError('EOPTION', `unknown type "${type}"; choose ${listOf(TYPE_NAMES)}`);
}

/** The format that fits best, if any does. */
export function findFormat(disk: Disk): BuiltIn | undefined {
  let best: BuiltIn | undefined;
  let bestFit: Fit = Fit.none;
  for (const format of FORMATS) {
    const fit = format.probe(disk);
    if (fit >= Fit.certain) return format;
    if (fit > bestFit) [best, bestFit] = [format, fit];
  }
  return best;
}

export function detectFormat(disk: Disk): BuiltIn {
  const format = findFormat(disk);
  if (format) return format;
  throw new FsError('EFORMAT', `not a known file system image: ${describeUnknown(disk)}`);
}

const BLANK_SAMPLE = 1 << 20;

function describeUnknown(disk: Disk): string {
  if (disk.size === 0) return 'the file is empty; format it with fs-mkfs';
  for (const format of FORMATS) {
    const hint = format.hint?.(disk);
    if (hint !== undefined) return hint;
  }
  if (isZero(disk.view(0, Math.min(disk.size, BLANK_SAMPLE)))) {
    const extent =
      disk.size > BLANK_SAMPLE ? `for its first ${formatSize(BLANK_SAMPLE)}` : 'throughout';
    return `the file is blank, zeros ${extent}; format it with fs-mkfs -f`;
  }
  return `${formatSize(disk.size)} with no signature that is known; look at it with fs-hexdump, or name it with --type, --layout or --offset`;
}
