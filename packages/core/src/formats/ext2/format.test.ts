import { describe, expect, test } from 'vitest';
import { Transaction } from '../../device/transaction.js';
import { buildVolume } from '../../volume/mkfs.js';
import { formatVolume, mountDevice, openVolume } from '../../volume/open.js';
import { Volume } from '../../volume/volume.js';
import { linkedFormat } from '../drivers.js';
import { ext2 } from './index.js';

const MIB = 2 ** 20;
const make = (options = {}) => formatVolume({ type: 'ext2', size: MIB, ...options });

/** An image that takes memory only where it is written, and counts the bytes read from it. */
function sparseImage(options) {
  const image = new Transaction({ size: 0, read: (_offset, into) => into.fill(0) });
  buildVolume({ format: linkedFormat(ext2), ...options }).saveTo(image);
  const device = {
    bytesRead: 0,
    size: image.size,
    commit: (change) => image.commit(change),
    read(offset, into) {
      device.bytesRead += into.length;
      image.read(offset, into);
    },
  };
  return device;
}

describe('making a volume', () => {
  test('takes the block size, i-node count and label as given', () => {
    const info = make({ size: 8 * MIB, blockSize: 2048, inodeCount: 400, label: 'données' }).info();
    expect(info).toMatchObject({ blockSize: 2048, inodeCount: 400, size: 8 * MIB });
    expect(info.details).toMatchObject({ label: 'données', revision: 1, clean: true });
  });

  test('counts the boot block, as dumpe2fs does', () => {
    expect(make().info()).toMatchObject({ blockSize: 1024, blockCount: 1024 });
  });

  test('makes smaller groups when one bitmap cannot track the i-nodes', () => {
    const volume = make({ size: 8 * MIB, inodeCount: 20_000 });
    expect(volume.info().inodeCount).toBeGreaterThanOrEqual(20_000);
    expect(volume.check()).toEqual([]);
  });

  test('is sound or refused at every size around a group boundary', () => {
    const options = { 'blocks-per-group': '256', resize_inode: 'yes' };
    for (const blocks of [0, 1, 8, 20, 40, 255, 256, 257, 258, 262, 270, 330, 340, 513, 514, 520]) {
      const attempt = () => make({ size: blocks * 1024, options }).check();
      if (blocks < 20) expect(attempt).toThrow(/too small/);
      else expect(attempt(), `${blocks} blocks`).toEqual([]);
    }
  });

  test('gives the same bytes for the same input, and another UUID for other input', () => {
    const at = (label) => make({ time: 1.7e9, label });
    expect(Buffer.compare(at('a').bytes, at('a').bytes)).toBe(0);
    expect(at('a').info().details.uuid).toMatch(/^.{14}4.{4}[89ab]/);
    expect(at('a').info().details.uuid).not.toBe(at('b').info().details.uuid);
    expect(make().info().details.uuid).not.toBe(make().info().details.uuid);
  });

  test.each([
    [{ blockSize: 512 }, /power of two from 1024/],
    [{ label: 'seventeen bytes..' }, /limit is 16/],
    [{ options: { revision: '2' } }, /revision must be 0 or 1/],
    [{ options: { revision: '0', 'inode-size': '256' } }, /128 in revision 0/],
    [{ options: { revision: '0', filetype: 'yes' } }, /revision 0 has no features/],
    [{ options: { 'inode-size': '200' } }, /power of two/],
    [{ options: { extent: 'yes' } }, /no option "extent"/],
    [{ options: { resize_inode: 'yes', sparse_super: 'no' } }, /needs sparse_super/],
    [{ options: { uuid: '1234' } }, /uuid must look like/],
    [{ options: { errors: 'ignore' } }, /continue, remount-ro or panic/],
    [{ options: { 'reserved-percent': '51' } }, /from 0 to 50/],
    [{ options: { 'blocks-per-group': '1001' } }, /multiple of 8/],
    [{ options: { 'inode-ratio': '4k' }, inodeCount: 99 }, /cannot go with -N/],
    [{ inodeCount: 100_000 }, /too small for ext2 with 100000 i-nodes/],
    [{ size: 2 ** 43, blockSize: 1024 }, /use larger blocks/],
  ])('refuses %j', (options, reason) => {
    expect(() => make(options)).toThrow(reason);
  });
});

