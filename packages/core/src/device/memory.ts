import { type Change, type Device, ZEROS, bytesSource, readBytes } from './device.js';

/** An image in memory. It changes the caller's array in place for as long as the size stays. */
export class MemoryDevice implements Device {
  constructor(public bytes: Uint8Array = new Uint8Array(0)) {}

  get size(): number {
    return this.bytes.length;
  }

  read(offset: number, into: Uint8Array): void {
    bytesSource(this.bytes).read(offset, into);
  }

  commit({ size, patches }: Change): void {
    const fetched = patches.map(({ source, from, length }) =>
      source === ZEROS ? undefined : readBytes(source, from, length),
    );
    if (size !== this.size) {
      const resized = new Uint8Array(size);
      resized.set(this.bytes.subarray(0, size));
      this.bytes = resized;
    }
    patches.forEach(({ offset, length }, index) => {
      const bytes = fetched[index];
      if (bytes) this.bytes.set(bytes, offset);
      else this.bytes.fill(0, offset, offset + length);
    });
  }
}
