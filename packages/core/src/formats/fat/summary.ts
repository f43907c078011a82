import { type FileSystem, type FreeMap, isUsed, overriding, skipByte } from '../../parts/index.js';
import { Skim } from './skim.js';
import type { FatVolume } from './volume.js';

/**
 * The volume with an empty root, once a skim has accounted for all that the root holds. Those
 * clusters show as free, so whatever else claims one is a fault. Undefined if the skim has doubts.
 */
export function summarise(fs: FileSystem, volume: FatVolume): FileSystem | undefined {
  const skim = new Skim(volume);
  if (!skim.run()) return undefined;
  return overriding(fs, {
    directories: overriding(fs.directories, { list: () => [] }),
    space: overriding(fs.space, { map: hiding(skim.isOwned, volume.table) }),
  });
}

function hiding(isOwned: Uint8Array, map: FreeMap): FreeMap {
  const findUsed = (from: number, limit: number): number => {
    for (let cluster = from; ;) {
      cluster = map.find(true, skipByte(isOwned, 1, cluster, limit), limit);
      if (cluster >= limit || !isOwned[cluster]) return cluster;
    }
  };
  const findFree = (from: number, limit: number): number => {
    let cluster = from;
    while (cluster < limit && !isOwned[cluster] && isUsed(map, cluster)) cluster++;
    return Math.min(cluster, limit);
  };
  return overriding(map, {
    find: (used, from, limit) => (used ? findUsed : findFree)(from, limit),
  });
}
