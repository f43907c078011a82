import { FsError } from '../base/errors.js';
import {
  type Backing,
  type Change,
  type Codec,
  type Device,
  type Disk,
  type Patch,
  type Source,
  bytesSource,
  readBytes,
} from './device.js';
import { PAGE_SIZE, type Page, PageCache } from './pages.js';
import { byOffset, overlay } from './patches.js';

/**
 * Changes held over a device until `save` hands them to it as one. Structures are kept in memory;
 * file content is only noted, and fetched by the device. It is a device itself, so they stack.
 */
export class Transaction implements Disk, Device {
  size: number;
  /** Counts changes, so that a caller can tell whether a step made any. */
  version = 0;
  private readonly pages: PageCache;
  private streams: Patch[] = [];
  private streamsAreUnused = true;

  constructor(private readonly device: Device) {
    this.size = device.size;
    this.pages = new PageCache(device);
  }

  get<T>(codec: Codec<T>, offset: number): T {
    const page = this.pages.at(offset);
    const at = offset - page.offset;
    return at + codec.size <= PAGE_SIZE
      ? codec.get(page.bytes, at)
      : codec.get(this.view(offset, codec.size), 0);
  }

  set<T>(codec: Codec<T>, offset: number, value: T): void {
    const page = this.pages.at(offset);
    const at = offset - page.offset;
    if (at + codec.size <= PAGE_SIZE) {
      this.touch(page, at, at + codec.size);
      codec.set(page.bytes, at, value);
    } else {
      const bytes = readBytes(this, offset, codec.size);
      codec.set(bytes, 0, value);
      this.write(offset, bytes);
    }
  }

  view(offset: number, length: number): Uint8Array {
    const at = offset % PAGE_SIZE;
    return at + length <= PAGE_SIZE
      ? this.pages.at(offset).bytes.subarray(at, at + length)
      : readBytes(this, offset, length);
  }

  read(offset: number, into: Uint8Array): void {
    // Large reads are file content or whole tables, which would only flush the cache.
    if (into.length > PAGE_SIZE) this.readOnce(offset, into);
    else this.copyPages(offset, into, (at) => this.pages.at(at));
  }

  readOnce(offset: number, into: Uint8Array): void {
    this.device.read(offset, into);
    if (this.pages.dirty.size > 0) this.copyPages(offset, into, (at) => this.dirtyPageAt(at));
  }

  backing(): Backing | undefined {
    const isUnchanged = this.pages.dirty.size + this.streams.length === 0;
    return isUnchanged && this.size === this.device.size ? this.device.backing?.() : undefined;
  }

  releaseViews(): void {
    this.pages.recycle();
  }

  write(offset: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const page = this.pages.at(offset + done);
      const start = offset + done - page.offset;
      const length = Math.min(PAGE_SIZE - start, bytes.length - done);
      this.touch(page, start, start + length);
      page.bytes.set(length === bytes.length ? bytes : bytes.subarray(done, done + length), start);
      done += length;
    }
  }

  fill(offset: number, length: number, byte: number): void {
    for (let at = offset; at < offset + length;) {
      const page = this.pages.at(at);
      const end = Math.min(PAGE_SIZE, offset + length - page.offset);
      this.touch(page, at - page.offset, end);
      page.bytes.fill(byte, at - page.offset, end);
      at = page.offset + end;
    }
  }

  grow(size: number): void {
    if (size > this.size) this.version++;
    this.size = Math.max(this.size, size);
  }

  stream(offset: number, length: number, source: Source, from: number): void {
    if (length === 0) return;
    this.requireInside(offset + length);
    this.version++;
    const patch = { offset, length, source, from, unused: this.streamsAreUnused };
    this.streams.push(patch);
    this.device.foresee?.(patch);
  }

  absorb(offset: number, length: number): void {
    const overlaps = (patch: Patch): boolean =>
      patch.offset < offset + length && offset < patch.offset + patch.length;
    if (!this.streams.some(overlaps)) return;
    this.commit({ size: this.size, patches: this.streams.filter(overlaps) });
    this.streams = this.streams.filter((patch) => !overlaps(patch));
  }

  snapshot(offset: number, length: number): Source {
    this.absorb(offset, length);
    // The device keeps its bytes until the commit has fetched them; only written pages need a copy.
    const written = new Transaction(this.device);
    written.grow(this.size);
    for (let at = offset - (offset % PAGE_SIZE); at < offset + length; at += PAGE_SIZE) {
      const page = this.dirtyPageAt(at);
      if (page)
        written.write(at + page.dirtyStart, page.bytes.subarray(page.dirtyStart, page.dirtyEnd));
    }
    const origin = written.version > 0 ? written : this.device;
    return {
      size: length,
      read(from, into) {
        const inside = Math.max(0, Math.min(into.length, length - from));
        origin.read(offset + from, into.subarray(0, inside));
        into.fill(0, inside);
      },
    };
  }

  reuseFreedBlocks(): void {
    this.streamsAreUnused = false;
  }

  /** Takes in the change of a transaction stacked on this one. */
  commit({ size, patches }: Change): void {
    const fetched = patches.map(({ offset, length, source, from }) => ({
      offset,
      bytes: readBytes(source, from, length),
    }));
    this.grow(size);
    for (const { offset, bytes } of fetched) this.write(offset, bytes);
  }

  /** Hands everything to the device as one change. */
  save(): void {
    const written = [...this.pages.dirty.values()].map(patchOf).sort(byOffset);
    const patches = overlay(written, this.streams.sort(byOffset));
    if (patches.length > 0 || this.size !== this.device.size) {
      if (!this.device.commit) throw new FsError('EROFS', 'the image is open for reading only');
      this.device.commit({ size: this.size, patches });
    }
    this.discard();
  }

  discard(): void {
    this.pages.clear();
    this.streams = [];
    this.streamsAreUnused = true;
    this.size = this.device.size;
    this.version++;
  }

  private copyPages(
    offset: number,
    into: Uint8Array,
    pageAt: (offset: number) => Page | undefined,
  ): void {
    for (let done = 0; done < into.length;) {
      const at = (offset + done) % PAGE_SIZE;
      const length = Math.min(PAGE_SIZE - at, into.length - done);
      const page = pageAt(offset + done);
      if (page) into.set(page.bytes.subarray(at, at + length), done);
      done += length;
    }
  }

  private touch(page: Page, start: number, end: number): void {
    this.requireInside(page.offset + end);
    this.pages.markDirty(page, start, end);
    this.version++;
  }

  private dirtyPageAt(offset: number): Page | undefined {
    return this.pages.dirty.get(Math.floor(offset / PAGE_SIZE));
  }

  private requireInside(end: number): void {
    if (end <= this.size) return;
    throw new FsError('ECORRUPT', `the volume reaches past the image's end at byte ${this.size}`, {
      offset: this.size,
    });
  }
}

function patchOf({ offset, bytes, dirtyStart, dirtyEnd }: Page): Patch {
  return {
    offset: offset + dirtyStart,
    length: dirtyEnd - dirtyStart,
    source: bytesSource(bytes),
    from: dirtyStart,
    unused: false,
  };
}
