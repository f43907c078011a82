import { FsError, printable } from '@fs/core/base';
import { UnfitError } from '@fs/core/engine';
import { errnoOf } from '@fs/host';
import { Command, CommanderError } from 'commander';
import { flush, print, printError, warn } from './output.js';

/** Set by the build. */
declare const TOOLKIT_VERSION: string;

/** The command line itself is wrong. */
export class UsageError extends Error {}

interface ExitCodes {
  readonly failure: number;
  readonly usage: number;
}

/** A command that throws where commander would exit, and prints through our own output. */
export function createCommand(
  name: string,
  description: string,
  examples: readonly string[] = [],
): Command {
  const command = new Command(name)
    .description(description)
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: printError, outputError: () => undefined });
  if (examples.length === 0) return command;
  return command.addHelpText(
    'after',
    `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}

export function createProgram(
  name: string,
  description: string,
  examples: readonly string[],
): Command {
  return createCommand(name, description, examples).version(TOOLKIT_VERSION);
}

/** Whether commander only stopped because it has printed the help or the version. */
export function isHelpExit(error: unknown): boolean {
  return error instanceof CommanderError && error.exitCode === 0;
}

function isUsageError(error: unknown): boolean {
  const isBadOption = error instanceof FsError && error.code === 'EOPTION';
  return isBadOption || error instanceof UsageError || error instanceof CommanderError;
}

/** What went wrong, a line for each problem. */
export function describeError(error: unknown): string[] {
  if (error instanceof UnfitError) return [...error.problems, error].map(({ message }) => message);
  if (error instanceof CommanderError) {
    const sentences = error.message.replace(/^error: |\.$/g, '').replace(/\.?\n/g, ' ');
    return [`${sentences}; see --help`];
  }
  if (error instanceof FsError || error instanceof UsageError) return [error.message];
  return [`internal error: ${printable(String(error))}; please report it`];
}

/** Runs a program to its end. Every error becomes a line and an exit code. */
export function runProgram(
  name: string,
  main: () => unknown,
  codes: ExitCodes = { failure: 1, usage: 2 },
): void {
  const fail = (error: unknown): void => {
    if (errnoOf(error) === 'EPIPE' || isHelpExit(error)) return;
    process.exitCode = isUsageError(error) ? codes.usage : codes.failure;
    for (const line of describeError(error)) warn(`${name}: ${line}`);
    if (process.env.FS_DEBUG) console.error(error);
  };
  void Promise.resolve()
    .then(main)
    .catch(fail)
    .then(flush)
    .catch(fail)
    // Not even standard error can be written to, so the exit code has to say it.
    .catch(() => undefined)
    // All output is synchronous, and an orderly end would wait for the compiler and free the heap.
    .finally(() => process.exit());
}
