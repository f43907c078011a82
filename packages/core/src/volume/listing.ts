import { childPath } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Found, childOf, ignoreAll, pathOf, typeAt, walkTree } from '../survey/tree.js';
import { type Stats, statsOf } from './stats.js';

export function childrenOf(fs: FileSystem, directory: Found): Found[] {
  return fs.directories.list(directory.node, ignoreFaults).flatMap((entry) => {
    const type = typeAt(fs, entry);
    return type ? [childOf(directory, entry, type)] : [];
  });
}

/** Everything below a directory with its path, each directory followed by what it holds. */
export function* descendantsOf(fs: FileSystem, top: Found): Generator<[Found, string]> {
  const children = new Map<Found | undefined, Found[]>();
  walkTree(fs, top, ignoreAll, (found) => {
    const siblings = children.get(found.above);
    if (siblings) siblings.push(found);
    else children.set(found.above, [found]);
  });
  const pending: [Found, string][] = [[top, pathOf(top)]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [found, path] = next;
    if (found !== top) yield next;
    for (const child of children.get(found)?.reverse() ?? [])
      pending.push([child, childPath(path, child.name)]);
  }
}

export function listEntries(fs: FileSystem, directory: Found, recursive: boolean): Stats[] {
  if (recursive)
    return Array.from(descendantsOf(fs, directory), ([found, path]) => statsOf(fs, found, path));
  const path = pathOf(directory);
  return childrenOf(fs, directory).map((found) => statsOf(fs, found, childPath(path, found.name)));
}
