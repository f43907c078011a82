/*
 * fsck, for every format. A check is one scan: it judges each entry and node as it passes, and then
 * holds the blocks and i-nodes that it met against the stored maps. It keeps nothing for a sound
 * file, and `sieve.ts` lets it pass most files by. Only when a finding has to name an owner is the
 * volume scanned again, for a reverse map.
 *
 * A check writes nothing, and trusts nothing that it reads. A fault carries a closure that mends
 * it, which `repair.ts` runs.
 */
import type { Environment } from '../base/environment.js';
import type { Disk } from '../device/device.js';
import type { Report } from '../findings/finding.js';
import type { Format } from '../parts/format.js';
import { LostAndFound } from '../parts/lost-and-found.js';
import type { BlockRole, Storage } from '../parts/mapping/block-map.js';
import type { Entry } from '../parts/node.js';
import { checkLength, checkOverlap, checkRoot } from './areas.js';
import { SecondEntries, checkEntries } from './entries.js';
import { type Checking, type Fault, FaultLog } from './faults.js';
import { checkFreeSpace } from './free-space.js';
import { LinkAudit, checkNodeMap, checkOrphans } from './node-table.js';
import { type ReverseMap, reverseMapOf } from './reverse-map.js';
import { type ScanVisitor, scan } from './scan.js';
import { checkSharing } from './sharing.js';
import { checkSize } from './size.js';
import type { Dentry } from './tree.js';
import { UsedBlocks } from './used-blocks.js';

/** What it takes to open a volume on a disk. */
export interface Mountable {
  readonly format: Format;
  readonly environment: Environment;
  /** Where the volume starts in its image file. */
  readonly offset: number;
}

export interface CheckResult extends Pick<Checking, 'fs' | 'owners'> {
  readonly faults: readonly Fault[];
}

/** Opens the volume afresh and makes every check. The faults' fixes write to `disk`. */
export function check(
  disk: Disk,
  { format, environment, offset }: Mountable,
  maxPerCode?: number,
): CheckResult {
  const { reporter, faults } = new FaultLog(offset, format, maxPerCode);
  const report = reporter();
  const fs = format.open(disk, environment, report);
  let known: ReverseMap | undefined;
  const owners = (): ReverseMap => (known ??= reverseMapOf(fs));
  const checking = { fs, reporter, owners, lostAndFound: new LostAndFound(fs, environment) };

  checkOverlap(fs, report);
  checkRoot(fs, report);

  const checker = new NodeChecker(checking, faults);
  const { isLive, orphans } = scan(fs, reporter, checker);
  const { extents, overlaps } = checker.used.merge();
  checkLength(fs, extents, offset === 0, report);
  if (overlaps) checkSharing(fs, owners().claims, report);
  checkFreeSpace(checking, extents);
  if (fs.table) {
    checkNodeMap(checking, fs.table, isLive);
    checkOrphans(checking, fs.table, orphans);
    checker.links?.check(checking);
  }
  fs.check?.volume?.(report);

  // A fault of the geometry is often the cause of all the others, so it is told first.
  const rank = ({ stage }: Fault): number => (stage === 'geometry' ? 0 : 1);
  return { fs, owners, faults: faults.sort((a, b) => rank(a) - rank(b)) };
}

/** Judges each directory and node as the scan passes it. */
class NodeChecker implements ScanVisitor {
  readonly used = new UsedBlocks();
  readonly links: LinkAudit | undefined;
  private readonly secondEntries: SecondEntries;
  /** Of the node at hand: all its blocks, the end of its data, and its first hole. */
  private blocks = 0;
  private end = 0;
  private firstHole = Infinity;

  constructor(
    private readonly checking: Checking,
    private readonly faults: readonly Fault[],
  ) {
    const { fs } = checking;
    this.links = fs.table?.links && new LinkAudit(fs.table.links);
    this.secondEntries = new SecondEntries(fs);
  }

  area(start: number, count: number): void {
    this.used.add(start, count);
  }

  claim(start: number, count: number, logical: number, role: BlockRole): void {
    this.used.add(start, count, role);
    this.blocks += count;
    if (role !== 'data') return;
    if (logical > this.end) this.firstHole = Math.min(this.firstHole, this.end);
    this.end = logical + count;
  }

  node(dentry: Dentry, storage: Storage, report: Report, isSystem: boolean): void {
    const { fs } = this.checking;
    if (!isSystem) {
      checkSize(fs, dentry.node, storage, this.end, this.firstHole, report);
      fs.check?.node?.(dentry.node, dentry, report, this.blocks, this.end);
      this.links?.countNode(dentry);
    }
    this.blocks = this.end = 0;
    this.firstHole = Infinity;
  }

  repeat(dentry: Dentry, first?: Dentry): void {
    const { fs, reporter, owners } = this.checking;
    if (dentry.type !== 'dir' && fs.traits.hardLinks) this.links?.countHardLink(dentry.node);
    else
      this.secondEntries.report(
        dentry,
        first ?? owners().find(dentry.node) ?? dentry,
        reporter(dentry),
      );
  }

  entries(directory: Dentry, entries: readonly Entry[]): void {
    const { fs, reporter } = this.checking;
    checkEntries(fs, directory, entries, reporter(directory));
    // Until there is a fault, no fix can hold a view.
    if (this.faults.length === 0) fs.disk.releaseViews();
  }
}
