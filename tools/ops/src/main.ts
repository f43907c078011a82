/*
 * fs-ops: lists, reads and changes the files in an image, by one command or in a shell. The image is
 * opened as late as it can be and only as far as a command needs, since others wait for its lock.
 */
import {
  type ImageOptions,
  UsageError,
  addImageOptions,
  addSourceOptions,
  addSyncOption,
  createProgram,
  runProgram,
} from '@fs/cli';
import { OPERATIONS } from './commands/index.js';
import {
  type SessionOperation,
  findOperation,
  listOperations,
  namesOf,
  perform,
} from './operation.js';
import { Session } from './session.js';

const EXAMPLES = [
  'fs-ops disk.img mkdir -p /docs/notes',
  'fs-ops disk.img write /docs/readme.txt README.md',
  'fs-ops disk.img dir -R --json',
  'fs-ops disk.img read -r / extracted/',
  'fs-ops disk.img write --help',
];

const shell: SessionOperation = {
  name: 'shell',
  about: 'take commands from the terminal, or from a script on standard input',
  access: 'none',
  run: async ({ session }) => (await import('./shell/shell.js')).runShell(session),
};

async function main(): Promise<void> {
  const operations = [...OPERATIONS, shell];
  const program = createProgram('fs-ops', 'List, read and change the files in an image.', EXAMPLES)
    .usage('[options] IMAGE COMMAND [arguments]')
    .addHelpText('after', () => `\nCommands:\n${listOperations(operations).trimEnd()}`);
  addSyncOption(addSourceOptions(addImageOptions(program)));

  // The image's options may stand anywhere before a `--`. All the rest is the command's.
  const words = process.argv.slice(2);
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const { operands, unknown } = program.parseOptions(words.slice(0, end));
  const [image, name, ...rest] = operands;
  if (image === undefined || name === undefined) {
    if (unknown.includes('--help') || unknown.includes('-h')) program.help();
    const problem =
      unknown[0] === undefined ? 'give an image and a command' : `unknown option '${unknown[0]}'`;
    throw new UsageError(`${problem}, as in: fs-ops disk.img dir; see --help`);
  }
  const names = operations.flatMap(namesOf);
  if (names.includes(image) && !names.includes(name)) {
    throw new UsageError(`the image comes first, as in: fs-ops ${name} ${image}`);
  }
  const options = program.opts<ImageOptions>();
  // Commander looks for conflicts only when it parses a whole command line.
  if (options.partition !== undefined && options.offset !== undefined)
    throw new UsageError('give --partition or --offset, not both');
  if (options.type !== undefined && options.layout !== undefined)
    throw new UsageError('give --type or --layout, not both');
  const session = new Session(image, options);
  try {
    await perform(findOperation(operations, name), session, [
      ...rest,
      ...unknown,
      ...words.slice(end),
    ]);
  } finally {
    session.close();
  }
}

runProgram('fs-ops', main);
