import { openVolume } from '@fs/core';
import { SHARED_FINDINGS, u32, u8 } from '@fs/core/parts';
import { describe, expect, it } from 'vitest';
import { damaged } from './support/damage.js';
import { GEOMETRIES } from './support/formats.js';
import { sampleVolume } from './support/sample.js';
import { treeOf } from './support/tree.js';

// FAT, ext2 and layouts have such tests of their own, with outside judges where there are any.
const TYPES = ['inode', 'contig', 'chain', 'sfs', 'flat', 'xv6'];
const WITH_TABLE = ['inode', 'sfs', 'flat', 'xv6'];

/** Makes the allocator hand out `block`, as a buggy one would. */
function misallocate({ fs, find }, block) {
  Object.assign(fs.space, { take: () => ({ start: block, count: 1 }), takeExtent: () => block });
  const { node } = find('/small');
  const { map } = fs.nodes.storageOf(node);
  map.detach(node);
  map.reserve(node, 0, 1, () => undefined);
}

const rename =
  (name) =>
  ({ fs, find }) => {
    const { parent, entry } = find('/docs/other');
    fs.directories.move(parent, entry, parent, name);
  };

const drop =
  (path) =>
  ({ fs, find }) =>
    fs.directories.remove(find(path).parent, find(path).entry);
const link = ({ fs, disk, blockOf }, word) =>
  disk.set(u32, fs.space.map.offsetOf(blockOf('/docs/other')), word);

/** A code, the formats in which `damage` provokes it, and `damage`. */
const CASES = [
  ['block-leaked', TYPES, ({ fs }) => fs.space.map.mark(fs.geometry.end - 9, 3, true)],
  ['block-marked-free', TYPES, ({ fs, blockOf }) => fs.space.map.mark(blockOf('/small'), 1, false)],
  ['block-shared', TYPES, (tools) => misallocate(tools, tools.blockOf('/docs/big'))],
  [
    'block-shared',
    ['contig', 'chain', 'xv6', 'inode'],
    (tools) => misallocate(tools, tools.blockOf('/docs/sub')),
  ],
  ['block-shared', ['contig'], ({ poke, recordOf }) => poke(recordOf('/small'), { size: 2 ** 40 })],
  [
    'block-out-of-range',
    ['contig', ...WITH_TABLE],
    (tools) => misallocate(tools, tools.fs.geometry.end + 1),
  ],
  [
    'block-out-of-range',
    ['chain'],
    ({ poke, recordOf }) => poke(recordOf('/docs/sub'), { block_location: 0 }),
  ],
  [
    'directory-invalid',
    ['contig'],
    ({ poke, recordOf }) => poke(recordOf('/docs/sub'), { location: 0 }),
  ],
  ['directory-invalid', ['chain'], ({ poke, recordOf }) => poke(recordOf('/'), { file_size: 500 })],
  [
    'size-mismatch',
    ['inode', 'chain', 'sfs', 'xv6'],
    ({ fs, find }) => fs.nodes.setSize(find('/small').node, 9000),
  ],
  [
    'size-mismatch',
    ['contig', 'flat'],
    ({ poke, recordOf }) => poke(recordOf('/small'), { size: -1 }),
  ],
  [
    'block-surplus',
    ['inode', 'flat', 'xv6'],
    ({ fs, find }) => fs.nodes.setSize(find('/docs/big').node, 5),
  ],
  [
    'block-missing',
    ['inode'],
    ({ poke, recordOf, blockOf }) =>
      poke(recordOf('/docs/big'), { directAdd: [blockOf('/docs/big'), -1] }),
  ],
  ['block-missing', ['xv6'], ({ poke, recordOf }) => poke(recordOf('/docs/big'), { addrs: [0] })],
  ['chain-loop', ['chain'], (tools) => link(tools, 4 * tools.blockOf('/docs/other') + 1)],
  ['chain-broken', ['chain'], (tools) => link(tools, 1)],
  ['name-duplicate', TYPES, rename('big')],
  ['name-invalid', TYPES, rename('a/b')],
  ['name-invalid', ['inode', 'contig', 'chain', 'flat'], rename('x'.repeat(600))],
  ['name-mismatch', ['inode'], ({ poke, recordOf }) => poke(recordOf('/docs'), { name: 'other' })],
  ['entry-dangling', WITH_TABLE, ({ fs, find }) => fs.table.release(find('/docs/other').node)],
  ['node-orphan', WITH_TABLE, drop('/docs/big')],
  ['node-orphan', ['inode', 'sfs', 'xv6'], drop('/docs')],
  [
    'node-shared',
    ['inode', 'xv6'],
    ({ fs, find }) => fs.table.link(find('/docs/sub').node, 'cycle', find('/docs').node),
  ],
  ['node-shared', ['flat'], ({ fs, find }) => fs.table.link(fs.root, 'again', find('/small').node)],
  [
    'node-shared',
    ['sfs'],
    ({ poke, recordOf, find }) =>
      poke(recordOf('/docs/big', 1), { sibling: find('/docs/other').node }),
  ],
  ['node-marked-free', ['sfs'], ({ fs, find }) => fs.table.map.mark(find('/small').node, 1, false)],
  ['node-leaked', ['sfs'], ({ fs }) => fs.table.map.mark(100, 2, true)],
  ['node-invalid', ['sfs'], ({ poke, recordOf }) => poke(recordOf('/small'), { id: 99 })],
  ['link-count', ['xv6'], ({ poke, recordOf }) => poke(recordOf('/small'), { nlink: 1 })],
  ['link-count', ['xv6'], ({ poke, recordOf }) => poke(recordOf('/docs'), { nlink: 3 })],
  ['free-count', ['sfs'], ({ poke, areaOf }) => poke(areaOf('superblock'), { numFreeBlocks: 7 })],
  [
    'type-invalid',
    ['inode', 'contig', 'chain', 'sfs', 'xv6'],
    ({ poke, recordOf }) =>
      poke(recordOf('/docs'), { isFree: 9, type: 9, is_directory: 9, st_mode: 9 }),
  ],
  [
    'dot-entry',
    ['inode', 'contig', 'chain', 'xv6'],
    ({ fs, find, poke }) => {
      for (const area of [...fs.directories.areasOf(find('/docs/sub').node)].slice(0, 2)) {
        poke(area, { iNodeNo: 9, location: 9, block_location: 9, inum: 9 });
      }
    },
  ],
  [
    'root-invalid',
    ['inode', 'sfs', 'xv6'],
    ({ poke, recordOf }) => poke(recordOf('/'), { isFree: 0, st_mode: 0o100644, type: 0 }),
  ],
  [
    'geometry-invalid',
    ['inode', 'contig', 'chain', 'sfs', 'xv6'],
    ({ poke, areaOf }) =>
      poke(areaOf('vcb') ?? areaOf('superblock'), {
        blockSize: 77,
        magicNum: 0,
        signature: 0n,
        blockMapWords: 3,
        nblocks: 5,
      }),
  ],
  ['geometry-invalid', ['contig', 'chain'], ({ disk }) => disk.fill(0, 512, 0)],
  [
    'map-invalid',
    ['inode'],
    ({ fs, disk, blockOf }) => disk.set(u8, fs.space.map.offsetOf(blockOf('/small')), 7),
  ],
  [
    'map-untidy',
    ['inode'],
    ({ fs, disk, blockOf }) => disk.set(u8, fs.space.map.offsetOf(blockOf('/docs')), 0),
  ],
  ['map-untidy', ['flat'], ({ disk }) => disk.set(u8, 0, 1)],
  ['leftover-data', ['inode'], ({ fs, poke }) => poke(fs.nodes.areasOf(30)[0], { size: 5 })],
];

