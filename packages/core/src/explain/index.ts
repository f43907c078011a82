/*
 * Says what the bytes of an image mean, for every format. It works in three steps:
 *
 * 1. `ImageMap` annotates any window of the image on demand, from the areas that a format declares
 *    and from a scan of who owns each block. Annotations overlap, and are flattened into slices.
 * 2. `decode/` reads a slice's fields by its shape, and `regions.ts` adds rows and findings.
 * 3. `sections/` and `diff/` choose the slices that a report shows.
 *
 * The result is the plain data of `model.ts`. The volume may be damaged or absent, so every list
 * has a bound, and the report says what it left out.
 */
export { isWholeNode } from './annotation.js';
export { type ByteRange, ByteRangeIndex, endOf, groupAdjacent, holds } from './byte-ranges.js';
export { leavesOf } from './decode/fields.js';
export { type Request, explainImage, regionReader } from './explain.js';
export type { ProbedImage } from './image-map.js';
export type {
  Bit,
  Changes,
  Explanation,
  LayoutEntry,
  MapRun,
  NodeSummary,
  Reading,
  Region,
  RegionField,
  Section,
  UsageMap,
  VolumeSummary,
} from './model.js';
export type { Overlay } from './sections/places.js';
export { FILE_BLOCK, ROW, itemsText, placeText, rangeText, rowStart } from './wording.js';
