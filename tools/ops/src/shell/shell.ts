import { print, printLine } from '@fs/cli';
import { printable } from '@fs/core/base';
import { OPERATIONS } from '../commands/index.js';
import { type Operation, findOperation, listOperations, perform } from '../operation.js';
import type { Session } from '../session.js';
import { splitWords } from './words.js';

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
