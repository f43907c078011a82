/*
 * Finds and sizes the structures in a C project, with no compiler. preprocess.ts makes translation
 * units, tree-sitter parses them, and unit.ts lays their types out by the rules in abi.ts. The
 * sources are untrusted and need not compile: what cannot be sized is reported as a problem.
 */
import { FsError, listOf } from '@fs/core/base';
import type { Parser } from 'web-tree-sitter';
import { SYSTEM_STRUCTS, predefinedMacros } from './abi.js';
import { type Names, evaluate, fail } from './constant.js';
import { type Line, Preprocessor, type PreprocessorHost, tokenize } from './preprocess.js';
import {
  type DataModel,
  type Definition,
  type Problem,
  type Project,
  type Syntax,
  Unsized,
  isStruct,
} from './types.js';
import { Unit } from './unit.js';

const SYSTEM_FILE = '<system>';

const NO_NAMES: Names = {
  valueOf: (node) => fail(node, 'not a number'),
  typeOf: (node) => fail(node, 'not a number'),
};

type Result = Definition | Problem;

const isSized = (result: Result): result is Definition => 'type' in result;

/** Finds and sizes the structures in C files, given by path. `parser` has the C grammar. */
export function parseProject(
  parser: Parser,
  texts: ReadonlyMap<string, string>,
  model: DataModel = 'lp64',
): Project {
  const reader = new Reader(parser, texts, model);
  const paths = [...texts.keys()].sort();
  const headers = paths.filter((path) => /\.h$/i.test(path));
  const results = paths.flatMap((path) => (headers.includes(path) ? [] : reader.read([path])));
  for (const header of headers) {
    if (!reader.included.has(header)) results.push(...reader.read([header]));
  }
  // A header often leans on another that it does not include itself.
  const wanting = new Set(results.filter((each) => !isSized(each)).map((each) => each.file));
  for (const header of headers.filter((path) => wanting.has(path)).slice(0, 8)) {
    const again = reader.read([...headers.filter((path) => path !== header), header]);
    results.push(...again.filter((each) => each.file === header && isSized(each)));
  }
  return merge(results);
}

