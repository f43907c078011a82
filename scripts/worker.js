// Bundles the worker thread's program, which Node 20 cannot run as TypeScript.
import { join } from 'node:path';
import { build } from 'rolldown';
import { root } from './workspace.js';

/** It goes where `#worker` points in the package.json of `folder`. */
export async function buildWorker(folder) {
  await build({
    cwd: root,
    input: 'packages/host/src/worker/main.ts',
    platform: 'node',
    transform: { target: 'node20.19' },
    output: { file: join(root, folder, 'dist/worker.cjs'), format: 'cjs', strict: true },
  });
}

/** Vitest calls this, for tests that run the host package from its source. */
export const setup = () => buildWorker('packages/host');
