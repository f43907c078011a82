export { readProject } from './c-sources.js';
export {
  type ImageOptions,
  type OpenedImage,
  addImageOptions,
  addModelOption,
  addPlaceOptions,
  addSourceOptions,
  addSyncOption,
  mountImage,
  namedFormat,
  openImage,
} from './image.js';
export { readLayoutFile, shellWord } from './layouts.js';
export { flush, isTerminal, print, printError, printLine, wantsColour, warn } from './output.js';
export {
  UsageError,
  createCommand,
  createProgram,
  describeError,
  isHelpExit,
  runProgram,
} from './program.js';
export { Progress, showsProgress, withProgress } from './progress.js';
export { requireOtherFile, requireWritable, writeResult } from './result-file.js';
export {
  OWNER_HELP,
  type Owner,
  countValue,
  hostOwnerValue,
  listValue,
  ownerValue,
  sizeValue,
} from './values.js';
