/* How every program finds the volume in an image. */

import { withPath } from '@fs/core/base';
import {
  Mount,
  TYPE_NAMES,
  detectFormat,
  findFormat,
  formatNamed,
  hasCourseHeader,
  loadFormat,
  locateVolume,
} from '@fs/core/engine';
import { type Device, type Format, Transaction, sliceDevice } from '@fs/core/parts';
import { type ImageFile, hostEnvironment, openImageFile } from '@fs/host';
import type { DataModel } from '@fs/infer';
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

/** The format that `--layout` or `--type` names. */
export async function namedFormat({ layout, type }: ImageOptions): Promise<Format | undefined> {
  if (layout !== undefined) return (await import('./layouts.js')).readLayoutFile(layout);
  return type === undefined ? undefined : loadFormat(formatNamed(type));
}

/** Finds the volume in an image that is open, and loads its format. */
export async function mountImage(
  path: string,
  image: Device,
  options: ImageOptions,
): Promise<Mount> {
  const environment = hostEnvironment();
  try {
    const named = (await namedFormat(options)) ?? (await inferredFormat(path, image, options));
    const { partition } = options;
    const { device, offset } = locateVolume(image, {
      partition,
      offset: options.offset,
      format: named,
    });
    const format = named ?? (await loadFormat(detectFormat(new Transaction(device))));
    return new Mount(device, { format, offset, image, environment });
  } catch (error) {
    throw withPath(error, path);
  }
}

/** The format of a course volume that is none of the known ones. */
async function inferredFormat(
  path: string,
  image: Device,
  options: ImageOptions,
): Promise<Format | undefined> {
  const { offset = 0, partition, infers = true, fallback } = options;
  if (!infers || partition !== undefined || offset >= image.size) return undefined;
  const volume = sliceDevice(image, offset, image.size - offset);
  const disk = new Transaction(volume);
  if (!hasCourseHeader(disk) || findFormat(disk)) return undefined;
  return fallback ?? (await import('./layouts.js')).inferFormat(path, volume, options);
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
