import { type Stats, closeSync, openSync } from 'node:fs';
import { FsError } from '@fs/core/base';
import type { Item, Source } from '@fs/core/parts';
import { HOST_BLOCK, eachChunk, skippingBlanks } from './chunks.js';
import { hostError } from './errors.js';
import { native } from './paths.js';
import { readFully } from './raw-file.js';

/** Content is fetched one file after another, so one open file serves any number of them. */
let current: { readonly content: HostContent; readonly fd: number } | undefined;

function closeCurrent(): void {
  const fd = current?.fd;
  current = undefined;
  if (fd !== undefined) closeSync(fd);
}

/** The bytes of a host file, which is open only while they are being read. */
export class HostContent implements Source {
  /** Set once holes have been found in it. */
  hasHoles = false;

  constructor(
    /** The path comes in two parts, since a folder's files can then share the first. */
    private readonly prefix: string,
    private readonly name: string,
    readonly size: number,
  ) {}

  get path(): string {
    return this.prefix + this.name;
  }

  read(offset: number, into: Uint8Array): void {
    const wanted = Math.max(0, Math.min(into.length, this.size - offset));
    if (wanted < into.length) into.fill(0, wanted);
    if (wanted === 0) return;
    try {
      if (readFully(this.open(), into, wanted, offset) < wanted) {
        const reason = 'became shorter while it was being copied; try again when it is complete';
        throw new FsError('EIO', reason, { path: this.path });
      }
      if (offset + wanted === this.size) closeCurrent();
    } catch (error) {
      closeCurrent();
      throw hostError(error, this.path);
    }
  }

  private open(): number {
    if (current?.content !== this) {
      closeCurrent();
      current = { content: this, fd: openSync(native(this.path), 'r') };
    }
    return current.fd;
  }
}

/** Whether the host stores less of a file than its size, by more than a rounding. */
export function mayBeSparse({ size, blocks }: Pick<Stats, 'size' | 'blocks'>): boolean {
  return size - blocks * 512 >= HOST_BLOCK;
}

/** The ranges that are not all zeros. Node cannot ask where the holes are, so this reads it all. */
export function dataRangesOf(content: Source): NonNullable<Item['data']> {
  const ranges: { start: number; length: number }[] = [];
  const note = skippingBlanks((start, { length }) => {
    const last = ranges.at(-1);
    if (last && last.start + last.length === start) last.length += length;
    else ranges.push({ start, length });
  });
  eachChunk(content, 0, content.size, note);
  return ranges;
}
