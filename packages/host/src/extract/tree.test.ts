import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { scratch } from '../../../../test/support/run.js';
import { formatVolume, openVolume } from '../../../core/src/volume/open.js';
import { openImage } from '../library.js';
import { extractFile } from './file.js';
import { extractTree } from './tree.js';

const newVolume = () => formatVolume({ type: 'ext2', size: 1 << 20, blockSize: 1024 });
const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();

/** The volume with names changed in its bytes, to ones that no operation would allow. */
function renamed(volume, names) {
  const bytes = Buffer.from(volume.bytes);
  for (const [from, to] of Object.entries(names)) {
    const at = bytes.indexOf(from);
    bytes.write(to, at, 'latin1');
    // In an ext2 entry, the name's length lies two bytes before it.
    bytes[at - 2] = to.length;
  }
  return openVolume(bytes);
}

/** A target, and beside it a folder that must stay as it is. */
function site() {
  const root = scratch();
  const [target, outside] = [join(root, 'target'), join(root, 'outside')];
  for (const folder of [target, outside]) fs.mkdirSync(folder);
  fs.writeFileSync(join(outside, 'precious'), 'precious');
  const stamp = () => [outside, join(outside, 'precious')].map((path) => fs.statSync(path).ctimeMs);
  const before = stamp();
  return {
    target,
    outside,
    expectOutsideUntouched() {
      expect(fs.readdirSync(root).sort()).toEqual(['outside', 'target']);
      expect(listing(outside)).toEqual(['precious']);
      expect(fs.readFileSync(join(outside, 'precious'), 'utf8')).toBe('precious');
      expect(stamp()).toEqual(before);
    },
  };
}

/** From an image file, since only there do plain files go in batches. */
function extract({ bytes }, target, options = {}) {
  const image = join(scratch(), 'a.img');
  fs.writeFileSync(image, bytes);
  const volume = openImage(image);
  onTestFinished(() => volume.close());
  const problems = [];
  const onProblem = (path, message) => problems.push(`${path}: ${message}`);
  extractTree(volume.mount.fs, volume.find('/'), target, { onProblem, ...options });
  return problems;
}

/** A volume whose `/f` of 3000 bytes has lost its second block. */
function withDamagedFile() {
  const volume = formatVolume({ type: 'fat12', size: 1440 << 10 });
  volume.writeFile('/f', 'x'.repeat(3000));
  volume.writeFile('/good', 'fine');
  // Clusters 2 and 3 share bytes 3 to 5 of the FAT.
  volume.bytes.fill(0xff, 512 + 3, 512 + 6);
  return openVolume(volume.bytes);
}

