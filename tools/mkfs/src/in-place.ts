/* `--partition` and `--offset`: a new volume inside a disk that exists. */
import { existsSync } from 'node:fs';
import { warn } from '@fs/cli';
import { FsError, formatSize, isZero, withPath } from '@fs/core/base';
import { locateVolume } from '@fs/core/engine';
import { type Device, readBytes } from '@fs/core/parts';
import { openImageFile } from '@fs/host';
import type { MkfsOptions } from './command-line.js';

/** Every format has its superblock within this. */
const BLANK_SAMPLE = 1 << 20;

/** Has `build` fill the chosen part of a disk, through a device that no write can leave. */
export function formatInPlace(
  image: string,
  options: MkfsOptions,
  build: (device: Device, offset: number) => void,
): void {
  const { partition, offset, size, force, sync } = options;
  if (!existsSync(image)) {
    throw new FsError(
      'ENOENT',
      'no such file; --partition and --offset format part of a disk that exists',
      { path: image },
    );
  }
  const file = openImageFile(image, { write: true, sync, onNotice: warn });
  try {
    const location = locateVolume(file, { partition, offset });
    const room = location.device.size;
    const place =
      partition === undefined ? `the room at offset ${location.offset}` : `partition ${partition}`;
    if (typeof size === 'number' && size > room) {
      throw new FsError(
        'ENOSPC',
        `${place} has only ${room} bytes (${formatSize(room)}); leave -s out to fill it`,
      );
    }
    if (!force && !isZero(readBytes(location.device, 0, Math.min(room, BLANK_SAMPLE)))) {
      throw new FsError('EEXIST', `${place} is not blank; use -f to format it`);
    }
    build(location.device, location.offset);
  } catch (error) {
    throw withPath(error, image);
  } finally {
    file.close();
  }
}
