import { FsError } from '@fs/core/base';
import { Macros } from './macros.js';
import { type TokenLine, isIdentifier, tokenize } from './tokens.js';
import type { Place } from './types.js';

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
const MAX_DEPTH = 64;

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
    if (this.once.has(file) || this.open.includes(file) || this.open.length > MAX_DEPTH) return;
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
