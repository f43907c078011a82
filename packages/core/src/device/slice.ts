import { FsError } from '../base/errors.js';
import type { Backing, Device } from './device.js';

/** A part of another device, such as a partition. No write can leave it. */
export function sliceDevice(whole: Device, start: number, size: number): Device {
  const read = (offset: number, into: Uint8Array): void => {
    const inside = Math.max(0, Math.min(into.length, size - offset));
    whole.read(start + offset, into.subarray(0, inside));
    into.fill(0, inside);
  };
  const backing = (): Backing | undefined => {
    const place = whole.backing?.();
    return place && { fd: place.fd, start: place.start + start };
  };
  if (!whole.commit) return { size, read, backing };
  return {
    size,
    read,
    backing,
    commit(change) {
      if (change.size > size) {
        throw new FsError('ENOSPC', `the volume needs ${change.size} bytes; it has ${size}`);
      }
      const patches = change.patches.map((patch) => ({ ...patch, offset: start + patch.offset }));
      whole.commit?.({ size: whole.size, patches });
    },
  };
}
