import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatVolume, openVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { corpusImage } from './support/corpus.js';
import { GEOMETRIES } from './support/formats.js';
import { runModel } from './support/model.js';
import { lacks } from './support/needs.js';
import { seeded } from './support/random.js';
import { runTool, scratch } from './support/run.js';
import { byPath, complaintsOf, treeOf } from './support/tree.js';

const K = 1024;
/** In `sample()`: the superblock, the two bitmaps, and where an i-node lies. */
const [SUPER, IMAP, ZMAP] = [K, 2 * K, 3 * K];
const inode = (number) => 4 * K + (number - 1) * 32;
const [ROOT, DIR, BIG, SMALL] = [1, 2, 3, 4].map(inode);

const viewOf = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const codesOf = (findings) => findings.map(({ code }) => code);
const device = (major, minor) => ({ name: '', type: 'char-device', major, minor });

/** Adds one of everything. */
function populate(volume) {
  volume.mkdir('/dir');
  volume.writeFile('/dir/big', seeded(1).bytes(540_000));
  volume.writeFile('/small', 'text');
  volume.setAttributes('/small', { mode: 0o4751, uid: 65_535, gid: 255 });
  for (let index = 0; index < 40; index++) volume.link('/small', `/dir/${index}`);
  volume.symlink('dir/big', '/link');
  // Read as a pointer, its number is a block of /dir/big.
  volume.put('/null', device(1, 3), false);
  volume.put('/pipe', { name: '', type: 'fifo' }, false);
  return volume;
}

const sample = () => populate(formatVolume({ type: 'minix', size: 800 * K, inodeCount: 32 }));

function expectSound(bytes) {
  expect(complaintsOf(openVolume(bytes).check())).toEqual([]);
  const path = join(scratch(), 'judged.img');
  writeFileSync(path, bytes);
  const { status, stdout, stderr } = runTool('fsck.minix', ['-fm', path]);
  expect({ status, said: stdout.replace(/^Forcing.*\n/, '') + stderr }).toEqual({
    status: 0,
    said: '',
  });
}

function mkfsMinix(blocks, ...args) {
  const path = join(scratch(), 'native.img');
  writeFileSync(path, new Uint8Array(blocks * K));
  expect(runTool('mkfs.minix', [...args, path]).status).toBe(0);
  return readFileSync(path);
}

describe('minix', () => {
  it('keeps modes, owners, links and device numbers', () => {
    const volume = openVolume(sample().bytes);
    expect(volume.stat('/dir/0')).toMatchObject({ mode: 0o4751, uid: 65_535, gid: 255 });
    expect(volume.stat('/null')).toMatchObject({ type: 'char-device', major: 1, minor: 3 });
    expect(viewOf(volume.bytes).readUInt16LE(inode(6) + 14)).toBe(0x0103);
    volume.unlink('/null');
    expect(volume.check()).toEqual([]);
  });

  it.each([
    [/group ids up to 255, not 256/, (volume) => volume.setAttributes('/small', { gid: 256 })],
    [/user ids up to 65535/, (volume) => volume.put('/new', { type: 'fifo', uid: 65_536 }, false)],
    [/device numbers up to 255/, (volume) => volume.put('/new', device(1, 256), false)],
    [/the limit is 1023/, (volume) => volume.symlink('t'.repeat(K), '/new')],
    [/30/, (volume) => volume.mkdir(`/${'n'.repeat(31)}`)],
    [
      /at most 255/,
      (volume) =>
        volume.transaction(() => {
          for (let index = 41; index <= 255; index++) volume.link('/small', `/${index}`);
        }),
    ],
  ])('refuses what does not fit: %s', (reason, change) => {
    const volume = sample();
    const before = Buffer.from(volume.bytes);
    expect(() => change(volume)).toThrow(reason);
    expect(before.equals(volume.bytes)).toBe(true);
  });

  it('does not wrap a time before 1970', () => {
    const volume = sample();
    volume.setAttributes('/small', { modified: -1 });
    expect(volume.stat('/small').modified).toBe(0);
  });

  it('does not wrap a link count in a repair', () => {
    const volume = sample();
    for (let index = 41; index < 255; index++) volume.link('/small', `/${index}`);
    const bytes = Buffer.from(volume.bytes);
    bytes.writeUInt16LE(4, bytes.indexOf('pipe') - 2);
    const damaged = openVolume(bytes);
    expect(codesOf(damaged.repair().remaining)).toEqual(['link-count']);
    expect(damaged.bytes[SMALL + 13]).toBe(255);
  });

  it('takes a deleted i-node that kept its mode for free', () => {
    const { bytes } = sample();
    viewOf(bytes).writeUInt16LE(0o100644, inode(20));
    expect(openVolume(bytes).check()).toEqual([]);
  });

  it.each([
    ['ninodes', 0, 3],
    ['nzones', 2, 100],
  ])('changes nothing where %s is too low', (name, offset, value) => {
    const { bytes } = sample();
    viewOf(bytes).writeUInt16LE(value, SUPER + offset);
    const volume = openVolume(bytes.slice());
    expect(codesOf(volume.repair().remaining)).toContain('geometry-invalid');
    expect(() => volume.mkdir('/new')).toThrow(`${name} is ${value}`);
    expect(viewOf(bytes).equals(volume.bytes)).toBe(true);
  });

  it.each([
    ['imap_blocks', 4, 2, /its tables end at/],
    ['log_zone_size', 10, 1, /zones of several blocks/],
  ])('is refused with a wrong %s', (_name, offset, value, reason) => {
    const { bytes } = sample();
    viewOf(bytes).writeUInt16LE(value, SUPER + offset);
    expect(() => openVolume(bytes).check()).toThrow(reason);
  });

  it('is not detected by its magic number alone', () => {
    const bytes = seeded(2).bytes(100 * K);
    viewOf(bytes).writeUInt16LE(0x138f, SUPER + 16);
    expect(() => openVolume(bytes)).toThrow(/no signature/);
  });

  it('gives way to a partition table that was written over it', () => {
    const bytes = viewOf(sample().bytes);
    bytes[446 + 4] = 0x83;
    bytes.writeUInt32LE(1400, 446 + 8);
    bytes.writeUInt32LE(200, 446 + 12);
    bytes.writeUInt16LE(0xaa55, 510);
    expect(() => openVolume(bytes)).toThrow(/blank/);
    expect(openVolume(bytes.fill(0x90, 0, 510)).type).toBe('minix');
  });

  it('gives way to the other volume of a disk, unless it is asked for', () => {
    const disk = Buffer.alloc(4096 * K);
    disk.writeUInt16LE(0xaa55, 510);
    const add = (slot, type) => {
      const start = 1 + 2048 * slot;
      disk[446 + 16 * slot + 4] = 0x83;
      disk.writeUInt32LE(start, 446 + 16 * slot + 8);
      disk.writeUInt32LE(2048, 446 + 16 * slot + 12);
      disk.set(formatVolume({ type, size: 1024 * K }).bytes, 512 * start);
    };
    add(0, 'minix');
    expect(openVolume(disk).type).toBe('minix');
    add(1, 'ext2');
    expect(openVolume(disk).type).toBe('ext2');
    expect(openVolume(disk, { type: 'minix' }).type).toBe('minix');
    expect(openVolume(disk, { partition: 1 }).type).toBe('minix');
  });
});

