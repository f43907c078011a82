import { formatSize } from '@fs/core/base';
import { type Device, ZEROS } from '@fs/core/parts';
import { STDERR, isTerminal, printError } from './output.js';

const WIDTH = 30;
/** Work that ends sooner than this shows no bar. */
const DELAY_MS = 300;
const REDRAW_MS = 100;

/** A bar on standard error. Make one only if `showsProgress`. */
export class Progress {
  private done = 0;
  private nextDraw = Date.now() + DELAY_MS;
  private isShown = false;

  constructor(
    private readonly label: string,
    private readonly total: number,
    private readonly format: (amount: number) => string = formatSize,
  ) {}

  advance(amount: number): void {
    this.done += amount;
    if (Date.now() < this.nextDraw) return;
    this.nextDraw = Date.now() + REDRAW_MS;
    this.isShown = true;
    const share = Math.min(1, this.done / Math.max(1, this.total));
    const bar = '#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-');
    printError(
      `\r${this.label} [${bar}] ${Math.floor(share * 100)}% of ${this.format(this.total)}\x1b[K`,
    );
  }

  /** Takes the bar off the screen. The next `advance` may draw it again. */
  clear(): void {
    if (this.isShown) printError('\r\x1b[K');
    this.isShown = false;
  }
}

export function showsProgress(): boolean {
  return process.env.TERM !== 'dumb' && isTerminal(STDERR);
}

/** A device whose commits show a bar, on a terminal. */
export function withProgress(device: Device, label: string): Device {
  if (!device.commit || !showsProgress()) return device;
  return {
    get size() {
      return device.size;
    },
    read: (offset, into) => device.read(offset, into),
    commit({ size, patches }) {
      const total = patches.reduce(
        (sum, { source, length }) => sum + (source === ZEROS ? 0 : length),
        0,
      );
      const progress = new Progress(label, total);
      try {
        device.commit?.({ size, patches, onProgress: (bytes) => progress.advance(bytes) });
      } finally {
        progress.clear();
      }
    },
  };
}
