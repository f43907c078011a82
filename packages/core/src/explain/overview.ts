import type { Range } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { FindingCode } from '../findings/catalogue.js';
import { pathOf } from '../fsck/tree.js';
import { extentsOf, isUsed } from '../parts/space/free-map.js';
import type { Atlas } from './atlas.js';
import { QUICK } from './census.js';
import { type ByteRange, type Feature, type Piece, between, endOf, paint } from './feature.js';
import type { MapRun, Stretch, VolumeMap, VolumeSummary } from './model.js';
import { type NodeClaim, type Terrain, blocksOf, bytesOfBlocks } from './terrain.js';

const MAX_STRETCHES = 16;
const LONGEST_PATH = 56;
const COLUMNS = 64;
const MAX_ROWS = 24;
const SAMPLES = COLUMNS * MAX_ROWS;

export function geometryOf({ fs, geometry }: Terrain): VolumeSummary {
  const blocks = blocksOf(geometry);
  return {
    unit: geometry.unit,
    blockSize: geometry.blockSize,
    blocks,
    offset: bytesOfBlocks(geometry, blocks[0], 1).offset,
    freeBlocks: geometry.end > QUICK.blocks ? null : fs.space.countFree(),
    facts: {
      ...fs.describe?.details?.(),
      ...(fs.traits.readOnly && { readOnly: fs.traits.readOnly }),
    },
    arithmetic: fs.describe?.arithmetic?.() ?? [],
  };
}

/** The image file from end to end, in a few stretches. */
export function layoutOf(atlas: Atlas): Stretch[] {
  const { terrain } = atlas;
  const inside: Feature[] = terrain?.areas.all.toSorted((a, b) => a.length - b.length) ?? [];
  if (terrain) {
    const { geometry } = terrain;
    const [first, last] = blocksOf(geometry);
    const data = bytesOfBlocks(geometry, geometry.firstData, geometry.end - geometry.firstData);
    inside.push(
      { ...data, kind: 'data', label: `data ${geometry.unit}s` },
      { ...bytesOfBlocks(geometry, first, last + 1 - first), kind: 'reserved', label: 'reserved' },
    );
  }
  const stretches = atlas
    .paintOver(atlas.surroundings.structures, inside, atlas.whole)
    .map(({ offset, length, feature: { kind, label } }) => ({ offset, length, kind, label }));
  const rest = stretches.length > MAX_STRETCHES ? stretches.splice(MAX_STRETCHES - 1) : [];
  if (rest[0]) {
    const label = plural(rest.length, 'more stretch', 'more stretches');
    stretches.push({ ...between(rest[0].offset, atlas.image.size), kind: 'data', label });
  }
  return stretches.map((stretch) => ({ ...stretch, blocks: atlas.blocksUnder(stretch) }));
}

/** Blocks with one look, as an extent that counts blocks in place of bytes. */
type Patch = ByteRange & Pick<MapRun, 'kind'> & { readonly label: string | NodeClaim };

const DAMAGE: Partial<Record<FindingCode, Pick<MapRun, 'kind' | 'label'>>> = {
  'block-shared': { kind: 'shared', label: 'has two owners' },
  'block-marked-free': { kind: 'lost', label: 'in use, but marked free' },
};

const extentOfRange = ([first, last]: Range): ByteRange => between(first, last + 1);

/** Every block by owner and role, at the finest scale that fits a page. */
export function mapOf(atlas: Atlas, terrain: Terrain): VolumeMap {
  const all = extentOfRange(blocksOf(terrain.geometry));
  const pieces = paint(patchesOf(atlas, terrain, all), all);
  let blocksPerCell = 1;
  while (rowsAt(pieces, all.offset, blocksPerCell) > MAX_ROWS) blocksPerCell *= 2;
  const runs: MapRun[] = [];
  for (const piece of blocksPerCell > 1 ? coarsen(pieces, all, blocksPerCell) : pieces) {
    const { kind, label: source } = piece.feature;
    const label = typeof source === 'string' ? source : shortPath(pathOf(source.owner));
    const last = runs.at(-1);
    const isSame = last?.kind === kind && last.label === label;
    if (isSame) runs.pop();
    runs.push({ blocks: [isSame ? last.blocks[0] : piece.offset, endOf(piece) - 1], kind, label });
  }
  return { columns: COLUMNS, blocksPerCell, runs };
}

