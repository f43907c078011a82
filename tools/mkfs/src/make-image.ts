import { print, warn } from '@fs/cli/output';
import { withProgress } from '@fs/cli/progress';
import { FsError } from '@fs/core/base/errors';
import type { Device } from '@fs/core/device/device';
import { hostEnvironment } from '@fs/core/node/environment';
import { readHostTree } from '@fs/core/node/host-source';
import { createImageFile } from '@fs/core/node/new-image';
import { type Draft, type MakeOptions, draftVolume, makerOf } from '@fs/core/volume/make';
import { infoOf } from '@fs/core/volume/stats';
import { infoText } from '@fs/report/volume-info';
import { type MkfsOptions, formatOptionsOf, isInPlace } from './command-line.js';
import { formatInPlace } from './in-place.js';

/** No format has blocks this small, so such a number was meant in KiB. */
const SMALLEST_BLOCK = 128;

export function makeImage(image: string, options: MkfsOptions): void {
  let summary = '';
  const build = (device: Device, offset?: number): void => {
    const place = offset === undefined ? { destination: device } : { offset, room: device.size };
    const draft = draftFor(image, options, place);
    if (!options.quiet) summary = summaryOf(draft);
    draft.saveTo(withProgress(device, 'writing'));
  };
  if (isInPlace(options)) formatInPlace(image, options, build);
  else createImageFile(image, { ...options, onNotice: warn }, build);
  print(summary);
  if (image.endsWith('.gz'))
    warn(`fs-mkfs: ${image}: not compressed, despite its name; use gzip for that`);
}

function summaryOf({ fs, frame }: Draft): string {
  const info = infoOf(fs);
  const disk = frame && { partitionTable: frame.scheme, partitionOffset: frame.offset };
  return infoText({ ...info, details: { ...info.details, ...disk } });
}

function draftFor(
  image: string,
  options: MkfsOptions,
  place: Pick<MakeOptions, 'offset' | 'room' | 'destination'>,
): Draft {
  const { type, format, size, headroom, blockSize, inodes, label, directory, owner } = options;
  const environment = hostEnvironment();
  // Before the folder is read: that may take long, and a format loads slowly afterwards.
  makerOf(options);
  const content =
    directory === undefined ? undefined : readHostTree(directory, { owner, exclude: [image] });
  try {
    return draftVolume({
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