describe('a tree', () => {
  test('keeps content, holes, links, times and modes, but no set-user-ID', () => {
    const volume = newVolume();
    const noise = seeded(1).bytes(600_000);
    volume.mkdir('/d');
    volume.writeFile('/d/noise', noise);
    volume.link('/d/noise', '/twin');
    volume.symlink('d/noise', '/link');
    volume.writeFile('/raw\udce9', 'raw');
    volume.writeFile('/sparse', 'head');
    volume.truncate('/sparse', 2 ** 30);
    volume.setAttributes('/twin', { mode: 0o6777, modified: 1e9 });
    volume.setAttributes('/d', { mode: 0o750, modified: 5e8 });
    const target = join(scratch(), 'new/folder');
    const stat = (name) => fs.lstatSync(join(target, name));

    for (const round of ['into nothing', 'over the first copy']) {
      expect(extract(volume, target), round).toEqual([]);
      expect(fs.readFileSync(join(target, 'link')).equals(noise)).toBe(true);
      expect(fs.readFileSync(Buffer.from(`${target}/raw\xe9`, 'latin1'), 'utf8')).toBe('raw');
      expect(stat('twin')).toMatchObject({ mode: 0o100777, mtimeMs: 1e12, nlink: 2 });
      expect(stat('sparse').size).toBe(2 ** 30);
      expect(stat('sparse').blocks).toBeLessThan(100);
      if (round === 'into nothing')
        expect(stat('d')).toMatchObject({ mode: 0o40750, mtimeMs: 5e11 });
    }
    expect(fs.readdirSync(target)).toHaveLength(6);
  });

  test.each(['../outside/x', '../x', '/x', 'a/../../x', 'nul\0x'])('leaves out %j', (name) => {
    const volume = newVolume();
    volume.writeFile('/first-placeholder', 'evil');
    volume.mkdir('/second-placeholder');
    volume.writeFile('/second-placeholder/inner', 'evil');
    volume.writeFile('/good', 'fine');
    const { target, expectOutsideUntouched } = site();
    const hostile = renamed(volume, {
      'first-placeholder': name,
      'second-placeholder': `${name}2`,
    });
    expect(extract(hostile, target)).toHaveLength(2);
    expect(listing(target)).toEqual(['good', 'lost+found']);
    expectOutsideUntouched();
  });

  test('does not write through a link that an entry of the same name has made', () => {
    const { target, outside, expectOutsideUntouched } = site();
    const volume = newVolume();
    volume.symlink(outside, '/a');
    volume.mkdir('/first-placeholder');
    volume.writeFile('/first-placeholder/precious', 'evil');
    volume.symlink(join(outside, 'precious'), '/b');
    volume.writeFile('/second-placeholder', 'evil');
    const hostile = renamed(volume, { 'first-placeholder': 'a', 'second-placeholder': 'b' });
    expect(extract(hostile, target)).toEqual([
      '/a: an earlier entry has this name',
      '/b: an earlier entry has this name',
    ]);
    expectOutsideUntouched();
  });

  test('does not write through links that are in the target, nor over the image', () => {
    const { target, outside, expectOutsideUntouched } = site();
    fs.symlinkSync(outside, join(target, 'd'));
    fs.symlinkSync(join(outside, 'precious'), join(target, 'soft'));
    fs.symlinkSync(join(outside, 'new'), join(target, 'dangling'));
    fs.writeFileSync(join(target, 'a.img'), 'the image');
    fs.linkSync(join(target, 'a.img'), join(target, 'kept'));
    fs.writeFileSync(join(target, 'twin'), 'old');
    fs.linkSync(join(target, 'twin'), join(target, 'hard'));
    const volume = newVolume();
    volume.mkdir('/d');
    for (const path of ['d/precious', 'soft', 'dangling', 'hard', 'a.img'])
      volume.writeFile(path, 'new');
    const problems = extract(volume, target, { spare: join(target, 'a.img') });
    expect(problems).toEqual([
      expect.stringMatching(/^\/d: .*in the way/),
      expect.stringMatching(/image itself/),
    ]);
    const contents = ['soft', 'dangling', 'hard', 'twin', 'a.img'].map((name) =>
      fs.readFileSync(join(target, name), 'utf8'),
    );
    expect(contents).toEqual(['new', 'new', 'new', 'old', 'the image']);
    expectOutsideUntouched();
  });

  test('has what is left of a damaged file, unless the host has that file', () => {
    const target = scratch();
    expect(extract(withDamagedFile(), target)).toEqual([
      expect.stringMatching(/^\/f: only 512 of/),
    ]);
    expect(fs.readFileSync(join(target, 'f'), 'utf8')).toBe('x'.repeat(512));
    fs.writeFileSync(join(target, 'f'), 'mine');
    expect(extract(withDamagedFile(), target)).toHaveLength(1);
    expect(fs.readFileSync(join(target, 'f'), 'utf8')).toBe('mine');
    expect(listing(target)).toEqual(['f', 'good']);
  });
});

test('one file replaces the host file only when it can be read whole', () => {
  const volume = withDamagedFile();
  const folder = scratch();
  const [path, link] = [join(folder, 'host'), join(folder, 'link')];
  fs.writeFileSync(path, 'old', { mode: 0o700 });
  fs.symlinkSync('host', link);
  const copy = (name, to) => extractFile(volume.mount.fs, volume.find(name).node, to);
  expect(() => copy('/f', link)).toThrow(/only 512 of/);
  expect(fs.readFileSync(path, 'utf8')).toBe('old');
  copy('/good', link);
  expect(fs.readFileSync(path, 'utf8')).toBe('fine');
  expect(fs.statSync(path).mode & 0o777).toBe(0o700);
  expect(() => copy('/good', folder)).toThrow(/is a folder/);
  expect(listing(folder)).toEqual(['host', 'link']);
});
