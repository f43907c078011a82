import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../../../test/support/needs.js';
import { seeded } from '../../../../test/support/random.js';
import { runTool, scratch } from '../../../../test/support/run.js';
import { fixedEnvironment } from '../base/environment.js';
import { bytesSource } from '../device/device.js';
import { MemoryDevice } from '../device/memory.js';
import { linkedFormat } from '../formats/drivers.js';
import { formatNamed } from '../formats/registry.js';
import { buildVolume } from '../volume/mkfs.js';
import { formatVolume } from '../volume/open.js';
import { formatIn, readPartitionTable } from './table.js';

const MIB = 2 ** 20;
const read = (bytes) => readPartitionTable(bytesSource(bytes));
const faultsOf = (bytes) => read(bytes).faults.map(({ message }) => message);
const placesOf = ({ partitions }) =>
  partitions.map(({ number, offset, size }) => [number, offset, size]);

function makeDisk(options, settings = {}, image = new MemoryDevice()) {
  buildVolume({
    format: linkedFormat(formatNamed(settings.type ?? 'fat')),
    size: 3 * MIB,
    options,
    environment: fixedEnvironment(1e9),
    ...settings,
  }).saveTo(image);
  return image.bytes;
}

function sfdiskOf(path) {
  const { partitions, ...table } = JSON.parse(
    runTool('sfdisk', ['--json', path]).stdout,
  ).partitiontable;
  const places = partitions
    .filter(({ type }) => type !== '5')
    .map(({ node, start, size }) => [Number(node.slice(path.length)), start * 512, size * 512]);
  return { ...table, partitions, places };
}

function madeBySfdisk(script) {
  const path = join(scratch(), 'disk');
  writeFileSync(path, '');
  truncateSync(path, 12 * MIB);
  expect(runTool('sfdisk', ['-q', '--no-tell-kernel', path], { input: script }).status).toBe(0);
  return path;
}

const LOGICAL = 'label: dos\n,1M,c\n,8M,E\n,,83\n,1M,e\n,2M,83\n,1M,ef\n';

describe.skipIf(lacks('sfdisk', 'fdisk'))('beside sfdisk', () => {
  it.each([
    ['mbr', LOGICAL, ['FAT32 (LBA)', 'Linux', 'FAT16 (LBA)', 'Linux', 'EFI system']],
    [
      'gpt',
      'label: gpt\ndisk2: size=1M, type=U, name="Boot é"\ndisk100: size=2M, type=L\n',
      ['EFI system', 'Linux'],
    ],
  ])('we read its %s', (scheme, script, kinds) => {
    const path = madeBySfdisk(script);
    const table = read(readFileSync(path));
    expect(table).toMatchObject({
      scheme,
      faults: [],
      partitions: kinds.map((kind) => ({ kind })),
    });
    expect(placesOf(table)).toEqual(sfdiskOf(path).places);
    expect(table.partitions[0].name).toBe(scheme === 'gpt' ? 'Boot é' : undefined);
  });

  it.each([
    [{ table: 'mbr' }, {}, { type: '1', bootable: true }],
    [{ table: 'mbr' }, { type: 'ext2', size: undefined }, { type: '83' }],
    [{ table: 'mbr', 'partition-type': 'esp' }, { size: 'auto' }, { type: 'ef' }],
    [
      { table: 'gpt', 'partition-name': 'EFI' },
      {},
      { type: 'C12A7328-F81F-11D2-BA4B-00A0C93EC93B', name: 'EFI' },
    ],
    [
      { table: 'gpt' },
      { type: 'ext2', size: 3 * MIB + 700 },
      { type: '0FC63DAF-8483-4772-8E79-3D69D8477DE4' },
    ],
  ])('it accepts ours: %j %j', (options, settings, partition) => {
    const path = join(scratch(), 'disk');
    const bytes = makeDisk(options, settings);
    writeFileSync(path, bytes);
    expect(runTool('sfdisk', ['--verify', path])).toMatchObject({ status: 0, stderr: '' });
    expect(sfdiskOf(path)).toMatchObject({
      partitions: [{ start: 2048, ...partition }],
      places: placesOf(read(bytes)),
    });
    expect(formatIn(bytesSource(bytes), read(bytes).partitions[0]).name).toBe(
      settings.type ?? 'fat',
    );
  });

  it.each(['mbr', 'gpt'])('fdisk and we read our %s of 4096-byte sectors', (table) => {
    const path = join(scratch(), 'disk');
    const bytes = makeDisk({ table, 'sector-size': '4096' });
    writeFileSync(path, bytes);
    expect(runTool('fdisk', ['-l', '-b', 4096, path])).toMatchObject({
      stdout: expect.stringMatching(/disk1 [ *]+256 /),
      stderr: '',
    });
    expect(read(bytes)).toMatchObject({
      sectorSize: 4096,
      partitions: [{ offset: MIB }],
      faults: [],
    });
  });

  it('we stop at a loop or a break in the logical partitions', () => {
    const bytes = readFileSync(madeBySfdisk(LOGICAL));
    const [, second] = read(bytes).areas.filter(({ label }) => label === 'extended boot record');
    bytes.fill(0, second.offset + 462 + 8, second.offset + 462 + 12);
    expect(faultsOf(bytes)).toEqual(['the list of logical partitions never ends']);
    expect(read(bytes).partitions.map(({ number }) => number)).toEqual([1, 3, 5, 6]);
    bytes.fill(0, second.offset, second.offset + 512);
    expect(faultsOf(bytes)).toEqual([
      `the list of logical partitions breaks off at sector ${second.offset / 512}`,
    ]);
  });
});

