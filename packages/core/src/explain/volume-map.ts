/* What each byte of a volume is: a fixed structure, a slot, a file's content or free space. */
import { firstDifference } from '../base/bytes.js';
import { childPath } from '../base/names.js';
import { plural } from '../base/text.js';
import { ignoreFaults } from '../findings/finding.js';
import type { Claim } from '../fsck/reverse-map.js';
import { type Dentry, pathOf, rootOf } from '../fsck/tree.js';
import { type Area, baseKind } from '../parts/area.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Geometry } from '../parts/geometry.js';
import { type Segment, addSegments } from '../parts/segments.js';
import { extentsOf } from '../parts/space/free-map.js';
import {
  type Annotation,
  type Table,
  annotationsOf,
  groupRecords,
  recordsOf,
  splitOffPadding,
} from './annotation.js';
import {
  type ByteRange,
  ByteRangeIndex,
  between,
  blocksUnder,
  bytesOfBlocks,
  endOf,
  groupAdjacent,
  overlap,
} from './byte-ranges.js';
import type { VolumeScan } from './scan.js';
import { itemsText } from './wording.js';

export type NodeClaim = Extract<Claim, { logical: number }>;

/** Of the many claims that a damaged volume can lay on one block, this many are looked at. */
const MAX_RIVALS = 64;

/** The annotations of one volume. They are worked out on demand, for a window of the image. */
export class VolumeMap {
  readonly fs: FileSystem;
  /** With its origin counted from the start of the image file. */
  readonly geometry: Geometry;
  /** The fixed structures. */
  readonly areas: ByteRangeIndex<Annotation>;
  private readonly slots = new Map<Dentry, ByteRangeIndex<Annotation>>();
  private readonly root: Dentry;

  constructor(
    readonly scan: VolumeScan,
    /** Where the volume lies in the image file. */
    readonly range: ByteRange,
  ) {
    const fs = (this.fs = scan.fs);
    this.geometry = { ...fs.geometry, origin: fs.geometry.origin + range.offset };
    this.areas = new ByteRangeIndex(annotationsOf(fs.areas(scan.findings === null), range.offset));
    this.root = scan.nodes.find(({ node }) => node === fs.root) ?? rootOf(fs);
  }

  /** Every annotation that touches the window. Each hides those after it. */
  annotationsIn(window: ByteRange): Annotation[] {
    const areas = this.areas.touching(window).sort((a, b) => a.length - b.length);
    const [first, count] = this.blocksIn(window);
    const claims = count > 0 ? this.claimsOn(first, count) : [];
    const owners = new Set(claims.map(({ owner }) => owner));
    if (areas.some(({ kind }) => baseKind(kind) === 'directory') && this.hasRoot())
      owners.add(this.root);
    const records = areas.flatMap((area) =>
      area.shape?.is === 'table' && area.shape.ofNodes
        ? this.inodesIn(area, area.shape, window)
        : splitOffPadding(area),
    );
    return [
      // A fixed structure stays what it is, even where a damaged file claims its blocks.
      ...records.filter(({ kind }) => baseKind(kind) !== 'directory'),
      ...[...owners].flatMap((owner) => this.slotIndex(owner).touching(window)),
      ...[...owners].flatMap((owner) => this.nodeAnnotations(owner)),
      ...areas,
      ...claims.flatMap((claim) => this.claimAnnotations(claim, window)),
      ...this.unclaimedIn(first, count),
    ];
  }

  hasRoot(): boolean {
    return this.fs.nodes.typeOf(this.fs.root) === 'dir';
  }

  /** A node's i-node or entry, and whatever else describes it. */
  nodeAnnotations(dentry: Dentry): Annotation[] {
    const path = pathOf(dentry);
    return annotationsOf(this.fs.nodes.areasOf(dentry.node), this.range.offset, () => path);
  }

  /** A directory's first slots in stored order. A live one carries its child's path. */
  slotsOf(directory: Dentry, max = Infinity): Annotation[] {
    if (directory.type !== 'dir') return [];
    const { fs } = this;
    const base = this.range.offset;
    const path = pathOf(directory);
    const entries = new ByteRangeIndex(
      fs.directories
        .list(directory.node, ignoreFaults)
        .slice(0, max)
        .map(({ name, offset }) => ({ name, offset, length: 1 })),
    );
    const areas: Area[] = [];
    for (const area of fs.directories.areasOf(directory.node)) if (areas.push(area) >= max) break;
    const slots = annotationsOf(areas, base, (pieces) => {
      const [entry] = pieces.flatMap((piece) => entries.touching(piece));
      return entry ? childPath(path, entry.name) : path;
    });
    return joinEmptySlots(slots, ({ offset, length }) => fs.disk.view(offset - base, length));
  }