const samples = new Map();
function sampleOf(geometry) {
  if (!samples.has(geometry)) samples.set(geometry, sampleVolume(geometry));
  return samples.get(geometry);
}

const errorsOf = (findings) =>
  findings.filter(({ severity }) => severity === 'error').map(({ message }) => message);
const hashesOf = (volume) => treeOf(volume).flatMap(({ sha256 }) => sha256 ?? []);

function expectMended(code, bytes, sample) {
  const volume = openVolume(bytes);
  expect(volume.type).toBe(sample.type);
  const finding = volume.check().find((each) => each.code === code);
  expect(finding, JSON.stringify(errorsOf(volume.check()))).toMatchObject({
    offset: expect.any(Number),
    repair: expect.any(String),
  });
  const readable = code === 'root-invalid' ? hashesOf(sample) : hashesOf(volume);
  const { repaired, remaining } = volume.repair();
  expect(repaired).not.toEqual([]);
  expect(errorsOf(remaining)).toEqual([]);
  const reopened = openVolume(volume.bytes);
  expect(reopened.check().map((each) => each.code)).not.toContain(code);
  expect(hashesOf(reopened)).toEqual(
    expect.arrayContaining(code === 'node-orphan' ? hashesOf(sample) : readable),
  );
}

describe.each(GEOMETRIES.filter(({ type }) => TYPES.includes(type)))('$name', (geometry) => {
  const cases = CASES.filter(([, types]) => types.includes(geometry.type));
  it.each(cases)('%s is found and repaired (%#)', (code, _types, damage) => {
    expectMended(code, damaged(sampleOf(geometry), damage), sampleOf(geometry));
  });

  // A short sfs image is legal.
  if (geometry.type === 'sfs') return;
  it('image-truncated is repaired if only free space is missing', () => {
    const sample = sampleOf(geometry);
    expectMended('image-truncated', sample.bytes.slice(0, -8192), sample);
  });
});

