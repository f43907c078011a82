import { readdirSync } from 'node:fs';
import { printable } from '@fs/core/base';
import { type Operation, namesOf } from '../operation.js';
import { Session } from '../session.js';
import { escapeWord, scanWords } from './words.js';

interface Context {
  readonly operations: readonly Operation[];
  readonly session: Session;
}

/** As readline wants it: the candidates, and the text that they replace. */
export async function complete(
  { operations, session }: Context,
  line: string,
): Promise<[string[], string]> {
  const { words, openQuote, endsInWord } = scanWords(line);
  const typing = (endsInWord ? words.pop() : undefined) ?? { text: '', start: line.length };
  const typed = line.slice(typing.start);
  const [command, ...before] = words.map(({ text }) => text);
  if (command === undefined) {
    const names = operations.flatMap(namesOf).filter((name) => name.startsWith(typing.text));
    return [names.map((name) => `${name} `), typed];
  }
  const operands =
    operations.find((each) => namesOf(each).includes(command))?.operands?.split(' ') ?? [];
  const isOnHost = /host|file/.test(
    operands[before.filter((word) => !word.startsWith('-')).length] ?? '',
  );
  const folder = typing.text.slice(0, typing.text.lastIndexOf('/') + 1);
  const stem = typing.text.slice(folder.length);
  const candidates = (await namesIn(session, folder || '.', isOnHost))
    .map(printable)
    .filter((name) => name.startsWith(stem))
    .map((name) => name.slice(stem.length))
    .map((rest) => typed + (openQuote ? rest : escapeWord(rest)))
    // Or it would be taken for an option.
    .map((word) => (word.startsWith('-') ? `./${word}` : word));
  return [candidates, typed];
}

/** A directory's name ends in a slash. What cannot be listed offers nothing. */
async function namesIn(session: Session, folder: string, isOnHost: boolean): Promise<string[]> {
  try {
    if (isOnHost) {
      return readdirSync(folder, { withFileTypes: true }).map(
        (entry) => entry.name + (entry.isDirectory() ? '/' : ''),
      );
    }
    return (await session.open(false))
      .list(folder)
      .map(({ name, type }) => name + (type === 'dir' ? '/' : ''));
  } catch {
    return [];
  } finally {
    session.close();
  }
}
