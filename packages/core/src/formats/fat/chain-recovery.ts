/*
 * Wins back chains: from another copy of the FAT where the copies differ, and from leaked clusters
 * where an entry is gone.
 */
import {
  Chain,
  END,
  type Extent,
  type Lost,
  type NodeId,
  type Nodes,
  type Report,
  eachBlock,
  firstDifference,
  offsetOf,
  totalBlocks,
} from '../../parts/index.js';
import { BOOT_SIZE, SLOT_SIZE, onlyFatOf } from './boot-sector.js';
import { FatDirectories } from './directory.js';
import { ATTR, DIR, MAX_FILE_SIZE, newEntry } from './entry.js';
import { findDotDot } from './nodes.js';
import { Listing } from './listing.js';
import { looksLikeEntry, startsDirectory } from './slots.js';
import { FatTable, tablesOf } from './table.js';
import { type FatVolume, ROOT } from './volume.js';

const PIECE = 64 * 1024;

/** The pieces in which `other` differs from the FAT in use. Each lasts until the next. */
function* differences({ disk, geometry, table }: FatVolume, other: FatTable) {
  const size = Math.ceil((table.end * geometry.width) / 8);
  const buffers = [new Uint8Array(PIECE), new Uint8Array(PIECE)] as const;
  for (let at = 0; at < size; at += PIECE) {
    const length = Math.min(PIECE, size - at);
    const offset = other.offsetOf(0) + at;
    const [bytes, theirs] = [buffers[0].subarray(0, length), buffers[1].subarray(0, length)];
    disk.read(table.offsetOf(0) + at, bytes);
    disk.read(offset, theirs);
    const first = firstDifference(bytes, theirs);
    if (first >= 0) yield { offset, bytes, first };
  }
}

export function checkMirrors(volume: FatVolume, nodes: Nodes, report: Report): void {
  const { disk, geometry, table } = volume;
  const others = tablesOf(disk, geometry).filter(({ copy }) => copy !== table.copy);
  const isMirrored = onlyFatOf(geometry, disk.view(0, BOOT_SIZE)) === undefined;
  for (const other of others) {
    const [difference] = differences(volume, other);
    if (!difference) continue;
    const offset = difference.offset + difference.first;
    const entry = Math.floor(((offset - other.offsetOf(0)) * 8) / geometry.width);
    const message = `FAT ${other.copy + 1} differs from FAT ${table.copy + 1}, first at entry ${entry}`;
    report(isMirrored ? 'fat-mismatch' : 'copy-stale', message, {
      offset,
      fix: () => {
        if (isMirrored) new ChainMerger(volume, nodes, others).run();
        for (const each of others) {
          for (const piece of differences(volume, each)) disk.write(piece.offset, piece.bytes);
        }
      },
    });
    return;
  }
}

interface Dispute {
  readonly node: NodeId;
  /** The whole chains that the copies offer, best first. */
  readonly offers: Extent[][];
}

/** Mends the FAT in use from the others, without touching a chain that is beyond dispute. */
class ChainMerger {
  private readonly chains: Chain[];
  private readonly settled: Uint8Array;
  private readonly listed = new Set<number>();
  private readonly pending: NodeId[] = [ROOT];
  private readonly disputedDirectories: Dispute[] = [];
  private readonly disputedFiles: Dispute[] = [];

  constructor(
    private readonly volume: FatVolume,
    private readonly nodes: Nodes,
    others: readonly FatTable[],
  ) {
    const { geometry, space, chain } = volume;
    this.chains = [chain, ...others.map((links) => new Chain(geometry, space, links, volume))];
    this.settled = new Uint8Array(geometry.end);
  }

  run(): void {
    // Directories go first, since each one may show more chains that are beyond dispute.
    for (;;) {
      const node = this.pending.pop();
      if (node !== undefined) {
        this.examine(node);
        continue;
      }
      const dispute = this.disputedDirectories.pop();
      if (!dispute) break;
      this.decide(dispute);
      this.descend(dispute.node);
    }
    for (const dispute of this.disputedFiles) this.decide(dispute);
  }

  private examine(node: NodeId): void {
    const isDirectory = this.nodes.typeOf(node) === 'dir';
    const [own, ...rest] = this.chains.map((chain) => this.wholeChain(chain, node, isDirectory));
    const offers = [own, ...rest].filter((extents) => extents !== undefined);
    if (own && offers.every((extents) => JSON.stringify(extents) === JSON.stringify(own))) {
      this.settle(own);
      if (isDirectory) this.descend(node);
    } else if (isDirectory) {
      this.disputedDirectories.push({
        node,
        offers: offers.sort((a, b) => this.meritOf(b) - this.meritOf(a)),
      });
    } else {
      this.disputedFiles.push({ node, offers });
    }
  }

  private descend(directory: NodeId): void {
    const cluster = this.volume.clusterOf(directory);
    if (this.listed.has(cluster)) return;
    this.listed.add(cluster);
    for (const { node } of new Listing(this.volume, directory).entries) this.pending.push(node);
  }

