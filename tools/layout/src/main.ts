/*
 * fs-layout: infers, checks and prints layouts. It only reads images, and writes only layout files.
 */
import { UsageError, createProgram, runProgram } from '@fs/cli';
import { addCheckCommand } from './check.js';
import { addInferCommand } from './infer.js';
import { addStructsCommand } from './structs.js';

const EXAMPLES = [
  'fs-layout infer SampleVolume                       a layout from the bytes alone',
  "fs-layout infer SampleVolume --src . -o my.json    with the team's own field names",
  'fs-layout structs .                                offsets and padding of C structures',
  'fs-layout check my.json SampleVolume               faults of a layout, and how it fits',
];

runProgram('fs-layout', async () => {
  const program = createProgram(
    'fs-layout',
    'Work out and check the layout of your own file system.',
    EXAMPLES,
  );
  addInferCommand(program);
  addStructsCommand(program);
  addCheckCommand(program);
  if (process.argv.length === 2)
    throw new UsageError('give a command, as in: fs-layout infer SampleVolume; see --help');
  await program.parseAsync();
});
