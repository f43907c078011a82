import { FsError } from '../base/errors.js';
import { ignoreFaults } from '../findings/finding.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { blockAt } from '../parts/geometry.js';
import type { ExtentVisitor } from '../parts/mapping/block-map.js';
import type { Entry, NodeId } from '../parts/node.js';
import { type Claim, Claims } from './claims.js';
import { type Dentry, type Reporter, TreeWalk, ignoreAll, rootOf, strayOf } from './tree.js';

export interface Survey {
  readonly claims: Claims;
  /** Every live node once, where it was first found: the root's tree, system nodes, then orphans. */
  readonly nodes: readonly Dentry[];
  /** The tops of the trees that the root does not lead to. */
  readonly orphans: readonly Dentry[];
  /** Where a node of the i-node table was first found. */
  find(node: NodeId): Dentry | undefined;
}

/** What a check wants to hear during the walk. */
export interface Inspector {
  /** A node met for the first time. Its claims are those of `claims` from index `from` on. */
  node?(dentry: Dentry, claims: readonly Claim[], from: number): void;
  /** A further entry for a node. */
  repeat?(dentry: Dentry, first: Dentry): void;
  entries?(directory: Dentry, entries: readonly Entry[]): void;
}

/** Finds every node, and the blocks that each owns. It reports damage and goes on. */
export function survey(
  fs: FileSystem,
  reporter: Reporter = ignoreAll,
  inspector: Inspector = {},
): Survey {
  return new Surveyor(fs, reporter, inspector).run();
}

class Surveyor {
  private readonly claims: Claim[];
  private readonly nodes: Dentry[] = [];
  /** For each node of the table, its index in `nodes` plus one. */
  private readonly seen: Int32Array;
  private readonly tree: TreeWalk;
  private owner: Dentry;
  /** Sharing lets a small image claim its blocks without end, so the walk has a budget. */
  private budget: number;

  constructor(
    private readonly fs: FileSystem,
    private readonly reporter: Reporter,
    private readonly inspector: Inspector,
  ) {
    const { disk, geometry, table } = fs;
    this.claims = metadataClaims(fs);
    this.seen = new Int32Array(Math.min(table?.map.end ?? 0, Math.ceil(disk.size / 8)));
    this.owner = rootOf(fs);
    this.budget = 2 ** 20 + (4 * disk.size) / geometry.blockSize;
    this.tree = new TreeWalk(fs, reporter, {
      node: (dentry) => this.meet(dentry),
      repeat: (dentry, first) => inspector.repeat?.(dentry, first),
      entries: (directory, entries) => inspector.entries?.(directory, entries),
    });
  }

  run(): Survey {
    const { fs } = this;
    if (fs.nodes.typeOf(fs.root) === 'dir') this.meetTree(rootOf(fs));
    for (const [node, label] of fs.table?.system ?? []) {
      if (!this.find(node)) this.claim(strayOf(node, 'file', `<${label}>`));
    }
    const orphans = fs.table ? this.meetOrphans(fs.table) : [];
    return {
      claims: new Claims(this.claims),
      nodes: this.nodes,
      orphans,
      find: (node) => this.find(node),
    };
  }

  private find(node: NodeId): Dentry | undefined {
    const place = this.seen[node];
    return place ? this.nodes[place - 1] : undefined;
  }

  private meetTree(top: Dentry): void {
    this.meet(top);
    if (top.type === 'dir') this.tree.below(top);
  }

  private meet(dentry: Dentry): void {
    const first = this.fs.table && this.find(dentry.node);
    if (first) {
      this.inspector.repeat?.(dentry, first);
      return;
    }
    const from = this.claims.length;
    this.claim(dentry);
    this.inspector.node?.(dentry, this.claims, from);
  }

  private claim(dentry: Dentry): void {
    const place = this.nodes.push(dentry);
    if (dentry.node < this.seen.length) this.seen[dentry.node] = place;
    this.owner = dentry;
    this.fs.nodes
      .storageOf(dentry.node)
      .map.walk(dentry.node, this.addClaim, this.reporter(dentry));
  }

  private readonly addClaim: ExtentVisitor = (start, count, logical, role) => {
    this.claims.push({ start, count, role, owner: this.owner, logical });
    // A long run is cheap to walk, so it counts for little.
    this.budget -= 1 + count / 16;
    if (this.budget < 0) {
      throw new FsError('ELIMIT', 'its files claim many times more blocks than the volume has');
    }
  };

  private meetOrphans({ map, candidates }: NodeTable): Dentry[] {
    const { nodes, directories } = this.fs;
    const lost: Dentry[] = [];
    const consider = (node: NodeId): void => {
      const type = this.seen[node] ? undefined : nodes.typeOf(node);
      if (type) lost.push(strayOf(node, type, `<i-node ${node}>`));
    };
    if (candidates) candidates.forEach(consider);
    else for (let node = map.first; node < this.seen.length; node++) consider(node);
    // What an orphan directory lists is reached through it. Only in a cycle is nothing left on top.
    const listed = new Set<NodeId>();
    for (const { node } of lost.filter(({ type }) => type === 'dir')) {
      for (const entry of directories.list(node, ignoreFaults)) listed.add(entry.node);
    }
    const rank = ({ node, type }: Dentry): number =>
      listed.has(node) ? (type === 'dir' ? 1 : 2) : 0;
    return lost
      .sort((a, b) => rank(a) - rank(b))
      .filter((top) => {
        if (this.find(top.node)) return false;
        this.meetTree(top);
        return true;
      });
  }
}

/** The blocks under the volume's fixed structures. A block with two of them goes to the first. */
function metadataClaims(fs: FileSystem): Claim[] {
  const { geometry } = fs;
  const claims: Claim[] = [];
  let next = Math.min(fs.space.map.first, geometry.firstData);
  for (const area of fs.areas().toSorted((a, b) => a.offset - b.offset)) {
    const start = Math.max(next, blockAt(geometry, area.offset));
    const end = Math.min(geometry.end, blockAt(geometry, area.offset + area.length - 1) + 1);
    if (area.length <= 0 || end <= start) continue;
    claims.push({ start, count: end - start, role: 'metadata', owner: area });
    next = end;
  }
  return claims;
}
