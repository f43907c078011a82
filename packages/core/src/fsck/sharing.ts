import { type Range, rangeOf } from '../base/extents.js';
import { readBytes } from '../device/device.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import { blocksHolding } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';
import type { NodeId } from '../parts/node.js';
import { type Segment, SegmentStore, endOf, segmentsOf } from '../parts/segments.js';
import type { Claim, Claims } from './reverse-map.js';
import { nameRanges, ownerName, pathsOf, rangesAre } from './wording.js';

interface Conflict {
  readonly first: Claim;
  readonly second: Claim;
  readonly blocks: Range[];
}

/** A change to one node that ends a conflict. */
interface Remedy {
  readonly node: NodeId;
  readonly repair: string;
  apply(): void;
}

/** Finds blocks with two owners: one finding for each pair of owners. */
export function checkSharing(fs: FileSystem, claims: Claims, report: Report): void {
  const { geometry } = fs;
  const mended = new Set<NodeId>();
  for (const conflict of conflictsOf(claims)) {
    const { first, second, blocks } = conflict;
    const message =
      first.owner === second.owner
        ? `${ownerName(first)} uses ${nameRanges(geometry.unit, blocks)} more than once`
        : `${rangesAre(geometry.unit, blocks)} owned by both ${ownerName(first)} and ${ownerName(second)}`;
    const isMisplaced =
      fs.traits.hasUnconfirmedPlaces && (first.role === 'metadata' || second.role === 'metadata');
    const remedy = isMisplaced
      ? undefined
      : (cutOverrun(fs, conflict) ?? moveOneOwner(fs, claims, conflict));
    report('block-shared', message, {
      blocks,
      paths: pathsOf([first, second]),
      offset: offsetOf(geometry, blocks[0]?.[0] ?? second.start),
      stage: isMisplaced ? 'geometry' : undefined,
      repair: remedy?.repair,
      fix:
        remedy &&
        (() => {
          if (!mended.has(remedy.node)) remedy.apply();
          mended.add(remedy.node);
        }),
    });
  }
}

/** A file whose size no volume this large could hold has run over its neighbours, not shared. */
function cutOverrun(fs: FileSystem, { first, second }: Conflict): Remedy | undefined {
  if (first.role !== 'data' || first.owner.type !== 'file' || first.start === second.start) return;
  const { node } = first.owner;
  const storage = fs.nodes.storageOf(node);
  const needed = blocksHolding(storage, fs.nodes.sizeOf(node));
  if (storage.holes !== 'none' || first.start + needed - first.logical <= fs.geometry.end) return;
  const kept = first.logical + second.start - first.start;
  return {
    node,
    repair: `End ${ownerName(first)} where its neighbour starts`,
    apply: () => fs.space.withoutReleasing(() => storage.map.truncate(node, kept)),
  };
}

function moveOneOwner(
  fs: FileSystem,
  claims: Claims,
  { first, second }: Conflict,
): Remedy | undefined {
  const mover = movability(fs, first) > movability(fs, second) ? first : second;
  if (mover.role === 'metadata' || movability(fs, mover) === 0) return undefined;
  const { node } = mover.owner;
  return {
    node,
    repair: `Copy ${ownerName(mover)} to blocks of its own`,
    apply: () => moveApart(fs, claims, node),
  };
}

function conflictsOf(claims: Claims): Conflict[] {
  const byOwners = new Map<object, Map<object, Conflict>>();
  let furthest: Claim | undefined;
  for (const claim of claims.list) {
    const reach = furthest ? furthest.start + furthest.count : 0;
    const end = claim.start + claim.count;
    const mayShare = claim.role === 'shared-record' && furthest?.role === 'shared-record';
    if (furthest && claim.start < reach && !mayShare) {
      const partners = byOwners.get(furthest.owner) ?? new Map<object, Conflict>();
      const conflict = partners.get(claim.owner) ?? { first: furthest, second: claim, blocks: [] };
      conflict.blocks.push(rangeOf(claim.start, Math.min(end, reach) - claim.start));
      byOwners.set(furthest.owner, partners.set(claim.owner, conflict));
    }
    if (end > reach) furthest = claim;
  }
  return [...byOwners.values()].flatMap((partners) => [...partners.values()]);
}

/** Which owner gives way: a file before a directory, and 0 for one that cannot. */
function movability(fs: FileSystem, claim: Claim): number {
  if (claim.role !== 'data' && claim.role !== 'index') return 0;
  const { node, type } = claim.owner;
  if (fs.table?.system?.has(node)) return 0;
  return type !== 'dir' ? 3 : node === fs.root ? 1 : 2;
}

/** Copies all of a node to new blocks. That works whatever the mapping, even in mid-chain. */
function moveApart(
  { disk, geometry, nodes, space }: FileSystem,
  claims: Claims,
  node: NodeId,
): void {
  // With no header, the segments cover it too.
  const storage = { ...nodes.storageOf(node), headerSize: 0 };
  const { map, payloadSize } = storage;
  const segments = segmentsOf(geometry, storage, node);
  const content = segments.map(({ offset, length }) => readBytes(disk, offset, length));
  map.walk(
    node,
    (start, count, _logical, role) => {
      const isOwn =
        (role === 'data' || role === 'index') && claims.on(start, count, 2).length === 1;
      if (isOwn) space.release(start, count);
    },
    ignoreFaults,
  );
  map.detach(node);
  for (const [from, to] of stretchesOf(segments)) {
    map.reserve(node, from / payloadSize, to / payloadSize, () => undefined);
  }
  const copy = new SegmentStore(disk, segmentsOf(geometry, storage, node));
  content.forEach((bytes, index) => copy.write(segments[index]?.position ?? 0, bytes));
}

/** The stretches of content between holes. */
function stretchesOf(segments: readonly Segment[]): [number, number][] {
  const stretches: [number, number][] = [];
  for (const segment of segments) {
    const last = stretches.at(-1);
    if (last?.[1] === segment.position) last[1] = endOf(segment);
    else stretches.push([segment.position, endOf(segment)]);
  }
  return stretches;
}
