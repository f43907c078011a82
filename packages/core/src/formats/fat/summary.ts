import { overriding } from '../../base/overriding.js';
import type { Report } from '../../findings/finding.js';
import type { FileSystem } from '../../parts/file-system.js';
import { isData } from '../../parts/grid.js';
import { END } from '../../parts/mapping/chain.js';
import { pathProblem } from '../../parts/naming.js';
import type { Entry, NodeId } from '../../parts/node.js';
import { type FreeMap, isUsed } from '../../parts/space/free-map.js';
import { foldName } from './names.js';
import { ATTR, DIR, NT } from './records.js';
import type { FatVolume } from './volume.js';

/**
 * The volume without its plain files, so that a check keeps nothing for any of them. Their clusters
 * show as free, so whatever else claims one is a fault.
 */
export function summarise(fs: FileSystem, volume: FatVolume): FileSystem {
  const plain = new PlainFiles(volume);
  const list = (directory: NodeId, report: Report): Entry[] => {
    const entries = fs.directories.list(directory, report);
    const names = new Set<string>();
    const others = entries.filter((entry) => {
      names.add(foldName(entry.name));
      return !plain.take(entry);
    });
    if (names.size < entries.length || plain.isInDoubt) {
      report('node-invalid', 'its files need a closer look');
    }
    return others;
  };
  return overriding(fs, {
    directories: overriding(fs.directories, { list }),
    space: overriding(fs.space, { map: plain.hiddenIn(volume.table) }),
  });
}

class PlainFiles {
  /** A chain did not fit its file's size, or ran into another. */
  isInDoubt = false;
  private readonly isOwned: Uint8Array;

  constructor(private readonly volume: FatVolume) {
    this.isOwned = new Uint8Array(volume.grid.end);
  }

  /** Accounts for the entry and its clusters, if it is a file with nothing odd about it. */
  take({ name, node, flaw }: Entry): boolean {
    const { volume, isOwned } = this;
    const { disk, grid, table } = volume;
    if (DIR.DIR_Attr.read(disk, node) & (ATTR.directory | ATTR.label)) return false;
    if (DIR.DIR_NTRes.read(disk, node) & NT.noShortName || (flaw ?? pathProblem(name)))
      return false;
    let left = Math.ceil(DIR.DIR_FileSize.read(disk, node) / grid.blockSize);
    let cluster = volume.first(node);
    for (; left > 0 && isData(grid, cluster) && !isOwned[cluster]; left--) {
      isOwned[cluster] = 1;
      cluster = table.next(cluster);
    }
    if (left > 0 || cluster !== END) this.isInDoubt = true;
    return true;
  }

  hiddenIn(map: FreeMap): FreeMap {
    const { isOwned } = this;
    const findUsed = (from: number, limit: number): number => {
      for (let cluster = from; ;) {
        while (cluster < limit && isOwned[cluster]) cluster++;
        cluster = map.find(true, cluster, limit);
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
}
