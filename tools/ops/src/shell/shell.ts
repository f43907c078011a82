/*
 * The shell of fs-ops: the same commands, typed or from a script, with a working directory. It loads
 * on demand, and takes standard input for itself.
 */
import { basename } from 'node:path';
import { describeError, flush, isTerminal, print, printLine, warn } from '@fs/cli';
import { decodeText, printable } from '@fs/core/base';
import { readBytes } from '@fs/core/parts';
import { errnoOf, readHostFile } from '@fs/host';
import { OPERATIONS } from '../commands/index.js';
import { type Operation, findOperation, listOperations, perform } from '../operation.js';
import { Session } from '../session.js';
import { complete } from './completion.js';
import { splitWords } from './words.js';

const STDIN = 0;
const HISTORY_LINES = 1000;

export function runShell(session: Session): Promise<void> {
  session.ownsStandardInput = true;
  return (isTerminal(STDIN) ? runInteractively : runScript)(new Shell(session));
}

/** Runs lines of commands, whether typed or from a script. */
export class Shell {
  hasExited = false;
  readonly operations: readonly Operation[] = [...OPERATIONS, ...this.builtIns()];
  private readonly history: string[] = [];

  constructor(readonly session: Session) {}

  async run(line: string): Promise<void> {
    const [name, ...words] = splitWords(line);
    if (name === undefined) return;
    this.history.push(line.trim());
    await perform(findOperation(this.operations, name), this.session, words);
  }

  private builtIns(): Operation[] {
    return [
      {
        name: 'cd',
        operands: '[path]',
        about: 'change the working directory',
        access: 'read',
        run: (volume, { operands: [path = '/'] }) => volume.chdir(path),
      },
      {
        name: 'pwd',
        about: 'print the working directory',
        access: 'none',
        run: () => printLine(printable(this.session.cwd)),
      },
      {
        name: 'history',
        about: 'list the commands so far',
        access: 'none',
        run: () =>
          this.history.forEach((line, index) =>
            printLine(`${String(index + 1).padStart(4)}  ${printable(line)}`),
          ),
      },
      {
        name: 'help',
        operands: '[command]',
        about: 'list the commands, or explain one',
        access: 'none',
        run: async ({ operands: [name] }) => {
          if (name === undefined) print(listOperations(this.operations));
          else await perform(findOperation(this.operations, name), this.session, ['--help']);
        },
      },
      {
        name: 'exit',
        aliases: ['quit'],
        about: 'leave the shell',
        access: 'none',
        run: () => {
          this.hasExited = true;
        },
      },
    ];
  }
}

/** Runs standard input, and stops at the first line that fails. */
async function runScript(shell: Shell): Promise<void> {
  const { content } = readHostFile('-');
  const script = content ? decodeText(readBytes(content, 0, content.size)) : '';
  await shell.session.open(false);
  for (const [index, line] of script.split(/\r\n|\r|\n/).entries()) {
    try {
      await shell.run(line);
    } catch (error) {
      if (errnoOf(error) === 'EPIPE') throw error;
      for (const problem of describeError(error)) warn(`fs-ops: line ${index + 1}: ${problem}`);
      process.exitCode = 1;
      return;
    }
    if (shell.hasExited) return;
  }
}

/** Prompts on a terminal. The image is held only while a command runs, so others can look at it. */
async function runInteractively(shell: Shell): Promise<void> {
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
