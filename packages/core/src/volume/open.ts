import { type Environment, fixedEnvironment } from '../base/environment.js';
import type { Device } from '../device/device.js';
import { MemoryDevice } from '../device/memory.js';
import { Transaction } from '../device/transaction.js';
import { linkedFormat } from '../formats/drivers.js';
import { DEFAULT_TYPE, detectFormat, formatNamed } from '../formats/registry.js';
import { locateVolume } from '../partitions/locate.js';
import type { Format } from '../parts/format.js';
import { buildVolume } from './mkfs.js';
import { Mount } from './mount.js';
import { Volume } from './volume.js';

export interface OpenOptions {
  /** A built-in format's name. Without it and `format`, the format is detected. */
  readonly type?: string;
  /** What `layoutFormat` returned. */
  readonly format?: Format;
  /** Where the volume starts in the image. */
  readonly offset?: number;
  /** Which partition of an MBR or GPT disk, from 1. A disk with one known volume needs no choice. */
  readonly partition?: number;
  /** Stops the clock at these Unix seconds, as SOURCE_DATE_EPOCH does. */
  readonly time?: number;
}

export interface FormatOptions extends Omit<OpenOptions, 'offset' | 'partition'> {
  /** In bytes. */
  readonly size?: number;
  readonly blockSize?: number;
  readonly inodeCount?: number;
  readonly label?: string;
  /** What `fs-mkfs -O` takes. */
  readonly options?: Readonly<Record<string, string>>;
}

/** A volume whose image is an array in memory. */
export class MemoryVolume extends Volume {
  private readonly image: MemoryDevice;

  /** @internal */
  constructor(image: MemoryDevice, options: OpenOptions) {
    super(mountDevice(image, options));
    this.image = image;
  }

  /** The image as it is now. It is the array that was opened, unless the image had to grow. */
  get bytes(): Uint8Array {
    return this.image.bytes;
  }
}

/** Opens an image in memory. Changes are made to the array itself. */
export function openVolume(image: Uint8Array, options: OpenOptions = {}): MemoryVolume {
  return new MemoryVolume(new MemoryDevice(image), options);
}

/** Makes a new volume in memory: by default `inode`, with 4 KiB blocks and 400 i-nodes. */
export function formatVolume(options: FormatOptions = {}): MemoryVolume {
  const { type, format, time } = options;
  const image = new MemoryDevice();
  formatDevice(image, options);
  return new MemoryVolume(image, {
    type: type ?? (format ? undefined : DEFAULT_TYPE),
    format,
    time,
  });
}

/** @internal */
export function formatDevice(
  device: Device,
  options: FormatOptions,
  environment?: Environment,
): void {
  buildVolume({
    ...options,
    format: options.format ?? linkedFormat(formatNamed(options.type ?? DEFAULT_TYPE)),
    nodeCount: options.inodeCount,
    environment: clockOf(options) ?? environment,
  }).saveTo(device);
}

/** @internal */
export function mountDevice(
  device: Device,
  options: OpenOptions = {},
  environment?: Environment,
): Mount {
  const { type, partition } = options;
  const named =
    options.format ?? (type === undefined ? undefined : linkedFormat(formatNamed(type)));
  const location = locateVolume(device, { partition, offset: options.offset, format: named });
  return new Mount(location.device, {
    format: named ?? linkedFormat(detectFormat(new Transaction(location.device))),
    offset: location.offset,
    image: device,
    environment: clockOf(options) ?? environment,
  });
}

function clockOf({ time }: { readonly time?: number }): Environment | undefined {
  return time === undefined ? undefined : fixedEnvironment(time);
}
