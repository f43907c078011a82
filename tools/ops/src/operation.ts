import { UsageError, createCommand, isHelpExit } from '@fs/cli';
import { suggest } from '@fs/core/base';
import type { Volume } from '@fs/core/engine';
import { plainTable } from '@fs/report';
import { CommanderError } from 'commander';
import type { Session } from './session.js';

/** One call of an operation. */
export interface Call {
  readonly session: Session;
  /** A missing optional operand is absent; commander has checked the required ones. */
  readonly operands: readonly string[];
  readonly flags: Readonly<Record<string, string | true | undefined>>;
}

interface Described {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** In commander's notation: `<path> [host]`. */
  readonly operands?: string;
  readonly about: string;
  /** From commander's notation to a line of help. */
  readonly flags?: Readonly<Record<string, string>>;
}

/** A command of fs-ops and of its shell. */
export type Operation = VolumeOperation | SessionOperation;

/** One that is handed the open volume. */
interface VolumeOperation extends Described {
  readonly access: 'read' | 'write';
  run(volume: Volume, call: Call): void | Promise<void>;
}

/** One that opens what it needs itself. */
export interface SessionOperation extends Described {
  readonly access: 'none';
  run(call: Call): void | Promise<void>;
}

export const namesOf = ({ name, aliases = [] }: Operation): string[] => [name, ...aliases];

export function findOperation(operations: readonly Operation[], name: string): Operation {
  const operation = operations.find((each) => namesOf(each).includes(name));
  if (operation) return operation;
  throw new UsageError(`unknown command "${name}"; ${suggest(name, operations.flatMap(namesOf))}`);
}

function usageOf({ name, flags = {}, operands = '' }: Operation): string {
  const short = Object.keys(flags).map((flag) => `[${flag.replace(/, --\S+/, '')}]`);
  const named = operands.replace(/[\w|]+/g, (word) => word.toUpperCase()).replace(/[<>]/g, '');
  return [name, ...short, named].join(' ').trim();
}

export function listOperations(operations: readonly Operation[]): string {
  return plainTable(
    operations.map((operation) => {
      const also = operation.aliases ? ` (also: ${operation.aliases.join(', ')})` : '';
      return [`  ${usageOf(operation)}`, operation.about + also];
    }),
  );
}

/** Parses the words after the operation's name, and runs it. */
export async function perform(
  operation: Operation,
  session: Session,
  words: readonly string[],
): Promise<void> {
  const command = createCommand(operation.name, operation.about);
  if (operation.operands) command.arguments(operation.operands);
  for (const [flag, help] of Object.entries(operation.flags ?? {})) command.option(flag, help);
  try {
    command.parse(words, { from: 'user' });
  } catch (error) {
    if (isHelpExit(error)) return;
    if (!(error instanceof CommanderError)) throw error;
    const problem = error.message.replace(/^error: /, '').replace(/\.?\n.*|\.$/s, '');
    throw new UsageError(`${problem}; usage: ${usageOf(operation)}`);
  }
  const call = { session, operands: command.args, flags: command.opts<Call['flags']>() };
  if (operation.access === 'none') await operation.run(call);
  else await operation.run(await session.open(operation.access === 'write'), call);
}
