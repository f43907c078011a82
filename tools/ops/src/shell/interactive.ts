import { basename } from 'node:path';
import { describeError, flush, printLine, warn } from '@fs/cli';
import { printable } from '@fs/core/base';
import { complete } from './completion.js';
import type { Shell } from './shell.js';

const HISTORY_LINES = 1000;

/** Prompts on a terminal. The image is held only while a command runs, so others can look at it. */
export async function runInteractively(shell: Shell): Promise<void> {
  const { session } = shell;
  const { type } = await session.open(false);
  session.close();
  printLine(printable(`${session.path}: ${type}. Type help for the commands, and exit to leave.`));
  const terminal = process.getBuiltinModule('node:readline/promises').createInterface({
    input: process.stdin,
    output: process.stdout,
    historySize: HISTORY_LINES,
    completer: (line) => complete(shell, line),
  });
  const prompt = (): void => {
    flush();
    terminal.setPrompt(printable(`${basename(session.path)}:${session.cwd}> `));
    terminal.prompt();
  };
  // As in other shells, Ctrl-C drops the line and Ctrl-D leaves.
  terminal.on('SIGINT', () => {
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
  });
  prompt();
  for await (const line of terminal) {
    try {
      await shell.run(line);
    } catch (error) {
      describeError(error).forEach(warn);
    } finally {
      session.close();
    }
    if (shell.hasExited) break;
    prompt();
  }
  terminal.close();
}
