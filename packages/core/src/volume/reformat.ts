import { mergeRanges, rangeOf } from '../base/extents.js';
import { type Patch, ZEROS } from '../device/device.js';
import { overlay } from '../device/patches.js';
import { reverseMapOf } from '../fsck/reverse-map.js';
import type { FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';

/** Old superblocks and the whole of a small volume lie within this, so it is always wiped. */
const WIPED_HEAD = 32 << 20;

/** Over an old volume, whatever the new one takes for zeros has to be written, and all journaled. */
export function overOld(fs: FileSystem, patches: readonly Patch[]): Patch[] {
  const { disk, geometry } = fs;
  const wiped = mergeRanges([
    rangeOf(0, Math.min(disk.size, WIPED_HEAD)),
    ...fs.areas().map(({ offset, length }) => rangeOf(offset, length)),
    ...reverseMapOf(fs).claims.list.map(({ start, count }) =>
      rangeOf(offsetOf(geometry, start), count * geometry.blockSize),
    ),
  ]);
  const zeros = wiped.map(([first, last]) => ({
    offset: first,
    length: last - first + 1,
    source: ZEROS,
    from: 0,
    unused: false,
  }));
  return overlay(
    zeros,
    patches.map((patch) => ({ ...patch, unused: false })),
  );
}
