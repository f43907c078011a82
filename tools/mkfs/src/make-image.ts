import { print } from '@fs/cli/output';
import { withProgress } from '@fs/cli/progress';
import { FsError } from '@fs/core/base/errors';
import { hostEnvironment } from '@fs/core/node/environment';
import { readHostTree } from '@fs/core/node/host-source';
import { createImageFile } from '@fs/core/node/new-image';
import { type Draft, draftVolume } from '@fs/core/volume/make';
import { infoOf } from '@fs/core/volume/stats';
import { infoText } from '@fs/report/volume-info';
import { type MkfsOptions, formatOptionsOf } from './command-line.js';

/** No format has blocks this small, so such a number was meant in KiB. */
const SMALLEST_BLOCK = 128;

export function makeImage(image: string, options: MkfsOptions): void {
  let summary = '';
  createImageFile(image, options, (device) => {
    const draft = draftFor(image, options);
    if (!options.quiet) summary = infoText(infoOf(draft.fs));
    draft.saveTo(withProgress(device, 'writing'));
  });
  print(summary);
}

function draftFor(image: string, options: MkfsOptions): Draft {
  const { type, size, headroom, blockSize, inodes, label, directory, owner } = options;
  const environment = hostEnvironment();
  const content =
    directory === undefined ? undefined : readHostTree(directory, { owner, exclude: [image] });
  try {
    return draftVolume({
      type,
      size,
      headroom,
      blockSize,
      nodeCount: inodes,
      label,
      options: formatOptionsOf(options),
      content,
      environment,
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
