import { isZero } from '../../base/bytes.js';
import { FsError } from '../../base/errors.js';
import { listOf, plural } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import type { AreaKind } from '../../parts/area.js';
import type { Draft } from '../draft.js';
import { type Feature, type Piece, holds, pieceOf } from '../feature.js';
import type { RegionKind, Section } from '../model.js';
import { DETAIL, type Detail } from '../regions.js';
import { summarize } from './nodes.js';

/** What each selector shows: the areas of the first group of kinds that the image has. */
const SELECTORS = new Map<string, readonly (readonly AreaKind[])[]>([
  ['header', [['header', 'boot'], ['superblock']]],
  ['vcb', [['vcb', 'superblock'], ['boot']]],
  ['superblock', [['vcb', 'superblock'], ['boot']]],
  ['free', [['free', 'fat']]],
  ['fat', [['fat'], ['free']]],
  ['descriptors', [['descriptors']]],
  ['log', [['log']]],
]);

const IN_DEFAULT: readonly RegionKind[] = [
  'header',
  'boot',
  'vcb',
  'superblock',
  'descriptors',
  'free',
  'fat',
];

/** Blank records are joined, so many more are read than are shown. */
const RECORDS_READ = 4096;
const MAX_FAULTS = 20;
const BRIEF = { areasOfKind: 2, records: 4, chains: 12, detail: DETAIL.brief };
const ASKED = { areasOfKind: 64, records: 256, chains: 1000, detail: DETAIL.full };

export function isSelector(word: string): boolean {
  return SELECTORS.has(word);
}

function areasOf({ atlas }: Draft): Feature[] {
  const areas = [...atlas.surroundings.structures, ...(atlas.terrain?.areas.all ?? [])];
  return areas.filter(({ offset, isCopy }) => !isCopy && holds(atlas.whole, offset));
}

/** The structures that a default report shows. */
export function addMainStructures(draft: Draft): void {
  const areas = areasOf(draft).filter(({ kind, shape }) => shape && IN_DEFAULT.includes(kind));
  const shown = new Set(
    IN_DEFAULT.flatMap((kind) => {
      const most = kind === 'header' ? 3 * BRIEF.areasOfKind : BRIEF.areasOfKind;
      const ofKind = areas.filter((area) => area.kind === kind);
      return draft.first(
        ofKind,
        most,
        (rest) =>
          `${plural(rest, 'more structure')} like "${ofKind[0]?.label ?? kind}": ask for "${kind}".`,
      );
    }),
  );
  for (const area of areas) if (shown.has(area)) addArea(draft, area, BRIEF);
}

export function addSelected(draft: Draft, word: string): void {
  const all = areasOf(draft);
  const pick = (selector: string): Feature[] | undefined =>
    SELECTORS.get(selector)
      ?.map((kinds) => all.filter(({ kind }) => kinds.some((wanted) => wanted === kind)))
      .find(({ length }) => length > 0);
  const areas = pick(word);
  if (!areas) {
    const present = [...SELECTORS.keys()].filter(pick);
    const choice = present.length > 0 ? `; ask for ${listOf(present)}` : '';
    throw new FsError('ENOENT', `the image has no structure called "${word}"${choice}`);
  }
  const note = (rest: number): string => `${rest} more for "${word}": ask for them with --block.`;
  for (const area of draft.first(areas, ASKED.areasOfKind, note)) addArea(draft, area, ASKED);
}

function addArea(
  draft: Draft,
  area: Feature,
  bounds: { records: number; chains: number; detail: Detail },
): void {
  const { image, surroundings } = draft.atlas;
  const pieces = piecesOf(draft, area, bounds.records);
  const isBlankRoom = ({ feature, offset, length }: Piece): boolean =>
    feature.kind === 'unused' &&
    length <= DETAIL.brief.scan &&
    isZero(readBytes(image, offset, length));
  const room = pieces.find(isBlankRoom);
  const regions = draft.describe(
    pieces.filter((piece) => piece !== room),
    bounds.detail,
  );
  const faults = area === surroundings.structures[0] ? surroundings.faults : [];
  const notes = [
    ...faults.slice(0, MAX_FAULTS).map((fault) => `Damage: ${fault}.`),
    ...(room
      ? [
          `It takes ${plural(room.offset - area.offset, 'byte')}. The ${room.length} after it are padding, all zero.`,
        ]
      : []),
  ];
  const listing = area.kind === 'fat' && chainsOf(draft, bounds.chains);
  draft.add(area.label, regions, { notes, ...(listing && { listing }) });
}

/** What is left of an area around the others that lie inside it. */
function piecesOf(draft: Draft, area: Feature, mostRecords: number): Piece[] {
  const { offset, length, shape, kind, label } = area;
  const read = shape?.is === 'table' ? Math.min(length, RECORDS_READ * shape.record.size) : length;
  const pieces = draft.atlas
    .piecesIn({ offset, length: read })
    .filter(({ feature }) => feature.kind === kind || feature.kind === 'unused');
  const ask = mostRecords < ASKED.records ? `"${kind}"` : 'them with --block';
  const own = draft.first(pieces, mostRecords, () => `The rest of the ${label}: ask for ${ask}.`);
  // In a damaged volume another area may lie right over it.
  return own.length > 0 ? own : [pieceOf(area, draft.atlas.whole)];
}

function chainsOf(draft: Draft, most: number): Section['listing'] {
  const { terrain } = draft.atlas;
  const ask = most < ASKED.chains ? '"fat"' : 'a path';
  const note = (rest: number): string =>
    `The chains of ${plural(rest, 'more file')}: ask for ${ask}.`;
  if (!terrain) return undefined;
  return draft
    .first(terrain.census.nodes, most, note)
    .map((found) => summarize(terrain, found))
    .filter(({ runs }) => runs.length > 0);
}
