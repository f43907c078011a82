/* A chain that no entry leads to was a file or a directory, so a repair gives it an entry again. */
import {
  END,
  type Extent,
  type LostAndFound,
  type NodeId,
  isZero,
  offsetOf,
} from '../../parts/index.js';
import type { FatDirectories } from './directories.js';
import { Listing, startsDirectory } from './directory.js';
import { ATTR, DIR, newEntry } from './entry.js';
import { ifThereIsRoom } from './label.js';
import { findDotDot } from './nodes.js';
import type { FatVolume } from './volume.js';

const LARGEST_FILE = 2 ** 32 - 1;

/** Puts lost directories and files in the shelter. What is blank or finds no room is freed. */
export function rescueChains(
  volume: FatVolume,
  directories: FatDirectories,
  lostAndFound: LostAndFound,
  now: number,
  leaked: readonly Extent[],
): void {
  if (leaked.length === 0) return;
  const lost = new LostClusters(volume, leaked);
  const attach = (head: number, bits: number, size: number): NodeId => {
    const parent = lostAndFound.directory();
    const entry = newEntry(bits, { created: now, modified: now, accessed: now });
    DIR.DIR_FileSize.set(entry, 0, size);
    const { node } = directories
      .writerOf(parent)
      .add(lostAndFound.nameIn(parent, `#${head}`), entry);
    volume.setFirst(node, head);
    return node;
  };
  ifThereIsRoom(() => {
    for (const head of lost.directoryHeads()) {
      if (!lost.has(head)) continue;
      const node = attach(head, ATTR.directory, 0);
      lost.cutOut(head);
      lost.takeBelow(node);
    }
    for (const head of lost.fileHeads()) {
      if (!lost.has(head) || lost.isBlank(head)) continue;
      const node = attach(head, ATTR.archive, 0);
      const size = Math.min(LARGEST_FILE, lost.cutOut(head) * volume.geometry.blockSize);
      DIR.DIR_FileSize.write(volume.disk, node, size);
    }
  });
  for (const cluster of lost.all()) volume.table.mark(cluster, 1, false);
}

/** The clusters that are marked used and have no owner yet. */
class LostClusters {
  private readonly isLost: Uint8Array;

  constructor(
    private readonly volume: FatVolume,
    private readonly runs: readonly Extent[],
  ) {
    this.isLost = new Uint8Array(volume.geometry.end);
    for (const { start, count } of runs) this.isLost.fill(1, start, start + count);
  }

  has(cluster: number): boolean {
    return this.isLost[cluster] === 1;
  }

  *all(): Generator<number> {
    for (const { start, count } of this.runs) {
      for (let cluster = start; cluster < start + count; cluster++) {
        if (this.has(cluster)) yield cluster;
      }
    }
  }

  /** Where directories start. Those whose parent is lost too come last, as it may list them. */
  directoryHeads(): number[] {
    const { volume } = this;
    const hasLostParent = (head: number): number => {
      const dotDot = findDotDot(volume, head);
      return Number(dotDot !== undefined && this.has(volume.clusterOf(dotDot)));
    };
    const heads = [];
    for (const cluster of this.all()) if (startsDirectory(volume, cluster)) heads.push(cluster);
    return heads.sort((a, b) => hasLostParent(a) - hasLostParent(b));
  }

  /** The clusters that no other leads to. A closed loop has none, and is no file. */
  *fileHeads(): Generator<number> {
    const isLinked = new Uint8Array(this.isLost.length);
    for (const cluster of this.all()) {
      const next = this.volume.table.next(cluster);
      if (this.has(next)) isLinked[next] = 1;
    }
    for (const cluster of this.all()) if (!isLinked[cluster]) yield cluster;
  }

  /** Whether a chain holds nothing but zeros. One that does is freed on the way. */
  isBlank(head: number): boolean {
    const { disk, geometry, table } = this.volume;
    const seen = new Set<number>();
    for (let at = head; this.has(at) && !seen.has(at); at = table.next(at)) {
      if (!isZero(disk.view(offsetOf(geometry, at), geometry.blockSize))) return false;
      seen.add(at);
    }
    for (const cluster of seen) {
      this.isLost[cluster] = 0;
      table.mark(cluster, 1, false);
    }
    return true;
  }

  /** Takes a chain, ends it where it leaves the lost clusters, and returns its length. */
  cutOut(head: number): number {
    const { last, length } = this.take(head);
    this.volume.table.setNext(last, END);
    return length;
  }

  /** Takes the chains of all that a directory holds, which have entries already. */
  takeBelow(top: NodeId): void {
    const { volume } = this;
    const pending = [top];
    for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
      for (const { node } of new Listing(volume, directory).entries) {
        const head = volume.clusterOf(node);
        if (this.take(head).length > 0 && startsDirectory(volume, head)) pending.push(node);
      }
    }
  }

  private take(head: number): { last: number; length: number } {
    let last = head;
    let length = 0;
    for (let at = head; this.has(at); at = this.volume.table.next(at), length++) {
      this.isLost[(last = at)] = 0;
    }
    return { last, length };
  }
}
