import { FsError } from '../errors.js';
import { hasRawBytes, printable } from '../names.js';

/** The keys and indices that lead to a value. */
export type JsonPath = readonly (string | number)[];

const MAX_DEPTH = 100;

const SPACE = /[\s\u200b]*/y;
const LINE_COMMENT = /\/\/[^\r\n]*/y;
const PLAIN_TEXT = /[^"\\\r\n]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORD = /[\w.+$-]+/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const INTEGER = /^-?(?:0x[\da-f]+|\d+)$/i;
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/**
 * Reads JSON as people write it: with comments, trailing commas and hexadecimal numbers. An integer
 * past 2^53 becomes a string, so that it is never rounded.
 */
export function parseJson(text: string): unknown {
  return new Parser(text).document();
}

/** `line 3, column 7` of the value at `path`, or of the nearest one around it that exists. */
export function locate(text: string, path: JsonPath): string {
  const parser = new Parser(text, path.map(String));
  parser.document();
  return lineAndColumn(text, parser.found);
}

function lineAndColumn(text: string, at: number): string {
  const lines = text.slice(0, at).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

class Parser {
  /** Where the longest start of `sought` was seen. */
  found = 0;
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly sought: readonly string[] = [],
  ) {}

  document(): unknown {
    if (this.peek() === undefined) throw new FsError('EINVAL', 'the file holds no JSON');
    this.found = this.at;
    const value = this.value(0, true);
    if (this.peek() !== undefined) this.unexpected('the end of the file');
    return value;
  }

  private value(depth: number, isSought: boolean): unknown {
    const next = this.peek();
    if (next === '"') return this.string();
    if (next !== '{' && next !== '[') return this.word();
    if (depth === MAX_DEPTH) this.fail(`values are nested more than ${MAX_DEPTH} deep`);
    return next === '{' ? this.object(depth, isSought) : this.array(depth, isSought);
  }

  private object(depth: number, isSought: boolean): object {
    const members = new Map<string, unknown>();
    this.items('}', (start) => {
      if (this.peek() !== '"') this.unexpected('a key in double quotes, or "}"');
      const key = this.string();
      if (members.has(key)) this.fail(`the key ${quote(key)} appears twice; drop one`, start);
      if (this.peek() !== ':') this.unexpected('":" after the key');
      this.at++;
      members.set(key, this.value(depth + 1, isSought && this.seek(depth, key, start)));
    });
    return Object.fromEntries(members);
  }

  private array(depth: number, isSought: boolean): unknown[] {
    const items: unknown[] = [];
    this.items(']', (start) => {
      items.push(this.value(depth + 1, isSought && this.seek(depth, `${items.length}`, start)));
    });
    return items;
  }

  private items(close: string, item: (start: number) => void): void {
    const open = this.at++;
    for (let next = this.peek(); next !== close; next = this.peek()) {
      if (next === undefined) this.fail(`this bracket is never closed; add a "${close}"`, open);
      item(this.at);
      const after = this.peek();
      if (after === ',') this.at++;
      else if (after !== close && after !== undefined) this.unexpected(`"," or "${close}"`);
    }
    this.at++;
  }

  private seek(depth: number, key: string, start: number): boolean {
    if (this.sought[depth] !== key) return false;
    this.found = start;
    return true;
  }

  private string(): string {
    const start = this.at++;
    for (this.take(PLAIN_TEXT); this.text[this.at] === '\\'; this.take(PLAIN_TEXT)) {
      if (!this.take(ESCAPE)) this.fail('this backslash starts no escape; write it as \\\\');
    }
    if (this.text[this.at++] !== '"') this.fail('this string has no closing quote', start);
    const literal = this.text.slice(start, this.at);
    if (hasRawBytes(literal)) this.fail('this string is not UTF-8; save the file as UTF-8', start);
    try {
      return JSON.parse(literal) as string;
    } catch {
      return this.fail('this string holds a control character; write a tab as \\t', start);
    }
  }

  private word(): unknown {
    const start = this.at;
    const word = this.take(WORD);
    if (WORDS.has(word)) return WORDS.get(word);
    if (INTEGER.test(word) && !/^-?0\d/.test(word)) {
      const magnitude = Number(word.replace('-', ''));
      if (!Number.isSafeInteger(magnitude)) return word;
      return word.startsWith('-') ? -magnitude : magnitude;
    }
    if (NUMBER.test(word)) return Number(word);
    this.at = start;
    return this.unexpected('a number, a string in double quotes, true, false, [ or {');
  }

  /** The next character that is neither space nor comment. */
  private peek(): string | undefined {
    for (;;) {
      this.take(SPACE);
      if (this.text[this.at] !== '/') return this.text[this.at];
      if (this.text[this.at + 1] === '*') {
        const end = this.text.indexOf('*/', this.at + 2);
        if (end < 0) this.fail('this comment is never closed; add "*/"');
        this.at = end + 2;
      } else if (!this.take(LINE_COMMENT)) return '/';
    }
  }

  private take(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private unexpected(wanted: string): never {
    const start = this.at;
    const seen = this.take(WORD) || this.text.charAt(start);
    const found = /['‘’“”]/.test(seen) ? `${seen}; JSON takes only straight double quotes` : seen;
    const shown = found === seen && seen !== '"' ? quote(seen) : found;
    return this.fail(`expected ${wanted}, but found ${seen ? shown : 'the end'}`, start);
  }

  private fail(reason: string, at = this.at): never {
    throw new FsError('EINVAL', `${lineAndColumn(this.text, at)}: ${reason}`);
  }
}

/** A user's text in double quotes, cut short and safe to print. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}
