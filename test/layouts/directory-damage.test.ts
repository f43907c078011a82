import { formatVolume, openVolume } from '@fs/core';
import { expect, it } from 'vitest';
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
