/* The public library, `fs-toolkit`. Whatever is exported here is kept working in every later release. */
import type { FormatOptions, OpenOptions, Volume } from '@fs/core';
import { withPath } from '@fs/core/base';
import { Volume as MountedVolume, formatDevice, mountDevice } from '@fs/core/engine';
import { hostEnvironment } from './environment.js';
import { createImageFile } from './image/create.js';
import { openImageFile } from './image/open.js';
// Under a second name, so that the published declarations refer to the public entry point alone.

export * from '@fs/core';

export interface OpenImageOptions extends OpenOptions {
  /** Without it, the volume is read-only. */
  readonly write?: boolean;
  /** False trades safety against power loss for speed. */
  readonly sync?: boolean;
}

export interface FormatImageOptions extends FormatOptions {
  /** Replace a file that exists and is not empty. */
  readonly force?: boolean;
  readonly sync?: boolean;
}

/** Opens an image file. Other programs wait their turn on it until `close`. */
export function openImage(path: string, options: OpenImageOptions = {}): Volume {
  const file = openImageFile(path, options);
  try {
    return new MountedVolume(mountDevice(file, options, hostEnvironment()), () => file.close());
  } catch (error) {
    file.close();
    throw withPath(error, path);
  }
}

/** Makes a new image file, which appears only when it is complete. */
export function formatImage(path: string, options: FormatImageOptions = {}): void {
  createImageFile(path, options, (device) => formatDevice(device, options, hostEnvironment()));
}
