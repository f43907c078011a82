/* One pass over all that a volume holds. It keeps two bytes for each i-node, and nothing for a file. */
import { FsError } from '../base/errors.js';
import { type Report, ignoreFaults } from '../findings/finding.js';
import type { Area } from '../parts/area.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { blockAt } from '../parts/geometry.js';
import type { BlockRole, ExtentVisitor, Storage } from '../parts/mapping/block-map.js';
import type { NodeId } from '../parts/node.js';
import {
  type Dentry,
  MIN_ENTRY_SIZE,
  type Reporter,
  type TreeVisitor,
  TreeWalk,
  rootOf,
  strayOf,
} from './tree.js';

/** A node is met once, as an ordinary or a system node; only in table order may it come `again`. */
export type Meeting = 'first' | 'system' | 'again';

/** What the pass in table order found a node to be. 0 is for one that is not in use. */
const OTHER_TYPE = 1;
const SOUND = 2;
const FAULTY = 3;

/** What a scan tells, as it goes. */
export interface ScanVisitor extends Pick<TreeVisitor, 'entries'> {
  /** Blocks that the volume's fixed structures cover. */
  area(start: number, count: number, area: Area): void;
  /**
   * Lets the scan meet regular files in the order of the i-node table, with no name or place. One that
   * reports a fault there is met again at its entry, so that the finding has a path.
   */
  readonly takesTableOrder?: boolean;
  /** Blocks of the node that `node` is told of next. */
  claim(start: number, count: number, logical: number, role: BlockRole, meeting: Meeting): void;
  /** A node, once its blocks are claimed. */
  node(dentry: Dentry, storage: Storage, meeting: Meeting, report: Report): void;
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
  const { disk, geometry, nodes, table } = fs;
  const isLive = new Uint8Array(
    Math.min(table?.map.end ?? 0, Math.ceil(disk.size / MIN_ENTRY_SIZE)),
  );
  // Sharing lets a small image claim its blocks without end, so the scan has a budget.
  let budget = 2 ** 20 + (4 * disk.size) / geometry.blockSize;
  let meeting: Meeting = 'first';

  const claim: ExtentVisitor = (start, count, logical, role) => {
    visitor.claim(start, count, logical, role, meeting);
    // A long extent is cheap to walk, so it counts for little.
    budget -= 1 + count / 16;
    if (budget < 0) {
      throw new FsError('ELIMIT', 'its files claim many times more blocks than the volume has');
    }
  };
  const visit = (dentry: Dentry, report: Report): void => {
    const storage = nodes.storageOf(dentry.node);
    storage.map.walk(dentry.node, claim, report);
    visitor.node(dentry, storage, meeting, report);
  };
  const states = visitor.takesTableOrder ? visitFiles(fs, isLive.length, visit) : undefined;
  const meet = (dentry: Dentry, how: Meeting = 'first'): void => {
    const { node } = dentry;
    if (node < isLive.length) {
      if (isLive[node]) return visitor.repeat?.(dentry);
      isLive[node] = 1;
    }
    if (states?.[node] === SOUND) return;
    meeting = states?.[node] === FAULTY ? 'again' : how;
    visit(dentry, reporter(dentry));
  };
  const tree = new TreeWalk(fs, reporter, {
    node: meet,
    passes(node) {
      if (states?.[node] !== SOUND || isLive[node]) return false;
      isLive[node] = 1;
      return true;
    },
    repeat: (dentry, first) => visitor.repeat?.(dentry, first),
    entries: (directory, entries, types) => visitor.entries?.(directory, entries, types),
  });
  const meetTree = (top: Dentry): void => {
    meet(top);
    if (top.type === 'dir') tree.below(top);
  };

  claimAreas(fs, visitor);
  if (nodes.typeOf(fs.root) === 'dir') meetTree(rootOf(fs));
  for (const [node, label] of table?.system ?? []) {
    if (!isLive[node]) meet(strayOf(node, 'file', `<${label}>`), 'system');
  }
  const orphans: Dentry[] = [];
  for (const top of table ? unreached(fs, table, isLive, states) : []) {
    if (isLive[top.node]) continue;
    orphans.push(top);
    meetTree(top);
  }
  return { isLive, orphans };
}

/** Visits the regular files in table order, where the format has one, and gives each node's state. */
function visitFiles(
  { check }: FileSystem,
  end: number,
  visit: (file: Dentry, report: Report) => void,
): Uint8Array | undefined {
  if (!check?.scanTable) return undefined;
  const states = new Uint8Array(end);
  const file = strayOf(0, 'file', '') as Dentry & { node: NodeId };
  const note: Report = () => (states[file.node] = FAULTY);
  check.scanTable((node, type) => {
    states[node] = type === 'file' ? SOUND : OTHER_TYPE;
    file.node = node;
    if (type === 'file') visit(file, note);
  });
  return states;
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
function unreached(
  fs: FileSystem,
  { map }: NodeTable,
  isLive: Uint8Array,
  states?: Uint8Array,
): Dentry[] {
  const lost: Dentry[] = [];
  for (let node = map.first; node < isLive.length; node++) {
    const type = isLive[node] || states?.[node] === 0 ? undefined : fs.nodes.typeOf(node);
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
