import { describe, expect, it } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { MemoryDevice } from '../../device/memory.js';
import { Transaction } from '../../device/transaction.js';
import { buildVolume } from '../../volume/mkfs.js';
import { formatVolume, mountDevice, openVolume } from '../../volume/open.js';
import { linkedFormat } from '../drivers.js';
import { formatNamed } from '../registry.js';
import { decodeGeometry } from './boot-sector.js';
import { DIR } from './entry.js';
import { planVolume } from './maker.js';
import { Aliases } from './names.js';
import { Listing } from './listing.js';
import { FatVolume } from './volume.js';

const MIB = 2 ** 20;
const floppy = (options = {}) => formatVolume({ type: 'fat12', time: 1e9, ...options });
const entryOf = (volume, path) => volume.bytes.subarray(volume.find(path).node).subarray(0, 32);
const emptyFiles = (names) => ({
  type: 'dir',
  name: '',
  children: names.map((name) => ({ type: 'file', name })),
});

describe('names', () => {
  it.each([
    ['The quick brown.fox', 'THEQUI~1.FOX'],
    ['a.b.html', 'AB~1.HTM'],
    ['.profile', 'PROFIL~1'],
    ['a+b.é', 'A_B~1._'],
    ['😀', '_~1'],
  ])('%s has the alias %s, which finds it', (name, alias) => {
    const volume = floppy();
    volume.writeFile(name, 'text');
    expect(new Aliases().suggest(name)).toBe(alias);
    expect(volume.stat(alias.toLowerCase()).name).toBe(name);
  });

  it('stores a lower-case 8.3 name in one slot', () => {
    const volume = floppy({ options: { 'root-entries': '16' } });
    for (let index = 0; index < 16; index++) volume.writeFile(`file${index}.TXT`, '');
    expect(volume.readdir()).toContain('file15.TXT');
    expect(() => volume.writeFile('more', '')).toThrow(/16 slots are full/);
    volume.rename('file3.TXT', 'other.txt');
    expect(() => volume.rename('other.txt', 'a longer name')).toThrow(/slots are full/);
    expect(volume.exists('other.txt')).toBe(true);
  });

  it('reads 0x05 as a first byte of 0xE5', () => {
    const volume = floppy();
    volume.writeFile('XY', '');
    entryOf(volume, 'XY')[0] = 0x05;
    expect(openVolume(volume.bytes).readdir()).toEqual(['ÕY']);
  });

  it('ignores case, beyond ASCII too, and renames to another case', () => {
    const volume = floppy();
    volume.writeFile('école', 'text');
    volume.rename('ÉCOLE', 'École');
    expect(volume.readdir()).toEqual(['École']);
    expect(() => volume.mkdir('éCOLE')).toThrow(/exists/);
  });

  it.each(['a:b', 'a*', 'a\x01', 'dot.', 'space ', '\udcff', 'x'.repeat(256), '😀'.repeat(128)])(
    'refuses name %#',
    (name) => {
      expect(() => floppy().writeFile(name, '')).toThrow(/the name may not|name too long/);
    },
  );

  it('takes an alias back when a file of that name follows', () => {
    const names = ['long file name.txt', 'longfi~1.txt'];
    const image = new MemoryDevice();
    buildVolume({
      format: linkedFormat(formatNamed('fat')),
      type: 'fat12',
      content: emptyFiles(names),
    }).saveTo(image);
    const volume = openVolume(image.bytes);
    expect(volume.check()).toEqual([]);
    expect(volume.readdir()).toEqual(names);
    expect(volume.stat('LONGFI~1.TXT').name).toBe('longfi~1.txt');
  });

  it('adds similar long names with the same work for each, however many there are', () => {
    const readsFor = (count) => {
      const mount = mountDevice(new MemoryDevice(formatVolume({ type: 'fat32' }).bytes));
      const { disk, directories, root } = mount.fs;
      const get = disk.get.bind(disk);
      let reads = 0;
      disk.get = (...args) => (reads++, get(...args));
      mount.change(() => {
        for (let index = 0; index < count; index++) {
          directories.create(root, `Sensor reading ${100_000 + index}.json`, { type: 'file' });
        }
      });
      return { reads, findings: mount.check().map(({ code }) => code) };
    };
    const [few, many] = [readsFor(2500), readsFor(25_000)];
    expect(many.reads / few.reads).toBeLessThan(10.5);
    expect([few.findings, many.findings]).toEqual([[], ['directory-oversize']]);
  });

  it('reuses the slots of deleted entries', () => {
    const volume = floppy();
    const random = seeded(1);
    const names = [];
    for (let step = 0; step < 600; step++) {
      if (names.length >= 20) volume.unlink(names.splice(random.below(names.length), 1)[0]);
      names.push(`${step} ${'n'.repeat(random.between(1, 60))}`);
      volume.writeFile(names.at(-1), '');
    }
    const fat = new FatVolume(
      new Transaction(new MemoryDevice(volume.bytes)),
      decodeGeometry(volume.bytes),
      0,
    );
    expect(new Listing(fat, 0).entries.map(({ name }) => name).sort()).toEqual(names.sort());
    expect(volume.check()).toEqual([]);
  });
});

