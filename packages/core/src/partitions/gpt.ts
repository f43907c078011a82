/* A GUID partition table: a header and its entries at the disk's start, and a backup at its end. */
import { isPowerOfTwo, isZero, roundUp } from '../base/bytes.js';
import { hex } from '../base/text.js';
import { type Source, readBytes } from '../device/device.js';
import { type Area, recordArea } from '../parts/area.js';
import { asCustom, asFlags, asSize } from '../record/meaning.js';
import { field, padding, record } from '../record/record.js';
import { type FieldType, text, u16, u32, u64 } from '../record/types.js';
import { gptKindName } from './kinds.js';
import { type Partition, type PartitionTable, SECTOR_SIZES, type TableFault } from './partition.js';

const SIGNATURE = 'EFI PART';
const REVISION = 0x10000;

/** Where each byte of a GUID as it is written lies: the first three groups are little-endian. */
const GUID_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];

export const guid: FieldType<string> = {
  name: 'guid',
  family: 'text',
  size: GUID_ORDER.length,
  get: (bytes, at) =>
    GUID_ORDER.map((index) => hex(bytes[at + index] ?? 0, 2).slice(2))
      .join('')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  set(bytes, at, value) {
    const digits = value.replaceAll('-', '');
    GUID_ORDER.forEach((index, pair) => {
      bytes[at + index] = Number.parseInt(digits.slice(2 * pair, 2 * pair + 2), 16);
    });
  },
};

export const MAX_NAME_LENGTH = 36;

const name: FieldType<string> = {
  name: `char16[${MAX_NAME_LENGTH}]`,
  family: 'text',
  size: MAX_NAME_LENGTH * u16.size,
  get(bytes, at) {
    const units = Array.from({ length: MAX_NAME_LENGTH }, (_, unit) =>
      u16.get(bytes, at + 2 * unit),
    );
    return String.fromCharCode(...units).replace(/\0.*/s, '');
  },
  set(bytes, at, value) {
    for (let unit = 0; unit < MAX_NAME_LENGTH; unit++) {
      u16.set(bytes, at + 2 * unit, value.charCodeAt(unit) || 0);
    }
  },
};

const asChecksum = asCustom((value) => hex(value, 8));

/** The fields have the names that the UEFI specification gives them. */
const HEADER = record('GPT header', {
  Signature: field(text(8), `Marks the header: "${SIGNATURE}"`),
  Revision: field(
    u32,
    'The version',
    asCustom((value) => `${value >>> 16}.${value & 0xffff}`),
  ),
  HeaderSize: field(u32, 'Bytes that HeaderCRC32 covers', asSize),
  HeaderCRC32: field(u32, 'A checksum of the header, taken with this field at 0', asChecksum),
  Reserved: padding(4, 'Reserved'),
  MyLBA: field(u64, 'The sector of this header'),
  AlternateLBA: field(u64, 'The sector of the other header'),
  FirstUsableLBA: field(u64, 'The first sector that a partition may have'),
  LastUsableLBA: field(u64, 'The last one'),
  DiskGUID: field(guid, 'Tells this disk from others'),
  PartitionEntryLBA: field(u64, 'The sector where the entries start'),
  NumberOfPartitionEntries: field(u32, 'How many entries there is room for'),
  SizeOfPartitionEntry: field(u32, 'Bytes in an entry', asSize),
  PartitionEntryArrayCRC32: field(u32, 'A checksum of all the entries', asChecksum),
});

const ENTRY = record('GPT entry', {
  PartitionTypeGUID: field(guid, 'What the partition is for; zeros in an unused entry'),
  UniquePartitionGUID: field(guid, 'Tells this partition from others'),
  StartingLBA: field(u64, 'Its first sector'),
  EndingLBA: field(u64, 'Its last sector'),
  Attributes: field(
    u64,
    'Flags',
    asFlags({ 1: 'required', 2: 'hidden from EFI', 4: 'BIOS bootable' }),
  ),
  PartitionName: field(name, 'Its name, in UTF-16'),
});

const { fields } = HEADER;
const USUAL_ENTRIES = 128;
const MAX_ENTRY_BYTES = 1 << 20;

/** zlib's CRC-32, a bit at a time, which is quick enough for 16 KiB. */
function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) {
    crc ^= bytes[at] ?? 0;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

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
  const length = size / sectorSize;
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
      FirstUsableLBA: 1 + length,
      LastUsableLBA: sectors - length - 1,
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
  return [copy(1, 1, sectors - 1, 2), copy(sectors - length, sectors - 1, 1, sectors - length)];
}
