import { formatVolume, openVolume } from '@fs/core';
import { Transaction, u32 } from '@fs/core/parts';
import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { pointerAt } from '../../packages/core/src/formats/ext2/block-map.js';
import { DIRENT } from '../../packages/core/src/formats/ext2/directory-block.js';
import { DESCRIPTOR } from '../../packages/core/src/formats/ext2/groups.js';
import { LARGE_INODE } from '../../packages/core/src/formats/ext2/inode.js';
import { SUPERBLOCK } from '../../packages/core/src/formats/ext2/superblock.js';
import { SILENT, e2fsckBytes } from '../support/e2fsprogs.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/run.js';

const BLOCK = 1024;
const FILES = { '/a': 3000, '/b': 20_000, '/d/c': 500, '/d/e/f': 1500 };
const contentOf = (path) => seeded(FILES[path]).bytes(FILES[path]);
const hasJudge = !lacks('e2fsck');

function soundVolume(size) {
  const options = { 'blocks-per-group': '512', resize_inode: 'yes' };
  const volume = formatVolume({ type: 'ext2', size, inodeCount: 64, options, time: 1.7e9 });
  volume.mkdir('/d/e', { recursive: true });
  for (const path of Object.keys(FILES)) volume.writeFile(path, contentOf(path));
  volume.writeFile('/victim', new Uint8Array(2000).fill(9));
  volume.symlink('a', '/link');
  return volume;
}

/** Ways to reach into a volume, each by way of the sound one. */
function toolsFor(volume, disk) {
  const { geometry, groups, inodes, directories } = volume.mount.fs;
  const node = (path) => (typeof path === 'number' ? path : volume.lstat(path).inode);
  const base = (path) => inodes.offsetOf(node(path));
  const slot = (path, name) =>
    [...directories.areasOf(node(path))].find(({ label }) => label === `entry "${name}"`).offset;
  const flip = (map, item) => {
    const offset = map.offsetOf(item);
    disk.write(
      offset,
      Uint8Array.of(disk.view(offset, 1)[0] ^ (1 << ((item - map.ofGroup(0).first) % 8))),
    );
  };
  return {
    disk,
    geometry,
    node,
    base,
    layout: groups.layouts[0],
    block: (path, index = 0) => disk.get(u32, pointerAt(base(path), index)),
    point: (path, index, block) => disk.set(u32, pointerAt(base(path), index), block),
    inode: (path, values) => LARGE_INODE.write(disk, base(path), values),
    superblock: (values) => SUPERBLOCK.write(disk, 1024, values),
    group: (group, values) => DESCRIPTOR.write(disk, geometry.descriptorOffset(group), values),
    entry: (path, name, values) => DIRENT.write(disk, slot(path, name), values),
    respell: (path, name, text) => disk.write(slot(path, name) + 8, Buffer.from(text)),
    wipe: (block) => disk.fill(block * BLOCK, BLOCK, 0),
    flipBlock: (block) => flip(groups.blockBitmap, block),
    flipNode: (number) => flip(groups.inodeBitmap, number),
  };
}

function damaged(sound, damage) {
  const device = new MemoryDevice(sound.bytes.slice());
  const disk = new Transaction(device);
  damage(toolsFor(sound, disk));
  disk.save();
  return openVolume(device.bytes);
}

function expectRepaired(volume, code) {
  expect(volume.check().map((finding) => finding.code)).toContain(code);
  expect(volume.repair().remaining).toEqual([]);
  expect(openVolume(volume.bytes).check()).toEqual([]);
  if (hasJudge) expect(e2fsckBytes(scratch(), volume.bytes)).toEqual(SILENT);
  // Wherever a file is now, its bytes must still begin as they did.
  const kept = volume
    .list('/', { recursive: true })
    .filter(({ type, size }) => type === 'file' && size < 2 ** 20)
    .map(({ path }) => Buffer.from(volume.readFile(path)));
  for (const [path, size] of Object.entries(FILES)) {
    expect(
      kept.some((bytes) => bytes.subarray(0, size).equals(contentOf(path))),
      path,
    ).toBe(true);
  }
}

