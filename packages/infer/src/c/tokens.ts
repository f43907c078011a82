/** One logical line of C, without its comments. */
export interface TokenLine {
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

export function isIdentifier(token: string | undefined): token is string {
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
