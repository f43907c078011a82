import { FsError } from '../../base/errors.js';
import { rangeOf } from '../../base/extents.js';
import { plural } from '../../base/text.js';
import { ignoreFaults } from '../../findings/finding.js';
import { type Dentry, childOf, pathOf } from '../../fsck/tree.js';
import { offsetOf } from '../../parts/geometry.js';
import type { Draft } from '../draft.js';
import { type Feature, type Piece, holds, overlap, paint, pieceOf } from '../feature.js';
import type { NodeRun, NodeSummary } from '../model.js';
import { DETAIL, type Detail } from '../regions.js';
import { slotsOf } from '../slots.js';
import { splitTable } from '../tables.js';
import { type NodeClaim, type Terrain, bytesOfBlocks } from '../terrain.js';

interface Bounds {
  readonly slots: number;
  readonly children: number;
  readonly runs: number;
  /** Runs whose bytes are shown, of index blocks and of data each. */
  readonly opened: number;
  readonly detail: Detail;
}

const BRIEF: Bounds = { slots: 5, children: 24, runs: 8, opened: 1, detail: DETAIL.brief };
const ASKED: Bounds = { slots: 256, children: 1000, runs: 256, opened: 8, detail: DETAIL.usual };
/** Empty slots are joined, so many more are read than are shown. */
const SLOTS_READ = 2 ** 14;
const RUNS_IN_LISTING = 8;
const MAX_INODES = 64;

function claimsOf({ fs }: Terrain, owner: Dentry): NodeClaim[] {
  const claims: NodeClaim[] = [];
  fs.nodes
    .storageOf(owner.node)
    .map.walk(
      owner.node,
      (start, count, logical, role) => claims.push({ start, count, logical, role, owner }),
      ignoreFaults,
    );
  return claims;
}

export function summarize(
  terrain: Terrain,
  found: Dentry,
  mostRuns = RUNS_IN_LISTING,
): NodeSummary {
  const { fs } = terrain;
  const { node, type } = found;
  const claims = claimsOf(terrain, found);
  const hasNumber = fs.table && node >= fs.table.map.first && node < fs.table.map.end;
  return {
    path: pathOf(found),
    type,
    size: fs.nodes.sizeOf(node),
    inode: hasNumber ? node : null,
    offset: terrain.ownFeatures(found)[0]?.offset ?? null,
    runs: extentsOf(terrain, claims.slice(0, mostRuns)),
    moreRuns: Math.max(0, claims.length - mostRuns),
  };
}

/** The claims as runs, each as deep as the index blocks that lead to it. */
function extentsOf({ fs, geometry }: Terrain, claims: readonly NodeClaim[]): NodeRun[] {
  const depths = new Map<number, number>();
  return claims.map(({ start, count, logical, role, owner }) => {
    const depth = depths.get(start) ?? 0;
    const shape = role === 'index' ? fs.nodes.storageOf(owner.node).map.indexShape : undefined;
    if (shape?.is === 'words' && shape.type !== 'u12') {
      for (let slot = 0; slot < shape.count; slot++) {
        const at = offsetOf(fs.geometry, start) + slot * shape.type.size;
        depths.set(fs.disk.get(shape.type, at), depth + 1);
      }
    }
    return {
      blocks: rangeOf(start, count),
      offset: offsetOf(geometry, start),
      role: role === 'shared-record' ? 'record' : role,
      logical,
      depth,
    };
  });
}

