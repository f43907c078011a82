import { FsError } from '../base/errors.js';
import { ignoreFaults } from '../findings/finding.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { blockAt } from '../parts/grid.js';
import type { RunVisitor } from '../parts/mapping/block-map.js';
import type { Entry, NodeId } from '../parts/node.js';
import { type Claim, Claims } from './claims.js';
import { type Found, type Reporter, TreeWalk, ignoreAll, rootOf, strayOf } from './tree.js';

export interface Survey {
  readonly claims: Claims;
  /** Every live node once, where it was first found: the root's tree, system nodes, then orphans. */
  readonly nodes: readonly Found[];
  /** The tops of the trees that the root does not lead to. */
  readonly orphans: readonly Found[];
  /** Where a node of the i-node table was first found. */
  find(node: NodeId): Found | undefined;
}

/** What a check wants to hear during the walk. */
export interface Inspector {
  /** A node met for the first time. Its claims are those of `claims` from index `from` on. */
  node?(found: Found, claims: readonly Claim[], from: number): void;
  /** A further entry for a node. */
  repeat?(found: Found, first: Found): void;
  entries?(directory: Found, entries: readonly Entry[]): void;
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
  private readonly nodes: Found[] = [];
  /** For each node of the table, its index in `nodes` plus one. */
  private readonly seen: Int32Array;
  private readonly tree: TreeWalk;
  private owner: Found;
  /** Sharing lets a small image claim its blocks without end, so the walk has a budget. */
  private budget: number;

  constructor(
    private readonly fs: FileSystem,
    private readonly reporter: Reporter,
    private readonly inspector: Inspector,
  ) {
    const { disk, grid, table } = fs;
    this.claims = metadataClaims(fs);
    this.seen = new Int32Array(Math.min(table?.map.end ?? 0, Math.ceil(disk.size / 8)));
    this.owner = rootOf(fs);
    this.budget = 2 ** 20 + (4 * disk.size) / grid.blockSize;
    this.tree = new TreeWalk(fs, reporter, {
      node: (found) => this.meet(found),
      repeat: (found, first) => inspector.repeat?.(found, first),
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

  private find(node: NodeId): Found | undefined {
    const place = this.seen[node];
    return place ? this.nodes[place - 1] : undefined;
  }

  private meetTree(top: Found): void {
    this.meet(top);
    if (top.type === 'dir') this.tree.below(top);
  }

  private meet(found: Found): void {
    const first = this.fs.table && this.find(found.node);
    if (first) {
      this.inspector.repeat?.(found, first);
      return;
    }
    const from = this.claims.length;
    this.claim(found);
    this.inspector.node?.(found, this.claims, from);
  }

  private claim(found: Found): void {
    const place = this.nodes.push(found);
    if (found.node < this.seen.length) this.seen[found.node] = place;
    this.owner = found;
    this.fs.nodes.storageOf(found.node).map.walk(found.node, this.addClaim, this.reporter(found));
  }

  private readonly addClaim: RunVisitor = (start, count, logical, role) => {
    this.claims.push({ start, count, role, owner: this.owner, logical });
    // A long run is cheap to walk, so it counts for little.
    this.budget -= 1 + count / 16;
    if (this.budget < 0) {
      throw new FsError('ELIMIT', 'its files claim many times more blocks than the volume has');
    }
  };

  private meetOrphans({ map, candidates }: NodeTable): Found[] {
    const { nodes, directories } = this.fs;
    const lost: Found[] = [];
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
    const rank = ({ node, type }: Found): number =>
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
  const { grid } = fs;
  const claims: Claim[] = [];
  let next = Math.min(fs.space.map.first, grid.firstData);
  for (const area of fs.areas().toSorted((a, b) => a.offset - b.offset)) {
    const start = Math.max(next, blockAt(grid, area.offset));
    const end = Math.min(grid.end, blockAt(grid, area.offset + area.length - 1) + 1);
    if (area.length <= 0 || end <= start) continue;
    claims.push({ start, count: end - start, role: 'metadata', owner: area });
    next = end;
  }
  return claims;
}