/** A map names over a thousand owners, so each name has to be short. */
function shortPath(path: string): string {
  const letters = Array.from(path);
  if (letters.length <= LONGEST_PATH) return path;
  letters.splice(LONGEST_PATH / 2 - 1, letters.length - LONGEST_PATH + 1, '…');
  return letters.join('');
}

function patchesOf(atlas: Atlas, terrain: Terrain, all: ByteRange): Patch[] {
  const { census, fs, geometry } = terrain;
  const { map } = fs.space;
  const damage = (census.findings ?? []).flatMap(({ code, blocks }) => {
    const look = DAMAGE[code];
    return look ? blocks.map((range) => ({ ...extentOfRange(range), ...look })) : [];
  });
  const areas = terrain.areas.all.flatMap((area) => {
    const blocks = atlas.blocksUnder(area);
    return blocks ? { ...extentOfRange(blocks), kind: area.kind, label: area.label } : [];
  });
  const claims = census.claims.list.flatMap((claim): Patch | [] => {
    if (claim.role === 'metadata') return [];
    const content = claim.owner.type === 'dir' ? 'directory' : 'data';
    const kind = claim.role === 'data' ? content : claim.role === 'index' ? 'index' : 'record';
    return { offset: claim.start, length: claim.count, kind, label: claim };
  });
  return [
    ...damage,
    ...areas,
    ...claims,
    ...freeExtents(terrain).map((free): Patch => ({ ...free, kind: 'free-blocks', label: 'free' })),
    { ...between(Math.max(map.first, geometry.firstData), map.end), ...terrain.ownerless() },
    { ...all, kind: 'reserved', label: 'reserved' },
  ];
}

/** The free runs. Where there are too many blocks or runs to read, one block speaks for many. */
function freeExtents({ fs }: Terrain): ByteRange[] {
  const { map } = fs.space;
  const free: ByteRange[] = [];
  if (map.end <= QUICK.blocks) {
    for (const { start, count } of extentsOf(map, false)) {
      if (free.push({ offset: start, length: count }) > QUICK.runs) break;
    }
    if (free.length <= QUICK.runs) return free;
  }
  const stride = Math.ceil((map.end - map.first) / SAMPLES);
  return Array.from({ length: SAMPLES }, (_, index) => map.first + index * stride)
    .map((first) => between(first, Math.min(map.end, first + stride)))
    .filter((sample) => sample.length > 0 && !isUsed(map, endOf(sample) - 1));
}

/** How many rows the map takes, given that rows inside one run fold into one. */
function rowsAt(pieces: readonly ByteRange[], first: number, blocksPerCell: number): number {
  const rowOf = (block: number): number => Math.floor((block - first) / blocksPerCell / COLUMNS);
  return pieces.reduce(
    (rows, piece) => rows + Math.min(2, rowOf(endOf(piece)) - rowOf(piece.offset)),
    1,
  );
}

/**
 * Damage always shows, and files show over free space. A structure does only with an eighth of the
 * cell, or the tables of every group would hide all free space.
 */
function rankOf({ kind, label }: Patch, shareOfCell: number): number {
  if (kind === 'shared' || kind === 'lost' || kind === 'leaked') return 2;
  const isOwned = typeof label !== 'string';
  return isOwned || (kind !== 'free-blocks' && shareOfCell >= 1 / 8) ? 1 : 0;
}

function coarsen(pieces: readonly Piece<Patch>[], all: ByteRange, scale: number): Piece<Patch>[] {
  const winners = new Map<number, Patch & { score: number }>();
  for (const piece of pieces) {
    for (const block of [piece.offset, endOf(piece) - 1]) {
      const offset = block - ((block - all.offset) % scale);
      const share = Math.min(endOf(piece), offset + scale) - Math.max(piece.offset, offset);
      const score = rankOf(piece.feature, share / scale) * scale + share;
      if (score > (winners.get(offset)?.score ?? 0)) {
        winners.set(offset, { ...piece.feature, offset, length: scale, score });
      }
    }
  }
  const long = pieces
    .filter(({ length }) => length > scale)
    .map(({ feature, offset, length }) => ({ ...feature, offset, length }));
  return paint<Patch>([...winners.values(), ...long], all);
}
