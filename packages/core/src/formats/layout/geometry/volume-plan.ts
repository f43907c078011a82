import {
  type Area,
  type Disk,
  type Field,
  FsError,
  type Report,
  asSignature,
  asSize,
  recordArea,
} from '../../../parts/index.js';
import { type CourseGeometry, courseHeaderArea, readCourseHeader } from '../../course/header.js';
import { type Condition, conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { Formula } from '../language/quantity.js';
import type { IntegerField, Struct } from '../language/struct.js';
import { noteAddresses } from './addresses.js';
import { Blocks, type Clusters, Vcb } from './blocks.js';
import { type Region, regionOf } from './region.js';

export const USUAL_BLOCK = 512;
export const SMALLEST_BLOCK = 16;
export const LARGEST_BLOCK = 1 << 20;

const PATH = ['volume'];

/** What a layout says of the volume as a whole. */
export class VolumePlan {
  readonly vcb: Struct | undefined;
  readonly blockSize: Formula | undefined;
  readonly blockCount: Formula | undefined;
  readonly magic: Condition | undefined;
  readonly label: Field<string> | undefined;
  readonly clusters: Clusters | undefined;
  readonly reserved: readonly Region[];
  readonly expected: readonly { readonly field: IntegerField; readonly value: Formula }[];
  readonly header: 'course' | number;
  /** The VCB's offset from block 0. */
  readonly at: number;

  constructor(names: Names) {
    const { volume } = names.layout;
    const { magic, label, clusters, reserved = [], expect = {} } = volume;
    const path = (...keys: (string | number)[]): (string | number)[] => [...PATH, ...keys];
    this.header = volume.header;
    this.at = volume.at ?? 0;
    this.vcb = volume.record === undefined ? undefined : names.vcb(PATH);
    this.blockSize = names.optional(volume.blockSize, path('blockSize'), {
      about: 'Bytes in a block',
      meaning: asSize,
    });
    this.blockCount = names.optional(volume.blockCount, path('blockCount'), {
      about: 'Blocks in the volume',
    });
    const mark = { about: 'Marks a formatted volume', meaning: asSignature() };
    this.magic = magic && conditionOf(names.vcb(path('magic')), magic, path('magic'), mark);
    this.label =
      label === undefined
        ? undefined
        : names.vcb(path('label')).text(label, path('label'), { about: "The volume's name" });
    this.clusters = clusters && {
      start: names.formula(clusters.start, path('clusters', 'start'), {
        about: 'First data block',
      }),
      first: names.optional(clusters.first, path('clusters', 'first')),
      blocks: names.optional(clusters.blocks, path('clusters', 'blocks'), {
        about: 'Blocks in a cluster',
      }),
    };
    const spare = { kind: 'reserved', label: 'reserved run', needs: () => 1 } as const;
    this.reserved = reserved.map((run, at) => regionOf(names, run, path('reserved', at), spare));
    this.expected = Object.entries(expect).map(([name, quantity]) => {
      const place = path('expect', name);
      const value = names.formula(quantity, place);
      return {
        value,
        field: names.vcb(place).integer(name, place, { about: `Holds ${value.text}` }),
      };
    });
  }

  /** The blocks that the VCB takes, with those before it. */
  blocksOfVcb({ size }: Blocks): number {
    return this.vcb ? Math.ceil((this.at + this.vcb.size) / size) : 0;
  }

  blocksOf(disk: Disk, { blockSize, blockCount }: CourseGeometry): Blocks {
    const origin = this.header === 'course' ? blockSize : this.header;
    const vcb = new Vcb(disk, origin + this.at);
    return new Blocks(vcb, origin, blockSize, blockCount, this.clusters);
  }

  /** Finds the volume's blocks. Where the VCB is wrong about them, the image decides. */
  read(disk: Disk, report: Report): Blocks {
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
    const isFree = header !== 'course' && blockCount <= mostBlocks(disk, held.blockSize);
    if (blockCount > 0 && (isChosen || isFree)) return this.blocksOf(disk, { ...held, blockCount });
    if (blockCount !== held.blockCount) refute(this.blockCount, 'block count', held.blockCount);
    return stated;
  }

  areas(volume: Blocks): Area[] {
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

  check(volume: Blocks, report: Report): void {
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
    if (geometry.blockCount <= mostBlocks(disk, geometry.blockSize)) return geometry;
    const claim = `its header says ${geometry.blockCount} blocks`;
    throw new FsError(
      'EFORMAT',
      `no volume is left: ${claim}, and the file has ${disk.size} bytes`,
    );
  }

  private readPlain(disk: Disk, origin: number): CourseGeometry {
    const vcb = new Vcb(disk, origin + this.at);
    const blockSize = this.blockSize ? vcb.valueOf(this.blockSize) : USUAL_BLOCK;
    if (this.blockSize && !(blockSize >= SMALLEST_BLOCK && blockSize <= LARGEST_BLOCK)) {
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
function mostBlocks(disk: Disk, blockSize: number): number {
  return Math.max(2 ** 17, (4 * disk.size) / blockSize);
}
