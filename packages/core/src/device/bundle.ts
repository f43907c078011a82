import { roundUp } from '../base/bytes.js';
import type { Patch, Source } from './device.js';

/** Sources end to end, each padded with zeros to whole units. One patch then serves many files. */
export class Bundle<Part extends Source = Source> implements Source {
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