  /** The node's chain in one copy, unless it is broken there or does not fit the file's size. */
  private wholeChain(chain: Chain, node: NodeId, isDirectory: boolean): Extent[] | undefined {
    const extents: Extent[] = [];
    const faults: string[] = [];
    chain.walk(
      node,
      (start, count) => extents.push({ start, count }),
      (code) => faults.push(code),
    );
    if (faults.length > 0) return undefined;
    if (isDirectory) return extents;
    const needed = Math.ceil(this.nodes.sizeOf(node) / this.volume.geometry.blockSize);
    return totalBlocks(extents) === needed ? extents : undefined;
  }

  /** A directory has no size to go by: the chain that leads to the most slots and least else wins. */
  private meritOf(extents: readonly Extent[]): number {
    const { disk, geometry } = this.volume;
    let merit = 0;
    for (const { start, count } of extents) {
      for (let cluster = start; cluster < start + count; cluster++) {
        merit += looksLikeEntry(disk.view(offsetOf(geometry, cluster), SLOT_SIZE)) ? 1 : -1;
      }
    }
    return merit;
  }

  private decide({ offers }: Dispute): void {
    const isOpen = ({ start, count }: Extent): boolean =>
      !this.settled.subarray(start, start + count).includes(1);
    const extents = offers.find((offer) => offer.every(isOpen)) ?? [];
    extents.forEach(({ start, count }, index) => {
      const last = start + count - 1;
      this.volume.table.linkExtent(start, count - 1);
      this.volume.table.setNext(last, extents[index + 1]?.start ?? END);
    });
    this.settle(extents);
  }

  private settle(extents: readonly Extent[]): void {
    for (const { start, count } of extents) this.settled.fill(1, start, start + count);
  }
}

/** A chain that no entry leads to was a directory or a file. Each cluster goes to the first that has it. */
export class LostChains implements Iterable<Lost> {
  private readonly isLost: Uint8Array;

  constructor(
    private readonly volume: FatVolume,
    private readonly directories: FatDirectories,
    private readonly leaked: readonly Extent[],
    private readonly now: number,
  ) {
    this.isLost = new Uint8Array(volume.geometry.end);
    for (const { start, count } of leaked) this.isLost.fill(1, start, start + count);
  }

  *[Symbol.iterator](): Iterator<Lost> {
    const { isLost } = this;
    for (const head of this.directoryHeads()) if (isLost[head]) yield this.cutOut(head, true);
    // A closed loop has no cluster that no other leads to, and is no file.
    const isLinked = new Uint8Array(isLost.length);
    for (const cluster of eachBlock(this.leaked)) {
      const next = this.volume.table.next(cluster);
      if (isLost[cluster] && isLost[next]) isLinked[next] = 1;
    }
    for (const head of eachBlock(this.leaked)) {
      if (isLost[head] && !isLinked[head]) yield this.cutOut(head, false);
    }
  }

  /** Where directories start. Those whose parent is lost too come last, as it may list them. */
  private directoryHeads(): number[] {
    const { volume, isLost } = this;
    const hasLostParent = (head: number): number => {
      const dotDot = findDotDot(volume, head);
      return dotDot === undefined ? 0 : (isLost[volume.clusterOf(dotDot)] ?? 0);
    };
    const heads = [];
    for (const cluster of eachBlock(this.leaked))
      if (startsDirectory(volume, cluster)) heads.push(cluster);
    return heads.sort((a, b) => hasLostParent(a) - hasLostParent(b));
  }

  private cutOut(head: number, isDirectory: boolean): Lost {
    const { volume, now } = this;
    const extents: Extent[] = [];
    volume.table.setNext(this.take(head, extents), END);
    const size = Math.min(MAX_FILE_SIZE, totalBlocks(extents) * volume.geometry.blockSize);
    // Its "." is as good an entry for a directory as the one that is lost.
    const pending = isDirectory ? [offsetOf(volume.geometry, head)] : [];
    for (const directory of pending) {
      for (const { node } of new Listing(volume, directory).entries) {
        const first = volume.clusterOf(node);
        if (!this.isLost[first]) continue;
        this.take(first, extents);
        if (startsDirectory(volume, first)) pending.push(node);
      }
    }
    const reattach = (parent: NodeId, name: string): void => {
      const bits = isDirectory ? ATTR.directory : ATTR.archive;
      const entry = newEntry(bits, { created: now, modified: now, accessed: now });
      if (!isDirectory) DIR.DIR_FileSize.set(entry, 0, size);
      volume.setFirst(this.directories.writerOf(parent).add(name, entry).node, head);
    };
    return { block: head, extents, reattach };
  }

  /** Moves a chain to `extents`, as far as it is lost, and returns the last cluster of that. */
  private take(head: number, extents: Extent[]): number {
    const { isLost, volume } = this;
    for (let start = head, last = head; ;) {
      isLost[last] = 0;
      const next = volume.table.next(last);
      if (next !== last + 1 || !isLost[next]) {
        extents.push({ start, count: last + 1 - start });
        if (!isLost[next]) return last;
        start = next;
      }
      last = next;
    }
  }
}
