/*
 * Bytes at offsets. A device is read anywhere and changed only by `commit`, whole or not at all, so
 * devices stack: an image file, a journal, a partition, a transaction. Offsets pass 2^32, bytes
 * past the end read as zeros, and everything is synchronous.
 */
/** Bytes that can be read at any offset: an image, or the content of a file. */
export interface Source {
  readonly size: number;
  /** Fills all of `into`. Bytes past `size` read as zeros. */
  read(offset: number, into: Uint8Array): void;
  /** Where all of these bytes lie as they are, for another thread to read, if they do. */
  backing?(): Backing | undefined;
}

/** A place in a host file that is open. */
export interface Backing {
  readonly fd: number;
  readonly start: number;
}

/** `length` bytes for `offset`, to be fetched from `source` at `from`. */
export interface Patch {
  readonly offset: number;
  readonly length: number;
  readonly source: Source;
  readonly from: number;
  /** Nothing in the device refers to these bytes yet, so they need no journal. */
  readonly unused: boolean;
}

export interface Change {
  /** The device's size afterwards. A device never shrinks, except by an undo. */
  readonly size: number;
  /**
   * In order, and without overlap. A source may read the device itself, so a device must have
   * fetched every patch before it overwrites bytes that are in use.
   */
  readonly patches: readonly Patch[];
  /** Told of bytes of the patches as they are fetched, by devices that take their time. */
  readonly onProgress?: ((bytes: number) => void) | undefined;
}

export interface Device extends Source {
  /** Applies the whole change or none of it. A read-only device has no `commit`. */
  commit?(change: Change): void;
  /** Hears of a patch that the next change will likely have, so that it can start fetching. */
  foresee?(patch: Patch): void;
}

/** An endless source of zeros. Devices may recognise it and skip the work. */
export const ZEROS: Source = {
  size: 0,
  read: (_offset, into) => {
    into.fill(0);
  },
};

export function readBytes(source: Source, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  source.read(offset, bytes);
  return bytes;
}

export function bytesSource(bytes: Uint8Array): Source {
  return {
    size: bytes.length,
    read(offset, into) {
      const held = bytes.subarray(offset, offset + into.length);
      into.set(held);
      into.fill(0, held.length);
    },
  };
}

/** How one value is stored. */
export interface Codec<T> {
  readonly size: number;
  get(bytes: Uint8Array, at: number): T;
  set(bytes: Uint8Array, at: number, value: T): void;
}

/** Bytes that records are read from and written to. */
export interface Store {
  /** The bytes at `offset`, often without a copy: do not change them, or keep them over a write. */
  view(offset: number, length: number): Uint8Array;
  write(offset: number, bytes: Uint8Array): void;
  get<T>(codec: Codec<T>, offset: number): T;
  set<T>(codec: Codec<T>, offset: number, value: T): void;
}

/** A volume's bytes as a format sees them. Nothing reaches the device until the engine commits. */
export interface Disk extends Source, Store {
  /** Like `read`, for bytes that are not worth a place in the cache. */
  readOnce(offset: number, into: Uint8Array): void;
  /** Says that nobody holds a view, so that the memory behind them can be used again. */
  releaseViews(): void;
  fill(offset: number, length: number, byte: number): void;
  /** Makes the image at least `size` bytes long. */
  grow(size: number): void;
  /**
   * Fills newly allocated blocks from `source`, which is not read until the commit. These bytes
   * win over any `write` to the same place, unless `absorb` came between.
   */
  stream(offset: number, length: number, source: Source, from: number): void;
  /** Makes streamed bytes in this range visible to reads and writes. Call it on file content. */
  absorb(offset: number, length: number): void;
  /** These bytes as they are now, whatever is written over them later. */
  snapshot(offset: number, length: number): Source;
  /** Tells the disk that later streams may land on blocks which the device still refers to. */
  reuseFreedBlocks(): void;
}

/** Fills `into` with the next bytes of a stream, and gives their count: less only at the end. */
export type Pull = (into: Uint8Array) => number;
