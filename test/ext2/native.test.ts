import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import {
  LONG_TARGET,
  SILENT,
  debugfs,
  e2fsckBytes,
  mke2fs,
  nativeImage,
  wideName,
} from '../support/e2fsprogs.js';
import { lacks } from '../support/needs.js';
import { runTool, scratch } from '../support/run.js';

const codesOf = (volume) => volume.check().map(({ code }) => code);
const isSame = (a, b) => Buffer.compare(a, b) === 0;

function made(size, args, options) {
  const folder = scratch();
  const image = nativeImage(folder, size, args.split(' '), options);
  return { ...image, folder, volume: openVolume(image.bytes()) };
}

describe.skipIf(lacks('e2fsck', 'mke2fs', 'debugfs'))('images that e2fsprogs made', () => {
  test.each([
    ['9M', '-t ext2'],
    ['4M', '-t ext3'],
    ['2M', '-r 0 -b 1024 -g 1024'],
    ['4M', '-t ext2 -b 2048 -I 128 -g 512'],
    ['4M', '-t ext2 -b 4096 -I 1024'],
    ['6M', '-t ext2 -b 65536 -N 512'],
    ['4M', '-t ext2 -b 1024 -g 512 -O sparse_super2,^resize_inode'],
    ['4M', '-t ext2 -b 1024 -g 1024 -O none'],
    ['4M', '-t ext2 -b 1024 -g 1024 -E stride=16 -O ^resize_inode'],
    ['4M', '-t ext2 -b 4096 -o hurd'],
  ])('%s of mke2fs %s is read, changed and emptied', (size, args) => {
    const { volume, contents, folder } = made(size, args);
    expect(volume.check()).toEqual([]);
    for (const [name, bytes] of Object.entries(contents)) {
      expect(isSame(volume.readFile(`/${name}`), bytes), name).toBe(true);
    }
    expect(volume.stat('/medium')).toMatchObject({ mode: 0o4751, uid: 100000, gid: 70000 });
    expect(volume.stat('/dir/twin')).toMatchObject({
      links: 2,
      inode: volume.stat('/small').inode,
    });
    expect(volume.stat('/null')).toMatchObject({ type: 'char-device', major: 1, minor: 3 });
    expect(volume.stat('/disk')).toMatchObject({ type: 'block-device', major: 259, minor: 4000 });
    expect([volume.readlink('/short'), volume.readlink('/long')]).toEqual(['small', LONG_TARGET]);
    expect(volume.readdir('/wide')).toHaveLength(90);

    volume.rm(`/wide/${wideName(3)}`);
    volume.rename('/wide', '/dir/wide');
    volume.truncate('/medium', 0);
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
    volume.cp('/large', '/dir/wide/added');
    volume.appendFile('/sparse', 'more');
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
    for (const name of volume.readdir('/')) volume.rm(`/${name}`, { recursive: true });
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
    expect(codesOf(volume)).toEqual(['lost-found-missing']);
  });

  test.each([
    ['legacy', 1],
    ['legacy', 2],
    ['half_md4', 1],
    ['half_md4', 2],
    ['tea', 1],
    ['tea', 2],
  ])('an index by %s with s_flags %i is checked name by name', (hash, sign) => {
    const { path, folder } = made('2M', '-t ext2 -b 1024', { hash });
    debugfs(path, [`ssv flags ${sign}`], { write: true });
    runTool('e2fsck', ['-fyD', path]);
    const bytes = readFileSync(path);
    expect(openVolume(bytes).stat('/wide').size).toBeGreaterThan(4096);
    expect(codesOf(openVolume(bytes))).toEqual([]);
    // Renamed in place, most of these names are now in the wrong block.
    const volume = openVolume(
      Buffer.from(bytes.toString('latin1').replaceAll('takes', 'needs'), 'latin1'),
    );
    expect(codesOf(volume)).toEqual(['index-invalid']);
    expect(volume.repair().remaining).toEqual([]);
    expect(volume.readdir('/wide')).toHaveLength(90);
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
  });

  test('an attribute block is freed with the last i-node that shares it', () => {
    const { path, folder } = made('2M', '-t ext2 -b 1024 -I 128');
    const [, block] = /File ACL: (\d+)/.exec(debugfs(path, ['stat short']));
    debugfs(path, [`sif long file_acl ${block}`], { write: true });
    const volume = openVolume(readFileSync(path));
    expect(codesOf(volume).sort()).toEqual(['free-count', 'link-count']);
    volume.repair();
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
    const freedBy = (link) => {
      const before = volume.info().freeBlocks;
      volume.rm(link);
      expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
      return volume.info().freeBlocks - before;
    };
    expect([freedBy('/short'), freedBy('/long')]).toEqual([0, 2]);
  });

  test('bad blocks are left alone, also where a backup would be', () => {
    const folder = scratch();
    const [path, list] = [join(folder, 'a.img'), join(folder, 'list')];
    const bad = [1025, ...Array.from({ length: 20 }, (_, index) => 300 + 3 * index)];
    writeFileSync(list, bad.join('\n'));
    mke2fs(path, '3M', ['-t', 'ext2', '-b', 1024, '-g', 1024, '-O', '^resize_inode', '-l', list]);
    const volume = openVolume(readFileSync(path));
    expect(volume.check().filter(({ severity }) => severity === 'error')).toEqual([]);
    volume.writeFile('/f', new Uint8Array(2 << 20).fill(1));
    expect(e2fsckBytes(folder, volume.bytes)).toEqual({
      status: 0,
      complaints: ["Warning: Group 1's superblock (1025) is bad."],
    });
  });

  test.each([
    ['-t ext4', /ext4.*extent/],
    ['-t ext2 -O meta_bg,^resize_inode', /meta_bg/],
    ['-t ext4 -O bigalloc', /ext4/],
    ['-b 1024 -O journal_dev', /external journal/],
  ])('mke2fs %s is refused by name', (args, name) => {
    const path = join(scratch(), 'a.img');
    mke2fs(path, '8M', args.split(' '));
    expect(() => openVolume(readFileSync(path))).toThrow(name);
  });

  test.each(['huge_file', 'uninit_bg', 'metadata_csum', 'quota'])(
    'a volume with %s is read and checked, and never changed',
    (feature) => {
      const { volume, contents } = made(
        '6M',
        `-t ext2 -b 1024 -g 1024 -O ${feature},^resize_inode`,
      );
      expect(volume.check()).toEqual([]);
      expect(isSame(volume.readFile('/large'), contents.large)).toBe(true);
      expect(() => volume.mkdir('/new')).toThrow(feature);
    },
  );

  test('an ext3 whose journal needs recovery is read, and never changed', () => {
    const { path, bytes } = made('4M', '-t ext3 -b 1024');
    debugfs(path, ['feature needs_recovery'], { write: true });
    const volume = openVolume(bytes());
    expect(volume.readlink('/short')).toBe('small');
    expect(() => volume.mkdir('/new')).toThrow(/journal needs recovery/);
    expect(volume.repair().remaining.map(({ code }) => code)).toEqual(['log-pending']);
    expect(isSame(volume.bytes, bytes())).toBe(true);
  });

  test.each([
    ['log-invalid', 'zap_block -f <8> 0'],
    ['log-invalid', 'zap_block -f <8> -o 31 -l 1 -p 1 0'],
    ['log-invalid', 'clri <8>'],
    ['geometry-invalid', 'feature -has_journal'],
    ['geometry-invalid', 'feature -resize_inode'],
    ['geometry-invalid', 'ssv reserved_gdt_blocks 200'],
    ['node-invalid', 'clri <7>'],
    ['attribute-invalid', 'feature -ext_attr'],
    ['node-invalid', 'feature -dir_index'],
    ['type-invalid', 'feature -filetype'],
  ])('%s after "%s" is repaired', (code, command) => {
    const { path, bytes, contents, folder } = made('4M', '-t ext3 -b 1024');
    debugfs(path, [command], { write: true });
    const volume = openVolume(bytes());
    expect(codesOf(volume)).toContain(code);
    expect(volume.repair().remaining).toEqual([]);
    expect(e2fsckBytes(folder, volume.bytes)).toEqual(SILENT);
    expect(isSame(volume.readFile('/large'), contents.large)).toBe(true);
  });
});
