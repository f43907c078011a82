import { hasRawBytes } from '../base/names.js';
import type { Patch } from '../device/device.js';
import { CHUNK_SIZE, HOST_BLOCK } from './chunks.js';
import type { Packing } from './helper/tasks.js';
import { HostContent } from './host-content.js';

export type FromHost = Patch & { readonly source: HostContent };

export function isFromHost(patch: Patch): patch is FromHost {
  return patch.source instanceof HostContent && !patch.source.hasHoles;
}

/** Patches that one write can cover. There is no job if a path needs the careful way. */
export interface Lot {
  readonly patches: readonly Patch[];
  readonly job: Packing | undefined;
}

/** Content from the host that is yet to be written, handed out in lots that leave no hole filled. */
export class Packings {
  private readonly waiting: FromHost[] = [];
  private next = 0;
  /** How much of the next patch was in earlier lots. */
  private done = 0;
  /** Bytes that are waiting. */
  length = 0;

  constructor(private readonly fd: number) {}

  add(patch: FromHost): void {
    this.waiting.push(patch);
    this.length += patch.length;
  }

  take(): Lot | undefined {
    const first = this.waiting[this.next];
    if (!first) return undefined;
    const offset = first.offset + this.done;
    const job: Packing = { fd: this.fd, offset, size: 0, paths: [], parts: [] };
    const patches: Patch[] = [];
    let at = 0;
    do {
      const patch = this.cut(offset + at, CHUNK_SIZE - at, at === 0);
      if (!patch) break;
      const { source, from, length } = patch;
      // The rest of the patch pads the file's last block.
      const filled = Math.max(0, Math.min(length, source.size - from));
      patches.push(patch);
      job.paths.push(source.path);
      job.parts.push(at, from, filled);
      job.size = at + filled;
      at += length;
    } while (at - job.size < HOST_BLOCK);
    this.length -= at;
    return { patches, job: hasRawBytes(job.paths.join()) ? undefined : job };
  }

  /** The next patch, if it starts at `offset` and fits in `room`; or, if `mayCut`, what fits of it. */
  private cut(offset: number, room: number, mayCut: boolean): FromHost | undefined {
    const { done } = this;
    const whole = this.waiting[this.next];
    if (!whole || whole.offset + done !== offset) return undefined;
    const rest = whole.length - done;
    if (rest > room && !mayCut) return undefined;
    const length = Math.min(rest, room);
    if (length < rest) this.done += length;
    else [this.next, this.done] = [this.next + 1, 0];
    if (length === whole.length) return whole;
    return { offset, length, source: whole.source, from: whole.from + done, unused: whole.unused };
  }
}
