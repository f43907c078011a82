import { readFileSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const LIBRARY = join(root, 'packages/host/src/library.ts');

export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

/**
 * The file behind each entry point of the packages, longest name first. The root package may not
 * depend on the workspace (npm could not install it), so test/ finds them through these aliases.
 */
export const entryPoints = Object.fromEntries(
  readdirSync(join(root, 'packages'))
    .flatMap((folder) => {
      const { name, exports } = readJson(`packages/${folder}/package.json`);
      return Object.entries(exports).map(([entry, file]) => [
        posix.join(name, entry),
        join(root, 'packages', folder, file),
      ]);
    })
    .sort(([a], [b]) => b.length - a.length),
);
