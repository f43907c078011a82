// The short cut of extraction must give what the full walk gives, however bad the damage.
import { formatVolume, openVolume } from '@fs/core';
import { rootOf } from '@fs/core/engine';
import { salvageContent } from '@fs/core/parts';
import { expect, test } from 'vitest';
import { ignoreAll, walkTree } from '../packages/core/src/fsck/tree.js';
import { mutateField, targetsOf } from './support/mutate-fields.js';
import { seeded } from './support/random.js';

const ROUNDS = Number(process.env.FS_ROUNDS ?? 300);
const EXT2 = { type: 'ext2', size: 128 * 1024, inodeCount: 48 };

function sampleOf(geometry) {
  const volume = formatVolume({ ...geometry, time: 1.7e9 });
  volume.mkdir('/d/A long name/e', { recursive: true });
  [0, 1, 1024, 1025, 5000, 12_288, 12_289].forEach((length, index) => {
    volume.writeFile(`/${index}`, new Uint8Array(length));
    volume.writeFile(`/d/.${index}`, 'text');
    volume.writeFile(`/d/A long name/${'größe '.repeat(index)}${index}`, '');
  });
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
