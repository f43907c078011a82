/*
 * A name that does not fit a short one lies in slots of 13 UTF-16 units, last part first, right
 * before an entry that bears an alias.
 */
import {
  type FieldType,
  asCustom,
  asSignature,
  codesOf,
  field,
  record,
  u16,
  u8,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { ATTR } from './entry.js';

/** The bit of LDIR_Ord that marks the end of the name, which is stored first. */
export const LAST_PART = 0x40;
/** What fills a long-name slot after the name's NUL. */
const FILLER = 0xffff;

/** A part of a long name. It reads up to its NUL, and is written with a NUL and then filler. */
function utf16(units: number): FieldType<string> {
  return {
    name: `char16[${units}]`,
    family: 'text',
    size: units * u16.size,
    get(bytes, at) {
      const codes = Array.from({ length: units }, (_, unit) => u16.get(bytes, at + unit * 2));
      const end = codes.findIndex((code) => code === 0 || code === FILLER);
      return String.fromCharCode(...(end < 0 ? codes : codes.slice(0, end)));
    },
    set(bytes, at, value) {
      for (let unit = 0; unit < units; unit++) u16.set(bytes, at + unit * 2, unitAt(value, unit));
    },
  };
}

/** What is stored for position `index` of a long name. */
function unitAt(name: string, index: number): number {
  if (index < name.length) return name.charCodeAt(index);
  return index === name.length ? 0 : FILLER;
}

export const LONG_ENTRY = record('long-name slot', {
  LDIR_Ord: field(
    u8,
    'Which part of the name this is',
    asCustom((order) => `part ${order & ~LAST_PART}${order & LAST_PART ? ', the last' : ''}`),
  ),
  LDIR_Name1: field(utf16(5), 'Characters 1 to 5 of this part, in UTF-16'),
  LDIR_Attr: field(u8, 'Marks a long-name slot', asSignature(ATTR.longName)),
  LDIR_Type: field(u8, 'Always 0'),
  LDIR_Chksum: field(u8, 'A checksum of the short name that follows'),
  LDIR_Name2: field(utf16(6), 'Characters 6 to 11'),
  LDIR_FstClusLO: field(u16, 'Always 0'),
  LDIR_Name3: field(utf16(2), 'Characters 12 and 13'),
});

export const LDIR = LONG_ENTRY.fields;

/** Where in a slot each unit lies. */
const UNIT_OFFSETS = [LDIR.LDIR_Name1, LDIR.LDIR_Name2, LDIR.LDIR_Name3].flatMap(
  ({ offset, type }) => Array.from({ length: type.size / 2 }, (_, unit) => offset + unit * 2),
);
const UNITS = UNIT_OFFSETS.length;
const MAX_PARTS = 20;
const ORDINAL = LDIR.LDIR_Ord.offset;
const ATTRIBUTES = LDIR.LDIR_Attr.offset;
const CHECKSUM = LDIR.LDIR_Chksum.offset;

export function isLongSlot(bytes: Uint8Array, at: number): boolean {
  return ((bytes[at + ATTRIBUTES] ?? 0) & ~ATTR.reserved) === ATTR.longName;
}

export function partsFor(name: string): number {
  return Math.ceil(name.length / UNITS);
}

const scratch = new Uint8Array((MAX_PARTS + 1) * SLOT_SIZE);
/** The ends of `scratch`, by how many long-name slots they have. */
const endings: Uint8Array[] = [];

/** The slots of a name, and then its short entry. The next call overwrites the result. */
export function encodeSlots(name: string, entry: Uint8Array, checksum: number): Uint8Array {
  const parts = partsFor(name);
  scratch.set(entry, MAX_PARTS * SLOT_SIZE);
  for (let part = 1, index = 0; part <= parts; part++) {
    const at = (MAX_PARTS - part) * SLOT_SIZE;
    scratch[at + ORDINAL] = part === parts ? part | LAST_PART : part;
    scratch[at + ATTRIBUTES] = ATTR.longName;
    scratch[at + CHECKSUM] = checksum;
    for (let unit = 0; unit < UNITS; unit++) {
      const code = unitAt(name, index++);
      const place = at + (UNIT_OFFSETS[unit] ?? 0);
      scratch[place] = code;
      scratch[place + 1] = code >> 8;
    }
  }
  return (endings[parts] ??= scratch.subarray((MAX_PARTS - parts) * SLOT_SIZE));
}

/** Puts a name together from the long-name slots before an entry, as they come. */
export class LongName {
  /** The slots taken so far. */
  count = 0;
  private expected = 0;
  private checksum = 0;
  private fault: string | undefined;
  /** The name so far lies from `start` to `end`. It grows downwards, since the last part comes first. */
  readonly units = new Array<number>(MAX_PARTS * UNITS).fill(0);
  start = 0;
  end = 0;

  add(bytes: Uint8Array, at: number): void {
    const { units } = this;
    const ordinal = bytes[at + ORDINAL] ?? 0;
    const part = ordinal & ~LAST_PART;
    const checksum = bytes[at + CHECKSUM] ?? 0;
    if (this.count++ === 0) {
      this.expected = part < MAX_PARTS ? part : MAX_PARTS;
      this.checksum = checksum;
      this.fault = ordinal & LAST_PART ? undefined : 'lacks its last part';
      this.start = this.end = units.length;
    }
    if (part !== this.expected--) this.fault ??= 'has its parts out of order';
    if (checksum !== this.checksum) this.fault ??= 'has parts with different checksums';
    if (this.count > MAX_PARTS) return;
    const start = (this.start -= UNITS);
    for (let unit = 0; unit < UNITS; unit++) {
      const place = at + (UNIT_OFFSETS[unit] ?? 0);
      const code = (bytes[place] ?? 0) | ((bytes[place + 1] ?? 0) << 8);
      if (code === 0) {
        this.end = start + unit;
        return;
      }
      units[start + unit] = code;
    }
  }

  /** As much of the name as there is. The next slot starts another. */
  take(): string {
    const { units, start, end } = this;
    const codes = codesOf(end - start);
    for (let unit = start; unit < end; unit++) codes[unit - start] = units[unit] ?? 0;
    this.count = 0;
    return String.fromCharCode(...codes);
  }

  /** Why this is not the name of the short entry with that checksum, if it is not. */
  faultBefore(checksum: number): string | undefined {
    if (this.fault) return this.fault;
    if (this.expected !== 0) return 'lacks its first part';
    if (checksum !== this.checksum) return 'has the checksum of another short name';
    return this.start === this.end ? 'is empty' : undefined;
  }
}
