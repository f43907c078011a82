import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT, findTool } from './needs.js';

export const programPath = (name) => join(ROOT, 'dist/bin', `${name}.cjs`);

function spawn(file, args, { env = {}, ...options }) {
  const { status, stdout, stderr, error } = spawnSync(file, args.map(String), {
    maxBuffer: 2 ** 30,
    timeout: 100_000,
    // Node loads extra certificates at every start, which takes longer than most commands.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, SOURCE_DATE_EPOCH: undefined, ...env },
    ...options,
  });
  if (error && error.code !== 'EPIPE') throw error;
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}

/** Runs one of the built programs. */
export function run(program, args, options = {}) {
  return spawn(process.execPath, [programPath(program), ...args], options);
}

/** Runs an outside program. */
export function runTool(tool, args, options = {}) {
  return spawn(findTool(tool) ?? tool, args, options);
}

/** An empty folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'fs-toolkit-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
