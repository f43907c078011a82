export { leavesOf } from './decode/fields.js';
export { ROW, rowStart } from './decode/rows.js';
export { type Request, explainImage, regionReader } from './explain.js';
export { type ByteRange, ByteRangeIndex, endOf, holds, isWholeNode } from './feature.js';
export type {
  Bit,
  Changes,
  Explanation,
  MapRun,
  NodeSummary,
  Reading,
  Region,
  RegionField,
  Section,
  Stretch,
  VolumeMap,
  VolumeSummary,
} from './model.js';
export { FILE_BLOCK, itemsText, placeText, rangeText } from './phrases.js';
export type { Subject } from './surroundings.js';
export type { Overlay } from './topics/places.js';
