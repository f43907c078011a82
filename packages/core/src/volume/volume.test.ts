import { describe, expect, it } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { formatVolume, openVolume } from './open.js';

const textOf = (bytes) => Buffer.from(bytes).toString();
const refusal = (code, pattern = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(pattern) });

describe('paths', () => {
  it('take either slash, dots and a working directory that follows renames', () => {
    const volume = formatVolume();
    volume.mkdir('a\\b', { recursive: true });
    volume.chdir('/a/./b/../b');
    volume.writeFile('../f', 'text');
    volume.rename('/a', '/c');
    expect(volume.cwd()).toBe('/c/b');
    expect(textOf(volume.readFile('\\..\\c\\f'))).toBe('text');
  });

  it('find an entry that has a backslash in its name', () => {
    const volume = formatVolume();
    volume.put('/', { name: '', type: 'dir', children: [{ name: 'a\\b', type: 'file' }] }, false);
    volume.unlink('/a\\b');
    expect(volume.readdir('/')).toEqual([]);
  });

  it('may repeat a name, which the reference program cannot find', () => {
    const volume = formatVolume();
    volume.mkdir('/a/a', { recursive: true });
    expect(() => volume.mkdir('/a/a')).toThrow(refusal('EEXIST'));
  });

  it('follow symbolic links, and stop at a loop', () => {
    const volume = formatVolume({ type: 'ext2', size: 1 << 20 });
    volume.mkdir('/d');
    volume.writeFile('/d/f', 'text');
    volume.symlink('../d', '/d/up');
    volume.symlink('/loop', '/loop');
    expect(textOf(volume.readFile('/d/up/up/f'))).toBe('text');
    expect(volume.lstat('/d/up')).toMatchObject({ type: 'symlink', target: '../d' });
    expect(() => volume.stat('/loop')).toThrow(refusal('ELOOP'));
  });

  it('keep bytes that are not UTF-8', () => {
    const volume = formatVolume({ type: 'chain' });
    volume.writeFile('/a\udcff\udc80é', '');
    expect(Buffer.from(volume.bytes).includes(Buffer.from([0x61, 0xff, 0x80, 0xc3, 0xa9, 0]))).toBe(
      true,
    );
    expect(volume.stat('/a\\xff\\x80é').name).toBe('a\udcff\udc80é');
    expect(openVolume(volume.bytes).readdir('/')).toEqual(['a\udcff\udc80é']);
  });
});

describe('open', () => {
  it('obeys its flags', () => {
    const volume = formatVolume();
    expect(() => volume.open('/f')).toThrow(refusal('ENOENT'));
    const file = volume.open('/f', { write: true, create: true, exclusive: true });
    file.write('hello');
    expect(() => file.read(new Uint8Array(1))).toThrow(refusal('EBADF'));
    expect(() => volume.open('/f', 'wx')).toThrow(refusal('EEXIST'));
    expect(() => volume.open('/f', 'r').write('x')).toThrow(refusal('EBADF'));
    expect(() => volume.open('/', 'r')).toThrow(refusal('EISDIR'));
    expect(() => file.seek(-6, 'end')).toThrow(refusal('EINVAL'));
    file.write('J', 0);
    expect(file.position).toBe(5);
    file.close();
    expect(() => file.write('x')).toThrow(refusal('EBADF'));
    expect(textOf(volume.readFile('/f'))).toBe('Jello');
  });
});

describe('transactions', () => {
  it('go on after a refusal that wrote nothing', () => {
    const volume = formatVolume();
    volume.transaction(() => {
      volume.mkdir('/a');
      expect(() => volume.mkdir('/a')).toThrow(refusal('EEXIST'));
      volume.mkdir('/b');
    });
    expect(volume.readdir('/')).toEqual(['a', 'b']);
  });

  it('save nothing once a step has failed half way', () => {
    const volume = formatVolume();
    const run = () =>
      volume.transaction(() => {
        volume.mkdir('/a');
        expect(() => volume.writeFile('/big', new Uint8Array(17 << 20))).toThrow(refusal('ENOSPC'));
      });
    expect(run).toThrow(/none was saved/);
    expect(volume.readdir('/')).toEqual([]);
  });

  it('refuse an asynchronous action, whose later steps would escape them', () => {
    const volume = formatVolume();
    expect(() => volume.transaction(async () => volume.mkdir('/a'))).toThrow(refusal('EINVAL'));
    expect(volume.readdir('/')).toEqual([]);
  });
});

describe('space', () => {
  it('reaches the triple-indirect level, and can be replaced in place on a full volume', () => {
    const volume = formatVolume({ blockSize: 1024 });
    for (const seed of [1, 2]) {
      const content = seeded(seed).bytes(11 << 20);
      volume.writeFile('/big', content);
      expect(Buffer.compare(volume.readFile('/big'), content)).toBe(0);
      expect(volume.check()).toEqual([]);
    }
  });

  it('tells no run long enough from no space', () => {
    const volume = formatVolume({ type: 'contig', size: 45 * 512 });
    for (const name of 'abc') volume.writeFile(name, new Uint8Array(10 * 512));
    volume.unlink('a');
    volume.unlink('c');
    expect(() => volume.writeFile('d', new Uint8Array(15 * 512))).toThrow(
      refusal('ENOSPC', /no run long enough/),
    );
    expect(() => volume.writeFile('d', new Uint8Array(25 * 512))).toThrow(
      refusal('ENOSPC', /no space left/),
    );
  });
});
