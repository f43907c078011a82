import { codesOf, hashText } from '../../parts/index.js';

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
