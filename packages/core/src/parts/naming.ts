import { FsError } from '../base/errors.js';
import { byteLength, printable } from '../base/names.js';
import type { Traits } from './file-system.js';

/** Why no format could hold this name in a path. */
export function pathProblem(name: string): string | undefined {
  if (name === '') return 'is empty';
  if (name === '.' || name === '..') return 'is reserved';
  if (name.includes('/')) return 'contains "/"';
  return name.includes('\0') ? 'contains a NUL' : undefined;
}

function lengthOf(traits: Traits, name: string): number {
  return traits.nameUnit === 'bytes' ? byteLength(name) : name.length;
}

/** Why the format cannot store this name, if it cannot. */
export function nameError(traits: Traits, name: string): FsError | undefined {
  const problem = pathProblem(name) ?? traits.nameProblem?.(name);
  if (problem !== undefined) return new FsError('EINVAL', `the name ${problem}`);
  const length = lengthOf(traits, name);
  if (length <= traits.maxNameLength) return undefined;
  const limit = `the limit is ${traits.maxNameLength}`;
  return new FsError(
    'ENAMETOOLONG',
    `name too long: it has ${length} ${traits.nameUnit}, and ${limit}`,
  );
}

export function foldName(traits: Traits, name: string): string {
  return traits.foldName ? traits.foldName(name) : name;
}

/** A storable name close to `wanted` that is not in `taken`, a set of folded names that gains it. */
export function freshName(traits: Traits, wanted: string, taken: Set<string>): string {
  const isUnfit = (character: string): boolean =>
    character === '/' ||
    printable(character) !== character ||
    traits.nameProblem?.(`a${character}a`) !== undefined;
  const cleaned = Array.from(wanted, (each) => (isUnfit(each) ? '_' : each)).join('');
  const extension = /(?<=.)\.\w{1,4}$/.exec(cleaned)?.[0] ?? '';
  const stem = Array.from(cleaned.slice(0, cleaned.length - extension.length));
  for (let attempt = 0; ; attempt++) {
    const ending = attempt === 0 ? extension : `~${attempt}${extension}`;
    let name = stem.join('') + ending;
    for (let keep = stem.length; keep > 0 && lengthOf(traits, name) > traits.maxNameLength;) {
      name = stem.slice(0, --keep).join('') + ending;
    }
    // A stem that the format refuses whatever follows it has to go.
    if (attempt > 0 && nameError(traits, name)) name = `_${attempt}`;
    const error = nameError(traits, name);
    if (attempt > 0 && error) throw new FsError('EEXIST', 'no name is left');
    if (error || taken.has(foldName(traits, name))) continue;
    taken.add(foldName(traits, name));
    return name;
  }
}
