import { mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatImage, formatVolume, openVolume } from '@fs/host/library';
import { describe, expect, it } from 'vitest';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/run.js';
import {
  KIB,
  MIB,
  SILENT,
  TIME,
  codesOf,
  fsckFat,
  save,
  tool,
  treeOf,
  treeOfFolder,
  treeReadBy,
} from './support.js';

const ROUNDS = Number(process.env.FS_ROUNDS ?? 4);
const NO_JUDGES = lacks('fsck.fat', 'mkfs.fat', 'mcopy', '7z');

/** Names at every slot boundary, and of each kind that gets its short name another way. */
const NAMES = [
  ...[1, 8, 9, 12, 13, 14, 25, 26, 27, 39, 247, 254, 255].map((length) =>
    'Long'.padEnd(length, 'n').slice(0, length),
  ),
  ...[
    'UPPER.TXT',
    'lower.txt',
    'half.TXT',
    'HALF2.txt',
    'Mixed.Txt',
    '123.456',
    'noext',
    '$&~{}.#@!',
  ],
  ...['.hidden', '..dots', 'a.b.c', 'file.html', ' leading', 'in side', 'a+b,c;d=e[f]', '+'],
  ...['Õtzi.txt', 'å.txt', 'ÉCOLE.TXT', 'straße', 'STRASSE', '日本語.txt', 'Ελληνικά'],
  ...['long file name.txt', 'LONGFI~2.TXT', 'long file name 2.txt'],
  ...Array.from({ length: 30 }, (_, index) => `Sensor reading ${index}.json`),
];

function fill(volume, names) {
  const random = seeded(3);
  volume.transaction(() => {
    volume.mkdir('/Top folder/sub', { recursive: true });
    for (const name of names)
      volume.writeFile(`/Top folder/${name}`, random.bytes(random.below(900)));
    volume.writeFile('/Top folder/sub/big.bin', random.bytes(40_000));
  });
}

describe.skipIf(NO_JUDGES)('what we write', () => {
  it.each(['fat12', 'fat16', 'fat32'])('%s: mtools and 7z read every kind of name', (type) => {
    const volume = formatVolume({ type });
    fill(volume, NAMES);
    const image = save(join(scratch(), 'image'), volume.bytes);
    expect(volume.readdir('/Top folder')).toEqual(expect.arrayContaining(NAMES));
    expect(fsckFat(image)).toEqual(SILENT);
    expect(treeReadBy('mtools', image)).toEqual(treeOf(volume));
    expect(treeReadBy('7z', image)).toEqual(treeOf(volume));
  });

  it.each([512, 1024, 2048, 4096])(
    'fsck.fat and mtools accept volumes of %i-byte sectors',
    (sector) => {
      const image = join(scratch(), 'image');
      const random = seeded(sector);
      for (let round = 0; round < ROUNDS; round++) {
        const blockSize = sector << random.below(Math.log2((64 * KIB) / sector) + 1);
        const clusters =
          random.pick([8, 100, 4085, 4110, 30_000, 65_525, 66_000]) + random.below(60);
        const options = { 'sector-size': `${sector}`, fats: random.pick(['1', '2']) };
        const size = clusters * blockSize + random.below(2 * sector);
        formatImage(image, { type: 'fat', size, blockSize, options, force: true, sync: false });
        tool('mmd', '-i', image, '::/made by mtools');
        expect(fsckFat(image), JSON.stringify({ size, blockSize, options })).toEqual(SILENT);
      }
    },
  );

  it('7z reads characters past U+FFFF, even split over two slots', () => {
    const volume = formatVolume({ type: 'fat12' });
    fill(volume, ['😀.txt', 'twelve units😀']);
    expect(treeReadBy('7z', save(join(scratch(), 'image'), volume.bytes))).toEqual(treeOf(volume));
  });

  it('mtools sees our label, serial number, times and attributes', () => {
    const volume = formatVolume({
      type: 'fat16',
      label: 'My disk',
      options: { serial: '12AB-34cd' },
      time: TIME,
    });
    volume.writeFile('/file', 'text');
    volume.setAttributes('/file', { flags: ['system', 'read-only'] });
    const image = save(join(scratch(), 'image'), volume.bytes);
    expect(tool('mdir', '-a', '-i', image)).toMatch(
      /is My disk[^]*12AB-34CD[^]*file +4 2023-11-14 +22:13/,
    );
    expect(tool('mattrib', '-i', image, '::/file')).toMatch(/^ +S +R +::\/file/);
    expect(fsckFat(image)).toEqual(SILENT);
  });

  it.each([160, 180, 320, 360, 720, 1200, 1440, 2880])(
    'a floppy of %i KiB is the one that mformat makes',
    (kib) => {
      const theirs = join(scratch(), 'image');
      tool('mformat', '-C', '-f', kib, '-i', theirs);
      const ours = Buffer.from(formatVolume({ type: 'fat', size: kib * KIB }).bytes);
      expect(ours.toString('hex', 11, 36)).toBe(readFileSync(theirs).toString('hex', 11, 36));
    },
  );
});

