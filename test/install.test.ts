import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatVolume } from '@fs/core';
import { allFindings } from '@fs/core/engine';
import { describe, expect, it } from 'vitest';
import { ROOT, lacks } from './support/needs.js';
import { runTool, scratch } from './support/run.js';

const PROGRAMS = ['fs-explain', 'fs-fsck', 'fs-hexdump', 'fs-layout', 'fs-mkfs', 'fs-ops'];

/** As in a user's shell: without what `npm test` put in the environment, but with its certificates. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((key) => /^npm_(?!config_registry)/i.test(key))
      .map((key) => [key, undefined]),
  ),
  NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
};

function must(tool, args, cwd) {
  const { status, stdout, stderr } = runTool(tool, args, { cwd, env, timeout: 280_000 });
  expect(status, `${tool} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A repository with the files of this checkout as they are now, and nothing built. */
function freshRepository() {
  const repository = join(scratch(), 'repository');
  const files = must(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    ROOT,
  ).split('\0');
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(repository, file));
  must('git', ['init', '-q'], repository);
  must('git', ['add', '-A'], repository);
  must(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'test'],
    repository,
  );
  return repository;
}

const largeGzipImage = () => gzipSync(formatVolume({ type: 'ext2', size: 20 << 20 }).bytes);

function expectWorkingPrograms(prefix) {
  const cwd = scratch();
  const program = (name, ...args) => must(join(prefix, 'bin', name), args, cwd);
  writeFileSync(join(cwd, 'vcb.h'), 'struct vcb { char a; long b; };');
  expect(readdirSync(join(prefix, 'bin')).sort()).toEqual(PROGRAMS);
  program('fs-mkfs', 'a.img');
  program('fs-ops', 'a.img', 'write', '/vcb.h', 'vcb.h');
  expect(program('fs-fsck', 'a.img')).toContain('clean');
  writeFileSync(join(cwd, 'large.img.gz'), largeGzipImage());
  expect(program('fs-fsck', 'large.img.gz')).toContain('clean');
  expect(program('fs-explain', 'a.img')).toContain('blockSize');
  expect(program('fs-hexdump', '-c', '1', 'a.img')).toContain('000000: 00 10');
  expect(program('fs-layout', 'structs', '.')).toContain('vcb');
}

const CONSUMER = `
import { type Finding, type FindingCode, FsError, formatVolume, openVolume } from 'fs-toolkit';
import { type OpenImageOptions, type Volume, openImage } from 'fs-toolkit';
const open: (path: string, options: OpenImageOptions) => Volume = openImage;
const codes: FindingCode[] = ${JSON.stringify(Object.keys(allFindings()))};
// @ts-expect-error: only those are codes
codes.push('no-such-code');
const made = formatVolume({ type: 'xv6' });
made.writeFile('/f', 'text');
const volume = openVolume(made.bytes);
const findings: Finding[] = volume.check();
// @ts-expect-error: the types are real
if (findings.length < 0) volume.mkdir(1);
// @ts-expect-error: what is internal is left out
void volume.mount;
// This one is too large to be unpacked without the worker.
console.log(open('large.img.gz', {}).type);
console.log(volume.stat('/f').size, findings.length, FsError.name.length > 0);
`;

describe.skipIf(lacks('git', 'npm'))('installing', { timeout: 300_000 }, () => {
  it('starts and packs in a fresh clone, for programs and a typed library', () => {
    const repository = freshRepository();
    expect(must('npm', ['start'], repository)).toMatch(
      /\$ fs-mkfs[^]*\$ fs-ops[^]*\$ fs-fsck[^]*\$ fs-explain/,
    );
    const tarball = join(repository, must('npm', ['pack', '--silent'], repository).trim());
    const prefix = scratch();
    must('npm', ['install', '-g', '--prefix', prefix, tarball], prefix);
    expectWorkingPrograms(prefix);

    const project = join(scratch(), 'project');
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"type": "module"}');
    writeFileSync(join(project, 'use.ts'), CONSUMER);
    writeFileSync(join(project, 'large.img.gz'), largeGzipImage());
    must('npm', ['install', '--no-audit', tarball], project);
    must(
      process.execPath,
      [join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts'],
      project,
    );
    expect(must(process.execPath, ['use.js'], project)).toBe('ext2\n4 0 true\n');
  });

  it('installs globally from git', () => {
    const prefix = scratch();
    must('npm', ['install', '-g', '--prefix', prefix, `git+file://${freshRepository()}`], prefix);
    expectWorkingPrograms(prefix);
  });
});
