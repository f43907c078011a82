/*
 * What the programs share: their common options, finding the volume in an image, output, and turning
 * an error into a line and an exit code. It assumes one command in a process, which `runProgram` ends.
 */
export { readProject } from './c-sources.js';
export { type OpenedImage, mountImage, namedFormat, openImage } from './image.js';
export { SHOW_STRUCT, commandLine, readLayoutFile } from './layouts.js';
export {
  type ImageOptions,
  OWNER_HELP,
  type Owner,
  addImageOptions,
  addModelOption,
  addPlaceOptions,
  addSourceOptions,
  addSyncOption,
  countValue,
  hostOwnerValue,
  listValue,
  ownerValue,
  sizeValue,
} from './options.js';
export {
  flush,
  isTerminal,
  print,
  printError,
  printLine,
  requireOtherFile,
  requireWritable,
  wantsColour,
  warn,
  writeResult,
} from './output.js';
export {
  UsageError,
  createCommand,
  createProgram,
  describeError,
  isHelpExit,
  runProgram,
} from './program.js';
export { Progress, showsProgress, withProgress } from './progress.js';
