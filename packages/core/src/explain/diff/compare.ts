/* What differs between two images, field by field. */
import { FsError } from '../../base/errors.js';
import { plural } from '../../base/text.js';
import type { Slice } from '../annotation.js';
import {
  type ByteRange,
  ByteRangeIndex,
  between,
  differences,
  endOf,
  overlap,
} from '../byte-ranges.js';
import { decode, leavesOf } from '../decode/fields.js';
import type { DecodeWindow } from '../decode/maps.js';
import type { ImageMap } from '../image-map.js';
import type { Changes, Region, RegionField } from '../model.js';
import type { ReportBuilder } from '../sections/builder.js';
import { comparePaths, newlyUsed } from './paths.js';

const MAX_PATHS = 2000;
const MAX_REGIONS = 400;
/** The search stops here, so the count of regions that were left out may be too low. */
const MAX_SLICES = 10 * MAX_REGIONS;
const MAX_WORDS = 64;
/** Changes that are closer than this count as one stretch, which bounds their number. */
const NEAR = 16;
const MAX_STRETCHES = 100_000;

/** What turned the older image into the report's: paths, blocks, and each field. */
export function addComparison(report: ReportBuilder, older: ImageMap): Changes {
  const newer = report.imageMap;
  const [then, now] = [older.volumeMap?.fs, newer.volumeMap?.fs];
  if (then && now && then.type !== now.type) {
    throw new FsError('EINVAL', `cannot compare a ${now.type} volume with a ${then.type} one`);
  }
  const { stretches, bytes } = changedBytes(older, newer);
  const slices = changedSlices(older, newer, stretches);
  const note = (what: string) => (rest: number) =>
    `${plural(rest, `more changed ${what}`)}: compare images that are fewer steps apart.`;
  const regions = report
    .first(slices, MAX_REGIONS, note('region'))
    .map(({ slice, changed }) => changedRegion(report, older, slice, changed));
  const notes = [
    !then && now && 'The older image holds no known volume.',
    older.image.size !== newer.image.size &&
      `The image went from ${older.image.size} to ${plural(newer.image.size, 'byte')}.`,
  ].filter((each) => typeof each === 'string');
  if (regions.length + notes.length > 0) report.add('Changed bytes', regions, { notes });
  return {
    paths: report.first(comparePaths(then, now), MAX_PATHS, note('path')),
    taken: then && now ? newlyUsed(then.space.map, now.space.map) : [],
    freed: then && now ? newlyUsed(now.space.map, then.space.map) : [],
    bytes,
  };
}

function changedBytes(older: ImageMap, newer: ImageMap): { stretches: ByteRange[]; bytes: number } {
  const stretches: ByteRange[] = [];
  let bytes = 0;
  for (const next of differences(older.image, newer.image, newer.whole)) {
    bytes += next.length;
    const last = stretches.at(-1);
    if (last && next.offset - endOf(last) < NEAR) {
      stretches[stretches.length - 1] = between(last.offset, endOf(next));
    } else if (stretches.length < MAX_STRETCHES) stretches.push(next);
  }
  return { stretches, bytes };
}

/** The slices in which bytes differ, each with the exact range from its first change to its last. */
function changedSlices(
  older: ImageMap,
  newer: ImageMap,
  stretches: readonly ByteRange[],
): { slice: Slice; changed: ByteRange[] }[] {
  const index = new ByteRangeIndex(stretches);
  const slices: { slice: Slice; changed: ByteRange[] }[] = [];
  let done = 0;
  for (const stretch of stretches) {
    for (let at = Math.max(done, stretch.offset); at < endOf(stretch); at = done) {
      const then = older.whole.length > at ? older.sliceAt(at) : undefined;
      const slice = mostTelling(then, newer.sliceAt(at), done);
      done = endOf(slice);
      const changed = index.touching(slice).flatMap((each) => {
        const within = overlap(each, slice);
        // Content has no fields to tell apart, so its stretches need not be exact.
        if (!slice.annotation.shape && within.length > NEAR) return within;
        return [...differences(older.image, newer.image, within)];
      });
      if (changed.length > 0) slices.push({ slice, changed });
      if (slices.length > MAX_SLICES) return slices;
    }
  }
  return slices;
}

/** What the bytes are now, unless they only had a structure before. It starts no sooner than `from`. */
function mostTelling(then: Slice | undefined, now: Slice, from: number): Slice {
  let slice = now;
  if (then?.annotation.shape && !now.annotation.shape) {
    const annotation = { ...then.annotation, label: `formerly: ${then.annotation.label}` };
    slice = { annotation, ...overlap(then, now) };
  }
  return { ...slice, ...between(Math.max(slice.offset, from), endOf(slice)) };
}

function changedRegion(
  report: ReportBuilder,
  older: ImageMap,
  slice: Slice,
  changed: ByteRange[],
): Region {
  const changes = new ByteRangeIndex(changed);
  const fields = new Map<string, RegionField>();
  const pair = (now: RegionField, then: RegionField | undefined): RegionField => {
    if (!then) return now;
    const { bytes, value, hex, meaning } = then;
    return { ...now, before: { bytes, value, ...(hex && { hex }), meaning } };
  };
  let isCut = false;
  for (const change of changed) {
    isCut = fields.size >= MAX_WORDS;
    if (isCut) break;
    const wanted: DecodeWindow = { ...change, max: MAX_WORDS, joins: false, marks: [] };
    const old = decode(slice, wanted, older).fields;
    const current = decode(slice, wanted, report.imageMap);
    isCut = current.end < endOf(change);
    current.fields.forEach((field, index) => {
      const then = old[index];
      // Two 12-bit words share a byte, which may have changed for only one of them.
      if (field.type === 'u12' && field.value === then?.value) return;
      const touchesChange = (range: ByteRange): boolean =>
        range.length > 0 && changes.touching(range).length > 0;
      const formerOf = (item: RegionField): RegionField | undefined =>
        then?.items?.find((was) => touchesChange(overlap(was, item)));
      const items = field.items?.filter(touchesChange).map((item) => pair(item, formerOf(item)));
      const paired = { ...pair(field, then), ...(items && { items }) };
      fields.set(`${field.offset} ${field.name}`, paired);
    });
  }
  const list = [...fields.values()];
  const last = leavesOf(list).at(-1);
  const end = isCut && last ? endOf(last) : endOf(changed.at(-1) ?? slice);
  const focus = between(changed[0]?.offset ?? slice.offset, end);
  const region = report.decoder.withFields(slice, focus, list);
  if (!isCut) return region;
  return { ...region, notes: [...region.notes, 'More of it changed than is listed.'] };
}
