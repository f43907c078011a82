/* Writes the first change of an image: the bulk of a build. Whatever is zero stays a hole. */
import { type Change, type Patch, ZEROS } from '../device/device.js';
import { byOffset } from '../device/patches.js';
import { CHUNK_SIZE, gather, skippingBlanks } from './chunks.js';
import { helper } from './helper/helper.js';
import { type Lot, Packings, isFromHost } from './packings.js';
import type { HostFile } from './raw-file.js';

/** Fills an empty file. Use it inside `helper.alongside`. */
export class Filler {
  private packings: Packings;
  private readonly foreseen: Patch[] = [];
  /** What the helper made of the lots that it was given before the change came. */
  private early = { written: 0, givenBack: [] as Lot[] };

  constructor(private readonly file: HostFile) {
    this.packings = new Packings(file.fd);
  }

  /** Lets the helper thread start on a patch while the rest of the change is being laid out. */
  foresee(patch: Patch): void {
    if (!isFromHost(patch)) return;
    const { packings, early } = this;
    this.foreseen.push(patch);
    packings.add(patch);
    while (packings.length >= CHUNK_SIZE && helper.isReady()) {
      const lot = packings.take();
      if (!lot?.job) {
        if (lot) early.givenBack.push(lot);
        continue;
      }
      helper.give('pack', lot.job, (isWritten) => {
        if (isWritten) early.written += lengthOf(lot);
        else early.givenBack.push(lot);
      });
    }
  }

  fill({ size, patches, onProgress }: Change): void {
    const { file } = this;
    while (helper.awaitOne());
    const others: Patch[] = [];
    for (const patch of this.unforeseen(patches)) {
      if (isFromHost(patch)) this.packings.add(patch);
      else if (patch.source !== ZEROS) others.push(patch);
    }
    file.resize(size);
    const sink = skippingBlanks((offset, bytes) => file.write(offset, bytes));
    const write = (some: readonly Patch[]): void => gather(some, sink, onProgress);
    onProgress?.(this.early.written);
    for (const lot of this.early.givenBack) write(lot.patches);
    write(others);
    for (let lot; (lot = this.packings.take());) {
      const { job, patches: some } = lot;
      const length = lengthOf(lot);
      const take = (isWritten?: boolean): void => (isWritten ? onProgress?.(length) : write(some));
      if (job) helper.run('pack', job, take);
      else take();
    }
    while (helper.awaitOne());
  }

  /** The patches that were not foreseen. If one that was has not come, it all starts anew. */
  private unforeseen(patches: readonly Patch[]): readonly Patch[] {
    const foreseen = this.foreseen.sort(byOffset);
    let met = 0;
    const rest: Patch[] = [];
    for (const patch of patches) {
      if (patch === foreseen[met]) met++;
      else rest.push(patch);
    }
    if (met === foreseen.length) return rest;
    this.file.resize(0);
    this.packings = new Packings(this.file.fd);
    this.early = { written: 0, givenBack: [] };
    return patches;
  }
}

function lengthOf({ patches }: Lot): number {
  return patches.reduce((sum, { length }) => sum + length, 0);
}
