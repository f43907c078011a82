/* How every program finds the volume in an image. */

import { withPath } from '@fs/core/base/errors';
import type { Device } from '@fs/core/device/device';
import { sliceDevice } from '@fs/core/device/slice';
import { Transaction } from '@fs/core/device/transaction';
import { hasCourseHeader } from '@fs/core/formats/course/header';
import { TYPE_NAMES, findFormat } from '@fs/core/formats/detect';
import { hostEnvironment } from '@fs/core/node/environment';
import { type ImageFile, openImageFile } from '@fs/core/node/image-file';
import type { Format } from '@fs/core/parts/format';
import type { Mount } from '@fs/core/volume/mount';
import { mountDevice } from '@fs/core/volume/open';
import type { DataModel } from '@fs/infer/c/types';
import { type Command, Option } from 'commander';
import { warn } from './output.js';
import { countValue, sizeValue } from './values.js';

export interface ImageOptions {
  readonly type?: string;
  readonly layout?: string;
  /** C sources, for a layout that has to be inferred. */
  readonly src?: string;
  readonly model?: DataModel;
  /** What to take for a volume of no known format, in place of inferring its own. */
  readonly fallback?: Format;
  /** False leaves a volume of no known format unknown. */
  readonly infers?: boolean;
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
  const layoutHelp = 'a format of your own, as a layout file';
  command
    .addOption(new Option('-t, --type <type>', typeHelp).choices(TYPE_NAMES))
    .addOption(new Option('--layout <file>', layoutHelp).conflicts('type'));
  return addPlaceOptions(command);
}

export function addPlaceOptions(command: Command): Command {
  const partition = new Option('--partition <number>', 'which partition of an MBR or GPT disk');
  return command
    .addOption(partition.argParser(countValue).conflicts('offset'))
    .option('--offset <bytes>', 'where the volume starts in the image', sizeValue);
}

export function addModelOption(command: Command): Command {
  const help = 'the sizes of C types: 64-bit Linux (the default) or 32-bit';
  return command.addOption(new Option('--model <model>', help).choices(['lp64', 'ilp32']));
}

export function addSourceOptions(command: Command): Command {
  return addModelOption(
    command.option(
      '--src <folder>',
      'the C sources of a file system of your own, for its field names',
    ),
  );
}

export function addSyncOption(command: Command): Command {
  return command.option(
    '--no-sync',
    'do not wait for the disk: faster, but not safe against power loss',
  );
}

/** The format that `--layout` names. */
export async function layoutOf({ layout }: ImageOptions): Promise<Format | undefined> {
  return layout === undefined ? undefined : (await import('./layouts.js')).readLayoutFile(layout);
}

/** Finds the volume in an image that is open. A course volume of no known format is inferred. */
export async function mountImage(
  path: string,
  image: Device,
  options: ImageOptions,
): Promise<Mount> {
  // Only these: a program's own --format is the form of its report.
  const { type, offset, partition } = options;
  const environment = hostEnvironment();
  const mountAs = (format: Format | undefined): Mount =>
    mountDevice(image, { type, format, offset, partition }, environment);
  try {
    const format = await layoutOf(options);
    const unknown = format || type !== undefined ? undefined : unknownCourseVolume(image, options);
    if (!unknown || options.infers === false) return mountAs(format);
    return mountAs(
      options.fallback ??
        (await (await import('./layouts.js')).inferFormat(path, unknown, options)),
    );
  } catch (error) {
    throw withPath(error, path);
  }
}

function unknownCourseVolume(
  image: Device,
  { offset = 0, partition }: ImageOptions,
): Device | undefined {
  if (partition !== undefined || offset >= image.size) return undefined;
  const volume = sliceDevice(image, offset, image.size - offset);
  const disk = new Transaction(volume);
  return hasCourseHeader(disk) && !findFormat(disk) ? volume : undefined;
}

/** Opens an image and its volume. Other commands on the image wait until it is closed. */
export async function openImage(
  path: string,
  options: ImageOptions,
  { write, wrap }: Access = {},
): Promise<OpenedImage> {
  const file = openImageFile(path, { write, sync: options.sync, onNotice: warn });
  try {
    const mount = await mountImage(path, wrap ? wrap(file) : file, options);
    return { file, mount, close: () => file.close() };
  } catch (error) {
    file.close();
    throw error;
  }
}
