import { blocksOf } from '@fs/core/engine';
import { Transaction, ignoreFaults } from '@fs/core/parts';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';

/** Lets `damage` at a volume's parts with no engine to keep them consistent, and returns the image. */
export function damaged(volume, damage) {
  const device = new MemoryDevice(volume.bytes.slice());
  const disk = new Transaction(device);
  const fs = volume.mount.format.open(disk, volume.mount.environment, ignoreFaults);
  const find = (path) =>
    volume.find(fs.traits.types.includes('dir') ? path : path.replace(/.*\//, '/'));
  const blockOf = (path) => blocksOf(fs, find(path)).data[0][0];
  /** Writes fields of the record that an area shows. */
  const poke = ({ shape, offset }, values) => shape.record.write(disk, offset, values);
  const recordOf = (path, index = 0) => fs.nodes.areasOf(find(path).node)[index];
  const areaOf = (kind) => fs.areas().find((area) => area.kind === kind);
  damage({ fs, disk, find, blockOf, poke, recordOf, areaOf });
  disk.save();
  return device.bytes;
}
