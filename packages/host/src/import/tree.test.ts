import * as fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { FsError } from '@fs/core/base';
import { readBytes } from '@fs/core/parts';
import { describe, expect, test } from 'vitest';
import { lacks } from '../../../../test/support/needs.js';
import { seeded } from '../../../../test/support/random.js';
import { runTool, scratch } from '../../../../test/support/run.js';
import { readHostFile } from './file.js';
import { readHostTree } from './tree.js';

const textOf = ({ content }) => String(Buffer.from(readBytes(content, 0, content.size)));
const namesOf = ({ children }) => children.map(({ name }) => name);
const child = (item, ...names) =>
  names.reduce((at, name) => at.children.find((each) => each.name === name), item);

/** Every item by path, with its content as a checksum, and whether it is a hard link. */
function flatten({ children, content, linkKey, ...rest }, path = '') {
  const sum = content && `${content.size} ${crc32(readBytes(content, 0, content.size))}`;
  const own = { ...rest, data: undefined, path, sum, isLinked: linkKey !== undefined };
  return [own, ...(children ?? []).flatMap((each) => flatten(each, `${path}/${each.name}`))];
}

function folderWith(files) {
  const folder = scratch();
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(join(folder, path, '..'), { recursive: true });
    fs.writeFileSync(join(folder, path), content);
  }
  return folder;
}

function writeSparse(path, islands) {
  const fd = fs.openSync(path, 'w');
  for (let index = 0; index < islands; index++) fs.writeSync(fd, 'data', (2 * index + 1) * 8192);
  fs.ftruncateSync(fd, (2 * islands + 2) * 8192);
  fs.closeSync(fd);
}

function variedFolder({ longNames }) {
  const folder = folderWith({
    empty: '',
    'noise.bin': seeded(1).bytes(70_000),
    'sub/é ü.txt': 'accents',
    [`${'d'.repeat(60)}/${'e'.repeat(60)}/f`]: 'past 100 bytes',
    ...(longNames && { [`sub/${'n'.repeat(200)}`]: 'long' }),
  });
  fs.writeFileSync(Buffer.from(`${folder}/latin-\xe9`, 'latin1'), 'raw');
  fs.symlinkSync(longNames ? 't'.repeat(300) : '../target', join(folder, 'link'));
  fs.linkSync(join(folder, 'noise.bin'), join(folder, 'sub/twin'));
  fs.chmodSync(join(folder, 'empty'), 0o4750);
  writeSparse(join(folder, 'sparse'), 30);
  runTool('mkfifo', [join(folder, 'pipe')]);
  return folder;
}

describe('a folder', () => {
  test('keeps names, links and modes, sorted by code and owned by root', () => {
    const root = readHostTree(variedFolder({ longNames: false }));
    const { linkKey } = child(root, 'noise.bin');
    expect(namesOf(root).slice(1).join()).toBe('empty,latin-\udce9,link,noise.bin,pipe,sparse,sub');
    expect(textOf(child(root, 'latin-\udce9'))).toBe('raw');
    expect(child(root, 'empty')).toMatchObject({ type: 'file', mode: 0o4750, uid: 0, gid: 0 });
    expect(child(root, 'link')).toMatchObject({ type: 'symlink', target: '../target' });
    expect(child(root, 'pipe').type).toBe('fifo');
    expect(child(root, 'sub', 'twin').linkKey).toBe(linkKey ?? 'a key');
    expect(child(root, 'sparse').data).toHaveLength(30);
    expect(child(root, 'sparse').data[1]).toEqual({ start: 3 * 8192, length: 4096 });
  });

  test('takes another owner, and leaves out the image under any spelling', () => {
    const folder = folderWith({ B: '', a: '', 'x.img': '', 'x.img.fs-new': '', 'sub/x.img': '' });
    const exclude = [`${folder}/sub/../x.img`];
    const root = readHostTree(folder, { exclude, owner: { uid: 7, gid: 8 } });
    expect(namesOf(root)).toEqual(['B', 'a', 'sub']);
    expect(child(root, 'sub', 'x.img')).toMatchObject({ uid: 7, gid: 8 });
  });

  test('has the same holes however the host stores a file, if it is to be reproducible', () => {
    const folder = scratch();
    writeSparse(join(folder, 'sparse'), 3);
    fs.writeFileSync(join(folder, 'dense'), fs.readFileSync(join(folder, 'sparse')));
    const [dense, sparse] = readHostTree(folder, { reproducible: true }).children;
    expect(dense.data).toHaveLength(3);
    expect(dense.data).toEqual(sparse.data);
  });

  test('names a file that shrinks or goes away before it is read', () => {
    const folder = folderWith({ a: 'long enough', b: 'here' });
    const [a, b] = readHostTree(folder).children;
    fs.truncateSync(join(folder, 'a'), 3);
    fs.rmSync(join(folder, 'b'));
    expect(() => textOf(a)).toThrow(/\/a: became shorter/);
    expect(() => textOf(b)).toThrow(/\/b: no such file/);
  });
});

