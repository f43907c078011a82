/* One pass over all that a volume holds. It keeps two bytes for each i-node, and nothing for a file. */
import { FsError } from '../base/errors.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import type { Area } from '../parts/area.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { blockAt } from '../parts/geometry.js';
import type { BlockRole, ExtentVisitor, Storage } from '../parts/mapping/block-map.js';
import type { NodeId } from '../parts/node.js';
import { FileSieve, NodeStates } from './sieve.js';
import {
  type Dentry,
  MIN_ENTRY_SIZE,
  type Reporter,
  type TreeVisitor,
  TreeWalk,
  rootOf,
  strayOf,
} from './tree.js';
import type { UsedBlocks } from './used-blocks.js';

/** What a scan tells, as it goes. */
export interface ScanVisitor extends Pick<TreeVisitor, 'entries'> {
  /** Blocks that the volume's fixed structures cover. */
  area(start: number, count: number, area: Area): void;
  /** With it, the visitor may not hear of plain files. Their blocks are added here. */
  readonly used?: UsedBlocks;
  /** Blocks of the node that `node` is told of next. */
  claim(start: number, count: number, logical: number, role: BlockRole): void;
  /** A node, once its blocks are claimed. */
  node(dentry: Dentry, storage: Storage, report: Report, isSystem: boolean): void;
  /** A further entry for a node. Where the scan still knows it, `first` is where that was met. */
  repeat?(dentry: Dentry, first?: Dentry): void;
}

export interface Scan {
  /** 1 for each node of the i-node table that is in use. */
  readonly isLive: Uint8Array;
  /** The tops of the trees that the root does not lead to. */
  readonly orphans: readonly Dentry[];
}

/** Meets each live node once: the root's tree, system nodes, then orphans. Damage does not stop it. */
export function scan(fs: FileSystem, reporter: Reporter, visitor: ScanVisitor): Scan {
  const { check, directories, disk, geometry, nodes, table } = fs;
  const end = Math.min(table?.map.end ?? 0, Math.ceil(disk.size / MIN_ENTRY_SIZE));
  const states = new NodeStates(end, visitor.used !== undefined && check?.scanTable !== undefined);
  const { isLive } = states;
  const sieve = visitor.used && new FileSieve(fs.traits, states, visitor.used);
  // Sharing lets a small image claim its blocks without end, so the scan has a budget.
  let budget = 2 ** 20 + (4 * disk.size) / geometry.blockSize;

  const claim: ExtentVisitor = (start, count, logical, role) => {
    visitor.claim(start, count, logical, role);
    // A long extent is cheap to walk, so it counts for little.
    budget -= 1 + count / 16;
    if (budget < 0) {
      throw new FsError('ELIMIT', 'its files claim many times more blocks than the volume has');
    }
  };
  const meet = (dentry: Dentry, isSystem = false): void => {
    const { node } = dentry;
    if (node < end) {
      if (isLive[node]) return visitor.repeat?.(dentry);
      if (states.meetIfPlain(node)) return;
      states.meet(node);
    }
    const report = reporter(dentry);
    const storage = nodes.storageOf(node);
    storage.map.walk(node, claim, report);
    visitor.node(dentry, storage, report, isSystem);
  };
  const tree = new TreeWalk(fs, reporter, {
    sieve,
    node: meet,
    repeat: (dentry, first) => visitor.repeat?.(dentry, first),
    entries(directory, rest) {
      const isInDoubt = sieve?.endDirectory(rest);
      visitor.entries?.(
        directory,
        isInDoubt ? directories.list(directory.node, ignoreFaults) : rest,
      );
    },
  });
  const meetTree = (top: Dentry): void => {
    meet(top);
    if (top.type === 'dir') tree.below(top);
  };

  if (sieve) check?.scanTable?.(sieve);
  claimAreas(fs, visitor);
  if (nodes.typeOf(fs.root) === 'dir') meetTree(rootOf(fs));
  for (const [node, label] of table?.system ?? []) {
    if (!isLive[node]) meet(strayOf(node, 'file', `<${label}>`), true);
  }
  const orphans: Dentry[] = [];
  for (const top of table ? unreached(fs, table, states) : []) {
    if (isLive[top.node]) continue;
    orphans.push(top);
    meetTree(top);
  }
  return { isLive, orphans };
}

/** A block under two of the fixed structures goes to the first. */
function claimAreas(fs: FileSystem, visitor: ScanVisitor): void {
  const { geometry } = fs;
  let next = Math.min(fs.space.map.first, geometry.firstData);
  for (const area of fs.areas().toSorted((a, b) => a.offset - b.offset)) {
    const start = Math.max(next, blockAt(geometry, area.offset));
    const end = Math.min(geometry.end, blockAt(geometry, area.offset + area.length - 1) + 1);
    if (area.length <= 0 || end <= start) continue;
    visitor.area(start, end - start, area);
    next = end;
  }
}

/** The live nodes that were not met. Those that no other of them lists come first. */
function unreached(fs: FileSystem, { map }: NodeTable, states: NodeStates): Dentry[] {
  const lost: Dentry[] = [];
  const end = states.isLive.length;
  for (let node = states.nextUnmet(map.first); node < end; node = states.nextUnmet(node + 1)) {
    const type = fs.nodes.typeOf(node);
    if (type) lost.push(strayOf(node, type, `<i-node ${node}>`));
  }

  // What an orphan directory lists is reached through it. Only in a cycle is nothing left on top.
  const listed = new Set<NodeId>();
  for (const { node } of lost.filter(({ type }) => type === 'dir')) {
    for (const entry of fs.directories.list(node, ignoreFaults)) listed.add(entry.node);
  }
  const rank = ({ node, type }: Dentry): number =>
    listed.has(node) ? (type === 'dir' ? 1 : 2) : 0;
  return lost.sort((a, b) => rank(a) - rank(b));
}
