/* The steps that every format shares when a node is made, named, moved or removed. */
import { FsError } from '../base/errors.js';
import type { FileSystem } from './file-system.js';
import type { Entry, NewNode, NodeId } from './node.js';

function addLinks({ table }: FileSystem, node: NodeId, change: number): void {
  if (!table?.links || change === 0) return;
  const count = table.links.get(node) + change;
  if (count > table.links.max) {
    throw new FsError('EMLINK', `too many links: the format counts at most ${table.links.max}`);
  }
  table.links.set(node, Math.max(0, count));
}

function countSubdirectory(fs: FileSystem, parent: NodeId, change: 1 | -1): void {
  addLinks(fs, parent, change * (fs.table?.links?.perSubdirectory ?? 0));
}

/** A new file still needs `fillContent`, even if it is to stay empty. */
export function createNode(fs: FileSystem, parent: NodeId, name: string, node: NewNode): Entry {
  const entry = fs.directories.create(parent, name, node);
  const links = fs.table?.links;
  links?.set(entry.node, node.type === 'dir' ? links.emptyDirectory : 1);
  if (node.type === 'dir') countSubdirectory(fs, parent, 1);
  return entry;
}

export function linkNode(fs: FileSystem, parent: NodeId, name: string, node: NodeId): Entry {
  if (!fs.table || !fs.traits.hardLinks)
    throw new FsError('ENOTSUP', `${fs.type} has no hard links`);
  addLinks(fs, node, 1);
  return fs.table.link(parent, name, node);
}

export function moveNode(
  fs: FileSystem,
  from: NodeId,
  entry: Entry,
  to: NodeId,
  name: string,
): void {
  if (from !== to && fs.nodes.typeOf(entry.node) === 'dir') {
    countSubdirectory(fs, from, -1);
    countSubdirectory(fs, to, 1);
  }
  fs.directories.move(from, entry, to, name);
}

/** Drops an entry, and the node too if that was its last name. A directory must be empty. */
export function removeNode(fs: FileSystem, parent: NodeId, entry: Entry): void {
  const { node } = entry;
  const isDirectory = fs.nodes.typeOf(node) === 'dir';
  if (!isDirectory && fs.traits.hardLinks && (fs.table?.links?.get(node) ?? 1) > 1) {
    fs.directories.remove(parent, entry);
    addLinks(fs, node, -1);
    return;
  }
  if (isDirectory) countSubdirectory(fs, parent, -1);
  const { map } = fs.nodes.storageOf(node);
  if (map.discard) map.discard(node);
  else map.truncate(node, 0);
  fs.directories.remove(parent, entry);
  fs.table?.release(node);
}

/** Ends a change: released blocks become free, and counters and mirrors catch up. */
export function finishChange(fs: FileSystem): void {
  fs.space.settle();
  fs.change?.end?.();
}
