import { bisect } from '../base/runs.js';
import { type Codec, type Disk, type Source, type Store } from '../device/device.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import { type Grid, offsetOf } from './grid.js';
import type { Storage } from './mapping/storage.js';
import type { NodeId } from './node.js';

/** `length` bytes of a node's content, from `position`, that lie at `offset` in the volume. */
export interface Span {
  readonly position: number;
  readonly offset: number;
  readonly length: number;
}

/** Adds the spans of one run of data blocks. */
export function addSpans(
  spans: Span[],
  grid: Grid,
  { headerSize, payloadOffset, payloadSize }: Storage,
  start: number,
  count: number,
  logical: number,
): void {
  const blocksPerSpan = payloadSize === grid.blockSize ? count : 1;
  for (let done = 0; done < count; done += blocksPerSpan) {
    const position = (logical + done) * payloadSize - headerSize;
    const header = Math.max(0, -position);
    const length = blocksPerSpan * payloadSize - header;
    const offset = offsetOf(grid, start + done) + payloadOffset + header;
    if (length > 0) spans.push({ position: position + header, offset, length });
  }
}

/** Where a node's content lies, in order, up to the end of its last block. */
export function spansOf(
  grid: Grid,
  storage: Storage,
  node: NodeId,
  report: Report = ignoreFaults,
): Span[] {
  const spans: Span[] = [];
  storage.map.walk(
    node,
    (start, count, logical, role) => {
      if (role === 'data') addSpans(spans, grid, storage, start, count, logical);
    },
    report,
  );
  return spans;
}

/** The parts of `spans` that hold the `length` bytes from `position`. */
export function sliceSpans(spans: readonly Span[], position: number, length: number): Span[] {
  const end = position + length;
  const pieces: Span[] = [];
  let index = bisect(spans.length, (at) => endOf(spans[at]) > position);
  for (let span = spans[index]; span && span.position < end; span = spans[++index]) {
    const start = Math.max(span.position, position);
    const offset = span.offset + start - span.position;
    pieces.push({ position: start, offset, length: Math.min(endOf(span), end) - start });
  }
  return pieces;
}

export function endOf(span: Span | undefined): number {
  return span ? span.position + span.length : 0;
}

/** Scattered bytes of a disk, addressed as one sequence. What no span covers reads as zeros. */
export class SpanStore implements Store, Source {
  constructor(
    private readonly disk: Disk,
    readonly spans: readonly Span[],
    readonly size = endOf(spans.at(-1)),
  ) {}

  /** For content, which is read once. Structures go through `view` and `get`, and the cache. */
  read(position: number, into: Uint8Array): void {
    let filled = 0;
    for (const span of this.slice(position, Math.min(into.length, this.size - position))) {
      const start = span.position - position;
      into.fill(0, filled, start);
      filled = start + span.length;
      this.disk.readOnce(span.offset, into.subarray(start, filled));
    }
    into.fill(0, filled);
  }

  view(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (const span of this.slice(position, Math.min(length, this.size - position))) {
      const start = span.position - position;
      this.disk.read(span.offset, bytes.subarray(start, start + span.length));
    }
    return bytes;
  }

  write(position: number, bytes: Uint8Array): void {
    for (const span of this.slice(position, bytes.length)) {
      const start = span.position - position;
      this.disk.write(span.offset, bytes.subarray(start, start + span.length));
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

  slice(position: number, length: number): Span[] {
    return length > 0 ? sliceSpans(this.spans, position, length) : [];
  }
}
