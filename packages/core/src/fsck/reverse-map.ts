import { bisect } from '../base/extents.js';
import type { Area } from '../parts/area.js';
import type { FileSystem } from '../parts/file-system.js';
import type { BlockRole, MappedExtent } from '../parts/mapping/block-map.js';
import type { NodeId } from '../parts/node.js';
import { scan } from './scan.js';
import { type Dentry, ignoreAll } from './tree.js';

/** This extent of blocks belongs to that owner, in this role. */
export type Claim = { readonly start: number; readonly count: number } & (
  | { readonly role: BlockRole; readonly owner: Dentry; readonly logical: number }
  | { readonly role: 'metadata'; readonly owner: Area }
);

/** All claims on a volume, in order of their first block. In a damaged volume they may overlap. */
export class Claims {
  /** How far the claims up to each index reach. Unlike their ends, it never falls. */
  private reach: Float64Array | undefined;

  constructor(readonly list: Claim[]) {
    list.sort((a, b) => a.start - b.start);
  }

  /** The claims that touch the `count` blocks from `start`, in order, up to `max` of them. */
  on(start: number, count = 1, max = Infinity): Claim[] {
    const reach = (this.reach ??= this.measureReach());
    const touching: Claim[] = [];
    let index = bisect(reach.length, (at) => (reach[at] ?? 0) > start);
    for (
      let claim = this.list[index];
      claim && claim.start < start + count;
      claim = this.list[++index]
    ) {
      if (claim.start + claim.count > start && touching.push(claim) >= max) break;
    }
    return touching;
  }

  private measureReach(): Float64Array {
    let furthest = 0;
    return Float64Array.from(
      this.list,
      ({ start, count }) => (furthest = Math.max(furthest, start + count)),
    );
  }
}

/** Who owns each block, and where each node was found. It keeps an object for every file. */
export interface ReverseMap {
  readonly claims: Claims;
  /** Every live node once, where it was first found: the root's tree, system nodes, then orphans. */
  readonly nodes: readonly Dentry[];
  /** Where a node of the i-node table was first found. */
  find(node: NodeId): Dentry | undefined;
}

export function reverseMapOf(fs: FileSystem): ReverseMap {
  const claims: Claim[] = [];
  const nodes: Dentry[] = [];
  const byNumber = new Map<NodeId, Dentry>();
  const pending: MappedExtent[] = [];
  scan(fs, ignoreAll, {
    area: (start, count, owner) => claims.push({ start, count, role: 'metadata', owner }),
    claim: (start, count, logical, role) => pending.push({ start, count, logical, role }),
    node(owner) {
      nodes.push(owner);
      if (fs.table) byNumber.set(owner.node, owner);
      for (const { start, count, logical, role } of pending)
        claims.push({ start, count, role, owner, logical });
      pending.length = 0;
    },
  });
  return { claims: new Claims(claims), nodes, find: (node) => byNumber.get(node) };
}
