import { formatVolume } from '@fs/core';
import { seeded } from './random.js';

/** A volume with a little of everything that its format can hold. */
export function sampleVolume(geometry) {
  const volume = formatVolume({ ...geometry, time: 1_700_000_000 });
  const { types, hardLinks } = volume.mount.fs.traits;
  const { blockSize } = volume.info();
  const random = seeded(1);
  const under = (directory, name) => (types.includes('dir') ? `${directory}/${name}` : `/${name}`);
  if (types.includes('dir')) volume.mkdir('/docs/sub', { recursive: true });
  volume.writeFile('/small', random.bytes(90));
  volume.writeFile('/gone', random.bytes(2 * blockSize));
  volume.writeFile(under('/docs', 'other'), random.bytes(3 * blockSize - 40));
  volume.writeFile(under('/docs', 'empty'), '');
  volume.unlink('/gone');
  volume.writeFile(under('/docs', 'big'), random.bytes(16 * blockSize + 5));
  volume.writeFile(under('/docs/sub', 'mid'), random.bytes(2 * blockSize + 300));
  if (types.includes('symlink')) volume.symlink('docs/big', '/link');
  if (hardLinks) volume.link('/small', under('/docs', 'twin'));
  return volume;
}
