/* mkfs for any layout: decides the VCB's fields, then writes the free map and the root. */
import {
  type Disk,
  type Environment,
  type Extent,
  Field,
  type FileSystem,
  FsError,
  type MakeRequest,
  type Maker,
  type Report,
  blockAt,
  byteLength,
  finishChange,
  requireRange,
} from '../../parts/index.js';
import { type CourseGeometry, planCourseVolume, writeCourseHeader } from '../course/header.js';
import type { CompiledLayout } from './compile.js';
import { assemble } from './file-system.js';
import type { Formula } from './language/expressions.js';
import { scratchStore } from './mapping/mapping.js';
import { type AreaSpec, VolumeSpace, blocksNeeded } from './space/areas.js';
import { MAX_BLOCK_SIZE, MIN_BLOCK_SIZE, type Superblock, USUAL_BLOCK } from './superblock.js';

const USUAL_SIZE = 10_000_000;
const USUAL_INODES = 400;
const MAX_BLOCKS = 2 ** 31 - 1;

/** `refusal`: why nothing may be written through this layout. */
export function makerOf(spec: CompiledLayout, refusal: string | undefined): Maker {
  const { blockSize, blockCount, label, header } = spec.volume;
  const isOpen = (formula: Formula | undefined): boolean => formula?.fields.length !== 0;
  const takes = {
    size: isOpen(blockCount),
    blockSize: isOpen(blockSize) && (blockSize !== undefined || header === 'course'),
    nodeCount: spec.inodes !== undefined && isOpen(spec.inodes.count),
    label: label !== undefined,
  };
  return {
    takes: (['size', 'blockSize', 'nodeCount', 'label'] as const).filter((key) => takes[key]),
    options: {},
    make(disk, request, environment) {
      if (refusal !== undefined) throw new FsError('ENOTSUP', refusal);
      makeLayout(spec, disk, request, environment);
    },
  };
}

/** Writes the header and the VCB, with a place for every structure. */
function layOut(spec: CompiledLayout, disk: Disk, request: MakeRequest): VcbBuilder {
  const { vcb, magic, label, blockSize, blockCount } = spec.volume;
  const geometry = geometryOf(spec, request);
  const volume = spec.volume.blocksOf(disk, geometry);
  if (volume.count <= spec.volume.blocksOfVcb(volume)) {
    throw new FsError('ENOSPC', `${volume.count} blocks are too few for a volume of this layout`);
  }
  if (spec.volume.header === 'course') writeCourseHeader(disk, geometry);
  disk.grow(volume.offsetOf(volume.count));
  if (vcb) disk.write(volume.offset, vcb.blank());
  magic?.make(true, disk, volume.offset);
  if (label && request.label !== undefined) {
    const max = label.type.size - 1;
    if (byteLength(request.label) > max) {
      throw new FsError('EOPTION', `a label has at most ${max} bytes`);
    }
    label.write(disk, volume.offset, request.label);
  }
  const builder = new VcbBuilder(spec, volume);
  if (blockSize) builder.force(blockSize, volume.size);
  if (blockCount) builder.force(blockCount, volume.count);
  const count = spec.inodes?.count;
  if (count && request.nodeCount !== undefined) {
    builder.force(count, requireRange('the i-node count', request.nodeCount, 2, 2 ** 24));
  } else if (count) builder.settle(count, USUAL_INODES);
  builder.placeAreas();
  return builder;
}