/** Each structure once, though many files include it. */
function merge(results: readonly Result[]): Project {
  const nameOf = (result: Result): string => `${result.file} ${result.names.at(-1) ?? ''}`;
  const unique = <T extends Result>(list: T[], keyOf: (result: T) => string): T[] =>
    [...new Map(list.map((each) => [keyOf(each), each])).values()].sort(
      (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line,
    );
  const structs = unique(results.filter(isSized), (each) =>
    [nameOf(each), each.line, each.type.size].join(),
  );
  const sized = new Set(structs.map(nameOf));
  const problems = results.filter(
    (each): each is Problem => !isSized(each) && !sized.has(nameOf(each)),
  );
  return { structs, problems: unique(problems, (each) => `${nameOf(each)} ${each.line}`) };
}

class Reader {
  readonly included = new Set<string>();
  private readonly host: PreprocessorHost;

  constructor(
    private readonly parser: Parser,
    texts: ReadonlyMap<string, string>,
    private readonly model: DataModel,
  ) {
    const all = [...texts, [SYSTEM_FILE, SYSTEM_STRUCTS] as const];
    this.host = {
      files: new Map(all.map(([path, text]) => [path, tokenize(text)])),
      predefined: predefinedMacros(model),
      isTrue: (expression) => this.isTrue(expression),
    };
  }

  /** Reads files as one translation unit. */
  read(paths: readonly string[]): Result[] {
    const preprocessor = new Preprocessor(this.host);
    try {
      for (const path of [SYSTEM_FILE, ...paths]) preprocessor.include(path);
      for (const path of preprocessor.included) this.included.add(path);
      const { lines } = preprocessor;
      return this.parse(gatherAttributes(lines.map((line) => line.text).join('\n')), (root) => {
        const unit = new Unit(root, lines, this.model);
        const results = unit.bodies.flatMap((body) => resultOf(unit, body, lines) ?? []);
        return [...results, ...unparsed(lines, unit.bodies)];
      });
    } catch (error) {
      // Declarations or expressions thousands deep overflow the stack.
      if (!(error instanceof FsError || error instanceof RangeError)) throw error;
      const reason = error instanceof FsError ? error.reason : 'it is nested too deeply';
      return [{ file: paths.at(-1) ?? '', line: 1, names: [], reason }];
    }
  }

  /** Lends the syntax tree to `use`. It lives outside the heap, so it must not escape. */
  private parse<T>(text: string, use: (root: Syntax) => T): T {
    const tree = this.parser.parse(text);
    if (!tree) throw new Error('the parser has no grammar');
    try {
      return use(tree.rootNode);
    } finally {
      tree.delete();
    }
  }

  private isTrue(expression: string): boolean {
    return this.parse(`int x = (${expression});`, (root) => {
      const [value] = root.descendantsOfType('parenthesized_expression');
      try {
        return value !== undefined && !root.hasError && evaluate(value, NO_NAMES) !== 0n;
      } catch (error) {
        if (error instanceof Unsized) return false;
        throw error;
      }
    });
  }
}

function resultOf(unit: Unit, body: Syntax, lines: readonly Line[]): Result | undefined {
  const [name, ...others] = unit.namesOf(body);
  const { file = SYSTEM_FILE, line = 0 } = lines[body.startPosition.row] ?? {};
  if (!name || file === SYSTEM_FILE) return undefined;
  const names = [name, ...others] as const;
  try {
    const type = unit.typeOf(body);
    return isStruct(type) ? { file, line, names, type: { ...type, name } } : undefined;
  } catch (error) {
    if (!(error instanceof Unsized)) throw error;
    const fault = lines[error.row];
    if (fault?.file === file) return { file, line: fault.line, names, reason: error.message };
    return { file, line, names, reason: `${error.message} (${fault?.file}:${fault?.line})` };
  }
}

/** Definitions that a syntax error hid from the parser altogether. */
function unparsed(lines: readonly Line[], bodies: readonly Syntax[]): Problem[] {
  const parsed = new Set(bodies.map((body) => body.startPosition.row));
  return lines.flatMap(({ file, line, text }, row) => {
    const opening = `${text} ${lines[row + 1]?.text.charAt(0) ?? ''}`;
    const match = parsed.has(row) ? null : /^(?:typedef )?(?:struct|union) (\w+ )?\{/.exec(opening);
    if (!match) return [];
    const names = match[1] ? [match[1].trim()] : [];
    return { file, line, names, reason: 'a syntax error in or before this structure hides it' };
  });
}

/** `vcb.h:12: VCB: the type blk_t is not defined`. */
export function describeProblem({ file, line, names, reason }: Problem): string {
  return [`${file}:${line}`, ...names.slice(0, 1), reason].join(': ');
}

/** Finds a structure by a typedef name or tag. `FILE:NAME` chooses between namesakes. */
export function findStruct({ structs, problems }: Project, wanted: string): Definition {
  const [, file, name = ''] = /^(?:(.*):)?(?:(?:struct|union)\s+)?(.*)$/s.exec(wanted.trim()) ?? [];
  const matches = (result: Result): boolean =>
    result.names.includes(name) && (file === undefined || `/${result.file}`.endsWith(`/${file}`));
  const [found, ...others] = structs.filter(matches);
  const shapeOf = ({ type }: Definition): string =>
    [type.size, ...type.members.map((member) => `${member.name}@${member.offset}`)].join();
  const rival = found && others.find((other) => shapeOf(other) !== shapeOf(found));
  if (found && rival) {
    const places = `${found.file}:${found.line} and ${rival.file}:${rival.line}`;
    throw new FsError('EINVAL', `${name} differs between ${places}; say ${found.file}:${name}`);
  }
  if (found) return found;
  const problem = problems.find(matches);
  if (problem) throw new FsError('EINVAL', describeProblem(problem));
  const known = [...new Set(structs.map(({ names }) => names[0]))].slice(0, 30);
  const choice = known.length > 0 ? `choose ${listOf(known)}` : 'they define none';
  throw new FsError('ENOENT', `the sources have no structure called ${wanted}; ${choice}`);
}

const PIECE =
  /\b(?:struct|union|enum)\s+(__attribute__ \( \((?:[^;{}()\n]|\([^;{}()\n]*\))*\) \))(?=[\s\w]*\{)|[{}]/g;
const NEIGHBOURS = /\) \)(\s+)__attribute__ \( \(/g;

/**
 * Moves each attribute that comes before a tag to behind the closing brace, where it means the
 * same: the grammar takes only one, and only there on a union or enum. No line moves.
 */
function gatherAttributes(text: string): string {
  const join = (code: string): string =>
    code.replace(NEIGHBOURS, (all, gap: string, at: number) =>
      /__attribute__[^;{}]*$/.test(code.slice(Math.max(0, at - 200), at)) ? `,${gap}` : all,
    );
  const open: string[] = [];
  let waiting = '';
  const moved = join(text).replace(PIECE, (piece, attribute?: string) => {
    if (piece === '}') return `} ${open.pop() ?? ''}`;
    if (piece === '{') open.push(waiting);
    waiting = attribute ?? '';
    return piece.replace(waiting, '');
  });
  return join(moved);
}
