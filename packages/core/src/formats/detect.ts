import { isZero } from '../base/bytes.js';
import { FsError } from '../base/errors.js';
import { formatSize, listOf } from '../base/text.js';
import type { Disk } from '../device/device.js';
import { Fit, type Format } from '../parts/format.js';
import { FORMATS } from './index.js';

export const TYPE_NAMES = FORMATS.flatMap(({ name, aliases = [] }) => [name, ...aliases]);

export function formatNamed(type: string): Format {
  const format = FORMATS.find(({ name, aliases }) => name === type || aliases?.includes(type));
  if (format) return format;
  throw new FsError('EOPTION', `unknown type "${type}"; choose ${listOf(TYPE_NAMES)}`);
}

/** The format that fits best, if any does. */
export function findFormat(disk: Disk): Format | undefined {
  let best: Format | undefined;
  let bestFit: Fit = Fit.none;
  for (const format of FORMATS) {
    const fit = format.probe(disk);
    if (fit >= Fit.certain) return format;
    if (fit > bestFit) [best, bestFit] = [format, fit];
  }
  return best;
}

export function detectFormat(disk: Disk): Format {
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
