/* A long name lies in slots of 13 UTF-16 units, last part first, right before its short entry. */
import {
  type FieldType,
  asCustom,
  asSignature,
  codesOf,
  field,
  printable,
  record,
  u16,
  u8,
} from '../../parts/index.js';
import { SLOT_SIZE } from './boot-sector.js';
import { ATTR, DIR } from './entry.js';

export const MAX_NAME_LENGTH = 255;
const FORBIDDEN = /[^ -\u{10ffff}]|["*/:<>?\\|]|\p{Cs}/u;
const BEYOND_ASCII = /[^ -~]/;

export function nameProblem(name: string): string | undefined {
  const [character] = FORBIDDEN.exec(name) ?? [];
  if (character !== undefined) return `may not contain "${printable(character)}"`;
  return name.endsWith('.') || name.endsWith(' ') ? 'may not end in a dot or a space' : undefined;
}

/** Upper case one unit at a time, as Windows compares names: "ß" does not become "SS". */
export function foldName(name: string): string {
  if (!BEYOND_ASCII.test(name)) return name.toUpperCase();
  return name.replace(/[^]/g, (unit) => {
    const upper = unit.toUpperCase();
    return upper.length === 1 ? upper : unit;
  });
}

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
const CHECKSUM = LDIR.LDIR_Chksum.offset;

export function isLongSlot(bytes: Uint8Array, at: number): boolean {
  return (DIR.DIR_Attr.get(bytes, at) & ~ATTR.reserved) === ATTR.longName;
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
    scratch[at + LDIR.LDIR_Attr.offset] = ATTR.longName;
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

/** Puts a name together from the long-name slots of one run, as they come. */
export class LongName {
  /** The slots taken so far. */
  count = 0;
  private expected = 0;
  private checksum = 0;
  private fault: string | undefined;
  /** The units so far lie from `start` to the end, since the last part comes first. */
  private readonly units = new Array<number>(MAX_PARTS * UNITS + 1).fill(0);
  private start = 0;

  static startsAt(bytes: Uint8Array, at: number): boolean {
    return ((bytes[at + ORDINAL] ?? 0) & LAST_PART) !== 0;
  }

  add(bytes: Uint8Array, at: number): void {
    const part = (bytes[at + ORDINAL] ?? 0) & ~LAST_PART;
    const checksum = bytes[at + CHECKSUM] ?? 0;
    if (this.count++ === 0) {
      this.expected = Math.min(part, MAX_PARTS);
      this.checksum = checksum;
      this.fault = LongName.startsAt(bytes, at) ? undefined : 'lacks its last part';
    }
    if (part !== this.expected--) this.fault ??= 'has its parts out of order';
    if (checksum !== this.checksum) this.fault ??= 'has parts with different checksums';
    if (this.count > MAX_PARTS) return;
    this.start = (MAX_PARTS - this.count) * UNITS;
    for (let unit = 0; unit < UNITS; unit++) {
      const place = at + (UNIT_OFFSETS[unit] ?? 0);
      this.units[this.start + unit] = (bytes[place] ?? 0) | ((bytes[place + 1] ?? 0) << 8);
    }
  }

  /** As much of the name as there is. */
  get name(): string {
    const { units, start } = this;
    let length = 0;
    while (units[start + length]) length++;
    const codes = codesOf(length);
    for (let index = 0; index < length; index++) codes[index] = units[start + index] ?? 0;
    return String.fromCharCode(...codes);
  }

  /** Why this is not the name of the short entry with that checksum, if it is not. */
  faultBefore(checksum: number): string | undefined {
    if (this.fault) return this.fault;
    if (this.expected !== 0) return 'lacks its first part';
    if (checksum !== this.checksum) return 'has the checksum of another short name';
    return this.units[this.start] === 0 ? 'is empty' : undefined;
  }
}
