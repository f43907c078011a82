/*
 * How a node finds its blocks: a pointer tree, a chain, a list of extents or one extent. A map
 * knows where its pointers are and nothing else of its format. Any pointer may be wrong.
 */
import type { Extent } from '../../base/extents.js';
import type { Severity } from '../../findings/catalogue.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Shape } from '../area.js';
import type { Geometry } from '../geometry.js';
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

/** Joins data blocks that follow one another, both on disk and in the file, into extents. */
export class ExtentJoiner {
  private start = 0;
  private count = 0;
  private logical = 0;

  constructor(private readonly visit: ExtentVisitor) {}

  add(start: number, count: number, logical: number): void {
    if (start !== this.start + this.count || logical !== this.logical + this.count) this.flush();
    if (this.count === 0) {
      this.start = start;
      this.logical = logical;
    }
    this.count += count;
  }

  flush(): void {
    if (this.count > 0) this.visit(this.start, this.count, this.logical, 'data');
    this.count = 0;
  }
}

/** How a node's content lies in its blocks. */
export interface Storage {
  readonly map: BlockMap;
  /** Bytes of the first block that come before the content. */
  readonly headerSize: number;
  /** The part of each block that holds content. */
  readonly payloadOffset: number;
  readonly payloadSize: number;
  /** `read`: a hole is a fault, but reads as zeros. `made`: holes are legal, and writers leave them. */
  readonly holes: 'none' | 'read' | 'made';
  /** What a write does to the rest of the last block. */
  readonly slack: 'zeroed' | 'kept';
  /** How bad it is to own another number of blocks than `blocksFor` says. */
  readonly surplus: Severity | 'allowed';
  /** How many logical blocks a writer maps for this much content. */
  blocksFor(size: number): number;
}

/** A storage with the usual choices where `choices` is silent. */
export function storage(
  geometry: Geometry,
  map: BlockMap,
  choices: Partial<Storage> = {},
): Storage {
  const { headerSize = 0, payloadSize = geometry.blockSize } = choices;
  return {
    map,
    headerSize,
    payloadOffset: choices.payloadOffset ?? 0,
    payloadSize,
    holes: choices.holes ?? 'none',
    slack: choices.slack ?? 'zeroed',
    surplus: choices.surplus ?? 'error',
    blocksFor: choices.blocksFor ?? ((size) => Math.ceil((headerSize + size) / payloadSize)),
  };
}
