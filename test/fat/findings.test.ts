import { join } from 'node:path';
import { formatVolume, openVolume } from '@fs/core';
import { END } from '@fs/core/parts';
import { describe, expect, it } from 'vitest';
import { BOOT_16, BOOT_32 } from '../../packages/core/src/formats/fat/boot-sector.js';
import { DIR } from '../../packages/core/src/formats/fat/entry.js';
import { LDIR } from '../../packages/core/src/formats/fat/long-names.js';
import { FS_INFO } from '../../packages/core/src/formats/fat/reserved-region.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/run.js';
import {
  KIB,
  SILENT,
  codesOf,
  digest,
  fsckFat,
  sampleVolume,
  save,
  tamper,
  treeOf,
} from './support.js';

const BOOT = BOOT_32.fields;
const LONG = '/A long file name.txt';
const TOO = '/A long file name, too.txt';
const SLOT = 32;
const entryField =
  (field, path, value) =>
  ({ disk, entry }) =>
    field.write(disk, entry(path), value);
const bootField =
  (field, value) =>
  ({ fat }) =>
    fat.setBootField(field, value);
const firstOnly =
  (field, value) =>
  ({ disk }) =>
    field.write(disk, 0, value);
const link =
  (path, value) =>
  ({ table, cluster }) =>
    table.set(cluster(path), value(cluster, table));

/**
 * [code, what is wrong, type, the damage, the paths that differ from the sound volume's afterwards].
 * Where that last one is absent, the repair brings the very same tree back.
 */
