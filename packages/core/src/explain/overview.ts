/* The opening of a report: the geometry, the image from end to end, and the map of blocks. */
import type { Range } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { FindingCode } from '../findings/catalogue.js';
import { pathOf } from '../fsck/tree.js';
import { extentsOf, isUsed } from '../parts/space/free-map.js';
import { type Annotation, type Slice, flatten } from './annotation.js';
import { type ByteRange, between, blockRangeOf, bytesOfBlocks, endOf } from './byte-ranges.js';
import type { ImageMap } from './image-map.js';
import type { LayoutEntry, MapRun, UsageMap, VolumeSummary } from './model.js';
import { QUICK } from './scan.js';
import type { NodeClaim, VolumeMap } from './volume-map.js';

const MAX_STRETCHES = 16;
const MAX_PATH = 56;
const COLUMNS = 64;
const MAX_ROWS = 24;
const SAMPLES = COLUMNS * MAX_ROWS;

export function summaryOf({ fs, geometry }: VolumeMap): VolumeSummary {
  const blocks = blockRangeOf(geometry);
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
export function layoutOf(imageMap: ImageMap): LayoutEntry[] {
  const { volumeMap } = imageMap;
  const inside: Annotation[] = volumeMap?.areas.all.toSorted((a, b) => a.length - b.length) ?? [];
  if (volumeMap) {
    const { geometry } = volumeMap;
    const [first, last] = blockRangeOf(geometry);
    const data = bytesOfBlocks(geometry, geometry.firstData, geometry.end - geometry.firstData);
    inside.push(
      { ...data, kind: 'data', label: `data ${geometry.unit}s` },
      { ...bytesOfBlocks(geometry, first, last + 1 - first), kind: 'reserved', label: 'reserved' },
    );
  }
  const stretches = imageMap
    .flattenWith(imageMap.diskLayout.structures, inside, imageMap.whole)
    .map(({ offset, length, annotation: { kind, label } }) => ({ offset, length, kind, label }));
  const rest = stretches.length > MAX_STRETCHES ? stretches.splice(MAX_STRETCHES - 1) : [];
  if (rest[0]) {
    const label = plural(rest.length, 'more stretch', 'more stretches');
    stretches.push({ ...between(rest[0].offset, imageMap.image.size), kind: 'data', label });
  }
  return stretches.map((stretch) => ({ ...stretch, blocks: imageMap.blocksUnder(stretch) }));
}

/** Blocks with one use. Its offset and length count blocks, so that `flatten` serves here too. */
type BlockUse = ByteRange & Pick<MapRun, 'kind'> & { readonly label: string | NodeClaim };

const DAMAGE: Partial<Record<FindingCode, Pick<MapRun, 'kind' | 'label'>>> = {
  'block-shared': { kind: 'shared', label: 'has two owners' },
  'block-marked-free': { kind: 'lost', label: 'in use, but marked free' },
};

const fromRange = ([first, last]: Range): ByteRange => between(first, last + 1);

/** Every block by owner and role, at the finest scale that fits a page. */
export function usageMapOf(imageMap: ImageMap, volumeMap: VolumeMap): UsageMap {
  const all = fromRange(blockRangeOf(volumeMap.geometry));
  const slices = flatten(usesOf(imageMap, volumeMap, all), all);
  let blocksPerCell = 1;
  while (rowsAt(slices, all.offset, blocksPerCell) > MAX_ROWS) blocksPerCell *= 2;
  const runs: MapRun[] = [];
  for (const slice of blocksPerCell > 1 ? coarsen(slices, all, blocksPerCell) : slices) {
    const { kind, label: source } = slice.annotation;
    const label = typeof source === 'string' ? source : shortPath(pathOf(source.owner));
    const last = runs.at(-1);
    const isSame = last?.kind === kind && last.label === label;
    if (isSame) runs.pop();
    runs.push({ blocks: [isSame ? last.blocks[0] : slice.offset, endOf(slice) - 1], kind, label });
  }
  return { columns: COLUMNS, blocksPerCell, runs };
}

/** A map names over a thousand owners, so each name has to be short. */
function shortPath(path: string): string {
  const letters = Array.from(path);
  if (letters.length <= MAX_PATH) return path;
  letters.splice(MAX_PATH / 2 - 1, letters.length - MAX_PATH + 1, '…');
  return letters.join('');
}

function usesOf(imageMap: ImageMap, volumeMap: VolumeMap, all: ByteRange): BlockUse[] {
  const { scan, fs, geometry } = volumeMap;
  const { map } = fs.space;
  const damage = (scan.findings ?? []).flatMap(({ code, blocks }) => {
    const damaged = DAMAGE[code];
    return damaged ? blocks.map((range) => ({ ...fromRange(range), ...damaged })) : [];
  });
  const areas = volumeMap.areas.all.flatMap((area) => {
    const blocks = imageMap.blocksUnder(area);
    return blocks ? { ...fromRange(blocks), kind: area.kind, label: area.label } : [];
  });
  const claims = scan.claims.list.flatMap((claim): BlockUse | [] => {
    if (claim.role === 'metadata') return [];
    const content = claim.owner.type === 'dir' ? 'directory' : 'data';
    const kind = claim.role === 'data' ? content : claim.role === 'index' ? 'index' : 'record';
    return { offset: claim.start, length: claim.count, kind, label: claim };
  });
  return [
    ...damage,
    ...areas,
    ...claims,
    ...freeExtents(volumeMap).map((free): BlockUse => ({
      ...free,
      kind: 'free-blocks',
      label: 'free',
    })),
    { ...between(Math.max(map.first, geometry.firstData), map.end), ...volumeMap.ownerless() },
    { ...all, kind: 'reserved', label: 'reserved' },
  ];
}

/** The free extents. Where there are too many blocks or extents to read, one block speaks for many. */
function freeExtents({ fs }: VolumeMap): ByteRange[] {
  const { map } = fs.space;
  const free: ByteRange[] = [];
  if (map.end <= QUICK.blocks) {
    for (const { start, count } of extentsOf(map, false)) {
      if (free.push({ offset: start, length: count }) > QUICK.extents) break;
    }
    if (free.length <= QUICK.extents) return free;
  }
  const stride = Math.ceil((map.end - map.first) / SAMPLES);
  return Array.from({ length: SAMPLES }, (_, index) => map.first + index * stride)
    .map((first) => between(first, Math.min(map.end, first + stride)))
    .filter((sample) => sample.length > 0 && !isUsed(map, endOf(sample) - 1));
}

/** How many rows the map takes, given that rows inside one run fold into one. */
function rowsAt(slices: readonly ByteRange[], first: number, blocksPerCell: number): number {
  const rowOf = (block: number): number => Math.floor((block - first) / blocksPerCell / COLUMNS);
  return slices.reduce(
    (rows, slice) => rows + Math.min(2, rowOf(endOf(slice)) - rowOf(slice.offset)),
    1,
  );
}

/**
 * Damage always shows, and files show over free space. A structure does only with an eighth of the
 * cell, or the tables of every group would hide all free space.
 */
function rankOf({ kind, label }: BlockUse, shareOfCell: number): number {
  if (kind === 'shared' || kind === 'lost' || kind === 'leaked') return 2;
  const isOwned = typeof label !== 'string';
  return isOwned || (kind !== 'free-blocks' && shareOfCell >= 1 / 8) ? 1 : 0;
}

function coarsen(
  slices: readonly Slice<BlockUse>[],
  all: ByteRange,
  scale: number,
): Slice<BlockUse>[] {
  const winners = new Map<number, BlockUse & { score: number }>();
  for (const slice of slices) {
    for (const block of [slice.offset, endOf(slice) - 1]) {
      const offset = block - ((block - all.offset) % scale);
      const share = Math.min(endOf(slice), offset + scale) - Math.max(slice.offset, offset);
      const score = rankOf(slice.annotation, share / scale) * scale + share;
      if (score > (winners.get(offset)?.score ?? 0)) {
        winners.set(offset, { ...slice.annotation, offset, length: scale, score });
      }
    }
  }
  const long = slices
    .filter(({ length }) => length > scale)
    .map(({ annotation, offset, length }) => ({ ...annotation, offset, length }));
  return flatten<BlockUse>([...winners.values(), ...long], all);
}
