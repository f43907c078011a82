// Bundles the programs and the library into dist/. `--quick` leaves out bytecode and types.
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildLibrary, buildPrograms, buildWorker } from './bundles.js';
import { saveBytecode } from './bytecode.js';
import { writeLicences } from './licences.js';
import { generateValidators } from './validators.js';
import { root } from './workspace.js';

/** The C parser's WebAssembly goes where the `imports` of package.json expect it. */
function copyWasm(name) {
  const file = createRequire(join(root, 'packages/cli/package.json')).resolve(`#${name}`);
  cpSync(file, join(root, 'dist/wasm', name));
  return file;
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
generateValidators(root);
const bundled = await Promise.all([buildPrograms(), buildLibrary(), buildWorker('.')]);
const copied = ['tree-sitter.wasm', 'tree-sitter-c.wasm'].map(copyWasm);
writeLicences(root, [...bundled.flat(), ...copied]);

if (!process.argv.includes('--quick')) {
  saveBytecode(root);
  // TypeScript is slow to load.
  (await import('./types.js')).writeTypes();
}
