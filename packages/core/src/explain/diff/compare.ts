import { FsError } from '../../base/errors.js';
import { plural } from '../../base/text.js';
import type { Atlas } from '../atlas.js';
import { decode, leavesOf } from '../decode/fields.js';
import type { Lens } from '../decode/scene.js';
import type { Draft } from '../draft.js';
import { type ByteRange, ByteRangeIndex, type Piece, between, endOf, overlap } from '../feature.js';
import type { Changes, Region, RegionField } from '../model.js';
import { differences } from './bytes.js';
import { comparePaths, newlyUsed } from './paths.js';

const MAX_PATHS = 2000;
const MAX_REGIONS = 400;
/** The search stops here, so the count of regions that were left out may be too low. */
const MAX_PIECES = 10 * MAX_REGIONS;
const MAX_WORDS = 64;
/** Changes that are closer than this count as one stretch, which bounds their number. */
const NEAR = 16;
const MAX_STRETCHES = 100_000;

/** What turned the older image into the draft's: paths, blocks, and each field. */
export function addComparison(draft: Draft, older: Atlas): Changes {
  const newer = draft.atlas;
  const [then, now] = [older.terrain?.fs, newer.terrain?.fs];
  if (then && now && then.type !== now.type) {
    throw new FsError('EINVAL', `cannot compare a ${now.type} volume with a ${then.type} one`);
  }
  const { stretches, bytes } = changedBytes(older, newer);
  const pieces = changedPieces(older, newer, stretches);
  const note = (what: string) => (rest: number) =>
    `${plural(rest, `more changed ${what}`)}: compare images that are fewer steps apart.`;
  const regions = draft
    .first(pieces, MAX_REGIONS, note('region'))
    .map(({ piece, changed }) => changedRegion(draft, older, piece, changed));
  const notes = [
    !then && now && 'The older image holds no known volume.',
    older.image.size !== newer.image.size &&
      `The image went from ${older.image.size} to ${plural(newer.image.size, 'byte')}.`,
  ].filter((each) => typeof each === 'string');
  if (regions.length + notes.length > 0) draft.add('Changed bytes', regions, { notes });
  return {
    paths: draft.first(comparePaths(then, now), MAX_PATHS, note('path')),
    taken: then && now ? newlyUsed(then.space.map, now.space.map) : [],
    freed: then && now ? newlyUsed(now.space.map, then.space.map) : [],
    bytes,
  };
}

function changedBytes(older: Atlas, newer: Atlas): { stretches: ByteRange[]; bytes: number } {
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

/** The pieces in which bytes differ, each with the exact extent from its first change to its last. */
function changedPieces(
  older: Atlas,
  newer: Atlas,
  stretches: readonly ByteRange[],
): { piece: Piece; changed: ByteRange[] }[] {
  const index = new ByteRangeIndex(stretches);
  const pieces: { piece: Piece; changed: ByteRange[] }[] = [];
  let done = 0;
  for (const stretch of stretches) {
    for (let at = Math.max(done, stretch.offset); at < endOf(stretch); at = done) {
      const piece = mostTelling(
        older.whole.length > at ? older.pieceAt(at) : undefined,
        newer.pieceAt(at),
        done,
      );
      done = endOf(piece);
      const changed = index.touching(piece).flatMap((each) => {
        const within = overlap(each, piece);
        // Content has no fields to tell apart, so its stretches need not be exact.
        if (!piece.feature.shape && within.length > NEAR) return within;
        return [...differences(older.image, newer.image, within)];
      });
      if (changed.length > 0) pieces.push({ piece, changed });
      if (pieces.length > MAX_PIECES) return pieces;
    }
  }
  return pieces;
}

/** What the bytes are now, unless they only had a structure before. It starts no sooner than `from`. */
function mostTelling(then: Piece | undefined, now: Piece, from: number): Piece {
  const piece =
    then?.feature.shape && !now.feature.shape
      ? {
          ...then,
          ...overlap(then, now),
          feature: { ...then.feature, label: `formerly: ${then.feature.label}` },
        }
      : now;
  return { ...piece, ...between(Math.max(piece.offset, from), endOf(piece)) };
}

function changedRegion(draft: Draft, older: Atlas, piece: Piece, changed: ByteRange[]): Region {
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
    const lens: Lens = { ...change, most: MAX_WORDS, joins: false, marks: [] };
    const old = decode(piece, lens, older).fields;
    const current = decode(piece, lens, draft.atlas);
    isCut = current.end < endOf(change);
    current.fields.forEach((field, index) => {
      const then = old[index];
      // Two 12-bit words share a byte, which may have changed for only one of them.
      if (field.type === 'u12' && field.value === then?.value) return;
      const items = field.items
        ?.filter((item) => changes.touching(item).length > 0)
        .map((item) =>
          pair(
            item,
            then?.items?.find(
              (was) =>
                overlap(was, item).length > 0 && changes.touching(overlap(was, item)).length > 0,
            ),
          ),
        );
      fields.set(`${field.offset} ${field.name}`, {
        ...pair(field, then),
        ...(items && { items }),
      });
    });
  }
  const list = [...fields.values()];
  const last = leavesOf(list).at(-1);
  const end = isCut && last ? endOf(last) : endOf(changed.at(-1) ?? piece);
  const region = draft.maker.withFields(
    piece,
    between(changed[0]?.offset ?? piece.offset, end),
    list,
  );
  return isCut
    ? { ...region, notes: [...region.notes, 'More of it changed than is listed.'] }
    : region;
}
