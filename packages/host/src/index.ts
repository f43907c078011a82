/*
 * All that needs Node: image/ (files that are locked and journalled), import/ and extract/ (trees
 * in and out of a volume), archive/ (tar, gzip and pipes) and worker/ (a second thread for bulk
 * work). Everything is synchronous, and a failed system call becomes an `FsError` that names the file.
 * `@fs/host/import` and `@fs/host/extract` are the code for whole trees, for loading on demand.
 */
export { isGzip, unpacked } from './archive/gzip.js';
export { sha256 } from './chunks.js';
export { hostEnvironment } from './environment.js';
export { errnoOf, onHost } from './errors.js';
export { extractFile } from './extract/file.js';
export { HostFile, readFully, readJsonBytes, writeFully } from './file.js';
export { createImageFile } from './image/create.js';
export { type ImageFile, openImageFile } from './image/open.js';
export { applyUndo, recordingUndo } from './image/undo.js';
export { readHostFile } from './import/file.js';
export { readHostTree } from './import/tree.js';
export { interruptible } from './interrupt.js';
export { STANDARD_STREAM, isSameFile, labelOf, native } from './paths.js';
