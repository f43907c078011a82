/* From the text of C files to the lines that a compiler parses: tokens, macros and directives. */
import { FsError } from '@fs/core/base';
import type { Place } from './types.js';

/** One logical line of C, without its comments. */
interface TokenLine {
  /** Counted from 1. */
  readonly line: number;
  readonly tokens: readonly string[];
  /** Whether it is `#define NAME(`, with no space before the parenthesis. */
  readonly definesFunction: boolean;
}

const TOKEN = new RegExp(
  [
    /\n|\/\*|\/\/[^\n]*/,
    /"(?:[^"\\\n]|\\.){0,4096}"|'(?:[^'\\\n]|\\.){0,8}'/,
    /[\p{L}_$][\p{L}\d_$]*|\.?\d(?:[eEpP][+-]|[\w.])*/u,
    /\.\.\.|<<=|>>=|##|->|\+\+|--|<<|>>|&&|\|\||[<>=!+\-*/%&|^]=|[!-~]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gu',
);

function isIdentifier(token: string | undefined): token is string {
  return token !== undefined && /^[\p{L}_$]/u.test(token);
}

/** Joins continued lines, and puts the line ends back after them, so that line numbers hold. */
function splice(text: string): string {
  let owed = 0;
  return text.replace(/(\\[ \t]*)?(?:\r*\n|\r)/g, (_end, continued?: string) => {
    const ends = continued === undefined ? '\n'.repeat(owed + 1) : '';
    owed = continued === undefined ? 0 : owed + 1;
    return ends;
  });
}

/** Comments go no further than this: they hold the authors' names and student numbers. */
export function tokenize(source: string): TokenLine[] {
  const text = `${splice(source)}\n`;
  const lines: TokenLine[] = [];
  let current = { line: 1, tokens: [] as string[], definesFunction: false };
  let line = 1;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (token === '\n') {
      if (current.tokens.length > 0) lines.push(current);
      current = { line: ++line, tokens: [], definesFunction: false };
    } else if (token === '/*') {
      const end = text.indexOf('*/', TOKEN.lastIndex);
      TOKEN.lastIndex = end < 0 ? text.length - 1 : end + 2;
      line += text.slice(match.index, TOKEN.lastIndex).split('\n').length - 1;
    } else if (!token.startsWith('//')) {
      if (current.tokens.length === 0) current.line = line;
      if (current.tokens.push(token) === 3) current.definesFunction = text[TOKEN.lastIndex] === '(';
    }
  }
  return lines;
}

interface Macro {
  readonly parameters: readonly string[] | undefined;
  readonly body: readonly string[];
}

/** A few macros that repeat one another can stand for more text than memory holds. */
const MAX_TOKENS = 500_000;
const MAX_MACRO_DEPTH = 200;

/** The macros of one translation unit. */
class Macros {
  private readonly table = new Map<string, Macro>();
  private readonly active = new Set<string>();
  private produced = 0;

  has(name: string | undefined): boolean {
    return name !== undefined && this.table.has(name);
  }

  /** Takes a whole `#define` line. */
  define({ tokens, definesFunction }: TokenLine): void {
    const [, , name, ...rest] = tokens;
    if (!isIdentifier(name)) return;
    const close = definesFunction ? rest.indexOf(')') : -1;
    const parameters = rest.slice(1, close).filter((token) => token !== ',');
    this.table.set(name, {
      parameters: definesFunction ? parameters : undefined,
      body: rest.slice(close + 1),
    });
  }

  undefine(name: string | undefined): void {
    if (name !== undefined) this.table.delete(name);
  }

  /** A call that does not end within `tokens` is left as it is. */
  expand(tokens: readonly string[], depth = 0): string[] {
    const result: string[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const name = tokens[at] ?? '';
      const macro = this.active.has(name) ? undefined : this.table.get(name);
      const call = macro?.parameters && splitArguments(tokens, at + 1);
      if (!macro || (macro.parameters && !call)) {
        result.push(name);
        continue;
      }
      const body = this.substitute(macro, call?.values ?? [], depth);
      this.active.add(name);
      for (const token of this.expand(body, depth + 1)) result.push(token);
      this.active.delete(name);
      at = call?.end ?? at;
    }
    this.spend(depth > 0 ? result.length + 1 : 0, depth);
    return result;
  }

