import { hasRawBytes } from '@fs/core/base';
import { Bundle, type Patch, type Source } from '@fs/core/parts';
import { CHUNK_SIZE, HOST_BLOCK } from './chunks.js';
import type { Packing } from './helper/tasks.js';
import { HostContent } from './host-content.js';

type FromFile = Patch & { readonly source: HostContent };
export type FromHost = FromFile | (Patch & { readonly source: Bundle<HostContent> });

const isPlainFile = (source: Source): boolean => source instanceof HostContent && !source.hasHoles;

export function isFromHost(patch: Patch): patch is FromHost {
  const { source, length } = patch;
  if (!(source instanceof Bundle)) return isPlainFile(source);
  return length === source.size && source.parts.every(isPlainFile);
}

/** Patches that one write can cover. There is no job if a path needs the careful way. */
interface Lot {
  readonly length: number;
  readonly patches: readonly Patch[];
  readonly job: Packing | undefined;
}

/** Content from the host that is yet to be written, handed out in lots that leave no hole filled. */
export class Packings {
  private readonly waiting: FromHost[] = [];
  private next = 0;
  /** The patches of the bundle that is being handed out, last first. */
  private opened: FromFile[] = [];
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
    const first = this.peek();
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
    return { length: at, patches, job: hasRawBytes(job.paths.join()) ? undefined : job };
  }

  private peek(): FromFile | undefined {
    const patch = this.waiting[this.next];
    if (this.opened.length === 0 && patch) {
      const { source, offset, unused } = patch;
      const isBundle = source instanceof Bundle;
      this.opened = isBundle ? source.patchesAt(offset, unused).reverse() : [{ ...patch, source }];
      this.next++;
    }
    return this.opened.at(-1);
  }

  /** The next patch, if it starts at `offset` and fits in `room`; or, if `mayCut`, what fits of it. */
  private cut(offset: number, room: number, mayCut: boolean): FromFile | undefined {
    const { done } = this;
    const whole = this.peek();
    if (!whole || whole.offset + done !== offset) return undefined;
    const rest = whole.length - done;
    if (rest > room && !mayCut) return undefined;
    const length = Math.min(rest, room);
    this.done = length < rest ? done + length : 0;
    if (length === rest) this.opened.pop();
    if (length === whole.length) return whole;
    return { offset, length, source: whole.source, from: whole.from + done, unused: whole.unused };
  }
}
