/* Writes the first change of an image: the bulk of a build. Whatever is zero stays a hole. */
import { type Change, type Patch, ZEROS, byOffset } from '@fs/core/parts';
import { CHUNK_SIZE, gather, skippingBlanks } from './chunks.js';
import { helper } from './helper/helper.js';
import { Packings, isFromHost } from './packings.js';
import type { HostFile } from './raw-file.js';

/** Fills an empty file. Use it inside `helper.alongside`. */
export class Filler {
  private packings: Packings;
  private readonly foreseen: Patch[] = [];
  /** Patches that have to go the careful way. */
  private givenBack: Patch[] = [];
  /** Bytes of lots that were written since the last word of progress. */
  private unreported = 0;

  constructor(private readonly file: HostFile) {
    this.packings = new Packings(file.fd);
  }

  /** Lets the helper thread start on a patch while the rest of the change is being laid out. */
  foresee(patch: Patch): void {
    if (!isFromHost(patch)) return;
    this.foreseen.push(patch);
    this.packings.add(patch);
    this.feedHelper();
  }

  fill({ size, patches, onProgress }: Change): void {
    const { file } = this;
    const others: Patch[] = [];
    for (const patch of this.unforeseen(patches)) {
      if (isFromHost(patch)) this.packings.add(patch);
      else if (patch.source !== ZEROS) others.push(patch);
    }
    file.resize(size);
    const sink = skippingBlanks((offset, bytes) => {
      this.feedHelper();
      file.write(offset, bytes);
    });
    gather(others, sink, onProgress);
    while (this.writeLot() || helper.awaitOne() || this.givenBack.length > 0) {
      if (this.givenBack.length > 0) gather(this.givenBack.splice(0), sink, onProgress);
      onProgress?.(this.unreported);
      this.unreported = 0;
    }
  }

  private feedHelper(): void {
    while (this.packings.length >= CHUNK_SIZE && helper.isReady()) this.writeLot();
  }

  /** False if there is none left. */
  private writeLot(): boolean {
    const lot = this.packings.take();
    if (!lot) return false;
    const take = (isWritten?: boolean): void => {
      if (isWritten) this.unreported += lot.length;
      else this.givenBack.push(...lot.patches);
    };
    if (lot.job) helper.run('pack', lot.job, take);
    else take();
    return true;
  }

  /** The patches that were not foreseen. If one that was has not come, it all starts anew. */
  private unforeseen(patches: readonly Patch[]): readonly Patch[] {
    const foreseen = this.foreseen.sort(byOffset);
    const rest: Patch[] = [];
    let met = 0;
    for (const patch of patches) {
      if (patch === foreseen[met]) met++;
      else rest.push(patch);
    }
    if (met === foreseen.length) return rest;
    while (helper.awaitOne());
    this.file.resize(0);
    this.packings = new Packings(this.file.fd);
    this.givenBack = [];
    this.unreported = 0;
    return patches;
  }
}
