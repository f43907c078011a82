// Installs the workspace if need be, then builds. npm runs it for `npm pack` and for installs from
// git, before any dependency exists, so it uses Node's built-ins only.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PNPM = 'pnpm@10.34.10';
const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));

function isInstalled() {
  const installed = join(root, 'node_modules/.pnpm/lock.yaml');
  const wanted = join(root, 'pnpm-lock.yaml');
  return existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted));
}

function installWorkspace() {
  // These would make the inner install global or a dry run, like the outer one.
  const inherited = /^npm_config_(global|location|prefix|dry_run)$/i;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !inherited.test(key)),
  );
  const { status } = spawnSync(
    `npx -y ${PNPM} install --frozen-lockfile --ignore-scripts --prod=false`,
    // Standard output is left to npm: `npm pack` prints the tarball's name there.
    { cwd: root, env: { ...env, CI: 'true' }, shell: true, stdio: ['ignore', 2, 2] },
  );
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * For `npm install -g git+…`, npm links its temporary clone into the prefix, installs through that
 * link and then deletes the clone. An empty folder in the link's place makes the install real.
 */
function undoLinkToTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix ?? process.env.npm_config_prefix;
  if (!process.env._PACOTE_NO_PREPARE_ || !prefix) return;
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const link = join(prefix, modules, 'fs-toolkit');
  if (!existsSync(link) || !lstatSync(link).isSymbolicLink() || realpathSync(link) !== root) return;
  unlinkSync(link);
  mkdirSync(link);
}

if (!isInstalled()) installWorkspace();
// Tests that run from the sources need no more than the generated ones.
if (process.argv.includes('--no-build')) (await import('./validators.js')).generateValidators(root);
else await import('./build.js');
undoLinkToTemporaryClone();