describe('times', () => {
  it.each([
    ['1970-01-01T00:00:00Z', '1980-01-01T00:00:00Z'],
    ['2024-02-29T23:59:59Z', '2024-02-29T23:59:58Z'],
    ['2200-06-01T12:00:00Z', '2107-12-31T23:59:58Z'],
  ])('%s is stored as %s', (given, stored) => {
    const volume = floppy();
    volume.writeFile('F', '');
    volume.setAttributes('F', { modified: Date.parse(given) / 1000, created: 1e9 + 1 });
    expect(volume.stat('F')).toMatchObject({
      modified: Date.parse(stored) / 1000,
      created: 1e9 + 1,
    });
  });

  it('takes a zero date for no date', () => {
    const volume = floppy();
    volume.writeFile('F', '');
    DIR.DIR_WrtDate.set(entryOf(volume, 'F'), 0, 0);
    expect(openVolume(volume.bytes).stat('F').modified).toBeUndefined();
  });
});

describe('a new volume', () => {
  const wishes = { sectorSize: 512, fatCount: 2, rootSlotsNeeded: 0 };
  const LIMITS = { 12: [1, 4084], 16: [4087, 65_524], 32: [65_525, 0x0ffffff5] };

  it('has the type that its cluster count says, at any size', () => {
    const random = seeded(5);
    const edges = [4085, 65_525].flatMap((count) =>
      Array.from({ length: 1200 }, (_, more) => (count + more) * 512),
    );
    const anywhere = Array.from({ length: 3000 }, () =>
      Math.floor(2 ** (16 + random.below(25_000) / 1000)),
    );
    const wrong = [...edges, ...anywhere].flatMap((size) => {
      const geometry = planVolume({
        ...wishes,
        size,
        ...(size < 2 ** 36 && size % 2 === 0 && { blockSize: 512 }),
      });
      const { width, clusters, fatCapacity, dataOffset, blockSize, totalSectors } = geometry;
      const isRight =
        clusters >= LIMITS[width][0] && clusters <= Math.min(LIMITS[width][1], fatCapacity);
      return isRight && dataOffset % blockSize === 0 && totalSectors * 512 <= size
        ? []
        : [geometry];
    });
    expect(wrong).toEqual([]);
  });

  it.each([
    [MIB, 12, 512],
    [100 * MIB, 16, 2048],
    [1024 * MIB, 32, 4096],
    [32 * 1024 * MIB, 32, 16_384],
  ])('of %i bytes is FAT%i with clusters of %i', (size, width, blockSize) => {
    expect(planVolume({ ...wishes, size })).toMatchObject({ width, blockSize });
  });

  it('gets a root large enough for its content', () => {
    const names = Array.from({ length: 1000 }, (_, index) => `A long name ${index}`);
    const { fs, size } = buildVolume({
      format: linkedFormat(formatNamed('fat')),
      type: 'fat',
      size: 'auto',
      content: emptyFiles(names),
    });
    expect(fs.directories.list(fs.root, () => undefined)).toHaveLength(1000);
    expect(size).toBeLessThan(MIB / 4);
  });

  it('says so when no root of its type is large enough', () => {
    const content = emptyFiles(
      Array.from({ length: 4000 }, (_, index) => `${index}`.padEnd(250, 'n')),
    );
    expect(() =>
      buildVolume({ format: linkedFormat(formatNamed('fat')), type: 'fat16', content }),
    ).toThrow(/take 84000 slots.*FAT32/);
  });

  it('is the same each time under a stopped clock, and has another serial under another', () => {
    expect(Buffer.compare(floppy().bytes, floppy().bytes)).toBe(0);
    expect(floppy({ time: 1e9 + 1 }).info().details.serial).not.toBe(
      floppy().info().details.serial,
    );
  });

  it.each([
    [{ size: 1000 }, /too small for FAT12; use \d KiB/],
    [{ size: 300 * MIB }, /too large for FAT12; use 255\.\d MiB or less or -t fat/],
    [{ blockSize: 4 }, /power of two from 512 bytes to 64 KiB, not 4; did you mean 4k/],
    [{ label: 'TWELVE CHARS' }, /at most 11/],
    [{ label: 'a.b' }, /may not contain "."/],
    [{ label: '日本' }, /code page 850/],
    [{ options: { 'sector-size': '100' } }, /512, 1024, 2048 or 4096/],
    [{ options: { fats: '3' } }, /from 1 to 2/],
    [{ options: { serial: 'xyz' } }, /1234-ABCD/],
    [{ options: { media: '0xf1' } }, /0xF0, or 0xF8 to 0xFF/],
    [{ type: 'fat32', options: { reserved: '4' } }, /8 or more/],
    [{ type: 'fat32', options: { 'root-entries': '64' } }, /root grows/],
  ])('refuses %j', (options, message) => {
    expect(() => floppy(options)).toThrow(message);
  });
});

it.each([
  ['EXFAT   ', 'exFAT'],
  ['NTFS    ', 'NTFS'],
])('refuses a volume marked "%s" by name', (oem, name) => {
  const { bytes } = floppy();
  bytes.set(Buffer.from(oem), 3);
  bytes.fill(0, 14, 21);
  expect(() => openVolume(bytes)).toThrow(`the volume is ${name};`);
});
