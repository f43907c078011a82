import { type NodeId, type Report, plural } from '../../../parts/index.js';
import type { Digest } from '../digest.js';
import type { Ext2 } from '../file-system.js';
import { INODE, RESERVED, SMALL_INODE } from '../inode.js';
import { SUPERBLOCK, SUPERBLOCK_OFFSET } from '../superblock.js';

/** What only a pass over all i-nodes can tell. */
export interface Census {
  /** For each group, how many directories it holds. */
  readonly directories: readonly number[];
  /** For each attribute block, the i-nodes that point at it. */
  readonly sharers: ReadonlyMap<number, readonly NodeId[]>;
}

/** Counts the i-nodes in use, and checks that the others look deleted. */
export function takeCensus(
  fs: Ext2,
  digest: Digest,
  orphans: ReadonlySet<NodeId>,
  report: Report,
): Census {
  const { geometry, groups, nodes } = fs;
  const directories = groups.placements.map(() => 0);
  const sharers = new Map<number, NodeId[]>();
  const countDirectory = (node: NodeId): void => {
    const group = geometry.groupOfNode(node);
    directories[group] = (directories[group] ?? 0) + 1;
  };
  for (const node of digest.directories.keys()) countDirectory(node);
  for (const node of digest.others) {
    const type = nodes.typeOf(node);
    if (type === undefined) {
      if (node >= geometry.firstOrdinary && !orphans.has(node)) checkDeleted(fs, node, report);
      continue;
    }
    if (type === 'dir') countDirectory(node);
    const block = nodes.mapping.attributeBlockAt(groups.offsetOfNode(node));
    if (block === undefined) continue;
    if (!sharers.has(block)) sharers.set(block, []);
    sharers.get(block)?.push(node);
  }
  return { directories, sharers };
}

function checkDeleted({ disk, geometry, groups }: Ext2, node: NodeId, report: Report): void {
  const offset = groups.offsetOfNode(node);
  const deleted = INODE.i_dtime.read(disk, offset);
  const { s_wtime, s_mtime, s_mkfs_time } = geometry.superblock;
  // With a clock near 1970, a small deletion time is just that.
  const isEarly = (time: number): boolean => time > 0 && time < geometry.nodeCount;
  const isLinked = isEarly(deleted) && ![s_wtime, s_mtime, s_mkfs_time].some(isEarly);
  const hasLinks = INODE.i_links_count.read(disk, offset) > 0;
  if (deleted !== 0 && !isLinked && !hasLinks) return;
  const flaw = hasLinks
    ? 'has a link count'
    : isLinked
      ? 'is still chained to an orphan list'
      : 'has no deletion time';
  report('node-invalid', `i-node ${node} is free, but ${flaw}`, {
    offset,
    repair: 'Clear the i-node',
    fix: () => disk.fill(offset, geometry.nodeSize, 0),
  });
}

/**
 * The kernel lists the files that were deleted while open, or were being cut short, so that the
 * work can be finished after a crash. Returns the i-nodes on that list.
 */
export function checkOrphanList(fs: Ext2, report: Report): Set<NodeId> {
  const { disk, geometry, groups } = fs;
  const listed = new Set<NodeId>();
  const head = geometry.superblock.s_last_orphan;
  if (head === 0) return listed;
  const isOrdinary = (node: NodeId): boolean =>
    groups.hasNode(node) && (node >= geometry.firstOrdinary || node === RESERVED.root);
  for (let node = head; isOrdinary(node) && !listed.has(node);) {
    listed.add(node);
    node = INODE.i_dtime.read(disk, groups.offsetOfNode(node));
  }
  const { s_last_orphan } = SUPERBLOCK.fields;
  const message =
    listed.size > 0
      ? `the orphan list holds ${plural(listed.size, 'unfinished deletion')} or truncation, from i-node ${head}`
      : `the orphan list starts at i-node ${head}, which no file can have`;
  report('orphan-pending', message, {
    offset: fs.superblockOffset + s_last_orphan.offset,
    fix: () => {
      for (const node of listed) finishOrphan(fs, node);
      s_last_orphan.write(disk, SUPERBLOCK_OFFSET, 0);
    },
  });
  return listed;
}

/** What a deleted one owned is left to be freed as a leak, once nothing else can need it. */
function finishOrphan({ disk, geometry, groups, nodes }: Ext2, node: NodeId): void {
  const base = groups.offsetOfNode(node);
  if (INODE.i_links_count.read(disk, base) === 0) {
    disk.fill(base, geometry.nodeSize, 0);
    return;
  }
  SMALL_INODE.write(disk, base, { i_dtime: 0 });
  if (nodes.typeOf(node) !== 'file') return;
  nodes.mapping.tree.truncate(node, Math.ceil(nodes.sizeOf(node) / geometry.blockSize));
}
