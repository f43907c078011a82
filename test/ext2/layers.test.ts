// What lies below the refusal of unknown features must not mistake those features for damage.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { Transaction } from '@fs/core/parts';
import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { linkedFormat } from '../../packages/core/src/formats/drivers.js';
import { checkLayouts } from '../../packages/core/src/formats/ext2/check/groups.js';
import { Ext2Checks } from '../../packages/core/src/formats/ext2/check/volume.js';
import { Ext2 } from '../../packages/core/src/formats/ext2/file-system.js';
import { readSuperblock } from '../../packages/core/src/formats/ext2/geometry.js';
import { inARow, storedLayout } from '../../packages/core/src/formats/ext2/groups.js';
import { guessLayout } from '../../packages/core/src/formats/ext2/guess.js';
import { ext2 } from '../../packages/core/src/formats/ext2/index.js';
import { mke2fs, nativeImage } from '../support/e2fsprogs.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/run.js';

const groupsOf = ({ groupCount }) => Array.from({ length: groupCount }, (_, group) => group);

function openUnrefused(disk, environment, report) {
  const superblock = readSuperblock(disk);
  const { geometry } = superblock;
  const layouts = groupsOf(geometry).map((group) => guessLayout({ disk, geometry }, group));
  const fs = new Ext2(disk, environment, superblock, layouts);
  checkLayouts(fs, report);
  return Object.assign(fs, { check: new Ext2Checks(fs) });
}

describe.skipIf(lacks('e2fsck', 'mke2fs', 'debugfs'))('the layers of ext2', () => {
  test('the guesses leave a sound flex_bg volume alone', () => {
    const args = '-t ext2 -b 1024 -g 1024 -O flex_bg,^resize_inode'.split(' ');
    const bytes = nativeImage(scratch(), '8M', args).bytes();
    expect(() => openVolume(bytes)).toThrow(/flex_bg/);
    const format = { ...linkedFormat(ext2), open: openUnrefused };
    expect(openVolume(bytes, { format, offset: 0 }).check()).toEqual([]);
  });

  test('descriptors are found at the size that the superblock gives', () => {
    const path = join(scratch(), 'a.img');
    mke2fs(path, '8M', '-t ext2 -b 1024 -g 256 -O extent,64bit,^resize_inode'.split(' '));
    const disk = new Transaction(new MemoryDevice(readFileSync(path)));
    const { geometry } = readSuperblock(disk);
    expect(geometry).toMatchObject({ descriptorSize: 64, descriptorBlocks: 2 });
    for (const group of groupsOf(geometry)) {
      expect(storedLayout({ disk, geometry }, group)).toEqual(inARow(geometry.headEndOf(group)));
    }
  });
});
