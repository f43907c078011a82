import type { Environment } from '../base/environment.js';
import type { Disk } from '../device/device.js';
import type { Report } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Format } from '../parts/format.js';
import type { NodeId } from '../parts/node.js';
import { checkLength, checkOverlap } from './areas.js';
import { SecondEntries, checkEntries } from './entries.js';
import { type Fault, FaultLog } from './faults.js';
import { checkFreeSpace } from './free-space.js';
import { checkOrphans } from './orphans.js';
import { checkSharing } from './sharing.js';
import { checkSize } from './size.js';
import { type Survey, survey } from './survey.js';
import { checkLinkCounts, checkNodeMap } from './table.js';
import type { Reporter } from './tree.js';

/** What it takes to open a volume on a disk. */
export interface Mountable {
  readonly format: Format;
  readonly environment: Environment;
  /** Where the volume starts in its image file. */
  readonly offset: number;
}

export interface Examination {
  readonly fs: FileSystem;
  readonly survey: Survey;
  readonly faults: readonly Fault[];
}

/** Opens the volume afresh and makes every check. The faults' fixes write to `disk`. */
export function examine(
  disk: Disk,
  { format, environment, offset }: Mountable,
  maxPerCode?: number,
): Examination {
  const log = new FaultLog(offset, format, maxPerCode);
  return inspect(format.open(disk, environment, log.reporter()), log, { environment, offset });
}

/** The faults that `examine` finds. A sound volume may get by with a check of its summary. */
export function findFaults(disk: Disk, subject: Mountable): readonly Fault[] {
  const { format, environment, offset } = subject;
  const log = new FaultLog(offset, format);
  const fs = format.open(disk, environment, log.reporter());
  const summary = log.faults.length === 0 ? fs.check?.summarised?.() : undefined;
  if (summary && inspect(summary, new FaultLog(offset, format), subject).faults.length === 0)
    return [];
  return inspect(fs, log, subject).faults;
}

function inspect(
  fs: FileSystem,
  { reporter, faults }: FaultLog,
  { environment, offset }: Omit<Mountable, 'format'>,
): Examination {
  const report = reporter();
  fs.check?.before?.();
  checkOverlap(fs, report);
  checkRoot(fs, report);
  const extraNames = new Map<NodeId, number>();
  const surveyed = checkNodes(fs, reporter, extraNames);
  checkLength(fs, surveyed.claims, offset === 0, report);
  checkSharing(fs, surveyed.claims, report);
  checkFreeSpace(fs, surveyed.claims, environment, report);
  if (fs.table) {
    checkNodeMap(fs.table, surveyed, report);
    checkOrphans(fs, fs.table, surveyed, environment, reporter);
    checkLinkCounts(fs.table, surveyed, extraNames, reporter);
  }
  fs.check?.volume?.(report);
  // A fault of the geometry is often the cause of all the others, so it is told first.
  const rank = ({ stage }: Fault): number => (stage === 'geometry' ? 0 : 1);
  return { fs, survey: surveyed, faults: faults.sort((a, b) => rank(a) - rank(b)) };
}

function checkRoot(fs: FileSystem, report: Report): void {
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

function checkNodes(fs: FileSystem, reporter: Reporter, extraNames: Map<NodeId, number>): Survey {
  const secondEntries = new SecondEntries(fs);
  return survey(fs, reporter, {
    node(dentry, claims, from) {
      const report = reporter(dentry);
      checkSize(fs, dentry.node, claims, from, report);
      let blocks = 0;
      for (let index = from; index < claims.length; index++) blocks += claims[index]?.count ?? 0;
      fs.check?.node?.(dentry.node, dentry, report, blocks);
    },
    repeat(dentry, first) {
      if (dentry.type !== 'dir' && fs.traits.hardLinks) {
        extraNames.set(dentry.node, (extraNames.get(dentry.node) ?? 0) + 1);
      } else secondEntries.report(dentry, first, reporter(dentry));
    },
    entries: (directory, entries) => checkEntries(fs, directory, entries, reporter(directory)),
  });
}
