/*
 * fs-mkfs: makes a volume, empty or from a folder or tar, in a new image file or in a part of a disk
 * that exists. All that it knows of a format comes from the format's maker.
 */
import { existsSync } from 'node:fs';
import { namedFormat, print, runProgram, warn, withProgress } from '@fs/cli';
import { FsError, formatSize, isZero, withPath } from '@fs/core/base';
import {
  DEFAULT_TYPE,
  type MakeOptions,
  type NewVolume,
  buildVolume,
  formatNamed,
  infoOf,
  loadFormat,
  locateVolume,
} from '@fs/core/engine';
import { type Device, type Item, readBytes } from '@fs/core/parts';
import { createImageFile, hostEnvironment, openImageFile } from '@fs/host';
import { infoText } from '@fs/report';
import { type MkfsOptions, formatOptionsOf, isInPlace, readCommandLine } from './command-line.js';

/** No format has blocks this small, so such a number was meant in KiB. */
const MIN_BLOCK_SIZE = 128;
/** Every format has its superblock within this. */
const BLANK_SAMPLE = 1 << 20;

async function main(): Promise<void> {
  const { image, options } = await readCommandLine();
  const format = (await namedFormat(options)) ?? (await loadFormat(formatNamed(DEFAULT_TYPE)));
  const readContent = await contentReader(image, options);
  let summary = '';
  const build = (device: Device, offset?: number): void => {
    const place = offset === undefined ? { destination: device } : { offset, room: device.size };
    const volume = buildFor(options, {
      format,
      environment: hostEnvironment(),
      content: readContent(),
      ...place,
    });
    if (!options.quiet) summary = summaryOf(volume);
    volume.saveTo(withProgress(device, 'writing'));
  };
  if (isInPlace(options)) formatInPlace(image, options, build);
  else createImageFile(image, { ...options, onNotice: warn }, build);
  print(summary);
  if (image.endsWith('.gz'))
    warn(`fs-mkfs: ${image}: not compressed, despite its name; use gzip for that`);
}

/** The folder is read later, once the image is known to be ours to write. */
async function contentReader(
  image: string,
  { directory, owner }: MkfsOptions,
): Promise<() => Item | undefined> {
  if (directory === undefined) return () => undefined;
  const { readHostTree } = await import('@fs/host/import');
  return () => readHostTree(directory, { owner, exclude: [image] });
}

function summaryOf({ fs, newDisk }: NewVolume): string {
  const info = infoOf(fs);
  const disk = newDisk && { partitionTable: newDisk.scheme, partitionOffset: newDisk.offset };
  return infoText({ ...info, details: { ...info.details, ...disk } });
}

function buildFor(
  options: MkfsOptions,
  given: Pick<
    MakeOptions,
    'format' | 'environment' | 'content' | 'offset' | 'room' | 'destination'
  >,
): NewVolume {
  const { type, size, headroom, blockSize, inodes: nodeCount, label } = options;
  try {
    const asked = { type, size, headroom, blockSize, nodeCount, label };
    return buildVolume({ ...asked, options: formatOptionsOf(options), ...given });
  } catch (error) {
    const isInKib = blockSize !== undefined && blockSize > 0 && blockSize < MIN_BLOCK_SIZE;
    if (!isInKib || !(error instanceof FsError) || error.code !== 'EOPTION') throw error;
    throw new FsError(
      'EOPTION',
      `${error.reason}; -b counts bytes, so did you mean -b ${blockSize}k?`,
    );
  }
}

/** `--partition` and `--offset`: has `build` fill the chosen part of a disk, through a device that no write can leave. */
function formatInPlace(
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

runProgram('fs-mkfs', main);
