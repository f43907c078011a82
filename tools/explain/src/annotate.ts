import type { ImageOptions } from '@fs/cli/image';
import { print, wantsColour, warn } from '@fs/cli/output';
import type { Source } from '@fs/core/device/device';
import { regionReader } from '@fs/core/explain/explain';
import { inkOf } from '@fs/report/explain/text/ink';
import { annotatedDump } from '@fs/report/hexdump/annotated';
import type { DumpRange } from '@fs/report/hexdump/plain';
import { pastEnd } from './stream.js';
import { withSubject } from './subject.js';

/** `fs-hexdump --explain`. A plain dump needs none of this, so import it on demand. */
export function printAnnotated(
  path: string,
  options: ImageOptions,
  rangeIn: (image: Source) => Promise<DumpRange>,
): Promise<void> {
  return withSubject(path, options, async (subject) => {
    const { image, failure } = subject;
    const range = await rangeIn(image);
    if (range.from > 0 && range.from >= image.size) throw pastEnd(path, range.from, image.size);
    if (failure) warn(`fs-hexdump: ${path}: ${failure.reason}`);
    const inside = { ...range, to: Math.min(range.to, image.size) };
    const ink = inkOf(wantsColour());
    for (const text of annotatedDump(image, inside, regionReader(subject), ink)) print(text);
  });
}
