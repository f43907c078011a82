/*
 * How a node finds its blocks: a pointer tree, a chain, a list of extents or one extent. A map
 * knows where its pointers are and nothing else of its format. Any pointer may be wrong.
 */
import type { Extent } from '../../base/extents.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Shape } from '../area.js';
import type { NodeId } from '../node.js';

export type BlockRole =
  /** Content, or a directory's entries. */
  | 'data'
  /** Says where the content is: an indirect block or an extent table. */
  | 'index'
  /** Something else about the node, such as its name record. */
  | 'record'
  /** Like `record`, but several nodes may own it: ext2's attribute block. */
  | 'shared-record';

/**
 * `count` blocks from `start`. For data, they are the node's blocks from `logical` on.
 *
 * Unwritten data is owned and counted like any other, but reads as zeros whatever the blocks hold.
 * To readers and writers it is a hole, so only a storage whose holes are `made` can have it.
 */
export type ExtentVisitor = (
  start: number,
  count: number,
  logical: number,
  role: BlockRole,
  isUnwritten?: boolean,
) => void;

/** How a node finds its blocks. */
export interface BlockMap {
  /**
   * Visits every block that the node owns, data in logical order. It visits only blocks of the
   * data area, always ends, and reports what it cannot follow.
   */
  walk(node: NodeId, visit: ExtentVisitor, report: Report): void;
  /**
   * Maps the logical blocks from `from` up to `to`, and visits the data that the caller must fill:
   * blocks that are new, and blocks that were unwritten and are so no longer. Call it before the
   * size changes. A map with no holes maps every block below `to`.
   */
  reserve(node: NodeId, from: number, to: number, visit: ExtentVisitor): void;
  /** Releases the logical blocks from `count` on. Call it before the size changes. */
  truncate(node: NodeId, count: number): void;
  /** Releases all of a node that is about to go, where `truncate` would do more than the format does. */
  discard?(node: NodeId): void;
  /** Makes the node map nothing, without releasing what it mapped. */
  detach(node: NodeId): void;
  /** What one of its index blocks holds. */
  readonly indexShape?: Shape;
}

/** For devices, and for links that fit in the i-node. */
export const NO_BLOCKS: BlockMap = {
  walk: () => undefined,
  reserve: () => undefined,
  truncate: () => undefined,
  detach: () => undefined,
};

/** What `ExtentVisitor` is told, as an object. */
export interface MappedExtent extends Extent {
  readonly logical: number;
  readonly role: BlockRole;
}

/** All that a node owns, as far as its map can be followed. */
export function ownedExtents(map: BlockMap, node: NodeId): MappedExtent[] {
  const extents: MappedExtent[] = [];
  map.walk(
    node,
    (start, count, logical, role) => extents.push({ start, count, logical, role }),
    ignoreFaults,
  );
  return extents;
}
