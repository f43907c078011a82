import type { Extent } from '../base/extents.js';
import type { Report } from '../findings/finding.js';
import type { Area } from '../parts/area.js';
import type { FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';

/** Past this, the volume's stated size is more likely wrong than the image's length. */
const MAX_GROWTH = 16;

export function checkOverlap(fs: FileSystem, report: Report): void {
  let furthest: Area | undefined;
  for (const area of fs.areas().toSorted((a, b) => a.offset - b.offset)) {
    if (area.length <= 0) continue;
    const reach = furthest ? furthest.offset + furthest.length : 0;
    if (furthest && area.offset < reach) {
      report('metadata-overlap', `the ${area.label} starts inside the ${furthest.label}`, {
        offset: area.offset,
      });
    }
    if (area.offset + area.length > reach) furthest = area;
  }
}

/** `mayGrow`: whether the volume is the whole image file, so that zeros can be added to it. */
export function checkLength(
  fs: FileSystem,
  used: readonly Extent[],
  mayGrow: boolean,
  report: Report,
): void {
  const { disk, geometry } = fs;
  let needed = 0;
  let whole = fs.traits.mayEndEarly ? 0 : offsetOf(geometry, geometry.end);
  for (const { kind, offset, length } of fs.areas()) {
    whole = Math.max(whole, offset + length);
    if (kind !== 'reserved') needed = Math.max(needed, offset + length);
  }
  if (whole <= disk.size) return;
  const last = used.at(-1);
  if (last) needed = Math.max(needed, offsetOf(geometry, last.start + last.count));
  const isHarmless = needed <= disk.size;
  const lost = isHarmless ? 'only free space is missing' : 'part of what it holds is missing';
  const canMend = isHarmless && mayGrow && whole <= Math.max(2 ** 26, MAX_GROWTH * disk.size);
  report('image-truncated', `the volume needs ${whole} bytes and has ${disk.size}; ${lost}`, {
    offset: disk.size,
    fix: canMend ? () => disk.grow(whole) : undefined,
  });
}

export function checkRoot(fs: FileSystem, report: Report): void {
  const type = fs.nodes.typeOf(fs.root);
  if (type === 'dir') return;
  report(
    'root-invalid',
    type ? `the root is a ${type}, not a directory` : 'the root is not in use',
    {
      offset: fs.nodes.areasOf(fs.root)[0]?.offset,
      paths: ['/'],
      fix: fs.repair?.resetRoot && (() => fs.repair?.resetRoot?.()),
    },
  );
}