describe('files', () => {
  test.each([1, 59, 60, 1023])('a link of %i bytes is kept, and frees what it took', (length) => {
    const volume = make();
    const { freeBlocks } = volume.info();
    volume.symlink('x'.repeat(length), '/link');
    expect(volume.readlink('/link')).toBe('x'.repeat(length));
    expect(freeBlocks - volume.info().freeBlocks).toBe(length < 60 ? 0 : 1);
    volume.rm('/link');
    expect(volume.info().freeBlocks).toBe(freeBlocks);
    expect(volume.check()).toEqual([]);
  });

  test('a link that does not fit a block is refused', () => {
    expect(() => make().symlink('x'.repeat(1024), '/link')).toThrow(/limit is 1023/);
  });

  test.each([
    ['256', [-1, 0, 2 ** 31, 2 ** 33, 1e12], [-1, 0, 2 ** 31, 2 ** 33, 7 * 2 ** 31 - 1]],
    ['128', [-1e12, -1, 2 ** 31], [-(2 ** 31), -1, 2 ** 31 - 1]],
  ])('times in i-nodes of %s bytes clamp and never wrap', (size, times, expected) => {
    const volume = make({ options: { 'inode-size': size } });
    const kept = times.map((modified) => {
      volume.setAttributes('/', { modified });
      return volume.stat('/').modified;
    });
    expect(kept).toEqual(expected);
  });

  test('revision 0 holds no file of 2 GiB', () => {
    const volume = make({ options: { revision: '0' } });
    volume.writeFile('/f', '');
    volume.truncate('/f', 2 ** 31 - 1);
    expect(() => volume.truncate('/f', 2 ** 31)).toThrow(/too large/);
  });

  test('a large file turns the large_file feature on', () => {
    const volume = make({ options: { large_file: 'no' } });
    volume.writeFile('/f', '');
    volume.truncate('/f', 2 ** 31);
    expect(volume.info().details.features).toContain('large_file');
    expect(volume.check()).toEqual([]);
  });

  test('room that was freed in a directory is used again', () => {
    const volume = make({ inodeCount: 256 });
    const names = Array.from({ length: 200 }, (_, index) => `/name-${index}`);
    for (const name of names) volume.writeFile(name, '');
    const { size } = volume.stat('/');
    for (const name of names) volume.rm(name);
    for (const name of names) volume.writeFile(name, '');
    expect(volume.stat('/').size).toBe(size);
  });

  test('a clock at 1970 leaves a clean volume', () => {
    const volume = make({ time: 0 });
    volume.writeFile('/f', 'text');
    volume.rm('/f');
    expect(openVolume(volume.bytes).check()).toEqual([]);
  });
});

describe('at scale', () => {
  test('one small write into 32 GiB reads a few pages', () => {
    const device = sparseImage({ size: 32 * 2 ** 30 });
    new Volume(mountDevice(device, { type: 'ext2', offset: 0 })).writeFile('/note', 'text');
    expect(device.bytesRead).toBeLessThan(64 * 1024);
  });

  test('filling a directory takes a fixed number of steps a name', () => {
    const stepsFor = (count) => {
      const device = sparseImage({ size: 64 * MIB, nodeCount: 10_000 });
      const volume = new Volume(mountDevice(device, { time: 1 }));
      const { disk } = volume.mount.fs;
      let steps = 0;
      for (const method of ['get', 'view']) {
        const original = disk[method].bind(disk);
        disk[method] = (...args) => (steps++, original(...args));
      }
      const children = Array.from({ length: count }, (_, n) => ({
        name: `n${1e4 + n}`,
        type: 'file',
      }));
      volume.put('/wide', { name: 'wide', type: 'dir', children }, false);
      return steps;
    };
    expect(stepsFor(8000) / stepsFor(800)).toBeLessThan(11);
  });
});
