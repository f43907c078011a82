/* Writes the first change of an image: the bulk of a build. Whatever is zero stays a hole. */
import { hasRawBytes } from '../base/names.js';
import { type Change, type Patch, ZEROS } from '../device/device.js';
import { CHUNK_SIZE, HOST_BLOCK, gather, skippingBlanks } from './chunks.js';
import { helper } from './helper/helper.js';
import type { Piece } from './helper/tasks.js';
import { HostContent } from './host-content.js';
import type { HostFile } from './raw-file.js';

/** With less to copy than this, the work is done before a thread has started. */
const BYTES_WORTH_A_HELPER = 64 * 2 ** 20;

type FromHost = Patch & { readonly source: HostContent };

const isFromHost = (patch: Patch): patch is FromHost =>
  patch.source instanceof HostContent && !patch.source.hasHoles;

export function fillEmpty(file: HostFile, { size, patches, onProgress }: Change): void {
  file.resize(size);
  const sink = skippingBlanks((offset, bytes) => file.write(offset, bytes));
  const write = (some: readonly Patch[]): void => gather(some, sink, onProgress);
  const fromHost = patches.filter(isFromHost);
  if (fromHost.reduce((sum, { length }) => sum + length, 0) >= BYTES_WORTH_A_HELPER) helper.start();

  helper.alongside(() => {
    for (const run of runsOf(fromHost)) {
      const job = helper.isReady() && jobFor(run, file.fd);
      if (!job) write(run);
      else {
        helper.give('pack', job, (isWritten) => {
          if (!isWritten) write(run);
          else onProgress?.(run.reduce((sum, { length }) => sum + length, 0));
        });
      }
    }
    write(patches.filter((patch) => patch.source !== ZEROS && !isFromHost(patch)));
  });
}

/** How much of a patch comes from its file. The rest pads the file's last block. */
function contentLength({ source, from, length }: Patch): number {
  return Math.max(0, Math.min(length, source.size - from));
}

/** Groups patches into runs that one write of at most a chunk can cover, leaving no hole filled. */
function* runsOf(patches: readonly FromHost[]): Generator<FromHost[]> {
  let run: FromHost[] = [];
  let [start, end] = [0, -1];
  for (const whole of patches) {
    for (let done = 0; done < whole.length; done += CHUNK_SIZE) {
      const length = Math.min(CHUNK_SIZE, whole.length - done);
      const offset = whole.offset + done;
      const patch =
        length === whole.length ? whole : { ...whole, offset, length, from: whole.from + done };
      if (offset !== end || offset + length - start > CHUNK_SIZE) {
        if (run.length > 0) yield run;
        run = [];
        start = offset;
      }
      run.push(patch);
      end = length - contentLength(patch) < HOST_BLOCK ? offset + length : -1;
    }
  }
  if (run.length > 0) yield run;
}

function jobFor(run: readonly FromHost[], fd: number) {
  let size = 0;
  const pieces = run.map((patch, index): Piece => {
    const length = contentLength(patch);
    const padding = index < run.length - 1 ? patch.length - length : 0;
    size += length + padding;
    return [patch.source.path, patch.from, length, padding];
  });
  if (pieces.some(([path]) => hasRawBytes(path))) return undefined;
  return { fd, offset: run[0]?.offset ?? 0, size, pieces };
}
