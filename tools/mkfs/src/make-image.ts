import { print, warn, withProgress } from '@fs/cli';
import { FsError } from '@fs/core/base';
import { type MakeOptions, type NewVolume, buildVolume, infoOf } from '@fs/core/engine';
import type { Device, Format } from '@fs/core/parts';
import { createImageFile, hostEnvironment, readHostTree } from '@fs/host';
import { infoText } from '@fs/report';
import { type MkfsOptions, formatOptionsOf, isInPlace } from './command-line.js';
import { formatInPlace } from './in-place.js';

/** No format has blocks this small, so such a number was meant in KiB. */
const SMALLEST_BLOCK = 128;

export function makeImage(image: string, format: Format, options: MkfsOptions): void {
  let summary = '';
  const build = (device: Device, offset?: number): void => {
    const place = offset === undefined ? { destination: device } : { offset, room: device.size };
    const volume = buildFor(image, format, options, place);
    if (!options.quiet) summary = summaryOf(volume);
    volume.saveTo(withProgress(device, 'writing'));
  };
  if (isInPlace(options)) formatInPlace(image, options, build);
  else createImageFile(image, { ...options, onNotice: warn }, build);
  print(summary);
  if (image.endsWith('.gz'))
    warn(`fs-mkfs: ${image}: not compressed, despite its name; use gzip for that`);
}

function summaryOf({ fs, newDisk }: NewVolume): string {
  const info = infoOf(fs);
  const disk = newDisk && { partitionTable: newDisk.scheme, partitionOffset: newDisk.offset };
  return infoText({ ...info, details: { ...info.details, ...disk } });
}

function buildFor(
  image: string,
  format: Format,
  options: MkfsOptions,
  place: Pick<MakeOptions, 'offset' | 'room' | 'destination'>,
): NewVolume {
  const { type, size, headroom, blockSize, inodes, label, directory, owner } = options;
  const environment = hostEnvironment();
  const content =
    directory === undefined ? undefined : readHostTree(directory, { owner, exclude: [image] });
  try {
    return buildVolume({
      type,
      format,
      size,
      headroom,
      blockSize,
      nodeCount: inodes,
      label,
      options: formatOptionsOf(options),
      content,
      environment,
      ...place,
    });
  } catch (error) {
    const isInKib = blockSize !== undefined && blockSize > 0 && blockSize < SMALLEST_BLOCK;
    if (!isInKib || !(error instanceof FsError) || error.code !== 'EOPTION') throw error;
    throw new FsError(
      'EOPTION',
      `${error.reason}; -b counts bytes, so did you mean -b ${blockSize}k?`,
    );
  }
}
