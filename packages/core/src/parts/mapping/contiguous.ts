import { rangeOf } from '../../base/extents.js';
import type { Disk } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import { type Geometry, isData, offsetOf, outsideData } from '../geometry.js';
import type { NodeId } from '../node.js';
import type { Allocator } from '../space/allocator.js';
import type { BlockMap, ExtentVisitor } from './block-map.js';
import { type Anchor, END } from './chain.js';

export interface ExtentAnchor extends Anchor {
  /** The run's length, stored or worked out from the size. */
  count(node: NodeId): number;
  /** Stores the length. Where it follows from the size, it lowers the size to fit. */
  setCount(node: NodeId, count: number): void;
}

/** One extent of consecutive blocks, which moves when it has no room to grow. */
export class Contiguous implements BlockMap {
  constructor(
    private readonly disk: Disk,
    private readonly geometry: Geometry,
    private readonly space: Allocator,
    private readonly anchor: ExtentAnchor,
  ) {}

  walk(node: NodeId, visit: ExtentVisitor, report: Report): void {
    const { geometry, anchor } = this;
    const start = anchor.first(node);
    const count = start === END ? 0 : anchor.count(node);
    const inside = this.countInside(node);
    if (inside > 0) visit(start, inside, 0, 'data');
    if (inside >= count) return;
    const extent = `blocks ${start}-${start + count - 1}`;
    report('block-out-of-range', `takes ${extent}, ${outsideData(geometry)}`, {
      offset: anchor.offsetOf(node),
      blocks: [rangeOf(start + inside, count - inside)],
      fix: () => {
        if (inside === 0) anchor.setFirst(node, END);
        anchor.setCount(node, inside);
      },
    });
  }

  reserve(node: NodeId, _from: number, to: number, visit: ExtentVisitor): void {
    const { disk, geometry, space, anchor } = this;
    const count = this.countInside(node);
    if (to <= count) return;
    let start = anchor.first(node);
    if (count === 0 || !space.takeAt(start + count, to - count)) {
      const length = count * geometry.blockSize;
      const content = count > 0 ? disk.snapshot(offsetOf(geometry, start), length) : undefined;
      // Released first, so that on a tight volume the new extent may overlap the old one.
      space.release(start, count);
      start = space.takeExtent(to);
      if (content) disk.stream(offsetOf(geometry, start), length, content, 0);
      anchor.setFirst(node, start);
    }
    anchor.setCount(node, to);
    visit(start + count, to - count, count, 'data');
  }

  truncate(node: NodeId, count: number): void {
    const owned = this.countInside(node);
    if (count >= owned) return;
    this.space.release(this.anchor.first(node) + count, owned - count);
    if (count === 0) this.detach(node);
    this.anchor.setCount(node, count);
  }

  detach(node: NodeId): void {
    this.anchor.setFirst(node, END);
  }

  private countInside(node: NodeId): number {
    const start = this.anchor.first(node);
    return isData(this.geometry, start)
      ? Math.min(this.anchor.count(node), this.geometry.end - start)
      : 0;
  }
}
