import type { Disk, Report } from '../../../parts/index.js';

/** The top byte of a 48-bit address in the heap, or in the stack and libraries, on x86-64 Linux. */
const TOPS = [0x55, 0x56, 0x7f];
/** A look at the start of a structure is enough for a note. */
const SEARCHED_BYTES = 1 << 16;

/** Notes the first memory address in these bytes, a sure sign of a buffer that was never cleared. */
export function noteAddresses(
  disk: Disk,
  { offset, length }: { readonly offset: number; readonly length: number },
  holder: string,
  report: Report,
): void {
  const bytes = disk.view(offset, Math.min(length, SEARCHED_BYTES));
  for (let at = -offset & 7; at + 8 <= bytes.length; at += 8) {
    if (!TOPS.includes(bytes[at + 5] ?? 0) || bytes[at + 6] !== 0 || bytes[at + 7] !== 0) continue;
    const low = bytes.subarray(at, at + 5);
    const isText = low.every((byte) => byte >= 0x20 && byte < 0x7f);
    if (isText || low[3] === 0) continue;
    report('leftover-data', `${holder} holds addresses in memory`, { offset: offset + at });
    return;
  }
}