test('one file is read through a link, and reads as zeros past its end', () => {
  const folder = folderWith({ a: 'abc' });
  fs.symlinkSync('a', join(folder, 'link'));
  const into = new Uint8Array(4).fill(9);
  readHostFile(join(folder, 'link')).content.read(1, into);
  expect([...into]).toEqual([98, 99, 0, 0]);
  expect(() => readHostFile(folder)).toThrow(/is a folder/);
});

describe.skipIf(lacks('tar'))('a tar', () => {
  function tarOf(folder, ...args) {
    const path = join(scratch(), 'a.tar');
    expect(runTool('tar', ['-cf', path, '-C', folder, ...args]).status).toBe(0);
    return path;
  }

  test.each([
    '--format=ustar',
    '--format=gnu',
    '--format=gnu --sparse --gzip',
    '--format=oldgnu --label=name',
    '--format=pax',
    '--format=pax --sparse --sparse-version=0.0',
    '--format=pax --sparse --sparse-version=0.1',
    '--format=pax --sparse --sparse-version=1.0',
  ])('made with %s holds what its folder does', (flags) => {
    const folder = variedFolder({ longNames: !flags.includes('ustar') });
    const root = readHostTree(tarOf(folder, ...flags.split(' '), '.'));
    expect(flatten(root)).toEqual(flatten(readHostTree(folder, { owner: 'host' })));
    expect(child(root, 'sparse').data?.length).toBe(flags.includes('sparse') ? 30 : undefined);
  });

  test.each(['gnu', 'pax'])(
    'in %s format keeps large owners, early times and devices',
    (format) => {
      const flags = [`--format=${format}`, '--owner=:3000000', '--group=:5', '--mtime=@-86400'];
      const path = tarOf('/', ...flags, 'dev/null');
      const root = readHostTree(path);
      expect(child(root, 'dev')).toMatchObject({ type: 'dir', mode: 0o755, uid: 0 });
      const expected = {
        type: 'char-device',
        major: 1,
        minor: 3,
        uid: 3_000_000,
        modified: -86400,
      };
      expect(child(root, 'dev', 'null')).toMatchObject(expected);
      expect(child(readHostTree(path, { owner: { uid: 1, gid: 2 } }), 'dev', 'null').uid).toBe(1);
    },
  );

  test('lets a later member replace an earlier one, but not its hard links', () => {
    const folder = folderWith({ 'd/a': 'first', 'd/kept': '' });
    fs.linkSync(join(folder, 'd/a'), join(folder, 'd/b'));
    const path = tarOf(folder, 'd/a', 'd/b', 'd/kept');
    runTool('tar', ['-rf', path, '-C', folderWith({ 'd/a': 'second' }), 'd']);
    expect(child(readHostTree(path), 'd').children.map(textOf)).toEqual(['second', 'first', '']);
  });

  test('drops a leading slash, and refuses ".." and a path through a file', () => {
    const folder = folderWith({ a: '', b: '' });
    const renamed = (to) => readHostTree(tarOf(folder, '-P', `--transform=s|^b|${to}|`, 'a', 'b'));
    expect(namesOf(renamed('/c'))).toEqual(['a', 'c']);
    expect(() => renamed('x/../../c')).toThrow(/could lead outside/);
    expect(() => renamed('a/c')).toThrow(/"a" is not a folder/);
  });

  test('that is cut short, or is none, is refused', () => {
    const path = tarOf(folderWith({ a: 'x'.repeat(5000) }), 'a');
    fs.truncateSync(path, 2000);
    expect(() => readHostTree(path)).toThrow(/cut short/);
    for (const content of ['', 'text', 'text'.repeat(500)]) {
      fs.writeFileSync(path, content);
      expect(() => readHostTree(path)).toThrow(/not a folder or a tar/);
    }
  });

  test('with damaged bytes is read or refused, and nothing else', () => {
    const folder = folderWith({ [`a/${'n'.repeat(120)}`]: 'text' });
    writeSparse(join(folder, 'sparse'), 1);
    const path = tarOf(folder, '--format=pax', '--sparse', '.');
    const good = fs.readFileSync(path);
    const places = [...good.keys()].filter((at) => good[at] !== 0);
    const random = seeded(3);
    let refused = 0;
    for (let round = 0; round < 500; round++) {
      const at = random.pick(places);
      fs.writeFileSync(path, Buffer.from(good).fill(random.pick([...'09- \n=\0x']), at, at + 1));
      try {
        flatten(readHostTree(path));
      } catch (error) {
        expect(error).toBeInstanceOf(FsError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(100);
  });
});
