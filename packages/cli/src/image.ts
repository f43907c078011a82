/* How every program finds the volume in an image. */
import { withPath } from '@fs/core/base';
import {
  Mount,
  type VolumeLocation,
  detectFormat,
  findFormat,
  formatNamed,
  hasCourseHeader,
  loadFormat,
  locateVolume,
} from '@fs/core/engine';
import { type Device, type Format, Transaction } from '@fs/core/parts';
import { type ImageFile, hostEnvironment, openImageFile } from '@fs/host';
import type { ImageOptions } from './options.js';
import { warn } from './output.js';

export interface OpenedImage {
  /** The whole image file. */
  readonly file: ImageFile;
  readonly mount: Mount;
  close(): void;
}

interface Access {
  readonly write?: boolean;
  /** Stacks a device on the image file, such as one that records an undo file. */
  readonly wrap?: (file: Device) => Device;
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
    const named = await namedFormat(options);
    const { partition } = options;
    const location = locateVolume(image, { partition, offset: options.offset, format: named });
    const format = named ?? (await detectOrInfer(path, location, options));
    return new Mount(location.device, { format, offset: location.offset, image, environment });
  } catch (error) {
    throw withPath(error, path);
  }
}

/** A course volume of no known format gets an inferred one, unless it is a partition of a disk. */
async function detectOrInfer(
  path: string,
  { device, offset }: VolumeLocation,
  options: ImageOptions,
): Promise<Format> {
  const disk = new Transaction(device);
  const known = findFormat(disk);
  if (known) return loadFormat(known);
  const { infers = true, fallback } = options;
  const inferred =
    infers && offset === (options.offset ?? 0) && hasCourseHeader(disk)
      ? (fallback ?? (await (await import('./layouts.js')).inferFormat(path, device, options)))
      : undefined;
  // Detection fails once more, and says what the image holds instead.
  return inferred ?? loadFormat(detectFormat(disk));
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