describe.skipIf(lacks('mkfs.minix', 'fsck.minix'))('minix, as util-linux judges it', () => {
  it.each(GEOMETRIES.filter(({ type }) => type === 'minix'))(
    'passes the model: $name',
    (geometry) => {
      runModel(geometry, 5, { judge: expectSound });
    },
  );

  it.each([10, 1440, 8283, 8284, 8285, 65_535])(
    'lays out %i blocks as mkfs.minix does',
    (blocks) => {
      const theirs = mkfsMinix(blocks, '-1');
      const { bytes } = formatVolume({ type: 'minix', size: blocks * K });
      const table = (2 + theirs.readUInt16LE(SUPER + 4) + theirs.readUInt16LE(SUPER + 6)) * K;
      expect(theirs.subarray(0, table).equals(bytes.subarray(0, table))).toBe(true);
      expectSound(bytes);
    },
  );

  it.each([30, 14])('changes what mkfs.minix made with %i-byte names', (length) => {
    const volume = openVolume(mkfsMinix(2048, '-1', '-n', length));
    expect(volume.check()).toEqual([]);
    populate(volume).mkdir(`/${'n'.repeat(length)}`);
    expectSound(volume.bytes);
  });

  it.each([2, 3])('refuses version %i by name', (version) => {
    const bytes = mkfsMinix(1440, `-${version}`);
    for (const options of [{}, { type: 'minix' }]) {
      expect(() => openVolume(bytes, options)).toThrow(`MINIX version ${version}`);
    }
  });

  it.each([
    ['not-unmounted', SUPER + 18, 0],
    ['map-untidy', IMAP, 0x00fe],
    ['node-marked-free', IMAP, 1],
    ['block-marked-free', ZMAP + 2, 0],
    ['block-leaked', ZMAP + 90, 1],
    ['root-invalid', ROOT, 0],
    ['block-missing', DIR + 14, 0],
    ['node-orphan', DIR, 0],
    ['type-invalid', BIG, 0o644],
    ['block-out-of-range', BIG + 16, 5000],
    ['block-shared', SMALL + 14, 100],
    ['link-count', SMALL + 12, 0],
  ])('repairs %s', (code, offset, value) => {
    const { bytes } = sample();
    viewOf(bytes).writeUInt16LE(value, offset);
    const volume = openVolume(bytes);
    expect(codesOf(volume.check())).toContain(code);
    expect(volume.repair().remaining).toEqual([]);
    expectSound(volume.bytes);
    expect(treeOf(volume).map(({ size }) => size)).toContain(540_000);
  });
});

describe.skipIf(lacks('corpus', 'fsck.minix'))('minix in the corpus', () => {
  it('gives its tree and is clean, also after a write', () => {
    const image = corpusImage('courses', 'minix');
    const { type, tree } = image.expected();
    const volume = openVolume(image.bytes());
    expect(volume.type).toBe(type);
    expect(treeOf(volume)).toEqual(tree.toSorted(byPath));
    expect(complaintsOf(volume.check())).toEqual([]);
    expectSound(populate(volume).bytes);
    expect(treeOf(openVolume(volume.bytes))).toEqual(expect.arrayContaining(tree));
  });
});
