// The built programs, killed, interrupted, crowded and starved of disk space.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Volume, mountDevice } from '@fs/core/engine';
import { openImageFile } from '@fs/host';
import { describe, expect, test } from 'vitest';
import { formatVolume } from '../packages/core/src/volume/open.js';
import { GEOMETRIES } from './support/formats.js';
import { ROOT } from './support/needs.js';
import { seeded } from './support/random.js';
import { programPath, run, scratch } from './support/run.js';
import { complaintsOf, sha256, treeOf } from './support/tree.js';

const ONE_OF_EACH_TYPE = GEOMETRIES.filter(
  ({ type }, index) => type && GEOMETRIES.findIndex((each) => each.type === type) === index,
);
const EXT2 = { type: 'ext2', size: 4 << 20 };
const CONTENT = seeded(1).bytes(3000);

function site(geometry) {
  const folder = scratch();
  const [image, file] = [join(folder, 'a.img'), join(scratch(), 'file')];
  fs.writeFileSync(image, formatVolume(geometry).bytes);
  fs.writeFileSync(file, CONTENT);
  return { folder, image, file };
}

/** The files in an image, which must be clean. A writer recovers it first. */
function filesIn(path, write = false) {
  const image = openImageFile(path, { write, sync: false });
  try {
    const volume = new Volume(mountDevice(image, {}));
    expect(complaintsOf(volume.check())).toEqual([]);
    const files = treeOf(volume).filter(({ type }) => type === 'file');
    for (const file of files) expect(file.sha256).toBe(sha256(CONTENT));
    return files.map((file) => file.path);
  } finally {
    image.close();
  }
}

/** Runs a program in which `fault` strikes at the `step`th of its calls that change a file. */
function runWithFault(fault, step, program, args) {
  const NODE_OPTIONS = `--require "${join(ROOT, 'test/support/fault.cjs')}"`;
  return run(program, args, { env: { NODE_OPTIONS, FAULT: fault, FAULT_STEP: String(step) } });
}

/** Calls `attempt` with each step in turn, until the program gets to its end. */
function atEveryStep(attempt) {
  let step = 0;
  while (attempt(step).status !== 0) expect(++step).toBeLessThan(100);
  expect(step).toBeGreaterThan(2);
}

function start(program, args) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return spawn(process.execPath, [programPath(program), ...args], { env });
}

const statusOf = async (child) => (await once(child, 'close'))[0];

describe.skipIf(process.platform === 'win32')('a write', () => {
  test.each(ONE_OF_EACH_TYPE)('to $name that is killed half applied is withdrawn', (geometry) => {
    const { folder, image, file } = site(geometry);
    const { status } = runWithFault('SIGKILL', 'applying', 'fs-ops', [image, 'write', '/f', file]);
    expect(status).toBeNull();
    const left = [fs.readFileSync(image), fs.readFileSync(`${image}.fs-journal`)];
    expect(filesIn(image)).toEqual([]);
    expect(fs.readFileSync(image).equals(left[0])).toBe(true);
    expect(fs.readFileSync(`${image}.fs-journal`).equals(left[1])).toBe(true);
    expect(filesIn(image, true)).toEqual([]);
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });

  test.each(['SIGKILL', 'SIGINT', 'ENOSPC'])('survives %s at every step', (fault) => {
    const { folder, image, file } = site({ type: 'fat12', size: 1440 << 10 });
    atEveryStep((step) => {
      const result = runWithFault(fault, step, 'fs-ops', ['--no-sync', image, 'write', '/f', file]);
      if (fault !== 'SIGKILL') expect(fs.readdirSync(folder)).toEqual(['a.img']);
      if (fault === 'ENOSPC' && result.status !== 0) {
        expect(result.stderr).toMatch(/^fs-ops: .*the host disk is full[^\n]*\n$/);
      }
      expect(filesIn(image, true)).toEqual(result.status === 0 ? ['/f'] : []);
      return result;
    });
  });

  test.each(['SIGKILL', 'SIGINT', 'ENOSPC'])(
    'of a new image that meets %s keeps the old',
    (fault) => {
      const { folder, image } = site(EXT2);
      const old = fs.readFileSync(image);
      const args = ['-f', '-t', 'fat12', '-s', '1440k', image];
      expect(runWithFault(fault, 1, 'fs-mkfs', args).status).not.toBe(0);
      expect(fs.readFileSync(image).equals(old)).toBe(true);
      if (fault === 'SIGKILL') expect(run('fs-mkfs', args).status).toBe(0);
      expect(fs.readdirSync(folder)).toEqual(['a.img']);
    },
  );
});