  claimsOn(start: number, count = 1): NodeClaim[] {
    return this.scan.claims
      .on(start, count, count * MAX_RIVALS)
      .filter((claim) => claim.role !== 'metadata');
  }

  /** The table's record for one i-node. */
  inodeRecord(node: number): Annotation | undefined {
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
  claimAnnotations(claim: NodeClaim, window: ByteRange): Annotation[] {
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
    const annotations = segments.flatMap(({ offset, length, position }): Annotation[] => {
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
    return [...annotations, { ...whole, kind: 'index', label: `block header or link of ${path}` }];
  }

  private slotIndex(owner: Dentry): ByteRangeIndex<Annotation> {
    let slots = this.slots.get(owner);
    if (!slots) this.slots.set(owner, (slots = new ByteRangeIndex(this.slotsOf(owner))));
    return slots;
  }

  /** The first block that touches the window, and how many do. */
  private blocksIn(window: ByteRange): [first: number, count: number] {
    const blocks = window.length > 0 && blocksUnder(this.geometry, window);
    return blocks ? [blocks[0], blocks[1] + 1 - blocks[0]] : [0, 0];
  }

  private unclaimedIn(first: number, count: number): Annotation[] {
    const { geometry } = this;
    const { map } = this.fs.space;
    const from = Math.max(first, map.first);
    const to = Math.max(from, Math.min(first + count, map.end));
    const annotations = Array.from(extentsOf(map, false, from, to), (extent): Annotation => ({
      ...bytesOfBlocks(geometry, extent.start, extent.count),
      kind: 'free-blocks',
      label: 'free space',
    }));
    const owned = Math.max(from, geometry.firstData);
    return [
      ...annotations,
      { ...bytesOfBlocks(geometry, owned, to - owned), ...this.ownerless() },
      { ...bytesOfBlocks(geometry, first, count), kind: 'reserved', label: 'reserved' },
    ];
  }

  /** What to call blocks that are marked used and have no claim. */
  ownerless(): Pick<Annotation, 'kind' | 'label'> {
    return this.scan.findings
      ? { kind: 'leaked', label: 'marked used, but nothing owns it' }
      : { kind: 'used', label: 'in use' };
  }

  /** Splits an i-node table into its records. Those that are not in use stay together. */
  private inodesIn(area: Annotation, table: Table, window: ByteRange): Annotation[] {
    const liveAt = (index: number): Dentry | undefined => this.scan.find(table.first + index);
    const groups = groupRecords(area, table, window, (index) => !liveAt(index));
    return [...groups].flatMap(({ index, count }) => {
      const dentry = liveAt(index);
      const plain = idleInodes(area, table, index, count);
      if (!dentry) return plain;
      const own = this.nodeAnnotations(dentry).filter((each) => overlap(each, plain).length > 0);
      const label = `i-node ${dentry.node}`;
      return [...own, { ...plain, kind: 'inode', label, path: pathOf(dentry) }];
    });
  }
}

function idleInodes(area: Annotation, table: Table, index: number, count: number): Annotation {
  const first = table.first + index;
  const label = `${itemsText('i-node', first, first + count - 1)}, not in use`;
  return { ...recordsOf(area, table, index, count), kind: 'free-inodes', label };
}

/** Empty slots that touch and hold the same bytes become one. */
function joinEmptySlots(
  slots: Annotation[],
  bytesOf: (slot: Annotation) => Uint8Array,
): Annotation[] {
  const repeats = (slot: Annotation, before: Annotation): boolean =>
    baseKind(slot.kind) === 'empty-slot' &&
    before.kind === slot.kind &&
    !slot.pieces &&
    !before.pieces &&
    slot.offset === endOf(before) &&
    firstDifference(bytesOf(slot), bytesOf(before)) < 0;

  return groupAdjacent(slots, repeats).map(({ first, count }) => {
    if (count === 1) return first;
    const { shape } = first;
    const isRecord = shape?.is === 'record' && shape.record.size === first.length;
    return {
      ...first,
      label: plural(count, 'empty slot'),
      length: count * first.length,
      isIdle: true,
      shape: isRecord ? { is: 'table', record: shape.record, first: 0, count } : undefined,
    };
  });
}
