// Builds the programs for a quick start: a launcher, a bundle and its bytecode for each.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';

const PROGRAMS = {
  'fs-mkfs': 'tools/mkfs/src/main.ts',
  'fs-fsck': 'tools/fsck/src/main.ts',
  'fs-explain': 'tools/explain/src/main.ts',
  'fs-hexdump': 'tools/explain/src/hexdump-main.ts',
  'fs-ops': 'tools/ops/src/main.ts',
  'fs-layout': 'tools/layout/src/main.ts',
};

/** Typical use. Only what these run is saved as bytecode: all of it would take longer to load. */
const REHEARSALS = ['inode', 'contig', 'chain', 'fat32 -s 64M', 'ext2 -s 1M'].flatMap((type) => [
  `fs-mkfs -f --no-sync -t ${type} -d files a.img`,
  'fs-ops --no-sync a.img shell',
  'fs-fsck a.img',
  'fs-explain a.img',
]);
REHEARSALS.push('fs-hexdump -c 1 a.img');
const SHELL_SCRIPT = 'mkdir /d\nwrite /d/f files/f\ndir /d\nread /d/f copy\ndel /f\ninfo\n';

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

/** Returns the files that went into the bundles. */
export async function buildPrograms(root, common) {
  const programs = Object.entries(PROGRAMS).filter(([, path]) => existsSync(join(root, path)));
  const { metafile } = await build({
    ...common,
    metafile: true,
    entryPoints: Object.fromEntries(programs),
    outdir: 'dist/programs',
    format: 'cjs',
    // The launcher calls the bundle as a function, and can give it `require` but not `import()`.
    banner: { js: '(function (require, __filename) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    define: { ...common.define, BUNDLE_FILE: '__filename', 'import.meta.url': '__filename' },
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [withoutChildProcess],
  });
  for (const [name] of programs) {
    cpSync(join(root, 'scripts/launcher.cjs'), join(root, `dist/bin/${name}.cjs`));
    chmodSync(join(root, `dist/bin/${name}.cjs`), 0o755);
  }
  return Object.keys(metafile.inputs);
}

export function saveBytecode(root) {
  const cwd = mkdtempSync(join(tmpdir(), 'fs-toolkit-'));
  try {
    mkdirSync(join(cwd, 'files'));
    writeFileSync(join(cwd, 'files/f'), 'text');
    for (const line of REHEARSALS) {
      const [name, ...words] = line.split(' ');
      const args = [join(root, 'scripts/save-bytecode.cjs'), join(root, `dist/bin/${name}.cjs`)];
      if (!existsSync(args[1])) continue;
      const { status, stderr } = spawnSync(process.execPath, [...args, ...words], {
        cwd,
        input: SHELL_SCRIPT,
        env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined },
      });
      // The programs work without it, only slower.
      if (status !== 0) console.warn(`saving bytecode: "${line}" failed: ${stderr}`);
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
