import { readFileSync } from 'node:fs';
import { formatVolume, layoutFormat, openVolume, parseLayout } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { formatOf } from '../support/layouts.js';
import { treeOf } from '../support/tree.js';

const format = formatOf('images/layouts/fat-chain.json');

function filled(options) {
  const volume = formatVolume({ ...options, size: 300_000 });
  volume.mkdir('/folder');
  for (let file = 0; file < 40; file++) {
    volume.writeFile(`${file % 2 ? '/folder' : ''}/f${file}`, `content ${file}`);
  }
  return { bytes: Buffer.from(volume.bytes), tree: treeOf(volume) };
}

it.each([
  ['a layout', { format }, 47],
  ['chain', { type: 'chain' }, -1],
])('%s keeps a directory whose entry says that it is a file', (_, options, typeFromName) => {
  const { bytes, tree } = filled(options);
  bytes[bytes.indexOf('folder') + typeFromName] ^= 1;
  const volume = openVolume(Uint8Array.from(bytes), options);
  expect(volume.repair()).toMatchObject({ repaired: [{ code: 'type-invalid' }], remaining: [] });
  expect(treeOf(volume)).toEqual(tree);
});

it('keeps the length of a grown root whose "." has lost its name', () => {
  const { bytes, tree } = filled({ format });
  bytes[bytes.indexOf('folder') - 2 * 72] = 0;
  const volume = openVolume(Uint8Array.from(bytes), { format });
  expect(volume.repair()).toMatchObject({ repaired: [{ code: 'dot-entry' }], remaining: [] });
  expect(treeOf(volume)).toEqual(tree);
});

describe.each([
  ['a layout', { format: formatOf('images/layouts/contig.json') }],
  ['contig', { type: 'contig' }],
])('in %s, a directory of fixed length', (_, options) => {
  it.each([
    ['has no blocks', 0, 'directory-invalid'],
    ['runs off the end of the volume', Math.floor(300_000 / 512) - 2, 'block-out-of-range'],
  ])('that %s is made anew', (_what, location, code) => {
    const { bytes } = filled(options);
    bytes.writeInt32LE(location, bytes.indexOf('folder') - 5);
    const volume = openVolume(Uint8Array.from(bytes), options);
    expect(volume.check().map((finding) => finding.code)).toContain(code);
    expect(volume.repair().remaining).toEqual([]);
    expect(volume.list('/folder')).toEqual([]);
  });
});

it('keeps the name in slot 0 fresh where the dots are "named"', () => {
  const layout = parseLayout(readFileSync('images/layouts/fat-chain.json'));
  const directories = { ...layout.directories, dots: 'named' };
  const options = { format: layoutFormat({ ...layout, directories }) };
  const volume = openVolume(Uint8Array.from(filled(options).bytes), options);
  volume.rename('/folder', '/renamed');
  expect(volume.check()).toEqual([]);
  const bytes = Buffer.from(volume.bytes);
  expect(bytes.includes('folder')).toBe(false);
  bytes.write('R', bytes.lastIndexOf('renamed'));
  const stale = openVolume(Uint8Array.from(bytes), options);
  expect(stale.check()).toMatchObject([{ code: 'copy-stale', paths: ['/renamed'] }]);
  expect(treeOf(stale)).toEqual(treeOf(volume));
});
