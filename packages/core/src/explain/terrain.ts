import type { Range } from '../base/extents.js';
import type { Claim } from '../fsck/reverse-map.js';
import { type Dentry, pathOf, rootOf } from '../fsck/tree.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Geometry, blockAt, offsetOf } from '../parts/geometry.js';
import { type Segment, addSegments } from '../parts/segments.js';
import { extentsOf } from '../parts/space/free-map.js';
import { featuresOf, splitOffRoom } from './areas.js';
import type { Census } from './census.js';
import {
  type ByteRange,
  ByteRangeIndex,
  type Feature,
  between,
  endOf,
  overlap,
} from './feature.js';
import { itemsText } from './phrases.js';
import { slotsOf } from './slots.js';
import { type Table, groupRecords, recordsOf } from './tables.js';

export type NodeClaim = Extract<Claim, { logical: number }>;

/** Of the many claims that a damaged volume can lay on one block, this many are looked at. */
const MAX_RIVALS = 64;

/** The blocks that exist. FAT has no clusters 0 and 1. */
export function blocksOf({ unit, firstData, end, origin, blockSize }: Geometry): Range {
  return [unit === 'cluster' ? firstData : Math.max(0, Math.ceil(-origin / blockSize)), end - 1];
}

/** The blocks that an extent touches, of those that exist. */
export function blocksUnder(geometry: Geometry, range: ByteRange): Range | null {
  const [lowest, highest] = blocksOf(geometry);
  const first = Math.max(lowest, blockAt(geometry, range.offset));
  const last = Math.min(highest, blockAt(geometry, endOf(range) - 1));
  return first <= last ? [first, last] : null;
}

export function bytesOfBlocks(geometry: Geometry, start: number, count: number): ByteRange {
  return { offset: offsetOf(geometry, start), length: count * geometry.blockSize };
}

/** The features of one volume. They are worked out on demand, for a window of the image. */
export class Terrain {
  readonly fs: FileSystem;
  /** With its origin counted from the start of the image file. */
  readonly geometry: Geometry;
  /** The fixed structures. */
  readonly areas: ByteRangeIndex<Feature>;
  private readonly slots = new Map<Dentry, { list: Feature[]; index: ByteRangeIndex<Feature> }>();
  private readonly root: Dentry;

  constructor(
    readonly census: Census,
    /** Where the volume lies in the image file. */
    readonly range: ByteRange,
  ) {
    const fs = (this.fs = census.fs);
    this.geometry = { ...fs.geometry, origin: fs.geometry.origin + range.offset };
    this.areas = new ByteRangeIndex(featuresOf(fs.areas(census.findings === null), range.offset));
    this.root = census.nodes.find(({ node }) => node === fs.root) ?? rootOf(fs);
  }

  /** Every feature that touches the window. Each hides those after it. */
  featuresIn(window: ByteRange): Feature[] {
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
  ownFeatures(found: Dentry): Feature[] {
    const path = pathOf(found);
    return featuresOf(this.fs.nodes.areasOf(found.node), this.range.offset, () => path);
  }

  slotsOf(directory: Dentry): readonly Feature[] {
    return this.slotIndex(directory).list;
  }

  claimsOn(start: number, count = 1): NodeClaim[] {
    return this.census.claims
      .on(start, count, count * MAX_RIVALS)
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
  claimFeatures(claim: NodeClaim, window: ByteRange): Feature[] {
    const { geometry, fs } = this;
    const { owner, role } = claim;
    const path = pathOf(owner);
    const storage = fs.nodes.storageOf(owner.node);
    const whole = { ...bytesOfBlocks(geometry, claim.start, claim.count), path };
    if (role === 'index') {
      const label = `index ${geometry.unit} of ${path}`;
      return [{ ...whole, kind: 'index', label, shape: storage.map.indexShape }];
    }
    if (role !== 'data') return [{ ...whole, kind: 'record', label: `record of ${path}` }];

    const isPlain = storage.payloadSize === geometry.blockSize;
    const [first, count] = this.blocksIn(isPlain ? whole : overlap(whole, window));
    const segments: Segment[] = [];
    addSegments(segments, geometry, storage, first, count, claim.logical + first - claim.start);
    const size = fs.nodes.sizeOf(owner.node);
    const features = segments.flatMap(({ offset, length, position }): Feature[] => {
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

  private slotIndex(owner: Dentry): { list: Feature[]; index: ByteRangeIndex<Feature> } {
    let slots = this.slots.get(owner);
    if (!slots) {
      const list = owner.type === 'dir' ? slotsOf(this.fs, owner, this.range.offset) : [];
      this.slots.set(owner, (slots = { list, index: new ByteRangeIndex(list) }));
    }
    return slots;
  }

  /** The first block that touches the window, and how many do. */
  private blocksIn(window: ByteRange): [first: number, count: number] {
    const blocks = window.length > 0 && blocksUnder(this.geometry, window);
    return blocks ? [blocks[0], blocks[1] + 1 - blocks[0]] : [0, 0];
  }

  private claimsIn(window: ByteRange): NodeClaim[] {
    const [first, count] = this.blocksIn(window);
    return count > 0 ? this.claimsOn(first, count) : [];
  }

  private unclaimedIn(window: ByteRange): Feature[] {
    const { geometry } = this;
    const { map } = this.fs.space;
    const [first, count] = this.blocksIn(window);
    const from = Math.max(first, map.first);
    const to = Math.max(from, Math.min(first + count, map.end));
    const features = Array.from(extentsOf(map, false, from, to), (run): Feature => ({
      ...bytesOfBlocks(geometry, run.start, run.count),
      kind: 'free-blocks',
      label: 'free space',
    }));
    const owned = Math.max(from, geometry.firstData);
    return [
      ...features,
      { ...bytesOfBlocks(geometry, owned, to - owned), ...this.ownerless() },
      { ...bytesOfBlocks(geometry, first, count), kind: 'reserved', label: 'reserved' },
    ];
  }

  /** What to call blocks that are marked used and have no claim. */
  ownerless(): Pick<Feature, 'kind' | 'label'> {
    return this.census.findings
      ? { kind: 'leaked', label: 'marked used, but nothing owns it' }
      : { kind: 'used', label: 'in use' };
  }

  /** Splits an i-node table into its records. Those that are not in use stay together. */
  private inodesIn(area: Feature, table: Table, window: ByteRange): Feature[] {
    const liveAt = (index: number): Dentry | undefined => this.census.find(table.first + index);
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
