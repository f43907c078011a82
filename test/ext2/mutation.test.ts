import { openVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import { e2fsckBytes, nativeImage } from '../support/e2fsprogs.js';
import { mutateField, targetsOf } from '../support/mutate-fields.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/run.js';

const ROUNDS = Number(process.env.FS_MUTATIONS ?? 15);

const IMAGES = [
  ['1M', '-t ext2 -b 1024'],
  ['1500k', '-t ext2 -b 1024 -g 512 -I 128 -O ^resize_inode'],
  ['1500k', '-t ext2 -b 1024 -g 512 -E resize=30000'],
  ['1500k', '-t ext2 -b 4096'],
  ['900k', '-r 0 -b 1024'],
  ['2500k', '-t ext3 -b 1024 -g 1024 -O ^resize_inode'],
];

const hasErrors = (findings) => findings.some(({ severity }) => severity === 'error');

function tryOpen(bytes) {
  try {
    return openVolume(bytes, { type: 'ext2' });
  } catch (error) {
    expect(error.code).toBe('EFORMAT');
    return undefined;
  }
}

describe.skipIf(lacks('e2fsck', 'mke2fs', 'debugfs'))('images damaged at random', () => {
  test.each(IMAGES)('%s of mke2fs %s: what we call sound, e2fsck does', (size, args) => {
    const folder = scratch();
    const sound = nativeImage(folder, size, [...args.split(' '), '-N', 160]).bytes();
    const targets = targetsOf(openVolume(sound).mount.fs);
    let repairs = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(1000 * args.length + seed);
      const bytes = sound.slice();
      const damage = Array.from({ length: random.between(1, 4) }, () =>
        mutateField(bytes, targets, random),
      );
      const volume = tryOpen(bytes);
      if (!volume) continue;
      const { repaired, remaining } = volume.repair();
      if (hasErrors(remaining)) continue;
      if (hasErrors(repaired)) repairs++;
      const { status, complaints } = e2fsckBytes(folder, volume.bytes);
      expect(status, [...damage, ...complaints].join('\n')).toBe(0);
    }
    expect(repairs).toBeGreaterThan(ROUNDS / 3);
  });
});
