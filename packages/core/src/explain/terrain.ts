import type { Range } from '../base/runs.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Grid, blockAt, offsetOf } from '../parts/grid.js';
import { runsOf } from '../parts/space/free-map.js';
import { type Span, addSpans } from '../parts/spans.js';
import type { Claim } from '../survey/claims.js';
import { type Found, pathOf, rootOf } from '../survey/tree.js';
import { featuresOf, splitOffRoom } from './areas.js';
import type { Census } from './census.js';
import { type Extent, type Feature, ExtentIndex, between, endOf, overlap } from './feature.js';
import { itemsText } from './phrases.js';
import { slotsOf } from './slots.js';
import { type Table, groupRecords, recordsOf } from './tables.js';

export type NodeClaim = Extract<Claim, { logical: number }>;

/** Of the many claims that a damaged volume can lay on one block, this many are looked at. */
const MOST_RIVALS = 64;

/** The blocks that exist. FAT has no clusters 0 and 1. */
export function blocksOf({ unit, firstData, end, origin, blockSize }: Grid): Range {
  return [unit === 'cluster' ? firstData : Math.max(0, Math.ceil(-origin / blockSize)), end - 1];
}

/** The blocks that an extent touches, of those that exist. */
export function blocksUnder(grid: Grid, extent: Extent): Range | null {
  const [lowest, highest] = blocksOf(grid);
  const first = Math.max(lowest, blockAt(grid, extent.offset));
  const last = Math.min(highest, blockAt(grid, endOf(extent) - 1));
  return first <= last ? [first, last] : null;
}

export function extentOf(grid: Grid, start: number, count: number): Extent {
  return { offset: offsetOf(grid, start), length: count * grid.blockSize };
}

/** The features of one volume. They are worked out on demand, for a window of the image. */
export class Terrain {
  readonly fs: FileSystem;
  /** With its origin counted from the start of the image file. */
  readonly grid: Grid;
  /** The fixed structures. */
  readonly areas: ExtentIndex<Feature>;
  private readonly slots = new Map<Found, { list: Feature[]; index: ExtentIndex<Feature> }>();
  private readonly root: Found;

  constructor(
    readonly census: Census,
    /** Where the volume lies in the image file. */
    readonly extent: Extent,
  ) {
    const fs = (this.fs = census.fs);
    this.grid = { ...fs.grid, origin: fs.grid.origin + extent.offset };
    this.areas = new ExtentIndex(featuresOf(fs.areas(census.findings === null), extent.offset));
    this.root = census.nodes.find(({ node }) => node === fs.root) ?? rootOf(fs);
  }

  /** Every feature that touches the window. Each hides those after it. */
  featuresIn(window: Extent): Feature[] {
    const areas = this.areas.touching(window).sort((a, b) => a.length - b.length);
    const claims = this.claimsIn(window);
    const owners = new Set(claims.map(({ owner }) => owner));
    if (areas.some(({ kind }) => kind === 'directory') && this.hasRoot()) owners.add(this.root);
    const records = areas.flatMap((area) =>
      area.shape?.is === 'table' && area.shape.ofNodes
        ? this.inodesIn(area, area.shape, window)
        : splitOffRoom(area),
    );
    return [
      // A fixed structure stays what it is, even where a damaged file claims its blocks.
      ...records.filter(({ kind }) => kind !== 'directory'),
      ...[...owners].flatMap((owner) => this.slotIndex(owner).index.touching(window)),
      ...[...owners].flatMap((owner) => this.ownFeatures(owner)),
      ...areas,
      ...claims.flatMap((claim) => this.claimFeatures(claim, window)),
      ...this.unclaimedIn(window),
    ];
  }

  hasRoot(): boolean {
    return this.fs.nodes.typeOf(this.fs.root) === 'dir';
  }

  /** A node's i-node or entry, and whatever else describes it. */
  ownFeatures(found: Found): Feature[] {
    const path = pathOf(found);
    return featuresOf(this.fs.nodes.areasOf(found.node), this.extent.offset, () => path);
  }

  slotsOf(directory: Found): readonly Feature[] {
    return this.slotIndex(directory).list;
  }

  claimsOn(start: number, count = 1): NodeClaim[] {
    return this.census.claims
      .on(start, count, count * MOST_RIVALS)
      .filter((claim) => claim.role !== 'metadata');
  }

  /** The table's record for one i-node. */
  inodeFeature(node: number): Feature | undefined {
    for (const area of this.areas.all) {
      const { shape } = area;
      if (shape?.is !== 'table' || !shape.ofNodes) continue;
      if (node >= shape.first && node < shape.first + shape.count) {
        return idleInodes(area, shape, node - shape.first, 1);
      }
    }
    return undefined;
  }

