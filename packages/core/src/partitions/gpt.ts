/* A GUID partition table: a header and its entries at the disk's start, and a backup at its end. */
import { isPowerOfTwo, isZero, roundUp } from '../base/bytes.js';
import { crc32 } from '../base/crc32.js';
import { type Source, readBytes } from '../device/device.js';
import { type Area, recordArea } from '../parts/area.js';
import { ENTRY, HEADER, REVISION, SIGNATURE, guid } from './gpt-records.js';
import { gptKindName } from './kinds.js';
import { type Partition, type PartitionTable, SECTOR_SIZES, type TableFault } from './partition.js';

const { fields } = HEADER;
const USUAL_ENTRIES = 128;
const MAX_ENTRY_BYTES = 1 << 20;

function checksumOf(header: Uint8Array): number {
  const covered = header.slice(0, fields.HeaderSize.get(header));
  fields.HeaderCRC32.set(covered, 0, 0);
  return crc32(covered);
}

/** One of the two copies of the table. */
interface Copy {
  readonly header: Uint8Array;
  readonly offset: number;
  readonly areas: Area[];
  /** Absent if the copy is damaged, and then `fault` says how. */
  readonly partitions?: Partition[];
  readonly fault?: string;
}

function readCopy(source: Source, sectorSize: number, sector: number): Copy {
  const offset = sector * sectorSize;
  const header = readBytes(source, Math.min(offset, source.size), sectorSize);
  if (fields.Signature.get(header) !== SIGNATURE)
    return { header, offset, areas: [], fault: 'is missing' };
  const isCopy = sector !== 1;
  const label = isCopy ? 'backup GPT' : 'GPT';
  const areas = [
    { ...recordArea('header', `${label} header`, offset, HEADER, sectorSize), isCopy },
  ];
  const damaged = (fault: string): Copy => ({ header, offset, areas, fault });
  if (
    fields.HeaderSize.get(header) < HEADER.size ||
    checksumOf(header) !== fields.HeaderCRC32.get(header)
  ) {
    return damaged('has a header with a wrong checksum');
  }
  const stride = fields.SizeOfPartitionEntry.get(header);
  const length = stride * fields.NumberOfPartitionEntries.get(header);
  const start = fields.PartitionEntryLBA.get(header) * sectorSize;
  const isPossible =
    isPowerOfTwo(stride / ENTRY.size) && length <= MAX_ENTRY_BYTES && start + length <= source.size;
  if (!isPossible || fields.MyLBA.get(header) !== sector)
    return damaged('has an impossible header');
  const entries = readBytes(source, start, length);
  const partitions = partitionsOf(entries, stride, sectorSize);
  const count = stride === ENTRY.size ? (partitions.at(-1)?.number ?? 0) : 0;
  const shape = { is: 'table', record: ENTRY, first: 1, count } as const;
  areas.push({ kind: 'header', label: `${label} entries`, offset: start, length, shape, isCopy });
  return crc32(entries) === fields.PartitionEntryArrayCRC32.get(header)
    ? { header, offset, areas, partitions }
    : damaged('has entries with a wrong checksum');
}

function partitionsOf(entries: Uint8Array, stride: number, sectorSize: number): Partition[] {
  const { PartitionTypeGUID, StartingLBA, EndingLBA, PartitionName } = ENTRY.fields;
  const partitions: Partition[] = [];
  for (let at = 0; at < entries.length; at += stride) {
    if (isZero(entries, at, at + guid.size)) continue;
    const start = StartingLBA.get(entries, at);
    const name = PartitionName.get(entries, at);
    partitions.push({
      number: at / stride + 1,
      offset: start * sectorSize,
      size: Math.max(0, EndingLBA.get(entries, at) + 1 - start) * sectorSize,
      kind: gptKindName(PartitionTypeGUID.get(entries, at)),
      ...(name && { name }),
    });
  }
  return partitions;
}

