// Builds the programs for a quick start. Each is a launcher in dist/bin and a folder of chunks.
// A module that is loaded with `import()`, or whose name ends in `deferred`, gets a chunk of its own.
// A deferred one loads when an export is first used, as with the proposed `import defer`. So do not
// use its exports while another module loads.
import { chmodSync, cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { build, transform } from 'esbuild';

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
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

/** Gives each late module its chunk's name, and notes it in `late`. */
function leavingOut(late) {
  return {
    name: 'leave-out-late-modules',
    setup(bundler) {
      bundler.onResolve({ filter: /^[.@]/ }, async ({ path, kind, resolveDir, pluginData }) => {
        const isDeferred = /\bdeferred(\.js)?$/.test(path);
        if (pluginData || (!isDeferred && kind !== 'dynamic-import')) return undefined;
        const file = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        late.set(file.path, `${basename(dirname(file.path))}-${basename(file.path, '.ts')}`);
        return { path: `${isDeferred ? 'defer:' : './'}${late.get(file.path)}.js`, external: true };
      });
    },
  };
}

function lateEntries(main) {
  return {
    name: 'late-entries',
    setup(bundler) {
      bundler.onResolve({ filter: /^late:/ }, ({ path }) => ({
        path: path.slice(5),
        namespace: 'late',
      }));
      // Each names the main module too, so that all which that uses stays in one chunk.
      bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
        contents: `import ${JSON.stringify(main)}; export * from ${JSON.stringify(path)};`,
        resolveDir: dirname(main),
      }));
    },
  };
}

/** Bundles until no more late modules turn up. esbuild splits only ES modules. */
async function splitIntoChunks(main, outdir, common) {
  const late = new Map();
  for (;;) {
    const known = [...late].map(([path, chunk]) => [chunk, `late:${path}`]);
    const result = await build({
      ...common,
      entryPoints: { main, ...Object.fromEntries(known) },
      outdir,
      format: 'esm',
      splitting: true,
      write: false,
      metafile: true,
      define: { ...common.define, BUNDLE_FILE: '__filename', 'import.meta.url': '__filename' },
      plugins: [withoutChildProcess, lateEntries(main), leavingOut(late)],
    });
    if (late.size === known.length) return result;
  }
}

/** Links between chunks as plain variables. The getters that esbuild would use are slow to make. */
function withPlainLinks(source) {
  return source
    .replace(
      /^import (\{[^}]*\}) from ("\.\/.*");$/gm,
      (_, names, chunk) => `const ${names.replaceAll(' as ', ': ')} = require(${chunk});`,
    )
    .replace(
      /^export (\{[^}]*\});$/m,
      (_, names) => `module.exports = ${names.replace(/(\S+) as ([^\s,]+)/g, '$2: $1')};`,
    );
}

/** A chunk as the function that the launcher calls. It has `require`, but not `import()`. */
async function asFunction(source, { target }) {
  const linked = await transform(withPlainLinks(source), {
    format: 'cjs',
    target,
    supported: { 'dynamic-import': false },
  });
  // With no format given, the names at the top level stay, for stack traces and profiles.
  const { code } = await transform(linked.code, { target, minify: true, lineLimit: 200 });
  // ASCII loads without decoding. esbuild escapes all but regular expressions.
  const ascii = code.replace(
    /[^\0-\x7f]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `(function (require, module, __filename) {'use strict';${ascii}})`;
}

/** Returns the files that went into the programs. */
export async function buildPrograms(root, common) {
  const inputs = Object.entries(PROGRAMS).map(async ([name, main]) => {
    const folder = join(root, 'dist/programs', name);
    const { outputFiles, metafile } = await splitIntoChunks(resolve(root, main), folder, common);
    mkdirSync(folder, { recursive: true });
    for (const { path, text } of outputFiles) writeFileSync(path, await asFunction(text, common));
    cpSync(join(root, 'scripts/launcher.cjs'), join(root, `dist/bin/${name}.cjs`));
    chmodSync(join(root, `dist/bin/${name}.cjs`), 0o755);
    return Object.keys(metafile.inputs);
  });
  return (await Promise.all(inputs)).flat();
}