describe.skipIf(NO_JUDGES)('what mkfs.fat and mtools write', () => {
  it.each([
    ['fat12', 1440, []],
    ['fat12', 8000, ['-F12', '-S4096', '-f1']],
    ['fat16', 20_000, ['-F16', '-s2', '-r64', '-n', 'LABEL']],
    ['fat16', 17_000, ['-F16', '-S2048', '-s1', '-R9', '-a']],
    ['fat32', 34_000, ['-F32', '--mbr=y']],
  ])('%s of %i KiB %j: we read it, and they read it after our changes', (type, kib, options) => {
    const folder = scratch();
    const [image, source] = [join(folder, 'image'), join(folder, 'source')];
    const random = seeded(kib);
    mkdirSync(join(source, 'Top/sub'), { recursive: true });
    // mtools cannot give these back: brackets, a leading dot or space, a lower-case "å" in 8.3.
    for (const name of NAMES.filter((each) => !/^[. å]|\[/.test(each) && each.length < 255)) {
      writeFileSync(join(source, 'Top', name), random.bytes(random.below(3000)));
    }
    utimesSync(join(source, 'Top/lower.txt'), TIME, TIME);
    tool('mkfs.fat', '-C', ...options, image, kib);
    tool('mcopy', '-s', '-m', '-D', 'a', '-i', image, join(source, 'Top'), '::/');
    expect(treeOf(openVolume(readFileSync(image)))).toEqual(treeOfFolder(source));

    tool('mdel', '-i', image, '::/Top/Sensor reading 1*');
    tool('mmove', '-i', image, '::/Top/sub', '::/A moved folder');
    tool('mattrib', '-i', image, '+h', '-a', '::/Top/lower.txt');
    const volume = openVolume(readFileSync(image));
    expect(volume.type).toBe(type);
    expect(volume.check()).toEqual([]);
    expect(volume.stat('/TOP/LOWER.TXT')).toMatchObject({
      name: 'lower.txt',
      modified: TIME,
      flags: ['hidden'],
    });

    volume.rename('/Top', '/A moved folder/Top');
    volume.writeFile('/A moved folder/Top/Sensor reading 100.json', random.bytes(50_000));
    save(image, volume.bytes);
    expect(fsckFat(image)).toEqual(SILENT);
    expect(treeReadBy('mtools', image)).toEqual(treeOf(volume));
  });

  it('FAT32 with too few clusters is read, with a warning', () => {
    const image = join(scratch(), 'image');
    tool('mkfs.fat', '-C', '-F32', image, 8 * KIB);
    const volume = openVolume(readFileSync(image));
    volume.writeFile('/file', 'text');
    expect(volume.type).toBe('fat32');
    expect(volume.check()).toMatchObject([{ code: 'geometry-unusual', severity: 'warning' }]);
    expect(() => formatVolume({ type: 'fat32', size: 8 * MIB })).toThrow(
      /too small for FAT32; use 33 MiB/,
    );
  });

  it('a label beyond ASCII is no error', () => {
    const image = join(scratch(), 'image');
    tool('mformat', '-C', '-f', 720, '-v', 'ÕLÉ', '-i', image);
    const volume = openVolume(readFileSync(image));
    expect(volume.info().details).toMatchObject({ label: 'ÕLÉ' });
    expect(codesOf(volume.check())).toEqual([]);
  });
});
