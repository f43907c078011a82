import { hasRawBytes } from '../base/names.js';
import type { Attributes } from '../parts/node.js';
import type { SpanStore } from '../parts/spans.js';
import { QUEUE_LENGTH, helper } from './helper/helper.js';
import type { NewFile } from './helper/tasks.js';

const BATCH_BYTES = 2 ** 19;
const BATCH_FILES = 64;
const LARGEST_FILE = BATCH_BYTES / 4;
/** After this many files, there are likely enough to come for a thread to pay off. */
const FILES_WORTH_A_HELPER = 200;

/** Hands small files to the helper thread to make, while it keeps up. `T` stands for a file. */
export class FileBatches<T> {
  private offered = 0;
  private sent = 0;
  /** Memory that both threads see: a slot for each batch that can be under way. */
  private slots: SharedArrayBuffer | undefined;
  private batch: { bytes: Uint8Array; filled: number; files: NewFile[]; keys: T[] } | undefined;

  constructor(
    private readonly umask: number,
    /** Told of each file that was taken, once it is made or has been given back. */
    private readonly onDone: (key: T, isMade: boolean) => void,
  ) {}

  /** False if the caller has to make the file itself. */
  offer(
    key: T,
    path: string,
    content: SpanStore,
    { mode, accessed, modified }: Attributes,
  ): boolean {
    if (++this.offered === FILES_WORTH_A_HELPER) helper.start();
    const { size, spans } = content;
    if (size > LARGEST_FILE || (accessed ?? 0) < 0 || (modified ?? 0) < 0) return false;
    if (!this.batch && !helper.isReady()) return false;
    const hasHoles = spans.reduce((sum, { length }) => sum + length, 0) < size;
    if (hasHoles || hasRawBytes(path)) return false;

    const batch = (this.batch ??= { bytes: this.nextSlot(), filled: 0, files: [], keys: [] });
    content.read(0, batch.bytes.subarray(batch.filled, batch.filled + size));
    batch.filled += size;
    batch.files.push([path, size, mode, accessed, modified]);
    batch.keys.push(key);
    if (batch.files.length === BATCH_FILES || batch.filled + LARGEST_FILE > BATCH_BYTES)
      this.send();
    return true;
  }

  /** Call it at the end too. */
  send(): void {
    if (!this.batch) return;
    const { bytes, files, keys } = this.batch;
    this.batch = undefined;
    helper.give('unpack', { bytes, files, umask: this.umask }, (failed) => {
      keys.forEach((key, index) => this.onDone(key, failed?.includes(index) === false));
    });
  }

  private nextSlot(): Uint8Array {
    this.slots ??= new SharedArrayBuffer(QUEUE_LENGTH * BATCH_BYTES);
    return new Uint8Array(this.slots, (this.sent++ % QUEUE_LENGTH) * BATCH_BYTES, BATCH_BYTES);
  }
}
