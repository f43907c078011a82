import { namedFormat, runProgram } from '@fs/cli';
import { DEFAULT_TYPE, formatNamed, loadFormat } from '@fs/core/engine';
import { readCommandLine } from './command-line.js';
import { makeImage } from './make-image.js';

runProgram('fs-mkfs', async () => {
  const { image, options } = await readCommandLine();
  const format = (await namedFormat(options)) ?? (await loadFormat(formatNamed(DEFAULT_TYPE)));
  makeImage(image, format, options);
});