function geometryOf({ volume }: CompiledLayout, request: MakeRequest): CourseGeometry {
  const { vcb, header } = volume;
  const blank = scratchStore(vcb?.blank() ?? new Uint8Array(0));
  const given = (formula: Formula | undefined): number | undefined =>
    formula?.fields.every(({ name }) => vcb?.hasValue(name))
      ? formula.evaluate((field) => field.read(blank, 0))
      : undefined;
  const blockSize = request.blockSize ?? given(volume.blockSize) ?? USUAL_BLOCK;
  const blocks = given(volume.blockCount);
  const before = header === 'course' ? 0 : header;
  const size = request.size ?? (blocks === undefined ? USUAL_SIZE : before + blocks * blockSize);
  if (header === 'course') return planCourseVolume({ ...request, size, blockSize }, MAX_BLOCKS);
  requireRange('the block size', blockSize, MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
  const blockCount = Math.max(0, Math.floor((size - before) / blockSize));
  return { blockSize, blockCount: requireRange('the block count', blockCount, 0, MAX_BLOCKS) };
}

/** Writes a new volume, and returns it open. */
export function makeLayout(
  spec: CompiledLayout,
  disk: Disk,
  request: MakeRequest,
  environment: Environment,
): FileSystem {
  const builder = layOut(spec, disk, request);
  const { volume } = builder;
  const refuse: Report = (_code, message) => {
    throw new FsError('EOPTION', `${message}; choose a smaller size, or change the layout`);
  };
  const { fixed, initial } = spec.directory.length;
  for (const length of [fixed, initial]) if (length) builder.require(length);
  const space = new VolumeSpace(spec, volume, refuse, true);
  if (spec.fat && space.geometry.end - 1 > spec.fat.lastBlock) {
    refuse('map-invalid', `the FAT's links reach only block ${spec.fat.lastBlock}`);
  }
  startFreeMap(spec, volume, space);

  const { allocator, geometry } = space;
  const { map } = allocator;
  const lowestFree = (): number =>
    map.find(false, Math.max(map.first, geometry.firstData), map.end);
  const lowest = spec.inodes ? Math.max(1, spec.inodes.layout.first ?? 0) : lowestFree();
  const root = builder.settle(spec.directory.root, lowest);
  // The root takes the lowest free blocks, so those below its place are held back meanwhile.
  const held = [];
  if (!spec.inodes) {
    if (root >= map.end) throw new FsError('ENOSPC', 'the volume has no room for the root');
    while (lowestFree() < root) held.push(allocator.take(root - lowestFree()));
    if (lowestFree() !== root) refuse('map-invalid', `block ${root} is not free for the root`);
  }
  const fs = assemble(spec, volume, space, refuse);
  const now = environment.now();
  fs.directories.createRoot({ created: now, modified: now, accessed: now });
  for (const { start, count } of held) allocator.release(start, count);
  for (const { field, value } of spec.volume.expected) {
    field.write(volume.disk, volume.offset, volume.valueOf(value));
  }
  finishChange(fs);
  return fs;
}

function startFreeMap(spec: CompiledLayout, volume: Superblock, space: VolumeSpace): void {
  const { geometry, fat, allocator } = space;
  const { map } = allocator;
  map.mark(map.first, map.end - map.first, false);
  for (const { offset, length } of space.areas()) {
    const start = blockAt(geometry, offset);
    const count = blockAt(geometry, offset + length - 1) + 1 - start;
    map.mark(start, count, true);
    if (fat) spec.fat?.reserve(volume, fat, start, count);
  }
}

/** Decides the fields of a new VCB, by reading the layout's formulas backwards. */
class VcbBuilder {
  private readonly decided = new Set<string>();
  private readonly taken: (Extent & { readonly label: string })[];

  constructor(
    private readonly spec: CompiledLayout,
    readonly volume: Superblock,
  ) {
    this.taken = [{ label: 'VCB', start: 0, count: spec.volume.blocksOfVcb(volume) }];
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
  placeAreas(): void {
    const { areaSpecs, volume } = this.spec;
    const { clusters } = volume;
    if (clusters?.first) this.settle(clusters.first, 0);
    if (clusters?.blocks) this.settle(clusters.blocks, 1);
    const lengths = new Map<AreaSpec, number>();
    for (const areaSpec of areaSpecs) {
      // While the clusters have no start they count from block 0, so a map errs on the long side.
      const needed = blocksNeeded(areaSpec, this.volume);
      lengths.set(areaSpec, areaSpec.blocks ? this.settle(areaSpec.blocks, needed) : needed);
    }
    for (const pending = [...areaSpecs]; pending.length > 0;) {
      const pinned = pending.findIndex(({ start }) => this.unknownIn(start).length === 0);
      const [areaSpec] = pending.splice(Math.max(0, pinned), 1);
      if (areaSpec) this.place(areaSpec, lengths.get(areaSpec) ?? 1);
    }
    const end = Math.max(...this.taken.map(({ start, count }) => start + count));
    if (clusters && this.settle(clusters.start, end) >= this.volume.count - 1)
      throw this.noRoom('clusters');
  }

  private place({ label, start: formula }: AreaSpec, count: number): void {
    const clashAt = (start: number): { label: string } | undefined =>
      this.taken.find(
        (extent) => start < extent.start + extent.count && extent.start < start + count,
      );
    const gaps = this.taken
      .map((extent) => extent.start + extent.count)
      .filter((end) => !clashAt(end));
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
    const { vcb } = this.spec.volume;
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
