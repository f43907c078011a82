/* The volume as a whole: its header, its VCB, and the size and number of its blocks. */
import {
  type Area,
  type Disk,
  type Evidence,
  Field,
  FsError,
  type Geometry,
  type Report,
  asSignature,
  asSize,
  recordArea,
} from '../../parts/index.js';
import { type CourseGeometry, courseHeaderArea, readCourseHeader } from '../course/header.js';
import { type Condition, type Formula, type Lookup, compileTest } from './language/expressions.js';
import type { IntegerField, Scope, Struct } from './language/records.js';
import { type AreaSpec, compileArea } from './space/areas.js';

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
  /** Whether something besides the VCB says where the structures and the root lie. */
  isConfirmed = false;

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
    if (this.isConfirmed) return false;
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

  /** Takes these for the true values of its fields, whatever they hold. */
  confirm(values: Readonly<Record<string, number | bigint>>): void {
    for (const [name, value] of Object.entries(values)) this.corrected.set(name, Number(value));
    this.isConfirmed = true;
  }

  private solve(formula: Formula, wanted: number): [Field<number>, number] | undefined {
    const [field, ...others] = formula.fields;
    if (!field || others.length > 0) return undefined;
    const value = formula.solve(field, wanted, this.lookup);
    return value === undefined ? undefined : [field, value];
  }
}

const MAX_CLUSTER_SIZE = 1 << 24;

