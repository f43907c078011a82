export { leavesOf } from './decode/fields.js';
export { type Request, explainImage, regionReader } from './explain.js';
export { ByteRangeIndex, endOf, holds, isWholeNode } from './feature.js';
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
export { FILE_BLOCK, itemsText, placeText, spanText } from './phrases.js';
export type { Subject } from './surroundings.js';
export type { Overlay } from './topics/places.js';
