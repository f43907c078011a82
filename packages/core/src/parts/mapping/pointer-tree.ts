import { FsError } from '../../base/errors.js';
import { rangeOf } from '../../base/extents.js';
import type { Disk, Store } from '../../device/device.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import { asBlock } from '../../record/meaning.js';
import type { IntegerType } from '../../record/types.js';
import type { Shape } from '../area.js';
import { type Geometry, isData, offsetOf, outsideData } from '../geometry.js';
import type { NodeId } from '../node.js';
import type { Allocator } from '../space/allocator.js';
import { type BlockMap, ExtentJoiner, type ExtentVisitor } from './block-map.js';

export interface PointerTreeSpec {
  readonly pointer: IntegerType;
  /** The pointer that leads nowhere. */
  readonly none: number;
  /** The node holds `direct` pointers, then one for each level: single, double, triple. */
  readonly direct: number;
  readonly levels: number;
  readonly perBlock: number;
  /** Where the node's pointers start. */
  rootOffset(node: NodeId): number;
  /** What that offset counts in, for a node that need not lie in one piece on the disk. */
  rootStore?(node: NodeId): Store;
  /** What a node in one piece is read and written through, in place of the disk. */
  accessor?(node: NodeId): Store;
  /** Hears how many blocks the node gained or lost, index blocks included. */
  onCount?(node: NodeId, change: number): void;
}

/** A row of pointers, in a node or an index block. */
interface Row {
  readonly store: Store;
  readonly offset: number;
  readonly count: number;
  /** How many index blocks lie between each pointer and the data. */
  readonly depth: number;
  /** The first logical block under the row. */
  readonly logical: number;
}

/** Direct pointers, then single, double and triple indirect ones, as in Unix. */
export class PointerTree implements BlockMap {
  readonly indexShape: Shape;
  /** How many logical blocks a node can map. */
  readonly capacity: number;
  /** The rows of a node, with offsets from its first pointer. */
  private readonly roots: Omit<Row, 'store'>[];

  constructor(
    private readonly disk: Disk,
    private readonly geometry: Geometry,
    private readonly space: Allocator,
    private readonly spec: PointerTreeSpec,
  ) {
    const { pointer, direct, levels, perBlock, none } = spec;
    this.roots = [{ offset: 0, count: direct, depth: 0, logical: 0 }];
    this.capacity = direct;
    for (let depth = 1; depth <= levels; depth++) {
      const offset = (direct + depth - 1) * pointer.size;
      this.roots.push({ offset, count: 1, depth, logical: this.capacity });
      this.capacity += power(perBlock, depth);
    }
    const meaning = asBlock(none);
    this.indexShape = {
      is: 'words',
      unit: 'slot',
      first: 0,
      count: perBlock,
      type: pointer,
      meaning,
    };
  }

  walk(node: NodeId, visit: ExtentVisitor, report: Report): void {
    const { disk, geometry, spec } = this;
    const { pointer, none } = spec;
    const extents = new ExtentJoiner(visit);
    let followed: Set<number> | undefined;
    const walkRow = (row: Row, bytes: Uint8Array, start: number): void => {
      const { count, depth } = row;
      const step = power(spec.perBlock, depth);
      for (let slot = 0; slot < count; slot++) {
        const block = pointer.get(bytes, start + slot * pointer.size);
        if (block === none) continue;
        const logical = row.logical + slot * step;
        if (!isData(geometry, block))
          this.reportPointer(row.store, row.offset + slot * pointer.size, block, report);
        else if (depth === 0) extents.add(block, 1, logical);
        else {
          extents.flush();
          visit(block, 1, logical, 'index');
          // An index block met twice is followed once, or a tiny image could name 2^30 blocks.
          if ((followed ??= new Set()).has(block)) continue;
          followed.add(block);
          const below = this.rowIn(block, row, logical);
          walkRow(below, disk.view(below.offset, below.count * pointer.size), 0);
        }
      }
    };
    const store = this.storeOf(node);
    const base = spec.rootOffset(node);
    const bytes = store.view(base, (spec.direct + spec.levels) * pointer.size);
    for (const { offset, count, depth, logical } of this.roots) {
      if (depth > 0 && pointer.get(bytes, offset) === none) continue;
      walkRow({ store, offset: base + offset, count, depth, logical }, bytes, offset);
    }
    extents.flush();
  }

  reserve(node: NodeId, from: number, to: number, visit: ExtentVisitor): void {
    if (to > this.capacity) {
      throw new FsError('EFBIG', `too large: one node maps at most ${this.capacity} blocks`);
    }
    const extents = new ExtentJoiner(visit);
    let taken = 0;
    for (const row of this.roots) {
      if (row.logical >= to) break;
      taken += this.fillRow(this.rootRow(node, row), from, to, extents);
    }
    extents.flush();
    if (taken > 0) this.spec.onCount?.(node, taken);
  }

  truncate(node: NodeId, count: number): void {
    let released = 0;
    for (const row of this.roots) {
      released += this.cutRow(this.rootRow(node, row), count, new Set(), true);
    }
    if (released > 0) this.spec.onCount?.(node, -released);
  }