/** A volume's blocks, before it is known what they hold. */
export class Superblock extends Vcb {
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
    if (!(isInside && blocks * size <= MAX_CLUSTER_SIZE && firstUnit >= 0 && firstUnit <= count)) {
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

export const USUAL_BLOCK = 512;
export const MIN_BLOCK_SIZE = 16;
export const MAX_BLOCK_SIZE = 1 << 20;

const PATH = ['volume'];

/** What a layout says of the volume as a whole. */
export class VolumeSpec {
  readonly vcb: Struct | undefined;
  readonly blockSize: Formula | undefined;
  readonly blockCount: Formula | undefined;
  readonly magic: Condition | undefined;
  readonly label: Field<string> | undefined;
  readonly clusters: Clusters | undefined;
  readonly reserved: readonly AreaSpec[];
  readonly expected: readonly { readonly field: IntegerField; readonly value: Formula }[];
  readonly header: 'course' | number;
  /** The VCB's offset from block 0. */
  readonly at: number;

  constructor(scope: Scope) {
    const { volume } = scope.layout;
    const { magic, label, clusters, reserved = [], expect = {} } = volume;
    const path = (...keys: (string | number)[]): (string | number)[] => [...PATH, ...keys];
    this.header = volume.header;
    this.at = volume.at ?? 0;
    this.vcb = volume.record === undefined ? undefined : scope.vcb(PATH);
    this.blockSize = scope.optional(volume.blockSize, path('blockSize'), {
      about: 'Bytes in a block',
      meaning: asSize,
    });
    this.blockCount = scope.optional(volume.blockCount, path('blockCount'), {
      about: 'Blocks in the volume',
    });
    const mark = { about: 'Marks a formatted volume', meaning: asSignature() };
    this.magic = magic && compileTest(scope.vcb(path('magic')), magic, path('magic'), mark);
    this.label =
      label === undefined
        ? undefined
        : scope.vcb(path('label')).text(label, path('label'), { about: "The volume's name" });
    this.clusters = clusters && {
      start: scope.formula(clusters.start, path('clusters', 'start'), {
        about: 'First data block',
      }),
      first: scope.optional(clusters.first, path('clusters', 'first')),
      blocks: scope.optional(clusters.blocks, path('clusters', 'blocks'), {
        about: 'Blocks in a cluster',
      }),
    };
    const spare = { kind: 'reserved', label: 'reserved run', needs: () => 1 } as const;
    this.reserved = reserved.map((extent, at) =>
      compileArea(scope, extent, path('reserved', at), spare),
    );
    this.expected = Object.entries(expect).map(([name, quantity]) => {
      const place = path('expect', name);
      const value = scope.formula(quantity, place);
      return {
        value,
        field: scope.vcb(place).integer(name, place, { about: `Holds ${value.text}` }),
      };
    });
  }

  /** The blocks that the VCB takes, with those before it. */
  blocksOfVcb({ size }: Superblock): number {
    return this.vcb ? Math.ceil((this.at + this.vcb.size) / size) : 0;
  }

  blocksOf(disk: Disk, { blockSize, blockCount }: CourseGeometry): Superblock {
    const origin = this.header === 'course' ? blockSize : this.header;
    const vcb = new Vcb(disk, origin + this.at);
    return new Superblock(vcb, origin, blockSize, blockCount, this.clusters);
  }

  /** Finds the volume's blocks. Where the VCB is wrong about them, the image decides. */
  read(disk: Disk, report: Report): Superblock {
    const { header } = this;
    const held = header === 'course' ? this.readCourse(disk, report) : this.readPlain(disk, header);
    const stated = this.blocksOf(disk, held);
    if (stated.offset + (this.vcb?.size ?? 1) > disk.size) {
      throw new FsError('EFORMAT', `the image ends at byte ${disk.size}, before the volume starts`);
    }
    const source = header === 'course' ? 'the partition header says' : 'the image has room for';
    const refute = (formula: Formula, what: string, actual: number): void => {
      const message = `the ${what} is ${stated.show(formula)}, but ${source} ${actual}`;
      report('geometry-invalid', message, stated.correct(formula, actual));
    };
    if (this.blockSize && stated.valueOf(this.blockSize) !== held.blockSize) {
      refute(this.blockSize, 'block size', held.blockSize);
    }
    if (!this.blockCount) return stated;
    const blockCount = stated.valueOf(this.blockCount);
    const isChosen = this.blockCount.fields.length === 0 && blockCount < held.blockCount;
    const isFree = header !== 'course' && blockCount <= maxBlocks(disk, held.blockSize);
    if (blockCount > 0 && (isChosen || isFree)) return this.blocksOf(disk, { ...held, blockCount });
    if (blockCount !== held.blockCount) refute(this.blockCount, 'block count', held.blockCount);
    return stated;
  }

  areas(volume: Superblock): Area[] {
    const { header, vcb, at } = this;
    const { origin, size: blockSize, count: blockCount, offset } = volume;
    const areas: Area[] = [
      header === 'course'
        ? courseHeaderArea({ blockSize, blockCount })
        : { kind: 'header', label: 'header', offset: 0, length: origin },
    ];
    if (vcb) {
      const length = volume.offsetOf(this.blocksOfVcb(volume)) - offset;
      areas.push(
        { kind: 'boot', label: 'boot area', offset: origin, length: at },
        recordArea('vcb', 'volume control block', offset, vcb.describe(), length),
      );
    }
    return areas.filter(({ length }) => length > 0);
  }

  check(volume: Superblock, report: Report): void {
    const { disk, offset } = volume;
    for (const { field, value } of this.expected) {
      const [stored, wanted] = [volume.lookup(field), volume.valueOf(value)];
      if (stored === wanted || Number.isNaN(wanted)) continue;
      report('geometry-invalid', `${field.name} is ${stored}, not ${volume.show(value)}`, {
        offset: offset + field.offset,
        fix: () => field.write(disk, offset, wanted),
      });
    }
    if (!this.vcb) return;
    const end = offset + this.vcb.size;
    const length = volume.offsetOf(this.blocksOfVcb(volume)) - end;
    noteAddresses(disk, { offset: end, length }, "the rest of the VCB's block", report);
  }

  private readCourse(disk: Disk, report: Report): CourseGeometry {
    const { magic, at } = this;
    const geometry = readCourseHeader(
      disk,
      report,
      magic && ((store, start) => magic.holds(store, start + at)),
    );
    if (geometry.blockCount <= maxBlocks(disk, geometry.blockSize)) return geometry;
    const claim = `its header says ${geometry.blockCount} blocks`;
    throw new FsError(
      'EFORMAT',
      `no volume is left: ${claim}, and the file has ${disk.size} bytes`,
    );
  }

  private readPlain(disk: Disk, origin: number): CourseGeometry {
    const vcb = new Vcb(disk, origin + this.at);
    const blockSize = this.blockSize ? vcb.valueOf(this.blockSize) : USUAL_BLOCK;
    if (this.blockSize && !(blockSize >= MIN_BLOCK_SIZE && blockSize <= MAX_BLOCK_SIZE)) {
      const reason = `a block cannot have ${vcb.show(this.blockSize)} bytes`;
      throw new FsError(
        'EFORMAT',
        `${reason}; check volume.header and volume.blockSize in the layout`,
      );
    }
    return { blockSize, blockCount: Math.floor((disk.size - origin) / blockSize) };
  }
}

/** Maps are held in memory, so a volume may claim only so much more than its image has. */
function maxBlocks(disk: Disk, blockSize: number): number {
  return Math.max(2 ** 17, (4 * disk.size) / blockSize);
}

/** The top byte of a 48-bit address in the heap, or in the stack and libraries, on x86-64 Linux. */
const TOPS = [0x55, 0x56, 0x7f];
/** A look at the start of a structure is enough for a note. */
const SEARCHED_BYTES = 1 << 16;

/** Notes the first memory address in these bytes, a sure sign of a buffer that was never cleared. */
export function noteAddresses(
  disk: Disk,
  { offset, length }: { readonly offset: number; readonly length: number },
  holder: string,
  report: Report,
): void {
  const bytes = disk.view(offset, Math.min(length, SEARCHED_BYTES));
  for (let at = -offset & 7; at + 8 <= bytes.length; at += 8) {
    if (!TOPS.includes(bytes[at + 5] ?? 0) || bytes[at + 6] !== 0 || bytes[at + 7] !== 0) continue;
    const low = bytes.subarray(at, at + 5);
    const isText = low.every((byte) => byte >= 0x20 && byte < 0x7f);
    if (isText || low[3] === 0) continue;
    report('leftover-data', `${holder} holds addresses in memory`, { offset: offset + at });
    return;
  }
}