/** A file or directory: its entry, its i-node, how it finds its blocks, and what they hold. */
export function addNode(draft: Draft, terrain: Terrain, found: Dentry, isBrief = false): void {
  const bounds = isBrief ? BRIEF : ASKED;
  const path = pathOf(found);
  const ask = isBrief ? `ask for "${path}"` : 'ask for them with --block';
  const cut = <T>(items: readonly T[], most: number, what: string): T[] =>
    draft.first(items, most, (rest) => `${plural(rest, `more ${what}`)} of ${path}: ${ask}.`);

  const claims = claimsOf(terrain, found);
  const isDirectory = found.type === 'dir';
  const own = [...entryOf(terrain, found), ...terrain.ownFeatures(found)];
  const read = isDirectory ? slotsOf(terrain.fs, found, terrain.range.offset, SLOTS_READ) : [];
  const slots = draft.first(read, bounds.slots, () => `The other slots of ${path}: ${ask}.`);
  const opened = (isData: boolean, what: string): Piece[] =>
    cut(
      claims.filter(({ role }) => (role === 'data') === isData),
      bounds.opened,
      what,
    ).flatMap((claim) => contentOf(terrain, claim, own));
  const pieces = [
    // A root that is its own first slot is shown among the slots.
    ...own.filter(({ offset }) => offset !== slots[0]?.offset).map((feature) => pieceOf(feature)),
    ...opened(false, 'index block'),
    ...(isDirectory ? slots.map((slot) => pieceOf(slot)) : opened(true, 'data run')),
  ];

  const children = isDirectory && terrain.fs.directories.list(found.node, ignoreFaults);
  const listing =
    children &&
    cut(children, bounds.children, 'name').flatMap((entry) => {
      const type = terrain.fs.nodes.typeOf(entry.node);
      return type ? summarize(terrain, childOf(found, entry, type)) : [];
    });
  const title = path === '/' ? 'Root directory' : `${isDirectory ? 'Directory' : 'File'} ${path}`;
  draft.add(title, draft.describe(distinct(draft, pieces), bounds.detail), {
    node: summarize(terrain, found, bounds.runs),
    ...(listing && { listing }),
  });
}

function entryOf(terrain: Terrain, found: Dentry): Feature[] {
  const path = pathOf(found);
  const slots = found.above ? terrain.slotsOf(found.above) : [];
  return slots.filter((slot) => slot.path === path);
}

/** What a run holds. Where each block has a header or link, two of them are enough to show. */
function contentOf(terrain: Terrain, claim: NodeClaim, own: readonly Feature[]): Piece[] {
  const whole = bytesOfBlocks(terrain.geometry, claim.start, claim.count);
  const { payloadSize } = terrain.fs.nodes.storageOf(claim.owner.node);
  const window =
    payloadSize === terrain.geometry.blockSize
      ? whole
      : bytesOfBlocks(terrain.geometry, claim.start, Math.min(claim.count, 2));
  return paint([...own, ...terrain.claimFeatures(claim, window)], window).filter(
    ({ feature }) => !own.includes(feature),
  );
}

/** One structure may serve twice, as the entry that is also the node. */
function distinct({ atlas }: Draft, pieces: readonly Piece[]): Piece[] {
  const seen = new Set<number>();
  return pieces
    .filter(({ offset }) => holds(atlas.whole, offset) && !seen.has(offset) && seen.add(offset))
    .flatMap((piece) => splitTable({ ...piece, ...overlap(piece, atlas.whole) }, atlas.image));
}

function requireTable({ fs }: Terrain): NonNullable<Terrain['fs']['table']> {
  if (fs.table) return fs.table;
  throw new FsError('ENOENT', `a ${fs.type} volume has no i-nodes; ask for a path, such as /`);
}

export function addInode(draft: Draft, terrain: Terrain, node: number): void {
  const { map } = requireTable(terrain);
  const found = terrain.census.find(node);
  const idle = terrain.inodeFeature(node);
  if (found) addNode(draft, terrain, found);
  else if (idle) {
    const pieces = distinct(draft, [pieceOf(idle)]);
    draft.add(idle.label, draft.describe(pieces, DETAIL.usual));
  } else {
    throw new FsError('EINVAL', `no i-node ${node}; the volume has ${map.first}-${map.end - 1}`);
  }
}

/** The i-nodes that are in use. */
export function addInodes(draft: Draft, terrain: Terrain): void {
  const { map } = requireTable(terrain);
  const live = terrain.census.nodes.toSorted((a, b) => a.node - b.node);
  const first = (most: number, what: string): Dentry[] =>
    draft.first(live, most, (rest) => `${what} ${plural(rest, 'more i-node')}: ask for --inode N.`);
  const records = first(MAX_INODES, 'The bytes of').flatMap((found) =>
    terrain.ownFeatures(found).filter(({ kind }) => kind === 'inode'),
  );
  const pieces = distinct(
    draft,
    records.map((record) => pieceOf(record)),
  );
  draft.add('I-nodes', draft.describe(pieces, DETAIL.usual), {
    notes: [`The table holds i-nodes ${map.first}-${map.end - 1}. These are in use.`],
    listing: first(ASKED.children, 'The paths of').map((found) => summarize(terrain, found)),
  });
}
