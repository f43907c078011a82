import { warn } from '@fs/cli/output';
import { describeError } from '@fs/cli/program';
import { readBytes } from '@fs/core/device/device';
import { decodeText } from '@fs/core/json/decode';
import { errnoOf } from '@fs/core/node/errors';
import { readHostFile } from '@fs/core/node/host-source';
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
