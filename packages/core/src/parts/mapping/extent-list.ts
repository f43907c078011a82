import { FsError } from '../../base/errors.js';
import { type Extent, rangeOf } from '../../base/extents.js';
import { plural } from '../../base/text.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Shape } from '../area.js';
import { type Geometry, isData, outsideData } from '../geometry.js';
import type { NodeId } from '../node.js';
import type { Allocator } from '../space/allocator.js';
import { type BlockMap, ExtentJoiner, type ExtentVisitor } from './block-map.js';
import { type Anchor, END } from './chain.js';

/** An extent as stored, even an impossible one, and the byte where it is stored. */
export interface StoredExtent extends Extent {
  readonly offset: number;
}

export interface ExtentListSpec {
  /** How many rows a node has. */
  readonly rows: number;
  /** Whether each row is one block number, and not an extent. */
  readonly isOneBlockPerRow: boolean;
  /** Where the rows lie in a block of their own: the node's pointer to it, and what it holds. */
  readonly table?: { readonly anchor: Anchor; readonly shape: Shape };
  read(node: NodeId, report: Report): StoredExtent[];
  write(node: NodeId, rows: readonly Extent[]): void;
}

/** A list of extents or of block numbers, in the node or in a block that the node points at. */
export class ExtentList implements BlockMap {
  readonly indexShape: Shape | undefined;

  constructor(
    private readonly geometry: Geometry,
    private readonly space: Allocator,
    private readonly spec: ExtentListSpec,
  ) {
    this.indexShape = spec.table?.shape;
  }

  walk(node: NodeId, visit: ExtentVisitor, report: Report): void {
    if (!this.visitTable(node, visit, report)) return;
    const joiner = new ExtentJoiner(visit);
    let logical = 0;
    for (const { start, count } of this.soundExtents(node, report)) {
      joiner.add(start, count, logical);
      logical += count;
    }
    joiner.flush();
  }

  reserve(node: NodeId, _from: number, to: number, visit: ExtentVisitor): void {
    const { space, spec } = this;
    const extents = this.extentsOf(node);
    let logical = extents.reduce((sum, extent) => sum + extent.count, 0);
    if (logical >= to) return;
    if (spec.isOneBlockPerRow && to > spec.rows) {
      throw new FsError('EFBIG', `too large: one node maps at most ${plural(spec.rows, 'block')}`);
    }
    if (spec.table && !this.hasRows(node)) spec.table.anchor.setFirst(node, space.take(1).start);
    while (logical < to) {
      const extent = this.takeAfter(extents, to - logical);
      const last = extents.at(-1);
      if (last && last.start + last.count === extent.start) {
        extents[extents.length - 1] = { start: last.start, count: last.count + extent.count };
      } else extents.push(extent);
      visit(extent.start, extent.count, logical, 'data');
      logical += extent.count;
    }
    this.store(node, extents);
  }

  truncate(node: NodeId, count: number): void {
    if (!this.hasRows(node)) return;
    const kept: Extent[] = [];
    let left = count;
    for (const extent of this.extentsOf(node)) {
      const share = Math.min(left, extent.count);
      if (share > 0) kept.push({ start: extent.start, count: share });
      this.space.release(extent.start + share, extent.count - share);
      left -= share;
    }
    const table = this.spec.table?.anchor;
    if (table && count === 0) this.space.release(table.first(node), 1);
    if (count === 0) this.detach(node);
    else this.store(node, kept);
  }

  detach(node: NodeId): void {
    if (this.spec.table) this.spec.table.anchor.setFirst(node, END);
    else this.spec.write(node, []);
  }

  /** Rows are few, so an extent grows in place or comes whole before it comes in pieces. */
  private takeAfter(extents: readonly Extent[], count: number): Extent {
    const { space, spec } = this;
    if (spec.isOneBlockPerRow) return space.take(count);
    const last = extents.at(-1);
    if (last && space.takeAt(last.start + last.count, count)) {
      return { start: last.start + last.count, count };
    }
    if (extents.length >= spec.rows) {
      throw new FsError('ENOSPC', `too fragmented: all ${spec.rows} of its extents are in use`);
    }
    try {
      return { start: space.takeExtent(count), count };
    } catch (error) {
      if (!(error instanceof FsError && error.code === 'ENOSPC')) throw error;
      return space.take(count);
    }
  }

  private store(node: NodeId, extents: readonly Extent[]): void {
    const blocksOf = ({ start, count }: Extent): Extent[] =>
      Array.from({ length: count }, (_, index) => ({ start: start + index, count: 1 }));
    this.spec.write(node, this.spec.isOneBlockPerRow ? extents.flatMap(blocksOf) : extents);
  }

  private hasRows(node: NodeId): boolean {
    return !this.spec.table || isData(this.geometry, this.spec.table.anchor.first(node));
  }

  private extentsOf(node: NodeId): Extent[] {
    return this.hasRows(node) ? this.soundExtents(node, ignoreFaults) : [];
  }

  private visitTable(node: NodeId, visit: ExtentVisitor, report: Report): boolean {
    const anchor = this.spec.table?.anchor;
    if (!anchor) return true;
    const block = anchor.first(node);
    if (isData(this.geometry, block)) visit(block, 1, 0, 'index');
    else if (block !== END) {
      report(
        'block-out-of-range',
        `has its extents in block ${block}, ${outsideData(this.geometry)}`,
        {
          offset: anchor.offsetOf(node),
          blocks: [rangeOf(block)],
          fix: () => anchor.setFirst(node, END),
        },
      );
    }
    return this.hasRows(node);
  }

  /** The runs up to the first that leaves the data area; what follows has no known position. */
  private soundExtents(node: NodeId, report: Report): Extent[] {
    const { geometry } = this;
    const extents: Extent[] = [];
    for (const { start, count, offset } of this.spec.read(node, report)) {
      const inside = isData(geometry, start)
        ? Math.max(0, Math.min(count, geometry.end - start))
        : 0;
      if (inside > 0) extents.push({ start, count: inside });
      if (inside === count) continue;
      const what = `${plural(count, geometry.unit)} from ${start}`;
      report('block-out-of-range', `lists ${what}, ${outsideData(geometry)}`, {
        offset,
        blocks: [rangeOf(start + inside, Math.max(1, count - inside))],
        fix: () => this.store(node, extents),
      });
      break;
    }
    return extents;
  }
}
