import { FsError } from '@fs/core/base';
import { type TokenLine, isIdentifier } from './tokens.js';

interface Macro {
  readonly parameters: readonly string[] | undefined;
  readonly body: readonly string[];
}

/** A few macros that repeat one another can stand for more text than memory holds. */
const MAX_TOKENS = 500_000;
const MAX_DEPTH = 200;

/** The macros of one translation unit. */
export class Macros {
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
    if (this.produced > MAX_TOKENS || depth > MAX_DEPTH) {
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
