// The bundles in dist/. Each function gives the files that went into its bundle.
import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { LIBRARY, readJson, root } from './workspace.js';

const PROGRAMS = {
  'fs-mkfs': 'tools/mkfs/src/main.ts',
  'fs-fsck': 'tools/fsck/src/main.ts',
  'fs-explain': 'tools/explain/src/main.ts',
  'fs-hexdump': 'tools/explain/src/hexdump-main.ts',
  'fs-ops': 'tools/ops/src/main.ts',
  'fs-layout': 'tools/layout/src/main.ts',
};

/** Commander loads this for subcommands that are programs. We have none, and it is slow to load. */
const withoutChildProcess = {
  name: 'without-child-process',
  resolveId: {
    filter: { id: /^node:child_process$/ },
    handler: (_id, importer) => (importer.includes('commander') ? '\0unused' : undefined),
  },
  load: { filter: { id: /^\0unused$/ }, handler: () => '' },
};

async function bundle(input, output, plugins = []) {
  const result = await build({
    cwd: root,
    input,
    platform: 'node',
    // The entry points name every driver, but a program keeps only what it uses.
    // tree-sitter has an `eval` for side modules, which the C grammar never reaches.
    checks: { ineffectiveDynamicImport: false, eval: false },
    plugins,
    transform: {
      target: 'node20.19',
      define: { TOOLKIT_VERSION: JSON.stringify(readJson('package.json').version) },
    },
    output,
  });
  return result.output.flatMap(({ moduleIds = [] }) => moduleIds);
}

/**
 * A program is a launcher in dist/bin and a folder of CommonJS chunks, which start faster than ES
 * modules. What is loaded with `import()` gets a chunk of its own.
 */
function buildProgram([name, main]) {
  const launcher = join(root, `dist/bin/${name}.cjs`);
  cpSync(join(root, 'scripts/launcher.cjs'), launcher);
  chmodSync(launcher, 0o755);
  const output = {
    dir: join(root, 'dist/programs', name),
    format: 'cjs',
    strict: true,
    comments: false,
    dynamicImportInCjs: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    // Less text loads faster. The names of functions stay, for stack traces and profiles.
    minify: { mangle: { toplevel: false }, codegen: { asciiOnly: true } },
    generatedCode: { symbols: false },
  };
  return bundle({ main }, output, [withoutChildProcess]);
}

export async function buildPrograms() {
  return (await Promise.all(Object.entries(PROGRAMS).map(buildProgram))).flat();
}

export function buildLibrary() {
  return bundle({ index: LIBRARY }, { dir: join(root, 'dist/lib') });
}

/** The worker thread's program goes where `#worker` points in the package.json of `folder`. */
export function buildWorker(folder) {
  const file = join(root, folder, 'dist/worker.cjs');
  return bundle('packages/host/src/worker/main.ts', { file, format: 'cjs', strict: true });
}
