// Runs test/bench, which Node 20 cannot load as TypeScript.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const bundle = new URL('../test/bench/main.generated.js', import.meta.url);

await build({
  entryPoints: [fileURLToPath(new URL('main.ts', bundle))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  platform: 'node',
  format: 'esm',
});
await import(bundle);
