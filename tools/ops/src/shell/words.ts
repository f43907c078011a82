import { UsageError } from '@fs/cli';

interface Word {
  readonly text: string;
  /** Where it starts in the line. */
  readonly start: number;
}

/** Outside quotes, a backslash escapes only these. Before anything else it separates a path. */
const ESCAPABLE = /[\s"'#]/;

/** Splits a line at blanks, minding quotes and a `#` comment. `openQuote` is one left unclosed. */
export function scanWords(line: string): {
  words: Word[];
  openQuote: string | undefined;
  endsInWord: boolean;
} {
  const words: Word[] = [];
  let word: { text: string; start: number } | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const [character = '', next = ''] = [line[at], line[at + 1]];
    if (!quote && /\s/.test(character)) {
      word = undefined;
      continue;
    }
    if (!word && character === '#') break;
    if (!word) words.push((word = { text: '', start: at }));
    if (character === '\\' && (quote ? quote === '"' && next === '"' : ESCAPABLE.test(next))) {
      word.text += next;
      at++;
    } else if (character === quote) quote = undefined;
    else if (!quote && (character === '"' || character === "'")) quote = character;
    else word.text += character;
  }
  return { words, openQuote: quote, endsInWord: word !== undefined };
}

export function splitWords(line: string): string[] {
  const { words, openQuote } = scanWords(line);
  if (openQuote) throw new UsageError(`a ${openQuote} is never closed`);
  return words.map(({ text }) => text);
}

export function escapeWord(text: string): string {
  return text.replace(new RegExp(ESCAPABLE, 'g'), '\\$&');
}
