import { expect, it } from 'vitest';
import { MemoryDevice } from '../../device/memory.js';
import { formatVolume, mountDevice, openVolume } from '../../volume/open.js';
import { FIRST_DATA } from './records.js';

it('does not zero a block that a file owns, though it is marked free', () => {
  const volume = formatVolume({ type: 'sfs' });
  volume.writeFile('/f', 'precious');
  const device = new MemoryDevice(volume.bytes.slice());
  const mount = mountDevice(device);
  // After the name records of the root and of the file.
  const content = FIRST_DATA + 2;
  device.bytes[mount.fs.space.map.offsetOf(content)] ^= 1 << 2;

  const { remaining } = mount.repair(({ code }) => code !== 'block-marked-free');
  expect(remaining).toMatchObject([{ code: 'block-marked-free', blocks: [[content, content]] }]);
  expect(Buffer.from(openVolume(device.bytes).readFile('/f')).toString()).toBe('precious');
});
