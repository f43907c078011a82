import { FsError } from '../../base/errors.js';
import { type Run, rangeOf } from '../../base/runs.js';
import { plural } from '../../base/text.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Shape } from '../area.js';
import { type Grid, isData, outsideData } from '../grid.js';
import type { NodeId } from '../node.js';
import type { Allocator } from '../space/allocator.js';
import type { BlockMap, RunVisitor } from './block-map.js';
import { type Anchor, END } from './chain.js';
import { RunJoiner } from './run-joiner.js';

/** A run as stored, even an impossible one, and the byte where it is stored. */
export interface StoredRun extends Run {
  readonly offset: number;
}

export interface RunListSpec {
  /** How many rows a node has. */
  readonly rows: number;
  /** Whether each row is one block number, and not an extent. */
  readonly isOneBlockPerRow: boolean;
  /** Where the rows lie in a block of their own: the node's pointer to it, and what it holds. */
  readonly table?: { readonly anchor: Anchor; readonly shape: Shape };
  read(node: NodeId, report: Report): StoredRun[];
  write(node: NodeId, rows: readonly Run[]): void;
}

/** A list of extents or of block numbers, in the node or in a block that the node points at. */
export class RunList implements BlockMap {
  readonly indexShape: Shape | undefined;

  constructor(
    private readonly grid: Grid,
    private readonly space: Allocator,
    private readonly spec: RunListSpec,
  ) {
    this.indexShape = spec.table?.shape;
  }

  walk(node: NodeId, visit: RunVisitor, report: Report): void {
    if (!this.visitTable(node, visit, report)) return;
    const joiner = new RunJoiner(visit);
    let logical = 0;
    for (const { start, count } of this.soundRuns(node, report)) {
      joiner.add(start, count, logical);
      logical += count;
    }
    joiner.flush();
  }

  reserve(node: NodeId, _from: number, to: number, visit: RunVisitor): void {
    const { space, spec } = this;
    const runs = this.runsOf(node);
    let logical = runs.reduce((sum, run) => sum + run.count, 0);
    if (logical >= to) return;
    if (spec.isOneBlockPerRow && to > spec.rows) {
      throw new FsError('EFBIG', `too large: one node maps at most ${plural(spec.rows, 'block')}`);
    }
    if (spec.table && !this.hasRows(node)) spec.table.anchor.setFirst(node, space.take(1).start);
    while (logical < to) {
      const run = this.takeAfter(runs, to - logical);
      const last = runs.at(-1);
      if (last && last.start + last.count === run.start) {
        runs[runs.length - 1] = { start: last.start, count: last.count + run.count };
      } else runs.push(run);
      visit(run.start, run.count, logical, 'data');
      logical += run.count;
    }
    this.store(node, runs);
  }

  truncate(node: NodeId, count: number): void {
    if (!this.hasRows(node)) return;
    const kept: Run[] = [];
    let left = count;
    for (const run of this.runsOf(node)) {
      const share = Math.min(left, run.count);
      if (share > 0) kept.push({ start: run.start, count: share });
      this.space.release(run.start + share, run.count - share);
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
  private takeAfter(runs: readonly Run[], count: number): Run {
    const { space, spec } = this;
    if (spec.isOneBlockPerRow) return space.take(count);
    const last = runs.at(-1);
    if (last && space.takeAt(last.start + last.count, count)) {
      return { start: last.start + last.count, count };
    }
    if (runs.length >= spec.rows) {
      throw new FsError('ENOSPC', `too fragmented: all ${spec.rows} of its extents are in use`);
    }
    try {
      return { start: space.takeRun(count), count };
    } catch (error) {
      if (!(error instanceof FsError && error.code === 'ENOSPC')) throw error;
      return space.take(count);
    }
  }

  private store(node: NodeId, runs: readonly Run[]): void {
    const blocksOf = ({ start, count }: Run): Run[] =>
      Array.from({ length: count }, (_, index) => ({ start: start + index, count: 1 }));
    this.spec.write(node, this.spec.isOneBlockPerRow ? runs.flatMap(blocksOf) : runs);
  }

  private hasRows(node: NodeId): boolean {
    return !this.spec.table || isData(this.grid, this.spec.table.anchor.first(node));
  }

  private runsOf(node: NodeId): Run[] {
    return this.hasRows(node) ? this.soundRuns(node, ignoreFaults) : [];
  }

  private visitTable(node: NodeId, visit: RunVisitor, report: Report): boolean {
    const anchor = this.spec.table?.anchor;
    if (!anchor) return true;
    const block = anchor.first(node);
    if (isData(this.grid, block)) visit(block, 1, 0, 'index');
    else if (block !== END) {
      report('block-out-of-range', `has its extents in block ${block}, ${outsideData(this.grid)}`, {
        offset: anchor.offsetOf(node),
        blocks: [rangeOf(block)],
        fix: () => anchor.setFirst(node, END),
      });
    }
    return this.hasRows(node);
  }

  /** The runs up to the first that leaves the data area; what follows has no known position. */
  private soundRuns(node: NodeId, report: Report): Run[] {
    const { grid } = this;
    const runs: Run[] = [];
    for (const { start, count, offset } of this.spec.read(node, report)) {
      const inside = isData(grid, start) ? Math.max(0, Math.min(count, grid.end - start)) : 0;
      if (inside > 0) runs.push({ start, count: inside });
      if (inside === count) continue;
      const what = `${plural(count, grid.unit)} from ${start}`;
      report('block-out-of-range', `lists ${what}, ${outsideData(grid)}`, {
        offset,
        blocks: [rangeOf(start + inside, Math.max(1, count - inside))],
        fix: () => this.store(node, runs),
      });
      break;
    }
    return runs;
  }
}
