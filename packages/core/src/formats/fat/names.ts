/* The names that FAT allows, each entry's short name of 8 and 3 characters, and the aliases of long ones. */
import { codesOf, hashText, printable } from '../../parts/index.js';
import { SPACE, characterOf } from './code-page.js';
import { DELETED, DIR, NT } from './entry.js';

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

/** `NAME.EXT` at its longest. */
export const MAX_SHORT_LENGTH = 12;
const BASE = 8;
export const NAME_SIZE = DIR.DIR_Name.type.size;
export const DOT = 0x2e;
/** Stands for a first byte of 0xE5, which would mean "deleted". */
const ESCAPED_E5 = 0x05;

const FITS_SHORT = /^[\w!#$%&'()@^`{}~-]{1,8}(?:\.[\w!#$%&'()@^`{}~-]{1,3})?$/;

/** The short name of the entry at `at`, as `NAME.EXT`. */
export function readShortName(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...shortNameCodes(bytes, at));
}

/** Its character codes, which last until the next name is decoded. */
export function shortNameCodes(bytes: Uint8Array, at: number): number[] {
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
  return codes;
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
  return name.length <= MAX_SHORT_LENGTH && FITS_SHORT.test(name) ? name.toUpperCase() : undefined;
}

/** The flags with which `short` reads as `name`; undefined if it takes a long name. */
export function caseFlagsFor(name: string, short: string): number | undefined {
  if (name === short) return 0;
  if (!short.includes('.')) return name === short.toLowerCase() ? NT.lowerBase : undefined;
  return [CASE_FLAGS, NT.lowerBase, NT.lowerExtension].find(
    (flags) => applyCase(short, flags) === name,
  );
}

// Aliases

const NUMBERED = 4;
const HASH_DIGITS = 4;
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const KEPT = /[\w!#$%&'()@^`{}~-]/;

/** What each ASCII character becomes in an alias. */
const SQUEEZED = Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code);
  return KEPT.test(character) ? character.toUpperCase() : ' .'.includes(character) ? '' : '_';
});

/** The start of a part of a name, in the characters that a short name may have. */
function squeeze(name: string, start: number, end: number, length: number): string {
  let squeezed = '';
  for (let at = start; at < end && squeezed.length < length; at++) {
    const code = name.codePointAt(at) ?? 0;
    if (code > 0xffff) at++;
    squeezed += SQUEEZED[code] ?? '_';
  }
  return squeezed;
}

function digitsOf(hash: number): string {
  const codes = codesOf(HASH_DIGITS);
  for (let at = HASH_DIGITS - 1, rest = hash; at >= 0; at--) {
    codes[at] = DIGITS.charCodeAt(rest % DIGITS.length);
    rest = Math.floor(rest / DIGITS.length);
  }
  return String.fromCharCode(...codes);
}

/** Every name in a directory that an alias could clash with, in upper case, and who holds it. */
export class Aliases {
  private readonly taken = new Map<string, number>();
  /** The stem and extension whose numbered aliases last turned out to be all taken. */
  private exhausted: { readonly stem: string; readonly extension: string } | undefined;

  holderOf(short: string): number | undefined {
    return this.taken.get(short);
  }

  give(short: string, holder: number): void {
    this.taken.set(short, holder);
  }

  takeBack(short: string, holder: number): void {
    if (this.taken.get(short) === holder) this.taken.delete(short);
    this.exhausted = undefined;
  }

  /**
   * A free short name for a long one: `LONGFI~1.TXT` up to `~4`, and then, as in Windows, one made
   * from a hash, so that a directory full of similar names needs no search.
   */
  suggest(name: string): string {
    const { taken, exhausted } = this;
    const dot = name.lastIndexOf('.');
    const head = squeeze(name, 0, dot, 6);
    const stem = head || squeeze(name, 0, name.length, 6) || '_';
    const tail = head && squeeze(name, dot + 1, name.length, 3);
    const extension = tail && `.${tail}`;
    if (exhausted?.stem !== stem || exhausted.extension !== extension) {
      for (let number = 1; number <= NUMBERED; number++) {
        const alias = `${stem}~${number}${extension}`;
        if (!taken.has(alias)) return alias;
      }
      this.exhausted = { stem, extension };
    }
    for (let attempt = 0; ; attempt++) {
      const alias = `${stem.slice(0, 2)}${digitsOf(hashText(name, attempt))}~1${extension}`;
      if (!taken.has(alias)) return alias;
    }
  }
}
