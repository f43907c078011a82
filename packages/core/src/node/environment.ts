import { type Environment, fixedEnvironment, liveEnvironment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import { printable } from '../base/names.js';

/** The last second of the year 9999. */
const LATEST_EPOCH = 253_402_300_799;

/** The real clock, or the stopped one that SOURCE_DATE_EPOCH asks for. Empty counts as unset. */
export function hostEnvironment(epoch = process.env.SOURCE_DATE_EPOCH): Environment {
  const text = epoch?.trim();
  if (!text) return liveEnvironment;
  if (/^\d+$/.test(text) && Number(text) <= LATEST_EPOCH) return fixedEnvironment(Number(text));
  throw new FsError(
    'EINVAL',
    `SOURCE_DATE_EPOCH is "${printable(text)}"; it must be whole seconds since 1970, as \`date +%s\` prints`,
  );
}
