// Bundles the programs and the library into dist/. `--quick` leaves out bytecode and types.
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'rolldown';
import { saveBytecode } from './bytecode.js';
import { writeLicences } from './licences.js';
import { buildPrograms } from './programs.js';
import { generateValidators } from './validators.js';
import { buildWorker } from './worker.js';
import { LIBRARY, root } from './workspace.js';

rmSync(join(root, 'dist'), { recursive: true, force: true });
generateValidators(root);

const [shipped] = await Promise.all([
  buildPrograms(),
  buildWorker('.'),
  build({
    cwd: root,
    input: { index: LIBRARY },
    platform: 'node',
    checks: { ineffectiveDynamicImport: false },
    transform: { target: 'node20.19' },
    output: { dir: 'dist/lib' },
  }),
]);

// The C parser's WebAssembly goes where the `imports` of package.json expect it.
const fromCli = createRequire(join(root, 'packages/cli/package.json'));
for (const name of ['tree-sitter.wasm', 'tree-sitter-c.wasm']) {
  const file = fromCli.resolve(`#${name}`);
  cpSync(file, join(root, 'dist/wasm', name));
  shipped.push(file);
}
writeLicences(root, shipped);

if (!process.argv.includes('--quick')) {
  saveBytecode(root);
  (await import('./types.js')).writeTypes();
}