describe.skipIf(process.platform === 'win32')('an extraction', () => {
  test.each([3000, 5 << 20])(
    'that meets Ctrl-C leaves no lock, and no part of %i bytes',
    (size) => {
      const [folder, target] = [scratch(), scratch()];
      const image = join(folder, 'a.img');
      const volume = formatVolume({ type: 'fat16', size: 8 << 20 });
      volume.writeFile('/whole', CONTENT);
      volume.writeFile('/broken', Buffer.alloc(size, 1));
      fs.writeFileSync(image, volume.bytes);
      expect(
        runWithFault('SIGINT', 1, 'fs-ops', [image, 'read', '-r', '/', target]).status,
      ).toBeNull();
      expect(fs.readdirSync(target)).not.toContain('broken');
      expect(fs.readdirSync(folder)).toEqual(['a.img']);
    },
  );
});

describe('commands on one image', () => {
  test.each(ONE_OF_EACH_TYPE)('all succeed with 12 writers at once on $name', async (geometry) => {
    const { folder, image, file } = site(geometry);
    const link = join(scratch(), 'link.img');
    fs.symlinkSync(image, link);
    const paths = [...'abcdefghijkl'].map((name) => `/${name}`);
    // All start while the image is taken, and so all want it at the same moment.
    const holder = openImageFile(image, { write: true });
    const writers = paths.map((path, index) =>
      start('fs-ops', [index % 2 ? image : link, 'write', path, file]),
    );
    const children = [...writers, start('fs-fsck', [image]), start('fs-fsck', [link])];
    const statuses = Promise.all(children.map(statusOf));
    const [notice] = await once(writers.at(-1).stderr, 'data');
    expect(String(notice)).toMatch(/waiting for process \d+/);
    expect(filesIn(image)).toEqual([]);
    holder.close();

    expect(await statuses).toEqual(children.map(() => 0));
    expect(filesIn(image)).toEqual(paths);
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });

  test('can be joined by a pipe', async () => {
    const { image } = site(EXT2);
    run('fs-ops', [image, 'write', '/a', '-'], { input: Buffer.alloc(1 << 20, 7) });
    const writer = start('fs-ops', [image, 'write', '/b', '-']);
    start('fs-ops', [image, 'cat', '/a']).stdout.pipe(writer.stdin);
    expect(await statusOf(writer)).toBe(0);
    expect(sha256(run('fs-ops', [image, 'cat', '/b']).bytes)).toBe(
      sha256(Buffer.alloc(1 << 20, 7)),
    );
  });
});

test('an image is read from standard input, plain or gzip', () => {
  const { bytes } = formatVolume(EXT2);
  for (const input of [bytes, gzipSync(bytes)]) {
    expect(run('fs-ops', ['-', 'dir'], { input }).stdout).toContain('lost+found');
  }
});

test('an image is built inside its own folder without itself or its lock', () => {
  const folder = scratch();
  fs.writeFileSync(join(folder, 'file'), CONTENT);
  for (const flags of [[], ['-f']]) {
    const args = [...flags, '-t', 'ext2', '-s', '1M', '-d', '.', 'a.img'];
    expect(run('fs-mkfs', args, { cwd: folder }).status).toBe(0);
    const names = JSON.parse(run('fs-ops', [join(folder, 'a.img'), 'dir', '--json']).stdout);
    expect(names.map(({ path }) => path).sort()).toEqual(['/file', '/lost+found']);
  }
});

test.skipIf(process.platform === 'win32')('an image in a read-only folder can be read', () => {
  const { folder, image } = site(EXT2);
  // Root may write anywhere, so it runs a copy of the programs as somebody else.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  fs.cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
  fs.chmodSync(image, 0o444);
  fs.chmodSync(folder, 0o555);
  const ops = (...args) =>
    spawnSync(process.execPath, ['dist/bin/fs-ops.cjs', 'a.img', ...args], {
      ...user,
      cwd: folder,
      encoding: 'utf8',
    });
  const [reader, writer] = [ops('dir'), ops('mkdir', '/d')];
  fs.chmodSync(folder, 0o755);
  expect(reader.stdout).toContain('lost+found');
  expect(writer).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/permission denied\n$/),
  });
});
