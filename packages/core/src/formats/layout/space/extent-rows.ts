import {
  type Evidence,
  type Extent,
  type JsonPath,
  type Report,
  type Shape,
  type Store,
  type StoredExtent,
  asBlock,
} from '../../../parts/index.js';
import { type Condition, conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { IntegerField, Struct } from '../language/struct.js';
import type { ExtentLayout } from '../layout.js';

/** Rows of extents, in a node, in its table or in the free table. */
export class ExtentRows {
  readonly struct: Struct;
  private readonly start: IntegerField;
  private readonly length: IntegerField;
  private readonly unused: Condition;

  constructor(names: Names, layout: ExtentLayout, path: JsonPath) {
    const struct = (this.struct = names.struct(layout.record, [...path, 'record']));
    const role = { about: 'First block of the run', meaning: asBlock(-1) };
    this.start = struct.integer(layout.start, [...path, 'start'], role);
    this.length = struct.integer(layout.length, [...path, 'length'], {
      about: 'Blocks in the run',
    });
    const unused = layout.unused ?? { field: layout.length, equals: 0 };
    this.unused = conditionOf(struct, unused, [...path, 'unused']);
  }

  /** The row at `base`, unless it is unused. `offset` is where that is in the volume. */
  read(store: Store, base: number, offset = base): StoredExtent | undefined {
    if (this.unused.holds(store, base)) return undefined;
    return { start: this.start.read(store, base), count: this.length.read(store, base), offset };
  }

  /** Fills `rows` rows from `base`: the runs, then unused ones. */
  write(store: Store, base: number, rows: number, runs: readonly Extent[]): void {
    for (let row = 0; row < rows; row++) {
      const at = base + row * this.struct.size;
      const run = runs[row];
      store.write(at, this.struct.blank());
      if (run) {
        this.start.write(store, at, run.start);
        this.length.write(store, at, run.count);
      }
      this.unused.make(!run, store, at);
    }
  }

  shape(count: number): Shape {
    return { is: 'table', record: this.struct.describe(), first: 0, count };
  }
}

/** A stored count of rows, cut to those that there are. */
export function countWithin(
  name: string,
  count: number,
  rows: number,
  report: Report,
  evidence: (within: number) => Evidence,
): number {
  const within = Math.max(0, Math.min(count, rows));
  if (within === count) return count;
  const message = `${name} is ${count}, but the list has room for ${rows}`;
  report('node-invalid', message, { stage: 'mapping', ...evidence(within) });
  return within;
}