  detach(node: NodeId): void {
    let owned = 0;
    this.walk(node, (_start, count) => (owned += count), ignoreFaults);
    this.clear(this.storeOf(node), this.spec.rootOffset(node), this.spec.direct + this.spec.levels);
    this.spec.onCount?.(node, -owned);
  }

  /** Maps the row's share of `from` up to `to`, top down, and returns how many blocks that took. */
  private fillRow(row: Row, from: number, to: number, extents: ExtentJoiner): number {
    const { store } = row;
    const { pointer, none, perBlock } = this.spec;
    const step = power(perBlock, row.depth);
    const end = Math.min(row.count, Math.ceil((to - row.logical) / step));
    const at = (slot: number): number => row.offset + slot * pointer.size;
    let taken = 0;
    for (let slot = Math.max(0, Math.floor((from - row.logical) / step)); slot < end;) {
      const logical = row.logical + slot * step;
      let block = store.get(pointer, at(slot));
      if (block !== none) this.requireData(at(slot), block);
      if (row.depth > 0) {
        if (block === none) {
          block = this.space.take(1).start;
          this.clear(this.disk, offsetOf(this.geometry, block), perBlock);
          store.set(pointer, at(slot), block);
          taken++;
        }
        taken += this.fillRow(this.rowIn(block, row, logical), from, to, extents);
        slot++;
      } else if (block === none) {
        const rest = store.view(at(slot), (end - slot) * pointer.size).slice();
        let gap = 1;
        while (slot + gap < end && pointer.get(rest, gap * pointer.size) === none) gap++;
        const { start, count } = this.space.take(gap);
        for (let index = 0; index < count; index++)
          pointer.set(rest, index * pointer.size, start + index);
        store.write(at(slot), rest.subarray(0, count * pointer.size));
        slot += count;
        extents.add(start, count, logical);
        taken += count;
      } else slot++;
    }
    return taken;
  }

  /** Releases what the row maps from logical block `keep` on, and returns how many blocks. */
  private cutRow(row: Row, keep: number, followed: Set<number>, isKept: boolean): number {
    const { pointer, none, perBlock } = this.spec;
    const step = power(perBlock, row.depth);
    const extents = new ExtentJoiner((start, count) => this.space.release(start, count));
    let released = 0;
    for (
      let slot = Math.max(0, Math.floor((keep - row.logical) / step));
      slot < row.count;
      slot++
    ) {
      const at = row.offset + slot * pointer.size;
      const logical = row.logical + slot * step;
      const block = row.store.get(pointer, at);
      if (block === none) continue;
      const isOwned = isData(this.geometry, block) && !followed.has(block);
      if (isOwned && row.depth > 0) {
        followed.add(block);
        released += this.cutRow(this.rowIn(block, row, logical), keep, followed, logical < keep);
      }
      if (logical < keep) continue;
      // An index block that goes as a whole is left as it is: nothing will read it.
      if (isKept) row.store.set(pointer, at, none);
      if (!isOwned) continue;
      extents.add(block, 1, slot);
      released++;
    }
    extents.flush();
    return released;
  }

  private rootRow(node: NodeId, { offset, count, depth, logical }: Omit<Row, 'store'>): Row {
    // Spelled out, because a spread here costs as much as all the rest of mapping a small file.
    const store = this.storeOf(node);
    return { store, offset: this.spec.rootOffset(node) + offset, count, depth, logical };
  }

  private rowIn(block: number, above: Row, logical: number): Row {
    const offset = offsetOf(this.geometry, block);
    return { store: this.disk, offset, count: this.spec.perBlock, depth: above.depth - 1, logical };
  }

  private storeOf(node: NodeId): Store {
    return this.spec.rootStore?.(node) ?? this.spec.accessor?.(node) ?? this.disk;
  }

  private clear(store: Store, offset: number, count: number): void {
    const { pointer, none } = this.spec;
    if (none === 0) store.write(offset, new Uint8Array(count * pointer.size));
    else
      for (let slot = 0; slot < count; slot++)
        store.set(pointer, offset + slot * pointer.size, none);
  }

  private requireData(offset: number, block: number): void {
    if (isData(this.geometry, block)) return;
    const reason = `it points at block ${block}, ${outsideData(this.geometry)}; run fs-fsck`;
    throw new FsError('ECORRUPT', reason, { offset });
  }

  private reportPointer(store: Store, offset: number, block: number, report: Report): void {
    report('block-out-of-range', `points at block ${block}, ${outsideData(this.geometry)}`, {
      offset: store === this.disk || !this.spec.rootStore ? offset : undefined,
      blocks: [rangeOf(block)],
      fix: () => store.set(this.spec.pointer, offset, this.spec.none),
    });
  }
}

/** `**` is slow, and gives a boxed number that slows all which is worked out from it. */
function power(base: number, exponent: number): number {
  return exponent === 0 ? 1 : base * power(base, exponent - 1);
}
