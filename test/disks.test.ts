import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { MIB, SILENT, digest, fsckFat, save, tool } from './fat/support.js';
import { lacks } from './support/needs.js';
import { seeded } from './support/random.js';
import { run, runTool, scratch } from './support/run.js';

/** A disk full of noise, with partitions at 1, 3 and 6 MiB. The last of an MBR is a logical one. */
function partitioned(label) {
  const path = join(scratch(), 'disk.img');
  writeFileSync(path, seeded(1).bytes(9 * MIB));
  const last = label === 'dos' ? '5M,,E\n6M,2M\n' : '6M,2M\n';
  const input = `label: ${label}\n1M,2M\n3M,2M\n${last}`;
  expect(runTool('sfdisk', ['-q', '--no-tell-kernel', path], { input }).status).toBe(0);
  return path;
}

const succeeds = (program, ...args) => {
  const result = run(program, args);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  return result.stdout;
};

function fsck(...args) {
  const { status, stdout } = run('fs-fsck', ['--format', 'json', ...args]);
  const results = JSON.parse(stdout).images;
  return [
    status,
    ...results.map(({ partition = '-', type, status }) => `${partition} ${type} ${status}`),
  ];
}

describe.skipIf(lacks('sfdisk', 'fsck.fat', 'mcopy', '7z'))('disks', () => {
  it('an EFI boot disk is one command, and the same each time', () => {
    const folder = scratch();
    mkdirSync(join(folder, 'out/EFI/BOOT'), { recursive: true });
    writeFileSync(join(folder, 'out/EFI/BOOT/BOOTX64.EFI'), 'loader');
    const [first, second] = ['a.img', 'b.img'].map((name) => {
      const args = ['-t', 'fat', '-s', 'auto', '-O', 'table=gpt', '-d', 'out', name];
      expect(
        run('fs-mkfs', args, { cwd: folder, env: { SOURCE_DATE_EPOCH: '1000000000' } }).status,
      ).toBe(0);
      return join(folder, name);
    });
    expect(digest(readFileSync(first))).toBe(digest(readFileSync(second)));
    expect(tool('sfdisk', '-l', first)).toMatch(/EFI System/);
    expect(tool('mtype', '-i', `${first}@@1M`, '::/EFI/BOOT/BOOTX64.EFI')).toBe('loader');
    expect(succeeds('fs-ops', first, 'cat', '/efi/boot/bootx64.efi')).toBe('loader');
    expect(fsck(first)).toEqual([0, '1 fat12 clean']);
  });

  it.each([
    ['gpt', 3, ['--partition', 3]],
    ['dos', 5, ['--offset', '6M']],
  ])('%s: formatting and filling partition %i touches nothing else', (label, partition, choice) => {
    const disk = partitioned(label);
    const outside = (bytes) => digest(bytes.subarray(0, 6 * MIB)) + digest(bytes.subarray(8 * MIB));
    const before = outside(readFileSync(disk));
    expect(run('fs-mkfs', ['-t', 'fat', ...choice, disk]).stderr).toMatch(/not blank; use -f/);
    expect(run('fs-mkfs', ['-t', 'fat', '-f', '-s', '3M', ...choice, disk]).stderr).toMatch(
      /has only 2097152 bytes/,
    );
    succeeds('fs-mkfs', '-t', 'fat', '-f', ...choice, disk);
    const bytes = readFileSync(disk);
    const volume = openVolume(bytes, { partition });
    volume.writeFile('/all', new Uint8Array(volume.info().freeBytes).fill(7));
    expect(outside(bytes)).toBe(before);
    expect(bytes.readUInt32LE(6 * MIB + 28)).toBe((6 * MIB) / 512);
    expect(fsckFat(save(`${disk}.part`, bytes.subarray(6 * MIB, 8 * MIB)))).toEqual(SILENT);
  });

  it('several volumes are listed, and are checked, repaired and undone together', () => {
    const disk = partitioned('gpt');
    succeeds('fs-mkfs', '-t', 'fat', '-f', '--partition', 1, disk);
    succeeds('fs-mkfs', '-t', 'ext2', '-f', '--partition', 3, disk);
    expect(run('fs-ops', [disk, 'dir']).stderr).toMatch(
      /GPT has 3 partitions, 1 \(Linux, 2 MiB\).*--partition/,
    );
    expect(run('fs-ops', ['--partition', 4, disk, 'dir']).stderr).toMatch(/no partition 4/);
    expect(succeeds('fs-ops', '-t', 'ext2', disk, 'dir')).toMatch(/lost\+found/);
    expect(fsck(disk)).toEqual([0, '1 fat12 clean', '3 ext2 clean']);
    expect(run('fs-fsck', ['-v', disk]).stdout).toMatch(/partition 2 \(Linux\) holds no volume/);

    const damaged = readFileSync(disk);
    damaged[MIB + 37] = 1;
    damaged[6 * MIB + 1024 + 12] ^= 1;
    writeFileSync(disk, damaged);
    expect(fsck('-y', '--undo', `${disk}.undo`, disk)).toEqual([
      1,
      '1 fat12 repaired',
      '3 ext2 repaired',
    ]);
    expect(fsck('--partition', 3, disk)).toEqual([0, '3 ext2 clean']);
    succeeds('fs-ops', disk, 'undo', `${disk}.undo`);
    expect(digest(readFileSync(disk))).toBe(digest(damaged));
  });

  it('a partition of a relative that is not supported needs no choice, and is named if chosen', () => {
    const disk = partitioned('dos');
    succeeds('fs-mkfs', '-t', 'fat', '-f', '--partition', 1, disk);
    const bytes = readFileSync(disk);
    bytes.write('NTFS    ', 3 * MIB + 3);
    writeFileSync(disk, bytes);
    expect(fsck(disk)).toEqual([0, '1 fat12 clean']);
    expect(() => openVolume(bytes, { partition: 2 })).toThrow(/is NTFS/);
  });

  it('partitions that overlap are an error, and are not written to', () => {
    const disk = partitioned('dos');
    succeeds('fs-mkfs', '-t', 'fat', '-f', '--partition', 1, disk);
    const bytes = readFileSync(disk);
    bytes.writeUInt32LE(5000, 446 + 12);
    writeFileSync(disk, bytes);
    expect(fsck(disk)).toEqual([4, '- mbr damaged', '1 fat12 clean']);
    expect(() => openVolume(bytes).mkdir('/new')).toThrow(/overlaps partition 2/);
  });
});
