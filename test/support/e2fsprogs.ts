import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seeded } from './random.js';
import { runTool } from './run.js';

const ROUTINE = /^(e2fsck \d|Pass \d\w?: |$)|non-contiguous/;

/** What `e2fsck -fn` makes of an image file. It can exit 0 and still complain. */
export function e2fsck(path) {
  // It loops for ever on some damage.
  const limit = { timeout: 60_000, killSignal: 'SIGKILL' };
  const { status, stdout, stderr } = runTool('e2fsck', ['-fn', path], limit);
  const complaints = `${stdout}${stderr}`.split('\n').filter((line) => !ROUTINE.test(line));
  return { status, complaints };
}

export function e2fsckBytes(folder, bytes) {
  const path = join(folder, 'judged.img');
  writeFileSync(path, bytes);
  return e2fsck(path);
}

export const SILENT = { status: 0, complaints: [] };

/** Runs debugfs commands. It exits 0 whatever happens, so errors are read from what it prints. */
export function debugfs(path, commands, { write = false } = {}) {
  const { stdout, stderr } = runTool('debugfs', [...(write ? ['-w'] : []), '-f', '-', path], {
    input: `${commands.join('\n')}\n`,
  });
  const errors = stderr.split('\n').filter((line) => line && !line.startsWith('debugfs '));
  if (errors.length > 0) throw new Error(`debugfs: ${errors.join('; ')}`);
  return stdout;
}

export function mke2fs(path, size, args) {
  const { status, stderr } = runTool('mke2fs', ['-q', '-F', ...args, path, size], {
    env: { E2FSPROGS_FAKE_TIME: '1700000000' },
  });
  if (status !== 0) throw new Error(`mke2fs: ${stderr}`);
}

export const LONG_TARGET = `/${'long/'.repeat(30)}target`;
export const wideName = (index) => `a-name-that-takes-room-é-${index}`;

/**
 * An image made by e2fsprogs alone, with one of everything: indirect blocks, a hole, links of
 * every kind, devices, extended attributes and an indexed directory. `contents` has its files.
 */
export function nativeImage(folder, size, args, { wide = 90, hash = 'half_md4' } = {}) {
  const path = join(folder, 'native.img');
  const random = seeded(7);
  const contents = { small: random.bytes(700), medium: random.bytes(20_000) };
  contents.large = random.bytes(290_000);
  contents.sparse = new Uint8Array(400_000);
  contents.sparse.set(random.bytes(100), 399_900);
  mkdirSync(join(folder, 'host'), { recursive: true });
  const host = (name) => join(folder, 'host', name);
  for (const [name, bytes] of Object.entries(contents)) writeFileSync(host(name), bytes);
  const uuid = '01234567-89ab-4def-8123-456789abcdef';
  mke2fs(path, size, ['-U', uuid, '-E', `hash_seed=${uuid}`, ...args]);
  const hasAttributes = /ext_attr/.test(debugfs(path, ['features']));
  const commands = [
    `ssv def_hash_version ${hash}`,
    ...Object.keys(contents).map((name) => `write ${host(name)} ${name}`),
    ...['mkdir dir', 'mkdir dir/inner', 'mkdir wide', 'mkdir empty'],
    ...['symlink short small', `symlink long ${LONG_TARGET}`],
    ...['ln small dir/twin', 'sif small links_count 2'],
    ...['mknod pipe p', 'mknod null c 1 3', 'mknod disk b 259 4000'],
    ...['sif medium uid 100000', 'sif medium gid 70000', 'sif medium mode 0104751'],
    ...(hasAttributes
      ? ['medium', 'short', 'dir'].flatMap((name) => [
          `ea_set ${name} user.a 1`,
          `ea_set ${name} user.long ${'v'.repeat(300)}`,
        ])
      : []),
    'cd dir/inner',
    `write ${host('medium')} copy`,
    'cd /wide',
    ...Array.from({ length: wide }, (_, index) => `symlink ${wideName(index)} ${index}`),
  ];
  debugfs(path, commands, { write: true });
  runTool('e2fsck', ['-fyD', path]);
  return { path, contents, bytes: () => new Uint8Array(readFileSync(path)) };
}
