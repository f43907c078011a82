import { describeError, warn } from '@fs/cli';
import { decodeText } from '@fs/core/base';
import { readBytes } from '@fs/core/parts';
import { errnoOf, readHostFile } from '@fs/host';
import type { Shell } from './shell.js';

/** Runs standard input, and stops at the first line that fails. */
export async function runScript(shell: Shell): Promise<void> {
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