  /** What the claim's blocks hold, as far as they touch the window. */
  claimFeatures(claim: NodeClaim, window: Extent): Feature[] {
    const { grid, fs } = this;
    const { owner, role } = claim;
    const path = pathOf(owner);
    const storage = fs.nodes.storageOf(owner.node);
    const whole = { ...extentOf(grid, claim.start, claim.count), path };
    if (role === 'index') {
      const label = `index ${grid.unit} of ${path}`;
      return [{ ...whole, kind: 'index', label, shape: storage.map.indexShape }];
    }
    if (role !== 'data') return [{ ...whole, kind: 'record', label: `record of ${path}` }];

    const isPlain = storage.payloadSize === grid.blockSize;
    const [first, count] = this.blocksIn(isPlain ? whole : overlap(whole, window));
    const spans: Span[] = [];
    addSpans(spans, grid, storage, first, count, claim.logical + first - claim.start);
    const size = fs.nodes.sizeOf(owner.node);
    const features = spans.flatMap(({ offset, length, position }): Feature[] => {
      const held = Math.max(0, Math.min(length, size - position));
      const slack = { ...between(offset + held, offset + length), path };
      if (owner.type === 'dir') {
        return [{ offset, length, path, kind: 'slack', label: `unused part of directory ${path}` }];
      }
      return [
        { offset, length: held, path, position, kind: 'data', label: `content of ${path}` },
        { ...slack, kind: 'slack', label: `slack after the end of ${path}` },
      ];
    });
    return [...features, { ...whole, kind: 'index', label: `block header or link of ${path}` }];
  }

  private slotIndex(owner: Found): { list: Feature[]; index: ExtentIndex<Feature> } {
    let slots = this.slots.get(owner);
    if (!slots) {
      const list = owner.type === 'dir' ? slotsOf(this.fs, owner, this.extent.offset) : [];
      this.slots.set(owner, (slots = { list, index: new ExtentIndex(list) }));
    }
    return slots;
  }

  /** The first block that touches the window, and how many do. */
  private blocksIn(window: Extent): [first: number, count: number] {
    const blocks = window.length > 0 && blocksUnder(this.grid, window);
    return blocks ? [blocks[0], blocks[1] + 1 - blocks[0]] : [0, 0];
  }

  private claimsIn(window: Extent): NodeClaim[] {
    const [first, count] = this.blocksIn(window);
    return count > 0 ? this.claimsOn(first, count) : [];
  }

  private unclaimedIn(window: Extent): Feature[] {
    const { grid } = this;
    const { map } = this.fs.space;
    const [first, count] = this.blocksIn(window);
    const from = Math.max(first, map.first);
    const to = Math.max(from, Math.min(first + count, map.end));
    const features = Array.from(runsOf(map, false, from, to), (run): Feature => ({
      ...extentOf(grid, run.start, run.count),
      kind: 'free-blocks',
      label: 'free space',
    }));
    const owned = Math.max(from, grid.firstData);
    return [
      ...features,
      { ...extentOf(grid, owned, to - owned), ...this.ownerless() },
      { ...extentOf(grid, first, count), kind: 'reserved', label: 'reserved' },
    ];
  }

  /** What to call blocks that are marked used and have no claim. */
  ownerless(): Pick<Feature, 'kind' | 'label'> {
    return this.census.findings
      ? { kind: 'leaked', label: 'marked used, but nothing owns it' }
      : { kind: 'used', label: 'in use' };
  }

  /** Splits an i-node table into its records. Those that are not in use stay together. */
  private inodesIn(area: Feature, table: Table, window: Extent): Feature[] {
    const liveAt = (index: number): Found | undefined => this.census.find(table.first + index);
    const groups = groupRecords(area, table, window, (index) => !liveAt(index));
    return [...groups].flatMap(({ index, count }) => {
      const found = liveAt(index);
      const plain = idleInodes(area, table, index, count);
      if (!found) return plain;
      const own = this.ownFeatures(found).filter((each) => overlap(each, plain).length > 0);
      const label = `i-node ${found.node}`;
      return [...own, { ...plain, kind: 'inode', label, path: pathOf(found) }];
    });
  }
}

function idleInodes(area: Feature, table: Table, index: number, count: number): Feature {
  const first = table.first + index;
  const label = `${itemsText('i-node', first, first + count - 1)}, not in use`;
  return { ...recordsOf(area, table, index, count), kind: 'free-inodes', label };
}
