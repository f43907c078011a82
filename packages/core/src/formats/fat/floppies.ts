import { type FatGeometry, layOut } from './geometry.js';

/** What the BIOS is told of a medium. */
export interface Medium {
  readonly media: number;
  readonly heads: number;
  readonly trackSectors: number;
}

// prettier-ignore
const FLOPPIES = [
  // KiB, media byte, heads, sectors a track, a cluster and a FAT, root slots
  [ 160, 0xfe, 1,  8, 1, 1,  64],
  [ 180, 0xfc, 1,  9, 1, 2,  64],
  [ 320, 0xff, 2,  8, 2, 1, 112],
  [ 360, 0xfd, 2,  9, 2, 2, 112],
  [ 720, 0xf9, 2,  9, 2, 3, 112],
  [1200, 0xf9, 2, 15, 1, 7, 224],
  [1440, 0xf0, 2, 18, 1, 9, 224],
  [2880, 0xf0, 2, 36, 2, 9, 240],
] as const;

/** How DOS formats a floppy of this many bytes, if there is one. */
export function floppyOf(size: number): { geometry: FatGeometry; medium: Medium } | undefined {
  const row = FLOPPIES.find(([kib]) => kib * 1024 === size);
  if (!row) return undefined;
  const [kib, media, heads, trackSectors, clusterSectors, fatSectors, rootSlots] = row;
  const geometry = layOut({
    width: 12,
    sectorSize: 512,
    clusterSectors,
    reservedSectors: 1,
    fatCount: 2,
    fatSectors,
    rootSlots,
    totalSectors: kib * 2,
  });
  return { geometry, medium: { media, heads, trackSectors } };
}
