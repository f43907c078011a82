/* Which bytes of an image are the volume that the user means. */
import { FsError } from '../base/errors.js';
import { printable } from '../base/names.js';
import { formatSize, listOf, plural } from '../base/text.js';
import type { Device, Source } from '../device/device.js';
import { sliceDevice } from '../device/slice.js';
import { Transaction } from '../device/transaction.js';
import { type Detector, Fit } from '../parts/format.js';
import type { Partition, PartitionTable } from './partition.js';
import { formatIn, intruderIn, readPartitionTable, sizeInImage } from './table.js';

export interface VolumeChoice {
  readonly partition?: number;
  readonly offset?: number;
  /** The format that was asked for, if one was. */
  readonly format?: Detector;
}

export interface VolumeLocation {
  readonly offset: number;
  /** The volume's bytes. No write through it can leave them. */
  readonly device: Device;
}

/** The volume that was chosen, or the only one that there is. */
export function locateVolume(
  image: Device,
  { partition, offset, format }: VolumeChoice,
): VolumeLocation {
  if (partition !== undefined && offset !== undefined) {
    throw new FsError('EINVAL', 'give a partition or an offset, not both');
  }
  const table = offset === 0 ? undefined : readPartitionTable(image);
  if (offset) return locationAt(image, table, offset);
  if (table) return locationOf(image, table, choosePartition(image, table, partition, format));
  if (partition === undefined) return { offset: 0, device: image };
  throw new FsError(
    'EINVAL',
    `there is no partition ${partition}: the image has no partition table`,
  );
}

/** The partitions that hold a volume of `format`, or of any format that can be opened. */
export function knownPartitions(
  image: Source,
  { partitions }: PartitionTable,
  format?: Detector,
): Partition[] {
  return partitions.filter((partition) => {
    const found = format ?? formatIn(image, partition);
    const fit = found?.probe(
      new Transaction(sliceDevice(image, partition.offset, sizeInImage(image, partition))),
    );
    return fit !== undefined && fit >= Fit.damaged && fit !== Fit.foreign;
  });
}

function choosePartition(
  image: Source,
  table: PartitionTable,
  number: number | undefined,
  format?: Detector,
): Partition {
  const { partitions } = table;
  const chosen = partitions.find((partition) => partition.number === number);
  if (chosen) return chosen;
  const all = describeTable(table);
  if (number !== undefined) throw new FsError('EINVAL', `there is no partition ${number}: ${all}`);
  const known = knownPartitions(image, table, format);
  const preferred = format ? [] : known.filter((each) => !formatIn(image, each)?.givesWay);
  // With no rival, even an unknown volume is the one meant, and opening it says what it lacks.
  const [only, rival] = [preferred, known].find(({ length }) => length > 0) ?? partitions;
  if (only && !rival) return only;
  const way = partitions.length > 0 ? 'choose one with --partition' : 'name a place with --offset';
  const lack = partitions.length > 0 && known.length === 0 ? ', and none holds a known volume' : '';
  throw new FsError('EFORMAT', `${all}${lack}; ${way}`);
}

const MAX_LISTED = 16;

/** `the GPT has 2 partitions, 1 (EFI system "boot", 64 MiB) and 2 (Linux, 1 GiB)`. */
function describeTable({ scheme, partitions, faults }: PartitionTable): string {
  const subject = `the ${scheme.toUpperCase()}`;
  if (partitions.length === 0) return faults[0]?.message ?? `${subject} has no partitions`;
  const listed = partitions.slice(0, MAX_LISTED).map(({ number, kind, name, size }) => {
    const title = name === undefined ? kind : `${kind} "${printable(name)}"`;
    return `${number} (${title}, ${formatSize(size)})`;
  });
  if (partitions.length > MAX_LISTED) listed.push('more');
  return `${subject} has ${plural(partitions.length, 'partition')}, ${listOf(listed, 'and')}`;
}

function locationOf(image: Device, table: PartitionTable, partition: Partition): VolumeLocation {
  const { number, offset } = partition;
  if (offset >= image.size) {
    throw new FsError(
      'EFORMAT',
      `partition ${number} starts at byte ${offset}, past the image's end`,
    );
  }
  const device = sliceDevice(image, offset, sizeInImage(image, partition));
  const intruder = intruderIn(table, partition);
  if (intruder === undefined || !device.commit) return { offset, device };
  const commit = (): never => {
    throw new FsError(
      'ECORRUPT',
      `partition ${number} overlaps ${intruder}, which a write could destroy`,
    );
  };
  return { offset, device: { ...device, commit } };
}

/** In a disk, a volume ends with its partition, or where the next thing begins. */
function locationAt(
  image: Device,
  table: PartitionTable | undefined,
  offset: number,
): VolumeLocation {
  if (!(Number.isInteger(offset) && offset > 0 && offset < image.size)) {
    throw new FsError('EINVAL', `offset ${offset} is outside the image's ${image.size} bytes`);
  }
  const { partitions = [], areas = [] } = table ?? {};
  const edges = [
    ...partitions.flatMap((partition) => [partition.offset, partition.offset + partition.size]),
    ...areas.map((area) => area.offset),
  ];
  const end = edges.reduce(
    (nearest, edge) => (edge > offset && edge < nearest ? edge : nearest),
    image.size,
  );
  return { offset, device: sliceDevice(image, offset, end - offset) };
}
