import {
  closeSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { formatVolume, openVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import { SILENT, debugfs, e2fsck, mke2fs } from '../support/e2fsprogs.js';
import { runModel } from '../support/model.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { run, runTool, scratch } from '../support/run.js';
import { byPath, sha256, treeOf } from '../support/tree.js';

const KIB = 1024;
const MIB = KIB * KIB;

const GEOMETRIES = [
  { size: 600 * KIB },
  { size: 700 * KIB, options: { revision: '0', 'blocks-per-group': '256' } },
  { size: 1100 * KIB, options: { 'blocks-per-group': '256', resize_inode: 'yes' } },
  { size: 1500 * KIB, blockSize: 2048, options: { 'inode-size': '128', filetype: 'no' } },
  { size: 3 * MIB, blockSize: 4096, options: { 'blocks-per-group': '256', 'inode-size': '512' } },
];

function treeOfFolder(folder, path = '') {
  return readdirSync(folder + path, { withFileTypes: true })
    .flatMap((entry) => {
      const child = `${path}/${entry.name}`;
      if (entry.isDirectory())
        return [{ path: child, type: 'dir' }, ...treeOfFolder(folder, child)];
      if (entry.isSymbolicLink()) {
        return { path: child, type: 'symlink', target: readlinkSync(folder + child) };
      }
      const bytes = readFileSync(folder + child);
      return { path: child, type: 'file', size: bytes.length, sha256: sha256(bytes) };
    })
    .sort(byPath);
}

function treeReadBy(reader, image) {
  const out = `${image}.out`;
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  if (reader === 'debugfs') debugfs(image, [`rdump / ${out}`]);
  else runTool('7z', ['x', '-text', `-o${out}`, image], { env: { LC_ALL: 'C.UTF-8' } });
  return treeOfFolder(out);
}

function succeed(program, ...args) {
  const { status, stdout, stderr } = run(program, args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

describe.skipIf(lacks('e2fsck', 'debugfs', 'mke2fs', '7z'))('our ext2 images', () => {
  test.each(GEOMETRIES)('%j: e2fsck, debugfs and 7z agree after random operations', (geometry) => {
    const image = join(scratch(), 'model.img');
    const judge = (bytes, tree) => {
      writeFileSync(image, bytes);
      expect(e2fsck(image)).toEqual(SILENT);
      expect(treeReadBy('debugfs', image)).toEqual(tree);
      // 7z has its own idea of how to extract a link, and fails on any file that ends in a hole.
      const volume = openVolume(bytes);
      const isHard = ({ path, type }) =>
        type === 'symlink' || (type === 'file' && volume.readFile(path).at(-1) === 0);
      const leftOut = new Set(tree.filter(isHard).map(({ path }) => path));
      const isKept = ({ path }) => !leftOut.has(path);
      expect(treeReadBy('7z', image).filter(isKept)).toEqual(tree.filter(isKept));
    };
    runModel({ type: 'ext2', inodeCount: 64, ...geometry }, geometry.size, { steps: 60, judge });
  });

  test.each([8192, 65536])('blocks of %i bytes pass e2fsck', (blockSize) => {
    const volume = formatVolume({ type: 'ext2', size: 4 * MIB, blockSize, inodeCount: 400 });
    const name = (index) => `/${String(index).padEnd(255, '.')}`;
    volume.transaction(() => {
      for (let index = 0; index < 300; index++) volume.writeFile(name(index), '');
      for (let index = 200; index < 300; index++) volume.rm(name(index));
    });
    const image = join(scratch(), 'a.img');
    writeFileSync(image, volume.bytes);
    expect(e2fsck(image)).toEqual(SILENT);
  });

  test('debugfs sees our label, UUID, owners, modes, devices and late times', () => {
    const uuid = '01234567-89ab-4def-8123-456789abcdef';
    const options = { uuid, errors: 'panic', 'reserved-percent': '12.5' };
    const volume = formatVolume({ type: 'ext2', size: MIB, label: 'system', options });
    const device = { name: 'disk', type: 'block-device', major: 259, minor: 70_000 };
    volume.put('/disk', { ...device, mode: 0o2640, uid: 100_000, gid: 70_000 }, false);
    volume.setAttributes('/disk', { modified: Date.UTC(2200, 0, 1) / 1000 });
    const image = join(scratch(), 'a.img');
    writeFileSync(image, volume.bytes);
    expect(e2fsck(image)).toEqual(SILENT);
    const said = debugfs(image, ['stats -h', 'stat disk']).replace(/ +/g, ' ');
    for (const part of [
      'volume name: system',
      `UUID: ${uuid}`,
      'Errors behavior: Panic',
      'Reserved block count: 128',
      'Mode: 02640',
      'User: 100000 Group: 70000',
      'number: 259:70000',
    ]) {
      expect(said).toContain(part);
    }
    expect(said).toMatch(/mtime: .* (2199|2200)/);
  });

  test('a file past 4 GiB is all holes but for what was written', () => {
    const volume = formatVolume({ type: 'ext2', size: MIB });
    const places = [2 ** 31 - 2, 2 ** 32 - 2, 2 ** 33];
    const file = volume.open('/sparse', 'w');
    for (const place of places) {
      file.seek(place);
      file.write('mark');
    }
    file.close();
    const image = join(scratch(), 'a.img');
    writeFileSync(image, volume.bytes);
    expect(e2fsck(image)).toEqual(SILENT);
    expect(debugfs(image, ['stat sparse'])).toContain(`Size: ${2 ** 33 + 4}`);
    for (const place of places) {
      const block = debugfs(image, [`bmap sparse ${Math.floor(place / KIB)}`]).split('\n')[1];
      const start = Number(block) * KIB + (place % KIB);
      expect(Buffer.from(volume.bytes.subarray(start, start + 2)).toString()).toBe('ma');
    }
  });

  test('we and mke2fs -d make the same tree of one folder', () => {
    const folder = scratch();
    const [source, ours, theirs] = ['source', 'ours.img', 'theirs.img'].map((name) =>
      join(folder, name),
    );
    mkdirSync(join(source, 'a/b'), { recursive: true });
    writeFileSync(join(source, 'a/b/file'), seeded(1).bytes(400_000));
    linkSync(join(source, 'a/b/file'), join(source, 'twin'));
    symlinkSync('a/b', join(source, 'link'));
    const sparse = openSync(join(source, 'sparse'), 'w');
    writeSync(sparse, 'end', 5 * MIB);
    closeSync(sparse);
    succeed('fs-mkfs', '-t', 'ext2', '-s', 'auto', '-d', source, ours);
    mke2fs(theirs, '8M', ['-t', 'ext2', '-d', source]);
    expect(e2fsck(ours)).toEqual(SILENT);
    expect(treeReadBy('debugfs', ours)).toEqual(treeOf(openVolume(readFileSync(theirs))));
    expect(openVolume(readFileSync(ours)).stat('/twin').links).toBe(2);
  });

  test('we read what debugfs changed in our image', () => {
    const folder = scratch();
    const image = join(folder, 'a.img');
    const volume = formatVolume({ type: 'ext2', size: MIB });
    for (const name of ['one', 'two', 'three']) volume.writeFile(`/${name}`, name.repeat(5000));
    writeFileSync(image, volume.bytes);
    writeFileSync(join(folder, 'host'), seeded(2).bytes(300_000));
    const commands = ['rm two', 'mkdir d', 'cd d', `write ${folder}/host new`, 'symlink s ../one'];
    debugfs(image, commands, { write: true });
    const changed = openVolume(readFileSync(image));
    expect(changed.check()).toEqual([]);
    expect(treeOf(changed)).toEqual(treeReadBy('debugfs', image));
    expect(changed.readdir('/').sort()).toEqual(['d', 'lost+found', 'one', 'three']);
  });

  test('a volume of 32 GiB is a sparse file', () => {
    const image = join(scratch(), 'a.img');
    succeed(
      'fs-mkfs',
      '-t',
      'ext2',
      '-s',
      '32G',
      '-N',
      8192,
      '-O',
      '^dir_index,resize_inode',
      image,
    );
    succeed('fs-ops', image, 'mkdir', '/d');
    expect(debugfs(image, ['features'])).toContain('ext_attr resize_inode filetype');
    expect(statSync(image).blocks * 512).toBeLessThan(16 * MIB);
    expect(e2fsck(image)).toEqual(SILENT);
    succeed('fs-fsck', '--strict', image);
  });
});