const lastSector = (source: Source, sectorSize: number): number =>
  Math.max(2, Math.floor(source.size / sectorSize) - 1);

/** The sector size for which a header lies at the disk's start or, with `orAtEnd`, at its end. */
export function findGpt(source: Source, orAtEnd: boolean): number | undefined {
  const isHeader = (offset: number): boolean =>
    fields.Signature.get(readBytes(source, offset, HEADER.size)) === SIGNATURE;
  return (
    SECTOR_SIZES.find(isHeader) ??
    SECTOR_SIZES.find((size) => orAtEnd && isHeader(lastSector(source, size) * size))
  );
}

export function readGpt(source: Source, sectorSize: number): PartitionTable {
  const first = readCopy(source, sectorSize, 1);
  const stated = first.partitions && fields.AlternateLBA.get(first.header);
  const backup = readCopy(
    source,
    sectorSize,
    stated && stated > 1 ? stated : lastSector(source, sectorSize),
  );
  const partitions = first.partitions ?? backup.partitions;
  const faults: TableFault[] = [];
  const isHarmless = partitions !== undefined;
  const checksums = [first, backup].map(({ header }) =>
    fields.PartitionEntryArrayCRC32.get(header),
  );
  if (first.fault) {
    const way = isHarmless ? ', so its backup is used' : '';
    faults.push({ message: `the GPT ${first.fault}${way}`, offset: first.offset, isHarmless });
  }
  if (backup.fault ?? (!first.fault && checksums[0] !== checksums[1])) {
    const message = `the backup GPT ${backup.fault ?? 'differs from the first'}`;
    faults.push({ message, offset: Math.min(backup.offset, source.size), isHarmless });
  }
  const areas = [...first.areas, ...backup.areas];
  return { scheme: 'gpt', sectorSize, partitions: partitions ?? [], areas, faults };
}

/** Bytes that one copy of a new table takes. */
export function gptSize(sectorSize: number): number {
  return sectorSize + roundUp(USUAL_ENTRIES * ENTRY.size, sectorSize);
}

export interface NewGpt {
  readonly sectorSize: number;
  readonly sectors: number;
  readonly id: string;
  readonly partition: { kind: string; id: string; start: number; count: number; name: string };
}

/** A table with one partition: what follows the MBR's sector, and what ends the disk. */
export function encodeGpt({
  sectorSize,
  sectors,
  id,
  partition,
}: NewGpt): [Uint8Array, Uint8Array] {
  const size = gptSize(sectorSize);
  const span = size / sectorSize;
  const entries = new Uint8Array(USUAL_ENTRIES * ENTRY.size);
  entries.set(
    ENTRY.encode({
      PartitionTypeGUID: partition.kind,
      UniquePartitionGUID: partition.id,
      StartingLBA: partition.start,
      EndingLBA: partition.start + partition.count - 1,
      PartitionName: partition.name,
    }),
  );
  const copy = (first: number, own: number, other: number, entrySector: number): Uint8Array => {
    const header = HEADER.encode({
      Signature: SIGNATURE,
      Revision: REVISION,
      HeaderSize: HEADER.size,
      MyLBA: own,
      AlternateLBA: other,
      FirstUsableLBA: 1 + span,
      LastUsableLBA: sectors - span - 1,
      DiskGUID: id,
      PartitionEntryLBA: entrySector,
      NumberOfPartitionEntries: USUAL_ENTRIES,
      SizeOfPartitionEntry: ENTRY.size,
      PartitionEntryArrayCRC32: crc32(entries),
    });
    fields.HeaderCRC32.set(header, 0, checksumOf(header));
    const bytes = new Uint8Array(size);
    bytes.set(header, (own - first) * sectorSize);
    bytes.set(entries, (entrySector - first) * sectorSize);
    return bytes;
  };
  return [copy(1, 1, sectors - 1, 2), copy(sectors - span, sectors - 1, 1, sectors - span)];
}
