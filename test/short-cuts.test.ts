// The short cuts of extraction and of a check must give what the full walk gives, however bad the damage.
import { formatVolume, openVolume } from '@fs/core';
import { rootOf } from '@fs/core/engine';
import { salvageContent } from '@fs/core/parts';
import { expect, test } from 'vitest';
import { check } from '../packages/core/src/fsck/check.js';
import { ignoreAll, walkTree } from '../packages/core/src/fsck/tree.js';
import { mutateField, targetsOf } from './support/mutate-fields.js';
import { seeded } from './support/random.js';

const ROUNDS = Number(process.env.FS_ROUNDS ?? 300);
const EXT2 = { type: 'ext2', size: 128 * 1024, inodeCount: 56 };

function sampleOf(geometry) {
  const volume = formatVolume({ ...geometry, time: 1.7e9 });
  volume.mkdir('/d/A long name/e', { recursive: true });
  [0, 1, 1024, 1025, 5000, 12_288, 12_289].forEach((length, index) => {
    volume.writeFile(`/${index}`, new Uint8Array(length));
    volume.writeFile(`/d/.${index}`, 'text');
    volume.writeFile(`/d/A long name/${'größe '.repeat(index)}${index}`, '');
  });
  for (const name of ['twin-a', 'TWIN-B', 'Größe-a', 'GRÖßE-B'])
    volume.writeFile(`/d/${name}`, '.');
  volume.rm('/d/.3');
  if (geometry.type === 'ext2') volume.link('/2', '/d/2');
  return volume;
}

const GEOMETRIES = [
  { ...EXT2, options: { 'inode-size': '128' } },
  { ...EXT2, options: { 'inode-size': '256' } },
  { type: 'fat12', size: 96 * 1024, label: 'SAMPLE', options: { 'root-entries': '16' } },
];

test.each(GEOMETRIES)(
  'a plain file is as its blocks and attributes say: $type, $options',
  (geometry) => {
    const volume = sampleOf(geometry);
    const targets = targetsOf(volume.mount.fs).slice(1);
    let plainCount = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const bytes = volume.bytes.slice();
      const damage = mutateField(bytes, targets, seeded(seed * 7919));
      const { fs } = openVolume(bytes, { type: geometry.type }).mount;
      const [quick, full] = [[], []];
      walkTree(fs, rootOf(fs), ignoreAll, ({ node, type }) => {
        const file = type === 'file' && fs.bulk.plainFileAt(node);
        if (!file) return;
        const { offset, length, mode, accessed, modified } = file;
        quick.push([
          length > 0 ? [{ position: 0, offset, length }] : [],
          undefined,
          mode,
          accessed,
          modified,
        ]);
        const { content, damage: fault } = salvageContent(fs, node);
        const attributes = fs.nodes.attributesOf(node);
        full.push([
          content.segments,
          fault,
          attributes.mode,
          attributes.accessed,
          attributes.modified,
        ]);
      });
      expect(quick, damage).toEqual(full);
      plainCount += quick.length;
    }
    expect(plainCount).toBeGreaterThan(5 * ROUNDS);
  },
);

/** The format, with the check's sieve either counted or kept from taking any file. */
function withSieve(format, isOn, taken) {
  const open = (...args) => {
    const fs = format.open(...args);
    const { check: checks, directories } = fs;
    const [list, scanTable] = [directories.list.bind(directories), checks.scanTable?.bind(checks)];
    directories.list = (directory, report, sieve) => {
      const entries = list(directory, report, isOn ? sieve : undefined);
      taken.count += sieve?.leftOut ?? 0;
      return entries;
    };
    if (scanTable && !isOn) {
      checks.scanTable = (sieve) => scanTable({ noteNode: (node) => sieve.noteNode(node, 0) });
    }
    return fs;
  };
  return Object.create(format, { open: { value: open } });
}

function findingsOf(bytes, type, isOn, taken = { count: 0 }) {
  const { fs, format, environment } = openVolume(bytes, { type }).mount;
  const { faults } = check(fs.disk, {
    format: withSieve(format, isOn, taken),
    environment,
    offset: 0,
  });
  return faults.map(({ finding }) => finding);
}

test.each(GEOMETRIES)('the sieve changes no finding: $type, $options', (geometry) => {
  const volume = sampleOf(geometry);
  const targets = targetsOf(volume.mount.fs).slice(1);
  const taken = { count: 0 };
  let findingCount = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const bytes = volume.bytes.slice();
    const random = seeded(seed * 7919);
    const damage = Array.from({ length: 1 + (seed % 3) }, () =>
      mutateField(bytes, targets, random),
    );
    const full = findingsOf(bytes, geometry.type, false);
    expect(findingsOf(bytes, geometry.type, true, taken), damage.join('; ')).toEqual(full);
    findingCount += full.length;
  }
  expect(taken.count).toBeGreaterThan(5 * ROUNDS);
  expect(findingCount).toBeGreaterThan(ROUNDS / 2);
});

test.each([
  ['ext2', 'utf8', 'TWIN-B', 'twin-a'],
  ['ext2', 'utf8', 'TWIN-B', 'twin/a'],
  ['fat12', 'latin1', 'TWIN-B', 'TWIN-A'],
  ['fat12', 'utf16le', '-B', '-A'],
])('the sieve hides no bad name: %s, %s, %s to %s', (type, encoding, from, to) => {
  const bytes = Buffer.from(sampleOf(GEOMETRIES.find((each) => each.type === type)).bytes);
  bytes.write(to, bytes.indexOf(from, 0, encoding), encoding);
  const full = findingsOf(bytes, type, false);
  expect(full).not.toEqual([]);
  expect(findingsOf(bytes, type, true)).toEqual(full);
});