const FAULTS = [
  ['geometry-invalid', 'a wrong signature', (t) => t.superblock({ s_magic: 0 })],
  ['geometry-invalid', 'a wrong block size', (t) => t.superblock({ s_log_block_size: 2 })],
  ['geometry-invalid', 'a wrong i-node size', (t) => t.superblock({ s_inode_size: 128 })],
  ['geometry-invalid', 'a wrong i-node count', (t) => t.superblock({ s_inodes_count: 7 })],
  ['geometry-invalid', 'an odd group of i-nodes', (t) => t.superblock({ s_inodes_per_group: 65 })],
  [
    'geometry-invalid',
    'too few blocks',
    (t) => t.superblock({ s_blocks_count: t.geometry.end - 300 }),
  ],
  ['geometry-invalid', 'too many reserved blocks', (t) => t.superblock({ s_r_blocks_count: 1e6 })],
  ['geometry-invalid', 'wiped descriptors', (t) => t.wipe(2)],
  ['geometry-invalid', 'a table outside the volume', (t) => t.group(0, { bg_inode_table: 1e6 })],
  [
    'geometry-invalid',
    'a shifted table',
    (t) => t.group(0, { bg_inode_table: t.layout.bg_inode_table + 1 }),
  ],
  [
    'geometry-invalid',
    'a bitmap in the table',
    (t) => t.group(0, { bg_inode_bitmap: t.layout.bg_inode_table }),
  ],
  [
    'geometry-invalid',
    'a bitmap on a file',
    (t) => t.group(0, { bg_block_bitmap: t.block('/d/e') }),
  ],
  ['root-invalid', 'a cleared root', (t) => t.disk.fill(t.base('/'), 256, 0)],
  ['root-invalid', 'a deleted root', (t) => t.inode('/', { i_links_count: 0, i_dtime: 1.7e9 })],
  ['block-marked-free', 'a clear bit', (t) => t.flipBlock(t.block('/a'))],
  ['block-marked-free', 'a wiped bitmap', (t) => t.wipe(t.layout.bg_block_bitmap)],
  ['node-marked-free', 'a clear bit', (t) => t.flipNode(t.node('/a'))],
  ['block-leaked', 'a set bit', (t) => t.flipBlock(500)],
  ['node-leaked', 'a set bit', (t) => t.flipNode(60)],
  ['block-shared', "another file's block", (t) => t.point('/victim', 0, t.block('/a'))],
  [
    'block-shared',
    "another file's indirect block",
    (t) => t.point('/victim', 12, t.block('/b', 12)),
  ],
  ['block-shared', 'a block of the table', (t) => t.point('/victim', 1, t.layout.bg_inode_table)],
  ['block-shared', 'a file on the bad list', (t) => t.point(1, 0, t.block('/a'))],
  [
    'block-shared',
    'a volume that looks full',
    (t) => (
      t.point('/victim', 0, t.block('/a')),
      t.disk.fill(t.layout.bg_block_bitmap * BLOCK, BLOCK, 0xff)
    ),
  ],
  ['block-out-of-range', 'a wild pointer', (t) => t.point('/victim', 1, 2 ** 32 - 1)],
  ['block-missing', 'a hole in a directory', (t) => t.point('/lost+found', 1, 0)],
  ['block-missing', 'a directory with no block', (t) => t.point('/d', 0, 0)],
  ['size-mismatch', 'a short file', (t) => t.inode('/b', { i_size: 5 })],
  ['size-mismatch', 'an impossible size', (t) => t.inode('/b', { i_size_high: 2 ** 31 })],
  ['size-mismatch', "a directory's size", (t) => t.inode('/d', { i_size: 77 })],
  ['size-mismatch', "a link's size", (t) => t.inode('/link', { i_size: 900 })],
  ['block-surplus', 'one block ahead', (t) => t.inode('/a', { i_size: 2 * BLOCK })],
  ['type-invalid', 'a file with no type', (t) => t.inode('/a', { i_mode: 0o644 })],
  ['type-invalid', 'a directory as a socket', (t) => t.inode('/d', { i_mode: 0o140755 })],
  ['type-invalid', 'a file as a link', (t) => t.inode('/b', { i_mode: 0o120644 })],
  ['type-invalid', "an entry's type", (t) => t.entry('/', 'a', { file_type: 2 })],
  ['node-invalid', 'a deletion time', (t) => t.inode('/a', { i_dtime: 1.7e9 })],
  ['node-invalid', 'the extents flag', (t) => t.inode('/a', { i_flags: 0x80000 })],
  ['node-invalid', 'a wrong extra size', (t) => t.inode('/a', { i_extra_isize: 999 })],
  [
    'node-invalid',
    'a large file',
    (t) => (t.inode('/victim', { i_size: 2 ** 31 }), t.superblock({ s_feature_ro_compat: 1 })),
  ],
  ['node-invalid', 'a free i-node with no deletion time', (t) => t.inode(60, { i_mode: 0o100644 })],
  ['node-invalid', 'a quota i-node with no feature', (t) => t.point(3, 0, 400)],
  ['node-invalid', "a file's block in the resize i-node", (t) => t.point(7, 13, t.block('/a'))],
  ['directory-invalid', 'a zero rec_len', (t) => t.entry('/', 'd', { rec_len: 0 })],
  ['directory-invalid', 'a wiped block', (t) => t.wipe(t.block('/d'))],
  ['dot-entry', 'a wrong "."', (t) => t.entry('/d', '.', { inode: 2 })],
  ['dot-entry', 'a wrong ".."', (t) => t.entry('/d/e', '..', { inode: 2 })],
  ['dot-entry', 'a misnamed ".."', (t) => t.respell('/d', '..', 'xx')],
  ['dot-entry', 'a second "."', (t) => t.respell('/d', 'c', '.')],
  ['entry-dangling', 'a free i-node', (t) => t.entry('/', 'victim', { inode: 60 })],
  ['entry-dangling', 'a reserved i-node', (t) => t.entry('/', 'victim', { inode: 7 })],
  [
    'node-shared',
    'a second way to a directory',
    (t) => t.entry('/', 'victim', { inode: t.node('/d/e') }),
  ],
  ['name-invalid', 'a slash', (t) => t.respell('/', 'a', '/')],
  ['name-duplicate', 'a name twice', (t) => t.respell('/', 'a', 'b')],
  ['node-orphan', 'a lost directory', (t) => t.entry('/', 'd', { inode: 0 })],
  ['link-count', 'too many links', (t) => t.inode('/a', { i_links_count: 3 })],
  ['link-count', 'no links', (t) => t.inode('/a', { i_links_count: 0 })],
  ['free-count', "a group's blocks", (t) => t.group(0, { bg_free_blocks_count: 1 })],
  ['free-count', "a group's directories", (t) => t.group(0, { bg_used_dirs_count: 40 })],
  ['free-count', 'the total of i-nodes', (t) => t.superblock({ s_free_inodes_count: 1 })],
  ['free-count', 'i_blocks', (t) => t.inode('/b', { i_blocks: 2 })],
  ['map-untidy', 'clear padding', (t) => t.disk.fill(t.layout.bg_inode_bitmap * BLOCK + 900, 1, 0)],
  ['map-untidy', 'a group marked unwritten', (t) => t.group(0, { bg_flags: 1 })],
  ['not-unmounted', 'the state', (t) => t.superblock({ s_state: 0 })],
  [
    'orphan-pending',
    'an open, deleted file',
    (t) => (
      t.inode('/victim', { i_links_count: 0 }),
      t.superblock({ s_last_orphan: t.node('/victim') })
    ),
  ],
  [
    'orphan-pending',
    'a list that loops',
    (t) => (
      t.inode('/a', { i_dtime: t.node('/a') }),
      t.superblock({ s_last_orphan: t.node('/a') })
    ),
  ],
  ['bad-block-list', 'the superblock', (t) => t.point(1, 0, 1)],
  ['bad-block-list', 'an indirect block outside', (t) => t.point(1, 12, 1e6)],
  ['attribute-invalid', "a file's block", (t) => t.inode('/victim', { i_file_acl: t.block('/a') })],
  ['index-invalid', 'a flag with no index', (t) => t.inode('/d', { i_flags: 0x1000 })],
  ['lost-found-missing', 'another name', (t) => t.respell('/', 'lost+found', 'L')],
];

