/* What names may be, and how a short name is stored and shown. */
import { codesOf, printable } from '../../parts/index.js';
import { SPACE, characterOf } from './code-page.js';
import { DELETED, DIR, NT } from './records.js';

export const LONGEST_NAME = 255;
/** `NAME.EXT` at its longest. */
export const LONGEST_SHORT = 12;
const BASE = 8;
const NAME_SIZE = DIR.DIR_Name.type.size;
export const DOT = 0x2e;
/** Stands for a first byte of 0xE5, which would mean "deleted". */
const ESCAPED_E5 = 0x05;

const FORBIDDEN = /[^ -\u{10ffff}]|["*/:<>?\\|]|\p{Cs}/u;
const FITS_SHORT = /^[\w!#$%&'()@^`{}~-]{1,8}(?:\.[\w!#$%&'()@^`{}~-]{1,3})?$/;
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

/** The short name of the entry at `at`, as `NAME.EXT`. */
export function readShortName(bytes: Uint8Array, at: number): string {
  let baseEnd = BASE;
  while (baseEnd > 0 && bytes[at + baseEnd - 1] === SPACE) baseEnd--;
  let end = NAME_SIZE;
  while (end > BASE && bytes[at + end - 1] === SPACE) end--;
  const length = end > BASE ? baseEnd + 1 + end - BASE : baseEnd;
  const codes = codesOf(length);
  for (let index = 0; index < baseEnd; index++) codes[index] = characterOf(bytes[at + index] ?? 0);
  if (bytes[at] === ESCAPED_E5) codes[0] = characterOf(DELETED);
  if (end > BASE) codes[baseEnd] = DOT;
  for (let index = BASE; index < end; index++) {
    codes[baseEnd + 1 + index - BASE] = characterOf(bytes[at + index] ?? 0);
  }
  return String.fromCharCode(...codes);
}

/** Stores an ASCII `NAME.EXT` in an entry. */
export function writeShortName(entry: Uint8Array, short: string): void {
  entry.fill(SPACE, 0, NAME_SIZE);
  for (let index = 0, at = 0; index < short.length; index++) {
    const code = short.charCodeAt(index);
    if (code === DOT) at = BASE;
    else entry[at++] = code;
  }
}

const FORBIDDEN_BYTES = new Uint8Array(256).fill(1, 0, SPACE);
for (const character of '"*./:<>?\\|\x7f') FORBIDDEN_BYTES[character.charCodeAt(0)] = 1;

/** What is wrong with a stored short name. It passes what DOS forbids but other systems write. */
export function shortNameFlaw(bytes: Uint8Array, at: number): string | undefined {
  if (bytes[at] === SPACE) return readShortName(bytes, at) ? 'starts with a space' : 'is blank';
  for (let index = bytes[at] === ESCAPED_E5 ? 1 : 0; index < NAME_SIZE; index++) {
    const byte = bytes[at + index] ?? 0;
    if (FORBIDDEN_BYTES[byte]) return `may not contain "${printable(String.fromCharCode(byte))}"`;
  }
  return undefined;
}

/** What ties long-name slots to the short entry at `at`. */
export function checksumOf(bytes: Uint8Array, at = 0): number {
  let sum = 0;
  for (let index = 0; index < NAME_SIZE; index++) {
    sum = (((sum & 1) << 7) + (sum >> 1) + (bytes[at + index] ?? 0)) & 0xff;
  }
  return sum;
}

/** A small integer that is the same for equal short names, and rarely for others. */
export function hashShortName(bytes: Uint8Array, at: number): number {
  let hash = 0;
  for (let index = 0; index < NAME_SIZE; index++) {
    hash = Math.imul(hash ^ (bytes[at + index] ?? 0), 0x01000193);
  }
  return hash >> 2;
}

export const CASE_FLAGS = NT.lowerBase | NT.lowerExtension;

/** A short name as Windows shows it, given DIR_NTRes. */
export function applyCase(short: string, flags: number): string {
  const lower = flags & CASE_FLAGS;
  if (lower === 0) return short;
  if (lower === CASE_FLAGS) return short.toLowerCase();
  const dot = short.includes('.') ? short.indexOf('.') : short.length;
  return lower === NT.lowerBase
    ? short.slice(0, dot).toLowerCase() + short.slice(dot)
    : short.slice(0, dot) + short.slice(dot).toLowerCase();
}

/** The name in upper case, if that is a short name. */
export function asShortName(name: string): string | undefined {
  return name.length <= LONGEST_SHORT && FITS_SHORT.test(name) ? name.toUpperCase() : undefined;
}

/** The flags with which `short` reads as `name`; undefined if it takes a long name. */
export function caseFlagsFor(name: string, short: string): number | undefined {
  if (name === short) return 0;
  if (!short.includes('.')) return name === short.toLowerCase() ? NT.lowerBase : undefined;
  return [CASE_FLAGS, NT.lowerBase, NT.lowerExtension].find(
    (flags) => applyCase(short, flags) === name,
  );
}
