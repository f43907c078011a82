import { FsError } from '../base/errors.js';
import { bisect } from '../base/extents.js';
import { decodeName } from '../base/names.js';
import { plural } from '../base/text.js';
import { type Source, ZEROS, readBytes } from '../device/device.js';
import type { FileSystem } from './file-system.js';
import { offsetOf } from './geometry.js';
import type { Storage } from './mapping/block-map.js';
import type { Item, NodeId } from './node.js';
import {
  type Segment,
  SegmentStore,
  addSegments,
  endOf,
  segmentsOf,
  sliceSegments,
} from './segments.js';

/** The parts of a file system that content is read and written through. */
export type ContentHost = Pick<FileSystem, 'disk' | 'geometry' | 'nodes'>;

const MAX_LINK_LENGTH = 4096;

/** How many logical blocks it takes to hold `size` bytes of content. */
export function blocksHolding({ headerSize, payloadSize }: Storage, size: number): number {
  return Math.ceil((headerSize + size) / payloadSize);
}

function blockOf({ headerSize, payloadSize }: Storage, position: number): number {
  return Math.floor((headerSize + position) / payloadSize);
}

/** A node's content as far as it can be read, and why it stops short if it does. */
export function salvageContent(
  { disk, geometry, nodes }: ContentHost,
  node: NodeId,
): { content: SegmentStore; damage: FsError | undefined } {
  const storage = nodes.storageOf(node);
  const size = nodes.sizeOf(node);
  let fault: string | undefined;
  const mapped = segmentsOf(geometry, storage, node, (_code, message) => (fault ??= message));
  const segments = size > 0 ? sliceSegments(mapped, 0, size) : [];
  let readable = 0;
  for (const { offset, length } of segments) {
    disk.absorb(offset, length);
    readable += Math.max(0, Math.min(length, disk.size - offset));
    if (offset + length > disk.size) fault ??= 'the image ends before its blocks do';
  }
  if (readable === size || (storage.holes !== 'none' && fault === undefined)) {
    return { content: new SegmentStore(disk, segments, size), damage: undefined };
  }
  const found = `only ${readable} of its ${plural(size, 'byte')} can be read`;
  const damage = new FsError('ECORRUPT', `${found}${fault ? ` (${fault})` : ''}; run fs-fsck`);
  return { content: new SegmentStore(disk, segments), damage };
}

/** Whether the image ends before the volume does. What lies past its end reads as zeros. */
export function isCutShort({ disk, geometry, traits }: FileSystem): boolean {
  return !traits.mayEndEarly && disk.size < offsetOf(geometry, geometry.end);
}

/** A node's whole content. It reads the disk as it is at the time of each read. */
export function openContent(host: ContentHost, node: NodeId): SegmentStore {
  const { content, damage } = salvageContent(host, node);
  if (damage) throw damage;
  return content;
}

/** A node's content as it is now, for writing elsewhere in the same volume. */
export function snapshotContent({ disk }: ContentHost, { segments, size }: SegmentStore): Source {
  const held = segments.map(({ offset, length }) => disk.snapshot(offset, length));
  return {
    size,
    read(position, into) {
      into.fill(0);
      let index = bisect(segments.length, (at) => endOf(segments[at]) > position);
      for (
        let segment = segments[index];
        segment && segment.position < position + into.length;
        segment = segments[++index]
      ) {
        const start = Math.max(segment.position, position);
        held[index]?.read(
          start - segment.position,
          into.subarray(start - position, endOf(segment) - position),
        );
      }
    },
  };
}

export function readLink(host: ContentHost, node: NodeId): string {
  if (host.nodes.readLink) return host.nodes.readLink(node);
  const content = openContent(host, node);
  return decodeName(readBytes(content, 0, Math.min(content.size, MAX_LINK_LENGTH)));
}

/** Has new blocks filled from the same positions of `source`, for content of this `size`. */
function streamSegments(
  { disk }: ContentHost,
  storage: Storage,
  segments: readonly Segment[],
  source: Source,
  size: number,
): void {
  const end = storage.slack === 'kept' ? size : Infinity;
  for (const { position, offset, length } of segments) {
    disk.stream(offset, Math.max(0, Math.min(length, end - position)), source, position);
  }
}

/** Maps the logical blocks from `from` up to `to`, and fills those that are new. */
function reserveFrom(
  host: ContentHost,
  node: NodeId,
  from: number,
  to: number,
  source: Source,
  size: number,
): void {
  const storage = host.nodes.storageOf(node);
  const segments: Segment[] = [];
  storage.map.reserve(node, from, to, (start, count, logical) => {
    addSegments(segments, host.geometry, storage, start, count, logical);
  });
  streamSegments(host, storage, segments, source, size);
}

/** Gives an empty node its content. `data` lists what is not a hole, for formats that make holes. */
export function fillContent(
  host: ContentHost,
  node: NodeId,
  source: Source,
  data?: Item['data'],
): void {
  const storage = host.nodes.storageOf(node);
  const { size } = source;
  if (data && storage.holes === 'made') {
    for (const { start, length } of data) {
      reserveFrom(
        host,
        node,
        blockOf(storage, start),
        blocksHolding(storage, start + length),
        source,
        size,
      );
    }
  } else {
    // A header is written at creation, so its block is mapped already.
    if (storage.headerSize > 0)
      streamSegments(host, storage, segmentsOf(host.geometry, storage, node), source, size);
    reserveFrom(host, node, 0, storage.blocksFor(size), source, size);
  }
  host.nodes.setSize(node, size);
}

/** Cuts the content, or extends it with zeros. */
export function resizeContent(host: ContentHost, node: NodeId, size: number): void {
  const { disk, geometry, nodes } = host;
  const storage = nodes.storageOf(node);
  const old = nodes.sizeOf(node);
  if (size < old) storage.map.truncate(node, storage.blocksFor(size));
  if (size > old || storage.slack === 'zeroed') {
    // Whatever lies past the smaller of the two sizes is stale, and must not show through.
    const segments = segmentsOf(geometry, storage, node);
    const from = Math.min(old, size);
    const to =
      storage.slack === 'kept'
        ? size
        : Math.min(endOf(segments.at(-1)), (blockOf(storage, size) + 1) * storage.payloadSize);
    for (const { offset, length } of to > from ? sliceSegments(segments, from, to - from) : []) {
      disk.absorb(offset, length);
      disk.fill(offset, length, 0);
    }
  }
  if (size > old && storage.holes !== 'made') {
    reserveFrom(host, node, blockOf(storage, old), storage.blocksFor(size), ZEROS, size);
  }
  nodes.setSize(node, size);
}

/** Writes into the content, extending it as needed. */
export function writeContent(
  host: ContentHost,
  node: NodeId,
  position: number,
  bytes: Uint8Array,
): void {
  const { disk, geometry, nodes } = host;
  if (bytes.length === 0) return;
  const end = position + bytes.length;
  if (end > nodes.sizeOf(node)) resizeContent(host, node, end);
  const storage = nodes.storageOf(node);
  if (storage.holes !== 'none') {
    reserveFrom(
      host,
      node,
      blockOf(storage, position),
      blocksHolding(storage, end),
      ZEROS,
      nodes.sizeOf(node),
    );
  }
  const content = new SegmentStore(disk, segmentsOf(geometry, storage, node));
  for (const { offset, length } of content.slice(position, bytes.length))
    disk.absorb(offset, length);
  content.write(position, bytes);
}
