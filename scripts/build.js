// Bundles the programs and the library into dist/. `--quick` leaves out bytecode and types.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { saveBytecode } from './bytecode.js';
import { writeLicences } from './licences.js';
import { buildPrograms } from './programs.js';
import { generateValidators } from './validators.js';
import { root } from './workspace.js';

rmSync(join(root, 'dist'), { recursive: true, force: true });
generateValidators(root);

const [shipped] = await Promise.all([
  buildPrograms(),
  build({
    cwd: root,
    input: { index: 'packages/host/src/library.ts' },
    platform: 'node',
    checks: { ineffectiveDynamicImport: false },
    transform: { target: 'node20.19' },
    output: { dir: 'dist/lib' },
  }),
]);

// The C parser stays out of the bundles: only `--src` loads it.
const fromInfer = createRequire(join(root, 'packages/infer/package.json'));
for (const id of [
  'web-tree-sitter',
  'web-tree-sitter/web-tree-sitter.wasm',
  'tree-sitter-c/tree-sitter-c.wasm',
]) {
  const file = fromInfer.resolve(id);
  cpSync(file, join(root, 'dist/programs/tree-sitter', basename(file)));
  shipped.push(file);
}
writeLicences(root, shipped);

if (!process.argv.includes('--quick')) {
  saveBytecode(root);
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'packages/core/tsconfig.types.json'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
}
