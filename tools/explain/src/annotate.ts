/* What fs-hexdump needs of the formats. A plain dump needs none, so import this file on demand. */
import { type ImageOptions, print, wantsColour, warn } from '@fs/cli';
import { locateVolume } from '@fs/core/engine';
import { regionReader } from '@fs/core/explain';
import type { Source } from '@fs/core/parts';
import { type DumpRange, annotatedDump, paletteOf } from '@fs/report';
import { withImage } from './probe.js';
import { pastEnd } from './stream.js';

/** `fs-hexdump --explain`. */
export function printAnnotated(
  path: string,
  options: ImageOptions,
  rangeIn: (image: Source) => Promise<DumpRange>,
): Promise<void> {
  return withImage(path, options, async (probed) => {
    const { image, failure } = probed;
    const range = await rangeIn(image);
    if (range.from > 0 && range.from >= image.size) throw pastEnd(path, range.from, image.size);
    if (failure) warn(`fs-hexdump: ${path}: ${failure.reason}`);
    const inside = { ...range, to: Math.min(range.to, image.size) };
    const palette = paletteOf(wantsColour());
    for (const text of annotatedDump(image, inside, regionReader(probed), palette)) print(text);
  });
}

export { locateVolume };