describe('a damaged GPT', () => {
  const END = 3 * MIB;

  it.each([
    [[0], 1, /protective MBR is missing/],
    [[512], 1, /GPT is missing, so its backup is used/],
    [[512 + 50], 1, /header with a wrong checksum, so its backup/],
    [[1024 + 30], 1, /entries with a wrong checksum, so its backup/],
    [[END - 512], 1, /backup GPT is missing/],
    [[512, END - 512], 0, /GPT is missing$/],
  ])('wiped at %j has %i partitions', (offsets, count, fault) => {
    const bytes = makeDisk({ table: 'gpt' });
    for (const offset of offsets) bytes.fill(0, offset, offset + 512 - (offset % 512));
    expect(read(bytes).partitions).toHaveLength(count);
    expect(faultsOf(bytes)[0]).toMatch(fault);
  });

  it('says when the image was cut short', () => {
    expect(faultsOf(makeDisk({ table: 'gpt' }).subarray(0, 2 * MIB)).join()).toMatch(
      /partition 1 ends at byte \d+, past/,
    );
  });
});

it('takes no volume for a disk, whatever its first sector holds', () => {
  const { bytes } = formatVolume({ type: 'fat12' });
  expect(read(bytes)).toBeUndefined();
  bytes.set(makeDisk({ table: 'mbr' }).subarray(446, 510), 446);
  expect(read(bytes)).toBeUndefined();
});

it('survives any bytes in a table', () => {
  const random = seeded(2);
  for (const table of ['mbr', 'gpt']) {
    const bytes = makeDisk({ table });
    const head = bytes.slice(0, 2048);
    for (let round = 0; round < 200; round++) {
      bytes.set(head);
      for (let count = 0; count < 6; count++)
        bytes[random.between(446, 620)] = random.pick([0, 5, 0xff, random.below(256)]);
      expect(
        read(bytes)?.partitions.every(({ offset, size }) => offset > 0 && size > 0) ?? true,
      ).toBe(true);
    }
  }
});

it('makes the same disk twice, and leaves nothing of an older table', () => {
  const mbr = makeDisk({ table: 'mbr' });
  expect(
    Buffer.compare(
      makeDisk({ table: 'mbr' }, {}, new MemoryDevice(makeDisk({ table: 'gpt' }))),
      mbr,
    ),
  ).toBe(0);
});

it.each([
  [{ table: 'dos' }, {}, /use mbr or gpt/],
  [{ 'partition-type': 'esp' }, {}, /needs -O table/],
  [{ table: 'mbr', 'partition-name': 'x' }, {}, /only a GPT has names/],
  [{ table: 'mbr', 'partition-type': '05' }, {}, /use fat12, fat32/],
  [{ table: 'gpt', 'partition-type': '83' }, {}, /or a GUID/],
  [{ table: 'gpt' }, { size: MIB }, /too small: the table/],
])('refuses %j %j', (options, settings, message) => {
  expect(() => makeDisk(options, settings)).toThrow(message);
});