const CASES = [
  ['geometry-invalid', 'the boot sector is gone', 'fat32', ({ disk }) => disk.fill(0, 512, 0)],
  [
    'geometry-invalid',
    "a floppy's boot sector is gone",
    'fat12',
    ({ disk }) => disk.fill(0, 512, 0),
  ],
  ['geometry-invalid', 'the root cluster is wrong', 'fat32', firstOnly(BOOT.BPB_RootClus, 9)],
  ['geometry-invalid', 'the sector size is 0', 'fat16', firstOnly(BOOT.BPB_BytsPerSec, 0)],
  ['geometry-invalid', 'the cluster size is wrong', 'fat16', firstOnly(BOOT.BPB_SecPerClus, 4)],
  ['geometry-invalid', 'the FAT count is wrong', 'fat16', firstOnly(BOOT.BPB_NumFATs, 1)],
  ['geometry-invalid', 'the FAT size is wrong', 'fat16', firstOnly(BOOT.BPB_FATSz16, 20)],
  ['geometry-invalid', 'the root size is wrong', 'fat16', firstOnly(BOOT.BPB_RootEntCnt, 256)],
  ['geometry-invalid', 'the root ends in mid-sector', 'fat16', firstOnly(BOOT.BPB_RootEntCnt, 511)],
  ['geometry-invalid', 'the media byte is none', 'fat16', bootField(BOOT.BPB_Media, 0x12)],
  ['geometry-invalid', 'the signature is gone', 'fat16', bootField(BOOT.Signature_word, 0)],
  ['geometry-invalid', 'FSInfo is gone', 'fat32', ({ disk }) => disk.fill(512, 512, 0)],
  ['geometry-invalid', 'there is no backup', 'fat32', firstOnly(BOOT.BPB_BkBootSec, 0)],
  ['geometry-invalid', 'the backup lies in the FAT', 'fat32', firstOnly(BOOT.BPB_BkBootSec, 40)],
  ['map-invalid', 'entry 0 is zero', 'fat12', ({ table }) => table.set(0, 0)],
  ['map-invalid', 'entry 0 is zero', 'fat32', ({ table }) => table.set(0, 0)],
  ['not-unmounted', "Linux's mark", 'fat12', bootField(BOOT_16.fields.BS_Reserved1, 1)],
  ['not-unmounted', "DOS's mark", 'fat16', ({ table }) => table.set(1, 0x7fff)],
  ['not-unmounted', "DOS's mark", 'fat32', ({ table }) => table.set(1, 0x07ffffff)],
  [
    'fat-mismatch',
    'the first FAT is wiped',
    'fat16',
    ({ disk, table }) => disk.fill(table.offsetOf(0), 512, 0),
  ],
  [
    'fat-mismatch',
    'each FAT has lost other chains',
    'fat32',
    ({ disk, table, geometry }) => {
      disk.fill(table.offsetOf(2), 4 * 20, 0);
      disk.fill(table.offsetOf(60) + geometry.fatSize, 4, 0xff);
    },
  ],
  [
    'free-count',
    'the count is wrong',
    'fat32',
    ({ disk }) => FS_INFO.fields.FSI_Free_Count.write(disk, 512, 5),
  ],
  ['block-marked-free', 'a last cluster is free', 'fat12', link('/DIR/SUB/deep.bin', () => 0)],
  [
    'block-shared',
    'a file lies on a bad cluster',
    'fat16',
    link('/DIR/SUB/deep.bin', () => 0xfff7),
  ],
  [
    'chain-broken',
    'a chain meets a free cluster',
    'fat16',
    link('/B.TXT', () => 0),
    ['/B.TXT', '/lost+found', /#/],
  ],
  [
    'chain-loop',
    'a chain loops',
    'fat12',
    link('/DIR/SUB/deep.bin', (cluster) => cluster('/DIR/SUB/deep.bin')),
  ],
  ['chain-loop', 'a directory loops', 'fat32', link('/DIR/SUB', (cluster) => cluster('/DIR/SUB'))],
  ['block-out-of-range', 'a link leads nowhere', 'fat16', link('/DIR/SUB/deep.bin', () => 60_000)],
  ['block-out-of-range', 'a file starts at 1', 'fat16', entryField(DIR.DIR_FstClusLO, '/EMPTY', 1)],
  [
    'block-shared',
    'a chain runs into another',
    'fat16',
    link('/DIR/SUB/deep.bin', (cluster) => cluster('/B.TXT')),
  ],
  ['block-shared', 'a chain runs into the root', 'fat32', link('/DIR/SUB/deep.bin', () => 2)],
  [
    'block-shared',
    'a directory runs into a file',
    'fat16',
    link('/DIR/SUB', (cluster) => cluster('/B.TXT')),
  ],
  [
    'block-shared',
    'a directory holds its parent',
    'fat16',
    ({ disk, content, entry }) => {
      disk.write(content('/DIR/SUB') + 3 * SLOT, disk.view(entry('/DIR'), SLOT));
    },
  ],
  [
    'size-mismatch',
    'a size is too large',
    'fat16',
    entryField(DIR.DIR_FileSize, '/B.TXT', 5000),
    ['/B.TXT'],
  ],
  [
    'size-mismatch',
    'a chain is too long',
    'fat16',
    ({ table, cluster }) => {
      table.setNext(cluster('/DIR/SUB/deep.bin'), 900);
      table.setNext(900, END);
    },
  ],
  [
    'type-invalid',
    'a file is marked a directory',
    'fat16',
    entryField(DIR.DIR_Attr, '/B.TXT', 0x30),
  ],
  ['type-invalid', 'a file is marked a label', 'fat16', entryField(DIR.DIR_Attr, '/B.TXT', 0x28)],
  ['type-invalid', 'a directory is marked a file', 'fat32', entryField(DIR.DIR_Attr, '/DIR', 0)],
  ['node-invalid', 'a directory has a size', 'fat16', entryField(DIR.DIR_FileSize, '/DIR', 512)],
  [
    'node-invalid',
    'an entry disowns its only name',
    'fat16',
    entryField(DIR.DIR_NTRes, '/B.TXT', 0x20),
  ],
  [
    'node-invalid',
    'a long-name slot has a cluster',
    'fat16',
    ({ disk, entry }) => LDIR.LDIR_FstClusLO.write(disk, entry(LONG) - SLOT, 5),
  ],
  [
    'directory-invalid',
    'a slot holds noise',
    'fat16',
    ({ disk, content }) => disk.fill(content('/DIR/SUB') + 3 * SLOT, SLOT, 0xfe),
  ],
  [
    'directory-invalid',
    'entries follow the end mark',
    'fat16',
    ({ disk, entry }) => {
      disk.fill(entry('/EMPTY'), 1, 0);
      DIR.DIR_Name.write(disk, entry('/EMPTY') + SLOT, 'LATE');
    },
    ['/EMPTY', '/LATE'],
  ],
  [
    'dot-entry',
    'both are gone',
    'fat16',
    ({ disk, content }) => disk.fill(content('/DIR/SUB'), 2 * SLOT, 0),
  ],
  [
    'dot-entry',
    '".." names the root by cluster',
    'fat32',
    ({ fat, content }) => fat.setFirst(content('/DIR') + SLOT, 2),
  ],
  [
    'dot-entry',
    'a file has the place of "."',
    'fat16',
    ({ disk, content }) => {
      const at = content('/DIR/SUB');
      const [dot, file] = [disk.view(at, SLOT).slice(), disk.view(at + 2 * SLOT, SLOT).slice()];
      disk.write(at, file);
      disk.write(at + 2 * SLOT, dot);
    },
  ],
  [
    'long-name-invalid',
    'its entry was deleted',
    'fat16',
    ({ disk, entry, table, cluster }) => {
      table.set(cluster(TOO), 0);
      disk.fill(entry(TOO), 1, 0xe5);
    },
    [TOO],
  ],
  [
    'long-name-invalid',
    'DOS renamed its entry',
    'fat16',
    entryField(DIR.DIR_Name, LONG, 'OTHER   TXT'),
    [LONG, '/OTHER.TXT'],
  ],
  [
    'entry-dangling',
    'a directory has no cluster',
    'fat16',
    entryField(DIR.DIR_FstClusLO, '/DIR/SUB', 0),
    [/SUB/, /lost/],
  ],
  [
    'name-invalid',
    'a short name has a "?"',
    'fat16',
    entryField(DIR.DIR_Name, '/B.TXT', 'B?      TXT'),
    ['/B.TXT', '/B_.TXT'],
  ],
  [
    'name-invalid',
    'the label has a "*"',
    'fat16',
    ({ disk, geometry }) => DIR.DIR_Name.write(disk, geometry.rootOffset, 'A*B'),
  ],
  [
    'name-duplicate',
    'a name comes twice',
    'fat16',
    entryField(DIR.DIR_Name, '/B.TXT', 'A       TXT'),
    ['/B.TXT', /A.*~1/],
  ],
  [
    'name-duplicate',
    'a name is also an alias',
    'fat16',
    entryField(DIR.DIR_Name, '/B.TXT', 'ALONGF~1TXT'),
    ['/B.TXT', '/ALONGF~1.TXT'],
  ],
  ['name-mismatch', 'the labels differ', 'fat32', bootField(BOOT.BS_VolLab, 'OTHER')],
  [
    'name-mismatch',
    'the root has no label',
    'fat16',
    ({ disk, geometry }) => disk.fill(geometry.rootOffset, 1, 0xe5),
  ],
  ['block-leaked', 'blank clusters are taken', 'fat32', ({ table }) => table.mark(500, 9, true)],
];

function differences(before, after) {
  return Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
}

const samples = {};

/** A sound image. Tests take turns on one array, since only its head ever changes. */
function sampleOf(type) {
  const bytes = samples[type]?.bytes ?? sampleVolume(type).bytes;
  samples[type] ??= { bytes, head: bytes.slice(0, 1500 * KIB) };
  bytes.set(samples[type].head);
  return bytes;
}

describe('a damaged FAT volume', () => {
  const hasJudge = !lacks('fsck.fat');

  it.each(CASES)('%s: %s (%s)', (...[code, , type, damage, changed = []]) => {
    const bytes = sampleOf(type);
    const sound = treeOf(openVolume(bytes));
    const volume = tamper(bytes, damage);
    expect(volume.check().filter((finding) => finding.code === code && finding.repair)).not.toEqual(
      [],
    );
    expect(volume.repair().remaining).toEqual([]);
    expect(openVolume(bytes).check()).toEqual([]);
    const isExpected = (path) => changed.some((each) => each.test?.(path) ?? each === path);
    const different = differences(sound, treeOf(volume));
    expect(different.filter((path) => !isExpected(path))).toEqual([]);
    expect(different.length).toBeGreaterThanOrEqual(changed.length);
    if (hasJudge) expect(fsckFat(save(join(scratch(), 'image'), bytes))).toEqual(SILENT);
  });

  it('gets a lost directory back whole, with its names', () => {
    const bytes = sampleOf('fat32');
    const sound = treeOf(openVolume(bytes));
    let home;
    const volume = tamper(bytes, ({ disk, entry, cluster }) => {
      home = `/lost+found/#${cluster('/DIR')}`;
      disk.fill(entry('/DIR'), 1, 0xe5);
    });
    expect(codesOf(volume.check())).toEqual(['block-leaked']);
    expect(volume.repair().remaining).toEqual([]);
    const moved = Object.entries(sound).map(([path, sum]) => [path.replace(/^\/DIR/, home), sum]);
    expect(treeOf(volume)).toEqual({ ...Object.fromEntries(moved), '/lost+found': 'dir' });
  });

  it('gets a lost, fragmented file back as one', () => {
    const bytes = sampleOf('fat16');
    const content = openVolume(bytes).readFile('/A.TXT');
    const volume = tamper(bytes, ({ disk, entry }) => disk.fill(entry('/A.TXT'), 1, 0xe5));
    volume.repair();
    expect(volume.readdir('/lost+found')).toEqual(['#2']);
    expect(digest(volume.readFile('/lost+found/#2').subarray(0, content.length))).toBe(
      digest(content),
    );
  });

  it('frees lost chains when there is no room to keep them', () => {
    const { bytes } = formatVolume({
      type: 'fat12',
      size: 64 * KIB,
      options: { 'root-entries': '16' },
    });
    const full = openVolume(bytes);
    for (let index = 0; index < 16; index++) full.writeFile(`/${index}`, '');
    const volume = tamper(bytes, ({ disk, table, geometry }) => {
      disk.write(geometry.dataOffset, seeded(1).bytes(100));
      table.mark(2, 1, true);
    });
    expect(volume.repair()).toMatchObject({ repaired: [{ code: 'block-leaked' }], remaining: [] });
    expect(volume.readdir('/')).toHaveLength(16);
  });

  it('block-leaked: ends a lost chain where it joins a file, and frees a blank one and a loop', () => {
    const volume = tamper(sampleOf('fat16'), ({ disk, table, geometry, cluster }) => {
      const links = { 200: 201, 201: cluster('/B.TXT'), 210: END, 220: 221, 221: 220 };
      for (const [from, to] of Object.entries(links)) table.setNext(Number(from), to);
      for (const each of [200, 220]) disk.fill(geometry.origin + each * geometry.blockSize, 9, 1);
    });
    const { repaired, remaining } = volume.repair();
    expect([codesOf(repaired), remaining]).toEqual([['block-leaked'], []]);
    expect(volume.list('/lost+found')).toMatchObject([{ name: '#200', size: 1024 }]);
  });

  it('root-invalid: makes a new root, and reattaches the directories of the old one', () => {
    const volume = tamper(sampleOf('fat32'), bootField(BOOT.BPB_RootClus, 0));
    expect(codesOf(volume.check())).toContain('root-invalid');
    expect(volume.repair().remaining).toEqual([]);
    expect(
      Object.keys(treeOf(volume)).filter((path) => path.endsWith('/SUB/deep.bin')),
    ).toHaveLength(1);
  });

  it('image-truncated: extends an image that lacks only free space', () => {
    const volume = openVolume(sampleOf('fat12').slice(0, 200 * KIB));
    expect(codesOf(volume.check())).toEqual(['image-truncated']);
    expect(volume.repair().remaining).toEqual([]);
    expect(volume.bytes).toHaveLength(360 * KIB);
  });

  it('changes nothing when the boot sector is wrong and no guess fits', () => {
    const bytes = sampleOf('fat16');
    const volume = tamper(bytes, ({ disk }) =>
      BOOT_16.write(disk, 0, { BPB_NumFATs: 7, BPB_RootEntCnt: 16 }),
    );
    const before = digest(bytes);
    expect(volume.repair().repaired).toEqual([]);
    expect(() => volume.writeFile('/new', 'x')).toThrow(/not all where the boot sector says/);
    expect(digest(bytes)).toBe(before);
  });

  it('refuses a write while it is marked in use and its FAT offers clusters that are taken', () => {
    const volume = tamper(sampleOf('fat16'), ({ table, cluster }) => {
      table.set(1, 0x7fff);
      table.set(cluster('/B.TXT'), 0);
    });
    expect(() => volume.writeFile('/new', 'x')).toThrow(/fs-fsck/);
  });
});

describe('a FAT volume that is only unusual', () => {
  const verdictOf = (volume) => volume.check().map(({ severity, code }) => `${severity} ${code}`);

  it.each([
    ['a label in the root alone', bootField(BOOT.BS_VolLab, 'NO NAME'), ['note copy-stale']],
    ['an old backup', ({ disk }) => disk.fill(6 * 512 + 200, 1, 1), ['note copy-stale']],
    ['no count of free clusters', ({ disk }) => disk.fill(512 + 488, 4, 0xff), ['note free-count']],
    [
      "bits set above an entry's 28",
      ({ disk, table, geometry }) =>
        [0, geometry.fatSize].forEach((at) => disk.fill(table.offsetOf(70) + at + 3, 1, 0xf0)),
      [],
    ],
  ])('%s is no error', (_name, change, verdict) => {
    expect(verdictOf(tamper(sampleOf('fat32'), change))).toEqual(verdict);
  });

  it('keeps bad clusters out of use', () => {
    const volume = tamper(formatVolume({ type: 'fat12' }).bytes, ({ table }) =>
      table.set(3, 0xff7),
    );
    volume.writeFile('/file', new Uint8Array(2000).fill(1));
    expect(verdictOf(volume)).toEqual([]);
    tamper(volume.bytes, ({ table }) => expect([table.get(2), table.get(3)]).toEqual([4, 0xff7]));
  });

  it('reads from the one FAT in use when mirroring is off', () => {
    const bytes = sampleOf('fat32');
    const sound = treeOf(openVolume(bytes));
    const volume = tamper(bytes, ({ disk, fat, table }) => {
      fat.setBootField(BOOT.BPB_ExtFlags, 0x81);
      disk.fill(table.offsetOf(2), 400, 0);
    });
    expect(treeOf(volume)).toEqual(sound);
    expect(verdictOf(volume)).toEqual(['note copy-stale']);
  });
});
