import { bisect } from '../base/extents.js';
import type { Codec, Disk, Source, Store } from '../device/device.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import { type Geometry, offsetOf } from './geometry.js';
import type { Storage } from './mapping/block-map.js';
import type { NodeId } from './node.js';

/** `length` bytes of a node's content, from `position`, that lie at `offset` in the volume. */
export interface Segment {
  readonly position: number;
  readonly offset: number;
  readonly length: number;
}

/** Adds the segments of one extent of data blocks. */
export function addSegments(
  segments: Segment[],
  geometry: Geometry,
  { headerSize, payloadOffset, payloadSize }: Storage,
  start: number,
  count: number,
  logical: number,
): void {
  const blocksPerSegment = payloadSize === geometry.blockSize ? count : 1;
  for (let done = 0; done < count; done += blocksPerSegment) {
    const position = (logical + done) * payloadSize - headerSize;
    const header = Math.max(0, -position);
    const length = blocksPerSegment * payloadSize - header;
    const offset = offsetOf(geometry, start + done) + payloadOffset + header;
    if (length > 0) segments.push({ position: position + header, offset, length });
  }
}

/** Where a node's content lies, in order, to the end of its last block. Unwritten blocks hold none. */
export function segmentsOf(
  geometry: Geometry,
  storage: Storage,
  node: NodeId,
  report: Report = ignoreFaults,
): Segment[] {
  const segments: Segment[] = [];
  storage.map.walk(
    node,
    (start, count, logical, role, isUnwritten) => {
      if (role !== 'data' || isUnwritten) return;
      addSegments(segments, geometry, storage, start, count, logical);
    },
    report,
  );
  return segments;
}

/** The parts of `segments` that hold the `length` bytes from `position`. */
export function sliceSegments(
  segments: readonly Segment[],
  position: number,
  length: number,
): Segment[] {
  const end = position + length;
  const pieces: Segment[] = [];
  let index = bisect(segments.length, (at) => endOf(segments[at]) > position);
  for (
    let segment = segments[index];
    segment && segment.position < end;
    segment = segments[++index]
  ) {
    const start = Math.max(segment.position, position);
    const offset = segment.offset + start - segment.position;
    pieces.push({ position: start, offset, length: Math.min(endOf(segment), end) - start });
  }
  return pieces;
}

export function endOf(segment: Segment | undefined): number {
  return segment ? segment.position + segment.length : 0;
}

/** Scattered bytes of a disk, addressed as one sequence. What no segment covers reads as zeros. */
export class SegmentStore implements Store, Source {
  constructor(
    private readonly disk: Disk,
    readonly segments: readonly Segment[],
    readonly size = endOf(segments.at(-1)),
  ) {}

  /** For content, which is read once. Structures go through `view` and `get`, and the cache. */
  read(position: number, into: Uint8Array): void {
    let filled = 0;
    for (const segment of this.slice(position, Math.min(into.length, this.size - position))) {
      const start = segment.position - position;
      into.fill(0, filled, start);
      filled = start + segment.length;
      this.disk.readOnce(segment.offset, into.subarray(start, filled));
    }
    into.fill(0, filled);
  }

  view(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (const segment of this.slice(position, Math.min(length, this.size - position))) {
      const start = segment.position - position;
      this.disk.read(segment.offset, bytes.subarray(start, start + segment.length));
    }
    return bytes;
  }

  write(position: number, bytes: Uint8Array): void {
    for (const segment of this.slice(position, bytes.length)) {
      const start = segment.position - position;
      this.disk.write(segment.offset, bytes.subarray(start, start + segment.length));
    }
  }

  get<T>(codec: Codec<T>, position: number): T {
    return codec.get(this.view(position, codec.size), 0);
  }

  set<T>(codec: Codec<T>, position: number, value: T): void {
    const bytes = this.view(position, codec.size);
    codec.set(bytes, 0, value);
    this.write(position, bytes);
  }

  slice(position: number, length: number): Segment[] {
    return length > 0 ? sliceSegments(this.segments, position, length) : [];
  }
}
