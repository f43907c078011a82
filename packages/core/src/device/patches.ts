import { roundUp } from '../base/bytes.js';
import { bisect } from '../base/extents.js';
import { type Change, type Patch, type Source, ZEROS, bytesSource } from './device.js';

export function byOffset(a: Patch, b: Patch): number {
  return a.offset - b.offset;
}

function piece(patch: Patch, start: number, end: number): Patch {
  const { source, unused } = patch;
  return {
    offset: start,
    length: end - start,
    source,
    from: patch.from + start - patch.offset,
    unused,
  };
}

/** Lays `above` over `below`. Each list is in order without overlap, and so is the result. */
export function overlay(below: readonly Patch[], above: readonly Patch[]): Patch[] {
  const result: Patch[] = [];
  let next = 0;
  let covered = 0;
  for (const patch of below) {
    const end = patch.offset + patch.length;
    let start = Math.max(patch.offset, covered);
    for (let top = above[next]; top && top.offset < end; top = above[++next]) {
      if (top.offset > start) result.push(piece(patch, start, top.offset));
      result.push(top);
      covered = top.offset + top.length;
      start = Math.max(start, covered);
    }
    if (start < end) result.push(start === patch.offset ? patch : piece(patch, start, end));
  }
  return result.concat(above.slice(next));
}

/** How `image` would read after a change. */
export function viewAfter(image: Source, { size, patches }: Change): Source {
  const endOf = (patch: Patch | undefined): number => (patch ? patch.offset + patch.length : 0);
  return {
    size,
    read(offset, into) {
      image.read(offset, into);
      const end = Math.min(size, offset + into.length);
      let index = bisect(patches.length, (at) => endOf(patches[at]) > offset);
      for (let patch = patches[index]; patch && patch.offset < end; patch = patches[++index]) {
        const start = Math.max(offset, patch.offset);
        const part = into.subarray(start - offset, endOf(patch) - offset);
        patch.source.read(patch.from + start - patch.offset, part);
      }
      into.fill(0, Math.max(0, end - offset));
    },
  };
}

export function bytesPatch(offset: number, bytes: Uint8Array): Patch {
  return { offset, length: bytes.length, source: bytesSource(bytes), from: 0, unused: false };
}

export function zerosPatch(offset: number, length: number): Patch {
  return { offset, length, source: ZEROS, from: 0, unused: false };
}

/** Sources end to end, each padded with zeros to whole units. One patch then serves many files. */
export class BatchContent<Part extends Source = Source> implements Source {
  constructor(
    readonly parts: readonly Part[],
    private readonly unit: number,
    readonly size: number,
  ) {}

  read(offset: number, into: Uint8Array): void {
    const end = offset + into.length;
    let start = 0;
    for (const part of this.parts) {
      const next = start + roundUp(part.size, this.unit);
      const from = Math.max(start, offset);
      if (from < next && from < end) {
        part.read(from - start, into.subarray(from - offset, next - offset));
      }
      start = next;
    }
    into.fill(0, Math.max(0, start - offset));
  }

  /** A patch for each part that is not empty, in place of one for the whole at `offset`. */
  patchesAt(offset: number, unused: boolean): (Patch & { readonly source: Part })[] {
    const patches = [];
    let at = offset;
    for (const source of this.parts) {
      const length = roundUp(source.size, this.unit);
      if (length > 0) patches.push({ offset: at, length, source, from: 0, unused });
      at += length;
    }
    return patches;
  }
}