describe('damage that hides intact files', () => {
  const nameOf = (path) => path.slice(path.lastIndexOf('/') + 1);

  it.each([
    ['a lost directory', 'chain', drop('/docs'), '/docs/sub/mid'],
    ['a lost directory', 'contig', drop('/docs'), /^\/lost\+found\/#\d+\/sub\/mid$/],
    [
      'an impossible length',
      'chain',
      ({ poke, recordOf }) => poke(recordOf('/'), { file_size: 64 }),
      '/docs/sub/mid',
    ],
    [
      'a cleared in_use bit',
      'chain',
      (tools) => link(tools, 4 * (tools.blockOf('/docs/other') + 1)),
      '/docs/other',
    ],
    ['a cleared i-node bit', 'flat', ({ fs, find }) => fs.table.release(find('/big').node), '/big'],
    [
      'a file typed as a directory',
      'inode',
      ({ poke, recordOf }) => poke(recordOf('/docs/big'), { isFree: 2 }),
      '/docs/big',
    ],
  ])('is undone for %s in %s', (_what, type, damage, path) => {
    const sample = sampleOf(GEOMETRIES.find((geometry) => geometry.type === type));
    const volume = openVolume(damaged(sample, damage));
    expect(errorsOf(volume.repair().remaining)).toEqual([]);
    const filesOf = (each) =>
      treeOf(each)
        .flatMap((file) => (file.sha256 ? `${nameOf(file.path)} ${file.sha256}` : []))
        .sort();
    expect(filesOf(volume)).toEqual(filesOf(sample));
    expect(treeOf(volume).map((file) => file.path)).toContainEqual(expect.stringMatching(path));
  });

  it('keeps the blocks of a file whose size is below its header', () => {
    const sample = sampleOf(GEOMETRIES[0]);
    const volume = openVolume(
      damaged(sample, ({ poke, recordOf }) => poke(recordOf('/docs/other'), { size: 3 })),
    );
    volume.repair();
    const original = sample.readFile('/docs/other');
    expect(volume.readFile('/docs/other').subarray(0, original.length)).toEqual(original);
  });
});

describe('an image that ends inside its files', () => {
  it('is reported first, and left as it is', () => {
    const volume = openVolume(sampleOf(GEOMETRIES[0]).bytes.slice(0, 30_000));
    expect(volume.check()[0]).toMatchObject({ code: 'image-truncated', repair: null });
    expect(volume.repair().repaired).toEqual([]);
    expect(() => volume.readFile('/docs/big')).toThrow(/image ends/);
  });
});

it('leaves no common code untested', () => {
  // The log's are in xv6's own tests, and the next two in ext2's. Notes are in the corpus and below.
  const elsewhere = [
    'log-pending',
    'log-invalid',
    'not-unmounted',
    'metadata-overlap',
    'image-truncated',
    'copy-stale',
    'geometry-unusual',
    'path-missing',
    'path-unexpected',
    'content-differs',
    'volume-differs',
    'partition-table',
    'partition-skipped',
  ];
  expect(new Set([...CASES.map(([code]) => code), ...elsewhere])).toEqual(
    new Set(Object.keys(SHARED_FINDINGS)),
  );
});

it('takes no block while told to ignore that some are wrongly marked free', () => {
  const sample = sampleOf(GEOMETRIES[0]);
  const volume = openVolume(
    damaged(sample, (tools) => {
      tools.fs.space.map.mark(tools.blockOf('/docs/other'), 1, false);
      misallocate(tools, tools.blockOf('/docs/big'));
    }),
  );
  const readable = hashesOf(volume);
  const { repaired } = volume.mount.repair(({ code }) => code !== 'block-marked-free');
  expect(repaired.map(({ code }) => code)).toEqual(['block-leaked']);
  expect(hashesOf(volume)).toEqual(readable);
});

it('mends notes only along with something worse', () => {
  const sample = sampleOf(GEOMETRIES.find(({ type }) => type === 'chain'));
  const stale = ({ poke, recordOf, areaOf }) => {
    poke(recordOf('/docs'), { file_size: 0 });
    poke(areaOf('header'), { volumeName: 'Mine' });
  };
  const volume = openVolume(damaged(sample, stale));
  expect(
    volume
      .check()
      .map(({ code }) => code)
      .sort(),
  ).toEqual(['copy-stale', 'geometry-unusual']);
  expect(volume.repair().repaired).toEqual([]);
  const worse = openVolume(damaged(volume, CASES[0][2]));
  expect(worse.repair().remaining.map(({ code }) => code)).toEqual(['geometry-unusual']);
});