  private substitute(
    { parameters = [], body }: Macro,
    values: string[][],
    depth: number,
  ): string[] {
    this.spend(body.length, depth);
    const result: string[] = [];
    body.forEach((token, at) => {
      if (token === '##' || token === '#') return;
      const index = parameters.indexOf(token === '__VA_ARGS__' ? '...' : token);
      const given =
        token === '__VA_ARGS__'
          ? values.slice(index).flatMap((value, place) => (place ? [',', ...value] : value))
          : (values[index] ?? []);
      const pasted = body[at - 1] === '##' || body[at + 1] === '##';
      // An empty argument keeps its place, or `##` would join the token before it.
      const unexpanded = given.length > 0 ? given : [''];
      const replacement = index < 0 ? [token] : pasted ? unexpanded : this.expand(given, depth + 1);
      (body[at - 1] === '#' ? ['""'] : replacement).forEach((piece, place) => {
        const glued = place === 0 && body[at - 1] === '##' ? (result.pop() ?? '') + piece : piece;
        this.spend(glued.length >> 4, depth);
        result.push(glued);
      });
    });
    return result.filter((token) => token !== '');
  }

  private spend(tokens: number, depth: number): void {
    this.produced += tokens;
    if (this.produced > MAX_TOKENS || depth > MAX_MACRO_DEPTH) {
      throw new FsError('ELIMIT', 'its macros expand to too much text');
    }
  }
}

/** The arguments of a call whose parenthesis is at `open`, and where the closing one is. */
function splitArguments(
  tokens: readonly string[],
  open: number,
): { values: string[][]; end: number } | undefined {
  if (tokens[open] !== '(') return undefined;
  const values: string[][] = [[]];
  for (let at = open + 1, depth = 1; at < Math.min(tokens.length, open + 1000); at++) {
    const token = tokens[at] ?? '';
    if (token === '(') depth++;
    if (token === ')' && --depth === 0) return { values, end: at };
    if (token === ',' && depth === 1) values.push([]);
    else values.at(-1)?.push(token);
  }
  return undefined;
}

/** A line as the compiler proper sees it. */
export interface Line extends Place {
  readonly text: string;
  /** The `#pragma pack` in force. */
  readonly pack: number | undefined;
}

export interface PreprocessorHost {
  /** Every file of the project, by its path. */
  readonly files: ReadonlyMap<string, readonly TokenLine[]>;
  /** The `#define` lines that the compiler and the system headers stand for. */
  readonly predefined: string;
  isTrue(expression: string): boolean;
}

const MAX_LINES = 200_000;
const MAX_INCLUDE_DEPTH = 64;

/** One `#if`: in a branch that counts, still looking for one, or past it. */
type Branch = 'taken' | 'waiting' | 'done';

/** Enough of the C preprocessor for declarations. A system header counts as empty. */
export class Preprocessor {
  readonly lines: Line[] = [];
  readonly included = new Set<string>();
  private readonly macros = new Macros();
  private readonly once = new Set<string>();
  private readonly packs: (number | undefined)[] = [];
  private readonly open: string[] = [];
  private pack: number | undefined;
  private seen = 0;

  constructor(private readonly host: PreprocessorHost) {
    for (const line of tokenize(host.predefined)) this.macros.define(line);
  }

