import { childPath } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import { type Dentry, childOf, ignoreAll, pathOf, typeAt, walkTree } from '../fsck/tree.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Stats, statsOf } from './stats.js';

export function childrenOf(fs: FileSystem, directory: Dentry): Dentry[] {
  return fs.directories.list(directory.node, ignoreFaults).flatMap((entry) => {
    const type = typeAt(fs, entry);
    return type ? [childOf(directory, entry, type)] : [];
  });
}

/** Everything below a directory with its path, each directory followed by what it holds. */
export function* descendantsOf(fs: FileSystem, top: Dentry): Generator<[Dentry, string]> {
  const children = new Map<Dentry | undefined, Dentry[]>();
  walkTree(fs, top, ignoreAll, (dentry) => {
    const siblings = children.get(dentry.above);
    if (siblings) siblings.push(dentry);
    else children.set(dentry.above, [dentry]);
  });
  const pending: [Dentry, string][] = [[top, pathOf(top)]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [dentry, path] = next;
    if (dentry !== top) yield next;
    for (const child of children.get(dentry)?.reverse() ?? [])
      pending.push([child, childPath(path, child.name)]);
  }
}

export function listEntries(fs: FileSystem, directory: Dentry, recursive: boolean): Stats[] {
  if (recursive)
    return Array.from(descendantsOf(fs, directory), ([dentry, path]) => statsOf(fs, dentry, path));
  const path = pathOf(directory);
  return childrenOf(fs, directory).map((dentry) =>
    statsOf(fs, dentry, childPath(path, dentry.name)),
  );
}
