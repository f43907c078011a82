/*
 * Where entries hold everything, a file or directory that has lost its entry is only a leak. The
 * format says what the leaked blocks hold. Here it is decided what is kept, where, and by what name.
 */
import { isZero } from '../base/bytes.js';
import { type Extent, eachBlock } from '../base/extents.js';
import type { Evidence } from '../findings/finding.js';
import type { Lost } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';
import { LOST_AND_FOUND, ifThereIsRoom } from '../parts/lost-and-found.js';
import type { Checking } from './faults.js';
import { type Dentry, pathOf } from './tree.js';

/** What the finding of a leak says of its rescue, and how it is mended. */
export interface Plan extends Evidence {
  readonly remark?: string;
}

export class Rescue {
  private readonly leaked: Extent[] = [];
  /** What the check itself found, by first block, and where each of them belongs. */
  private readonly found = new Map<number, Lost>();
  private readonly homes = new Map<Lost, Dentry | undefined>();

  constructor(private readonly checking: Checking) {}

  /** What was one file may be several leaks, so the first of their fixes to run does all the work. */
  plan(leak: Extent): Plan {
    const { repair, geometry, traits } = this.checking.fs;
    if (repair?.linksBlocks) {
      this.leaked.push(leak);
      return {
        repair: `Keep what they hold in /${LOST_AND_FOUND}, and mark the rest free`,
        fix: () => this.keepAndFree(this.leaked.splice(0)),
      };
    }
    // The search reads every leaked block, which is worth it only if a repair can follow.
    if (!repair?.lostIn || traits.readOnly !== undefined) return {};
    const start = Math.max(leak.start, geometry.firstData);
    const data = { start, count: leak.start + leak.count - start };
    let first: Lost | undefined;
    for (const lost of repair.lostIn([data])) {
      if (!this.isWorthKeeping(lost)) continue;
      first ??= lost;
      this.found.set(lost.block, lost);
      this.homes.set(lost, this.homeOf(lost));
    }
    if (!first) return {};
    const home = this.homes.get(first);
    const named = first.name === undefined ? '' : ` "${first.name}"`;
    return {
      remark: `; ${geometry.unit} ${first.block} starts a directory${named} that is not empty`,
      // Only the next round's scan shows which blocks came back with it, so none is freed before.
      stage: 'orphans',
      repair: `Reattach the directory in ${home ? pathOf(home) : `/${LOST_AND_FOUND}`}, and mark the rest free`,
      fix: () => this.keepTops(),
    };
  }

  private isWorthKeeping({ extents = [], hasChildren = false }: Lost): boolean {
    const { disk, geometry } = this.checking.fs;
    for (const block of eachBlock(extents)) {
      if (!isZero(disk.view(offsetOf(geometry, block), geometry.blockSize))) return true;
    }
    return hasChildren;
  }

  /** A directory goes home only if it knows its own name too. */
  private homeOf({ parent, name }: Lost): Dentry | undefined {
    if (parent === undefined || name === undefined) return undefined;
    const { claims } = this.checking.owners();
    const claim = claims.on(parent).find(({ role, start }) => role === 'data' && start === parent);
    return claim?.role === 'data' && claim.owner.type === 'dir' ? claim.owner : undefined;
  }

  private keep(lost: Lost): void {
    const { lostAndFound } = this.checking;
    const parent = this.homes.get(lost)?.node ?? lostAndFound.directory();
    lost.reattach(parent, lostAndFound.nameIn(parent, lost.name ?? `#${lost.block}`));
  }

  /** One directory inside another comes back with it. Only in a cycle is none on top. */
  private keepTops(): void {
    const all = [...this.found.values()];
    const tops = all.filter(({ parent }) => parent === undefined || !this.found.has(parent));
    this.found.clear();
    for (const lost of tops.length > 0 ? tops : all.slice(0, 1)) this.keep(lost);
  }

  /** What is blank, is no file, or finds no room for its entry is freed. */
  private keepAndFree(leaked: readonly Extent[]): void {
    if (leaked.length === 0) return;
    const { repair, geometry, space } = this.checking.fs;
    const isSettled = new Uint8Array(geometry.end);
    ifThereIsRoom(() => {
      for (const lost of repair?.lostIn?.(leaked) ?? []) {
        const isKept = this.isWorthKeeping(lost);
        if (isKept) this.keep(lost);
        for (const { start, count } of lost.extents ?? []) {
          isSettled.fill(1, start, start + count);
          // At once, since the entries of the others may need the room.
          if (!isKept) space.map.mark(start, count, false);
        }
      }
    });
    for (const block of eachBlock(leaked)) if (!isSettled[block]) space.map.mark(block, 1, false);
  }
}