  include(file: string): void {
    if (this.once.has(file) || this.open.includes(file) || this.open.length > MAX_INCLUDE_DEPTH)
      return;
    this.included.add(file);
    this.open.push(file);
    const branches: Branch[] = [];
    for (const line of this.host.files.get(file) ?? []) {
      if (++this.seen > MAX_LINES) throw new FsError('ELIMIT', 'it includes too many lines');
      const isLive = (branches.at(-1) ?? 'taken') === 'taken';
      if (line.tokens[0] !== '#') {
        if (isLive) this.emit(file, line);
      } else if (!this.branch(line.tokens, branches, isLive) && isLive) this.obey(file, line);
    }
    this.open.pop();
  }

  private emit(file: string, { line, tokens }: TokenLine): void {
    const text = this.macros
      .expand(tokens)
      .join(' ')
      .replace(/_Pragma \( "([^"]*)" \)/g, (_all, pragma: string) => {
        this.pragma(file, tokenize(pragma)[0]?.tokens ?? []);
        return '';
      });
    this.lines.push({ file, line, text, pack: this.pack });
  }

  /** Follows a conditional directive, and tells whether this was one. */
  private branch(tokens: readonly string[], branches: Branch[], isLive: boolean): boolean {
    const [, directive = '', ...rest] = tokens;
    const choose = (): Branch => (this.holds(directive, rest) ? 'taken' : 'waiting');
    if (/^if(n?def)?$/.test(directive)) branches.push(isLive ? choose() : 'done');
    else if (directive === 'endif') branches.pop();
    else if (/^(else|elif(n?def)?)$/.test(directive)) {
      if (branches.length > 0) branches.push(branches.pop() === 'waiting' ? choose() : 'done');
    } else return false;
    return true;
  }

  private holds(directive: string, tokens: readonly string[]): boolean {
    if (directive === 'else') return true;
    if (directive.endsWith('def')) return this.macros.has(tokens[0]) !== directive.endsWith('ndef');
    const answered = tokens
      .join(' ')
      .replace(/\bdefined (?:\( (\S+) \)|(\S+))/g, (_all, inner?: string, bare?: string) =>
        this.macros.has(inner ?? bare) ? '1' : '0',
      );
    const expanded = this.macros.expand(tokenize(answered)[0]?.tokens ?? []);
    return this.host.isTrue(expanded.map((token) => (isIdentifier(token) ? '0' : token)).join(' '));
  }

  private obey(file: string, line: TokenLine): void {
    const [, directive, ...rest] = line.tokens;
    if (directive === 'define') this.macros.define(line);
    else if (directive === 'undef') this.macros.undefine(rest[0]);
    else if (directive === 'pragma') this.pragma(file, rest);
    else if (directive === 'include') {
      const found = this.find(file, rest);
      if (found !== undefined) this.include(found);
    }
  }

  /** Beside the including file; else, since `-I` is not known, anywhere in the project. */
  private find(from: string, tokens: readonly string[]): string | undefined {
    const name = tokens.join('').slice(1, -1).replaceAll('\\', '/');
    const beside = pathBeside(from, name);
    if (this.host.files.has(beside)) return beside;
    const ending = `/${(tokens[0] === '<' ? name : name.replace(/.*\//, '')).toLowerCase()}`;
    return [...this.host.files.keys()].find((path) => `/${path.toLowerCase()}`.endsWith(ending));
  }

  private pragma(file: string, [kind, ...rest]: readonly string[]): void {
    if (kind === 'once') this.once.add(file);
    if (kind !== 'pack') return;
    const value = Number(rest.find((token) => /^(1|2|4|8|16)$/.test(token))) || undefined;
    if (rest.includes('pop')) this.pack = this.packs.length > 0 ? this.packs.pop() : this.pack;
    else if (rest.includes('push')) {
      this.packs.push(this.pack);
      this.pack = value ?? this.pack;
    } else this.pack = value;
  }
}

/** The path of `name`, taken from the folder of `file`. */
function pathBeside(file: string, name: string): string {
  const path = file.split('/').slice(0, -1);
  for (const step of name.split('/')) {
    if (step === '..' && path.length > 0 && path.at(-1) !== '..') path.pop();
    else if (step !== '.' && step !== '') path.push(step);
  }
  return path.join('/');
}
