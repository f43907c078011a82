import {
  type Disk,
  type Environment,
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
import { Arranger } from './arranger.js';
import { LayoutFileSystem } from './file-system.js';
import type { Blocks } from './geometry/blocks.js';
import { LARGEST_BLOCK, SMALLEST_BLOCK, USUAL_BLOCK } from './geometry/volume-plan.js';
import type { Formula } from './language/quantity.js';
import { scratchStore } from './mapping/cells.js';
import type { Plan } from './plan.js';
import { Space } from './space/space.js';

const USUAL_SIZE = 10_000_000;
const USUAL_INODES = 400;
const MAX_BLOCKS = 2 ** 31 - 1;

/** `refusal`: why nothing may be written through this layout. */
export function makerOf(plan: Plan, refusal: string | undefined): Maker {
  const { blockSize, blockCount, label, header } = plan.volume;
  const isOpen = (formula: Formula | undefined): boolean => formula?.fields.length !== 0;
  const takes = {
    size: isOpen(blockCount),
    blockSize: isOpen(blockSize) && (blockSize !== undefined || header === 'course'),
    nodeCount: plan.inodes !== undefined && isOpen(plan.inodes.count),
    label: label !== undefined,
  };
  return {
    takes: (['size', 'blockSize', 'nodeCount', 'label'] as const).filter((key) => takes[key]),
    options: {},
    make(disk, request, environment) {
      if (refusal !== undefined) throw new FsError('ENOTSUP', refusal);
      furnish(plan, layOut(plan, disk, request), environment);
    },
  };
}

/** Writes the header and the VCB, with a place for every structure. */
function layOut(plan: Plan, disk: Disk, request: MakeRequest): Arranger {
  const { vcb, magic, label, blockSize, blockCount } = plan.volume;
  const geometry = geometryOf(plan, request);
  const volume = plan.volume.blocksOf(disk, geometry);
  if (volume.count <= plan.volume.blocksOfVcb(volume)) {
    throw new FsError('ENOSPC', `${volume.count} blocks are too few for a volume of this layout`);
  }
  if (plan.volume.header === 'course') writeCourseHeader(disk, geometry);
  disk.grow(volume.offsetOf(volume.count));
  if (vcb) disk.write(volume.offset, vcb.blank());
  magic?.make(true, disk, volume.offset);
  if (label && request.label !== undefined) {
    const most = label.type.size - 1;
    if (byteLength(request.label) > most) {
      throw new FsError('EOPTION', `a label has at most ${most} bytes`);
    }
    label.write(disk, volume.offset, request.label);
  }
  const arranger = new Arranger(plan, volume);
  if (blockSize) arranger.force(blockSize, volume.size);
  if (blockCount) arranger.force(blockCount, volume.count);
  const count = plan.inodes?.count;
  if (count && request.nodeCount !== undefined) {
    arranger.force(count, requireRange('the i-node count', request.nodeCount, 2, 2 ** 24));
  } else if (count) arranger.settle(count, USUAL_INODES);
  arranger.placeRegions();
  return arranger;
}

function geometryOf({ volume }: Plan, request: MakeRequest): CourseGeometry {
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
  requireRange('the block size', blockSize, SMALLEST_BLOCK, LARGEST_BLOCK);
  const blockCount = Math.max(0, Math.floor((size - before) / blockSize));
  return { blockSize, blockCount: requireRange('the block count', blockCount, 0, MAX_BLOCKS) };
}

/** Writes the free map and the root. */
function furnish(plan: Plan, arranger: Arranger, environment: Environment): void {
  const { volume } = arranger;
  const refuse: Report = (_code, message) => {
    throw new FsError('EOPTION', `${message}; choose a smaller size, or change the layout`);
  };
  const { fixed, initial } = plan.directory.length;
  for (const length of [fixed, initial]) if (length) arranger.require(length);
  const space = new Space(plan, volume, refuse, true);
  if (plan.fat && space.geometry.end - 1 > plan.fat.lastBlock) {
    refuse('map-invalid', `the FAT's links reach only block ${plan.fat.lastBlock}`);
  }
  startFreeMap(plan, volume, space);

  const { allocator, geometry } = space;
  const { map } = allocator;
  const lowestFree = (): number =>
    map.find(false, Math.max(map.first, geometry.firstData), map.end);
  const lowest = plan.inodes ? Math.max(1, plan.inodes.layout.first ?? 0) : lowestFree();
  const root = arranger.settle(plan.directory.root, lowest);
  // The root takes the lowest free blocks, so those below its place are held back meanwhile.
  const held = [];
  if (!plan.inodes) {
    if (root >= map.end) throw new FsError('ENOSPC', 'the volume has no room for the root');
    while (lowestFree() < root) held.push(allocator.take(root - lowestFree()));
    if (lowestFree() !== root) refuse('map-invalid', `block ${root} is not free for the root`);
  }
  const fs = new LayoutFileSystem(plan, volume, space, refuse);
  const now = environment.now();
  fs.directories.createRoot({ type: 'dir', created: now, modified: now, accessed: now });
  for (const { start, count } of held) allocator.release(start, count);
  for (const { field, value } of plan.volume.expected) {
    field.write(volume.disk, volume.offset, volume.valueOf(value));
  }
  finishChange(fs);
}

function startFreeMap(plan: Plan, volume: Blocks, space: Space): void {
  const { geometry, fat, allocator } = space;
  const { map } = allocator;
  map.mark(map.first, map.end - map.first, false);
  for (const { offset, length } of space.areas()) {
    const start = blockAt(geometry, offset);
    const count = blockAt(geometry, offset + length - 1) + 1 - start;
    map.mark(start, count, true);
    if (fat) plan.fat?.reserve(volume, fat, start, count);
  }
}
