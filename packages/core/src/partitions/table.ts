/*
 * MBR and GPT disks. This folder reads a table, finds the volume that the user means, and puts a
 * table around a new volume. A table is untrusted: its faults are reported, and the device of a
 * partition lets no write leave it.
 */
import type { Source } from '../device/device.js';
import { sliceDevice } from '../device/slice.js';
import { Transaction } from '../device/transaction.js';
import { findFormat } from '../formats/registry.js';
import { type Detector, Fit } from '../parts/format.js';
import { findGpt, readGpt } from './gpt.js';
import { PROTECTIVE } from './kinds.js';
import { type MbrEntry, mbrAreas, readEntries, readMbr } from './mbr.js';
import { type Partition, type PartitionTable, SECTOR_SIZES, type TableFault } from './partition.js';

/** The disk's partition table; undefined if it has none, as when it is one volume. */
export function readPartitionTable(source: Source): PartitionTable | undefined {
  const entries = readEntries(source);
  const table = entries ? readBehindMbr(source, entries) : readBareGpt(source);
  if (!table) return undefined;
  const areas = table.areas.toSorted((a, b) => a.offset - b.offset);
  return { ...table, areas, faults: [...table.faults, ...placementFaults(source, table)] };
}

/** The bytes of a partition that the image has. */
export function sizeInImage(source: Source, { offset, size }: Partition): number {
  return Math.max(0, Math.min(size, source.size - offset));
}

/** The built-in format that a partition holds, if it holds one. */
export function formatIn(source: Source, partition: Partition): Detector | undefined {
  const size = sizeInImage(source, partition);
  return size > 0
    ? findFormat(new Transaction(sliceDevice(source, partition.offset, size)))
    : undefined;
}

function isVolume(source: Source): boolean {
  const disk = new Transaction(source);
  return (findFormat(disk)?.probe(disk) ?? Fit.none) >= Fit.certain;
}

function readBehindMbr(source: Source, entries: readonly MbrEntry[]): PartitionTable | undefined {
  if (entries.some(({ code }) => code === PROTECTIVE)) {
    const table = readGpt(source, findGpt(source, true) ?? 512);
    return { ...table, areas: [...mbrAreas('protective MBR'), ...table.areas] };
  }
  // mformat gives a volume a table that lists the volume itself.
  if (entries.some(({ start, count }) => start === 0 && count > 0)) return undefined;
  const usual = readMbr(source, entries, 512);
  if (usual.partitions.length === 0 && findFormat(new Transaction(source))) return undefined;
  // An MBR does not state its sector size, so the volumes have to show it.
  for (const sectorSize of SECTOR_SIZES) {
    const table = sectorSize === 512 ? usual : readMbr(source, entries, sectorSize);
    const fits = table === usual || placementFaults(source, table).length === 0;
    if (fits && table.partitions.some((partition) => formatIn(source, partition))) return table;
  }
  return isVolume(source) ? undefined : usual;
}

/** A GPT whose first sector was overwritten, unless that was done to make a volume there. */
function readBareGpt(source: Source): PartitionTable | undefined {
  const sectorSize = findGpt(source, false);
  if (sectorSize === undefined || isVolume(source)) return undefined;
  const table = readGpt(source, sectorSize);
  const fault = { message: 'the protective MBR is missing', offset: 0, isHarmless: true };
  return { ...table, faults: [fault, ...table.faults] };
}

/** What else lies in a partition: another one, or a part of the table. */
export function intruderIn(
  { partitions, areas }: PartitionTable,
  partition: Partition,
): string | undefined {
  const meets = (offset: number, length: number): boolean =>
    offset < partition.offset + partition.size && partition.offset < offset + length;
  const other = partitions.find((each) => each !== partition && meets(each.offset, each.size));
  const area = areas.find(({ offset, length }) => meets(offset, length));
  return other ? `partition ${other.number}` : area && `the ${area.label}`;
}

function placementFaults(source: Source, table: PartitionTable): TableFault[] {
  return table.partitions.flatMap((partition) => {
    const { number, offset, size } = partition;
    const intruder = intruderIn(table, partition);
    const messages = [
      ...(offset + size > source.size
        ? [`ends at byte ${offset + size}, past the image's ${source.size}`]
        : []),
      ...(intruder ? [`overlaps ${intruder}`] : []),
    ];
    return messages.map((message) => ({
      message: `partition ${number} ${message}`,
      offset: Math.min(offset, source.size),
    }));
  });
}
