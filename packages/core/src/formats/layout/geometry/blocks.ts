import {
  type Disk,
  type Evidence,
  type Field,
  FsError,
  type Geometry,
} from '../../../parts/index.js';
import type { Formula, Lookup } from '../language/quantity.js';

/** The cluster numbering of a layout that has one. */
export interface Clusters {
  readonly start: Formula;
  readonly first: Formula | undefined;
  readonly blocks: Formula | undefined;
}

/** A volume's VCB, and through it the value of any formula. */
export class Vcb {
  /** The true values of fields that are known to be wrong. */
  private readonly corrected = new Map<string, number>();

  constructor(
    readonly disk: Disk,
    readonly offset: number,
  ) {}

  readonly lookup: Lookup = (field) =>
    this.corrected.get(field.name) ?? field.read(this.disk, this.offset);

  /** NaN unless it is a whole number that can be worked with. */
  valueOf(formula: Formula): number {
    const value = formula.evaluate(this.lookup);
    return Number.isSafeInteger(value) ? value : NaN;
  }

  /** `6`, or `6 (rootStart)`. */
  show(formula: Formula): string {
    const value = formula.evaluate(this.lookup);
    return formula.fields.length > 0 ? `${value} (${formula.text})` : String(value);
  }

  offsetOfField({ fields: [field] }: Formula): number | undefined {
    return field && this.offset + field.offset;
  }

  /** Makes the formula give `wanted`, if it does or one field decides it. */
  assign(formula: Formula, wanted: number): boolean {
    if (this.valueOf(formula) === wanted) return true;
    const solution = this.solve(formula, wanted);
    solution?.[0].write(this.disk, this.offset, solution[1]);
    return solution !== undefined;
  }

  /** The evidence of a wrong field, with its fix. From now on it reads as if it were mended. */
  correct(formula: Formula, wanted: number): Evidence {
    const solution = this.solve(formula, wanted);
    const offset = this.offsetOfField(formula);
    if (!solution) return { offset };
    const [field, value] = solution;
    this.corrected.set(field.name, value);
    return { offset, fix: () => field.write(this.disk, this.offset, value) };
  }

  private solve(formula: Formula, wanted: number): [Field<number>, number] | undefined {
    const [field, ...others] = formula.fields;
    if (!field || others.length > 0) return undefined;
    const value = formula.solve(field, wanted, this.lookup);
    return value === undefined ? undefined : [field, value];
  }
}

const LARGEST_CLUSTER = 1 << 24;

/** A volume's blocks, before it is known what they hold. */
export class Blocks extends Vcb {
  constructor(
    vcb: Vcb,
    /** The offset of block 0. */
    readonly origin: number,
    readonly size: number,
    readonly count: number,
    private readonly clusters: Clusters | undefined,
  ) {
    super(vcb.disk, vcb.offset);
  }

  offsetOf(block: number): number {
    return this.origin + block * this.size;
  }

  /** The lowest number of a block, or of a cluster. */
  get firstUnit(): number {
    return this.clusters?.first ? this.valueOf(this.clusters.first) : 0;
  }

  /** What files are made of: clusters, or the blocks from `firstData` on. */
  geometry(firstData = 0): Geometry {
    const { clusters, origin, size, count, firstUnit } = this;
    if (!clusters) return { unit: 'block', blockSize: size, origin, firstData, end: count };
    const start = this.valueOf(clusters.start);
    const blocks = clusters.blocks ? this.valueOf(clusters.blocks) : 1;
    const isInside = start >= 0 && blocks > 0 && start + blocks <= count;
    if (!(isInside && blocks * size <= LARGEST_CLUSTER && firstUnit >= 0 && firstUnit <= count)) {
      const what = `clusters of ${blocks} blocks from block ${start}, numbered from ${firstUnit},`;
      throw new FsError('EFORMAT', `${what} do not fit in ${count} blocks; check the layout`);
    }
    return {
      unit: 'cluster',
      blockSize: blocks * size,
      origin: this.offsetOf(start - firstUnit * blocks),
      lowest: firstUnit,
      firstData: firstUnit,
      end: firstUnit + Math.floor((count - start) / blocks),
    };
  }
}
