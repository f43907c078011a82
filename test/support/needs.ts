import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CORPUS = resolve(ROOT, process.env.FS_CORPUS ?? '../shared/corpus');

const SEARCHED = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];

/** The path of an outside program, if it is installed. */
export function findTool(name) {
  return SEARCHED.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/**
 * Whether one of `needs` (`corpus`, or a program's name) is missing, for `describe.skipIf`.
 * With FS_NO_SKIP set, a missing one is a failure.
 */
export function lacks(...needs) {
  const missing = needs.filter(
    (need) => !(need === 'corpus' ? existsSync(CORPUS) : findTool(need)),
  );
  if (missing.length === 0) return false;
  if (process.env.FS_NO_SKIP) throw new Error(`missing: ${missing.join(', ')}`);
  console.warn(`skipping tests that need ${missing.join(', ')}`);
  return true;
}
