import type { Extent } from '../base/extents.js';
import type { Evidence } from '../findings/finding.js';
import type { LostDirectory } from '../parts/file-system.js';
import { LOST_AND_FOUND } from '../parts/lost-and-found.js';
import type { Checking } from './faults.js';
import { type Dentry, pathOf } from './tree.js';

/**
 * Where entries hold everything, a directory that has lost its entry is only a leak. Its own dots
 * still give it away, and if it holds anything it is worth more than its blocks.
 */
export class LostDirectories {
  private readonly lost = new Map<number, LostDirectory & { readonly home: Dentry | undefined }>();
  private isAdopting = false;

  constructor(private readonly checking: Checking) {}

  /** For a leaked run that holds such a directory: what to say of it, and its fix. */
  in({ start, count }: Extent): { remark: string; evidence: Evidence } | undefined {
    const { repair, geometry, traits } = this.checking.fs;
    // The search reads every leaked block, which is worth it only if a repair can follow.
    if (!repair?.lostAt || traits.readOnly !== undefined) return undefined;
    const here: LostDirectory[] = [];
    for (let block = Math.max(start, geometry.firstData); block < start + count; block++) {
      const directory = repair.lostAt(block);
      if (directory?.hasChildren) here.push(directory);
    }
    const [first] = here;
    if (!first) return undefined;
    for (const directory of here)
      this.lost.set(directory.block, { ...directory, home: this.homeOf(directory) });
    const home = this.homeOf(first);
    const named = first.name === undefined ? '' : ` "${first.name}"`;
    return {
      remark: `; ${geometry.unit} ${first.block} starts a directory${named} that is not empty`,
      evidence: {
        stage: 'orphans',
        repair: `Reattach the directory in ${home ? pathOf(home) : `/${LOST_AND_FOUND}`}, and mark the rest free`,
        fix: () => this.adoptAll(),
      },
    };
  }

  /** A directory goes home only if it knows its own name too. */
  private homeOf({ parent, name }: LostDirectory): Dentry | undefined {
    const claim = this.checking
      .owners()
      .claims.on(parent)
      .find(({ role, start }) => role === 'data' && start === parent);
    const isHome = name !== undefined && claim?.role === 'data' && claim.owner.type === 'dir';
    return isHome ? claim.owner : undefined;
  }

  private adoptAll(): void {
    if (this.isAdopting) return;
    this.isAdopting = true;
    // One inside another comes back with it. Only in a cycle is none on top.
    const all = [...this.lost.values()];
    const tops = all.filter(({ parent }) => !this.lost.has(parent));
    for (const directory of tops.length > 0 ? tops : all.slice(0, 1)) {
      const parent = directory.home?.node ?? this.checking.lostAndFound.directory();
      const name = this.checking.lostAndFound.nameIn(
        parent,
        directory.name ?? `#${directory.block}`,
      );
      directory.reattach(parent, name);
    }
  }
}