const ONE_GROUP = soundVolume(513 * BLOCK);
const FOUR_GROUPS = soundVolume(2049 * BLOCK);

// With one group there is no backup, and all has to be worked out from what is left.
describe.each([
  ['one group', ONE_GROUP, FAULTS],
  ['four groups', FOUR_GROUPS, FAULTS.filter(([code]) => code === 'geometry-invalid')],
])('in a volume of %s', (_name, sound, faults) => {
  test.each(faults)('%s from %s is found and repaired', (code, _cause, damage) => {
    expectRepaired(damaged(sound, damage), code);
  });

  test('missing free space at the end is added', () => {
    expectRepaired(openVolume(sound.bytes.slice(0, -20 * BLOCK)), 'image-truncated');
  });
});

test.each([
  ['geometry-invalid', 'primary superblock and descriptors', (t) => (t.wipe(1), t.wipe(2))],
  ['copy-stale', 'backup superblock', (t) => t.wipe(t.geometry.startOf(3))],
  ['copy-stale', 'backup descriptors', (t) => t.wipe(t.geometry.startOf(1) + 1)],
])('%s from a wiped %s is repaired from the other copy', (code, _cause, damage) => {
  expectRepaired(damaged(FOUR_GROUPS, damage), code);
});

test.each([
  ['metadata', (t) => t.flipBlock(t.layout.bg_inode_table)],
  ['an i-node in use', (t) => t.flipNode(t.node('/a'))],
  ['a broken directory', (t) => t.entry('/', 'd', { rec_len: 3 })],
  [
    'a free block in use, when it is not clean',
    (t) => (t.flipBlock(t.block('/a')), t.superblock({ s_state: 0 })),
  ],
])('a write that would land on %s is refused', (_cause, damage) => {
  const volume = damaged(ONE_GROUP, damage);
  const before = volume.bytes.slice();
  expect(() => volume.writeFile('/new', 'text')).toThrow(/fs-fsck/);
  expect(Buffer.compare(volume.bytes, before)).toBe(0);
});
