// Runs a TypeScript program of test/, such as the benchmark. Node 20 needs it bundled first.
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { entryPoints, root } from './workspace.js';

const [program, ...args] = process.argv.slice(2);
const file = join(root, 'node_modules/.cache', `${basename(program, '.ts')}.mjs`);

await build({
  cwd: root,
  input: program,
  platform: 'node',
  resolve: { alias: entryPoints },
  output: { file, codeSplitting: false },
});
process.exitCode = spawnSync(process.execPath, [file, ...args], { stdio: 'inherit' }).status ?? 1;
