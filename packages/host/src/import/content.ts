import { closeSync, openSync } from 'node:fs';
import { FsError } from '@fs/core/base';
import type { Source } from '@fs/core/parts';
import { hostError } from '../errors.js';
import { readFully } from '../file.js';
import { native } from '../paths.js';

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
