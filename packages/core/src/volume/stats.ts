import { FsError } from '../base/errors.js';
import { type Range, rangeOf } from '../base/extents.js';
import { childPath } from '../base/names.js';
import { ignoreFaults } from '../findings/finding.js';
import { type Dentry, childOf, ignoreAll, pathOf, typeAt, walkTree } from '../fsck/tree.js';
import { readLink } from '../parts/content.js';
import type { Details, FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';
import type { Attributes, NodeType } from '../parts/node.js';
import { countFree } from '../parts/space/free-map.js';

/** What is known of a file or directory. Attributes that the format lacks are absent. */
export interface Stats extends Attributes {
  readonly path: string;
  readonly name: string;
  readonly type: NodeType;
  /** Bytes of content. */
  readonly size: number;
  /** Its number, in formats with an i-node table. */
  readonly inode?: number;
  readonly links?: number;
  /** Where a symbolic link leads. */
  readonly target?: string;
}

export function statsOf(fs: FileSystem, { node, type, name }: Dentry, path: string): Stats {
  const { nodes, table } = fs;
  const target = type === 'symlink' ? targetOf(fs, node) : undefined;
  return {
    path,
    name,
    type,
    size: nodes.sizeOf(node),
    ...(table && node >= table.map.first && node < table.map.end && { inode: node }),
    ...(table?.links && { links: table.links.get(node) }),
    ...(target !== undefined && { target }),
    ...nodes.attributesOf(node),
  };
}

/** A damaged link is still listed, without its target. */
function targetOf(fs: FileSystem, node: number): string | undefined {
  try {
    return readLink(fs, node);
  } catch (error) {
    if (error instanceof FsError) return undefined;
    throw error;
  }
}

/** A node's data blocks in the order of its content, and the others that it owns. */
export function blocksOf(fs: FileSystem, { node }: Dentry): { data: Range[]; other: Range[] } {
  const data: Range[] = [];
  const other: Range[] = [];
  fs.nodes
    .storageOf(node)
    .map.walk(
      node,
      (start, count, _logical, role) =>
        (role === 'data' ? data : other).push(rangeOf(start, count)),
      ignoreFaults,
    );
  return { data, other };
}

/** A volume's geometry and free space. */
export interface VolumeInfo {
  readonly type: string;
  /** Bytes that the volume takes. */
  readonly size: number;
  readonly blockSize: number;
  /** Blocks up to the last that can hold data; on FAT, the clusters. */
  readonly blockCount: number;
  readonly freeBlocks: number;
  readonly freeBytes: number;
  readonly inodeCount?: number;
  readonly freeInodes?: number;
  /** What only this format has, such as its label or variant. */
  readonly details: Details;
}

export function infoOf(fs: FileSystem): VolumeInfo {
  const { type, geometry, space, table, disk } = fs;
  const freeBlocks = space.countFree();
  const end = fs
    .areas()
    .reduce(
      (max, { offset, length }) => Math.max(max, offset + length),
      offsetOf(geometry, geometry.end),
    );
  return {
    type,
    // Less than a block after the last one is the volume's own remainder.
    size: disk.size > end && disk.size - end < geometry.blockSize ? disk.size : end,
    blockSize: geometry.blockSize,
    blockCount: geometry.end - (geometry.lowest ?? 0),
    freeBlocks,
    freeBytes: freeBlocks * geometry.blockSize,
    ...(table && { inodeCount: table.map.end - table.map.first, freeInodes: countFree(table.map) }),
    details: fs.describe?.details?.() ?? {},
  };
}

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
