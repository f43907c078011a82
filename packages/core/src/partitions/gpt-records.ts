/* The structures of a GUID partition table, under the names in the UEFI specification. */
import { hex } from '../base/text.js';
import { asCustom, asFlags, asSize } from '../record/meaning.js';
import { field, padding, record } from '../record/record.js';
import { type FieldType, text, u16, u32, u64 } from '../record/types.js';

export const SIGNATURE = 'EFI PART';
export const REVISION = 0x10000;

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

export const LONGEST_NAME = 36;

const name: FieldType<string> = {
  name: `char16[${LONGEST_NAME}]`,
  family: 'text',
  size: LONGEST_NAME * u16.size,
  get(bytes, at) {
    const units = Array.from({ length: LONGEST_NAME }, (_, unit) => u16.get(bytes, at + 2 * unit));
    return String.fromCharCode(...units).replace(/\0.*/s, '');
  },
  set(bytes, at, value) {
    for (let unit = 0; unit < LONGEST_NAME; unit++) {
      u16.set(bytes, at + 2 * unit, value.charCodeAt(unit) || 0);
    }
  },
};

const asChecksum = asCustom((value) => hex(value, 8));

export const HEADER = record('GPT header', {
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

export const ENTRY = record('GPT entry', {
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
