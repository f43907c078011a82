import { layoutOf } from '@fs/cli/image';
import { runProgram } from '@fs/cli/program';
import { readCommandLine } from './command-line.js';
import { makeImage } from './make-image.js';

runProgram('fs-mkfs', async () => {
  const { image, options } = readCommandLine();
  makeImage(image, { ...options, format: await layoutOf(options) });
});
