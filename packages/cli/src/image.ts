/* How every program finds the volume in an image. */
import { withPath } from '@fs/core/base/errors';
import type { Device } from '@fs/core/device/device';
import { TYPE_NAMES } from '@fs/core/formats/detect';
import { hostEnvironment } from '@fs/core/node/environment';
import { type ImageFile, openImageFile } from '@fs/core/node/image-file';
import type { Mount } from '@fs/core/volume/mount';
import { mountDevice } from '@fs/core/volume/open';
import { type Command, Option } from 'commander';
import { warn } from './output.js';
import { countValue, sizeValue } from './values.js';

export interface ImageOptions {
  readonly type?: string;
  readonly offset?: number;
  readonly partition?: number;
  /** False for `--no-sync`. */
  readonly sync?: boolean;
}

export interface OpenedImage {
  /** The whole image file. */
  readonly file: ImageFile;
  readonly mount: Mount;
  close(): void;
}

export interface Access {
  readonly write?: boolean;
  /** Stacks a device on the image file, such as one that records an undo file. */
  readonly wrap?: (file: Device) => Device;
}

export function addImageOptions(
  command: Command,
  typeHelp = 'the format, in place of detecting it',
): Command {
  return command
    .addOption(new Option('-t, --type <type>', typeHelp).choices(TYPE_NAMES))
    .addOption(
      new Option('--partition <number>', 'which partition of an MBR or GPT disk')
        .argParser(countValue)
        .conflicts('offset'),
    )
    .option('--offset <bytes>', 'where the volume starts in the image', sizeValue);
}

export function addSyncOption(command: Command): Command {
  return command.option(
    '--no-sync',
    'do not wait for the disk: faster, but not safe against power loss',
  );
}

/** Finds the volume in an image that is open. */
// eslint-disable-next-line @typescript-eslint/require-await -- layouts and inference load on demand
export async function mountImage(
  path: string,
  image: Device,
  options: ImageOptions,
): Promise<Mount> {
  // Only these: a program's own --format is the form of its report.
  const { type, offset, partition } = options;
  const environment = hostEnvironment();
  try {
    return mountDevice(image, { type, offset, partition }, environment);
  } catch (error) {
    throw withPath(error, path);
  }
}

/** Opens an image and its volume. Other commands on the image wait until it is closed. */
export async function openImage(
  path: string,
  options: ImageOptions,
  { write, wrap }: Access = {},
): Promise<OpenedImage> {
  const file = openImageFile(path, { write, sync: options.sync, onWait: warn });
  try {
    const mount = await mountImage(path, wrap ? wrap(file) : file, options);
    return { file, mount, close: () => file.close() };
  } catch (error) {
    file.close();
    throw error;
  }
}
