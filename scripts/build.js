// Bundles the programs and the library into dist/. `--quick` leaves out the type declarations.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { generateValidators } from './validators.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const PROGRAMS = {
  'fs-mkfs': 'tools/mkfs/src/main.ts',
  'fs-fsck': 'tools/fsck/src/main.ts',
  'fs-explain': 'tools/explain/src/main.ts',
  'fs-hexdump': 'tools/explain/src/hexdump-main.ts',
  'fs-ops': 'tools/ops/src/main.ts',
  'fs-layout': 'tools/layout/src/main.ts',
};

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
  define: { TOOLKIT_VERSION: JSON.stringify(version) },
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
generateValidators(root);

await Promise.all([
  // CommonJS starts faster than an ES module.
  build({
    ...common,
    entryPoints: Object.fromEntries(
      Object.entries(PROGRAMS).filter(([, path]) => existsSync(join(root, path))),
    ),
    outdir: 'dist/bin',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    banner: { js: '#!/usr/bin/env node' },
    define: { ...common.define, BUNDLE_FILE: '__filename', 'import.meta.url': '__filename' },
  }),
  build({
    ...common,
    entryPoints: ['packages/core/src/index.ts'],
    outdir: 'dist/lib',
    format: 'esm',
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
  cpSync(file, join(root, 'dist/tree-sitter', basename(file)));
}

if (!process.argv.includes('--quick')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'packages/core/tsconfig.types.json'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
}
