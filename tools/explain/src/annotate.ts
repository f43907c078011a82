import { type ImageOptions, print, wantsColour, warn } from '@fs/cli';
import { locateVolume } from '@fs/core/engine';
import { regionReader } from '@fs/core/explain';
import type { Source } from '@fs/core/parts';
import { type DumpRange, annotatedDump, inkOf } from '@fs/report';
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

export { locateVolume };
