import { type Extent, type Field, FsError } from '../../parts/index.js';
import type { Blocks } from './geometry/blocks.js';
import { type Region, blocksNeeded } from './geometry/region.js';
import type { Formula } from './language/quantity.js';
import type { Plan } from './plan.js';

/** Decides the fields of a new VCB, by reading the layout's formulas backwards. */
export class Arranger {
  private readonly decided = new Set<string>();
  private readonly taken: (Extent & { readonly label: string })[];

  constructor(
    private readonly plan: Plan,
    readonly volume: Blocks,
  ) {
    this.taken = [{ label: 'VCB', start: 0, count: plan.volume.blocksOfVcb(volume) }];
  }

  /** The formula's value if its fields are decided; otherwise it is made to give `wanted`. */
  settle(formula: Formula, wanted: number): number {
    const [unknown, ...others] = this.unknownIn(formula);
    if (!unknown) return this.volume.valueOf(formula);
    if (others.length > 0) throw missingValue(unknown);
    this.solve(formula, unknown, wanted);
    return wanted;
  }

  /** Makes the formula give `wanted`, even against a field's own `value`. */
  force(formula: Formula, wanted: number): void {
    const [field] = [...this.unknownIn(formula), ...formula.fields];
    if (field) this.solve(formula, field, wanted);
    else if (this.volume.valueOf(formula) !== wanted) throw cannotBe(formula, wanted);
  }

  require(formula: Formula): void {
    const [unknown] = this.unknownIn(formula);
    if (unknown) throw missingValue(unknown);
  }

  /** Gives each structure a length, and the first place that the layout leaves open. */
  placeRegions(): void {
    const { regions, volume } = this.plan;
    const { clusters } = volume;
    if (clusters?.first) this.settle(clusters.first, 0);
    if (clusters?.blocks) this.settle(clusters.blocks, 1);
    const lengths = new Map<Region, number>();
    for (const region of regions) {
      // While the clusters have no start they count from block 0, so a map errs on the long side.
      const needed = blocksNeeded(region, this.volume);
      lengths.set(region, region.blocks ? this.settle(region.blocks, needed) : needed);
    }
    for (const pending = [...regions]; pending.length > 0;) {
      const pinned = pending.findIndex(({ start }) => this.unknownIn(start).length === 0);
      const [region] = pending.splice(Math.max(0, pinned), 1);
      if (region) this.place(region, lengths.get(region) ?? 1);
    }
    const end = Math.max(...this.taken.map(({ start, count }) => start + count));
    if (clusters && this.settle(clusters.start, end) >= this.volume.count - 1)
      throw this.noRoom('clusters');
  }

  private place({ label, start: formula }: Region, count: number): void {
    const clashAt = (start: number): { label: string } | undefined =>
      this.taken.find((run) => start < run.start + run.count && run.start < start + count);
    const gaps = this.taken.map((run) => run.start + run.count).filter((end) => !clashAt(end));
    const start = this.settle(formula, Math.min(...gaps));
    if (!(start >= 0 && count > 0 && start + count <= this.volume.count)) throw this.noRoom(label);
    const other = clashAt(start);
    if (other) {
      const fault = `at this size the ${label} and the ${other.label} would overlap`;
      throw new FsError('EOPTION', `${fault}; choose a smaller size, or change the layout`);
    }
    this.taken.push({ label, start, count });
  }

  private solve(formula: Formula, field: Field<number>, wanted: number): void {
    const { disk, offset, lookup } = this.volume;
    const value = formula.solve(field, wanted, lookup);
    if (value === undefined) throw cannotBe(formula, wanted);
    field.write(disk, offset, value);
    this.decided.add(field.name);
  }

  private unknownIn({ fields }: Formula): Field<number>[] {
    const { vcb } = this.plan.volume;
    return fields.filter(({ name }) => !this.decided.has(name) && !vcb?.hasValue(name));
  }

  private noRoom(what: string): FsError {
    return new FsError('ENOSPC', `${this.volume.count} blocks leave no room for the ${what}`);
  }
}

function missingValue({ name }: Field<number>): FsError {
  const fault = `the layout does not say what ${name} holds in a new volume`;
  return new FsError('ENOTSUP', `${fault}; give that field a "value"`);
}

function cannotBe({ text }: Formula, wanted: number): FsError {
  return new FsError('EOPTION', `the layout's "${text}" cannot be made ${wanted}`);
}
