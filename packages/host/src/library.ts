/* The public library, `fs-toolkit`. Whatever is exported here is kept working in every later release. */
export * from '@fs/core';
export {
  type FormatImageOptions,
  type OpenImageOptions,
  formatImage,
  openImage,
} from './volume-file.js';
