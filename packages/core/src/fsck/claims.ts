import { bisect } from '../base/extents.js';
import type { Area } from '../parts/area.js';
import type { BlockRole } from '../parts/mapping/block-map.js';
import type { Dentry } from './tree.js';

/** This run of blocks belongs to that owner, in this role. */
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

  /** The claims that touch the `count` blocks from `start`, in order, up to `most` of them. */
  on(start: number, count = 1, most = Infinity): Claim[] {
    const reach = (this.reach ??= this.measureReach());
    const touching: Claim[] = [];
    let index = bisect(reach.length, (at) => (reach[at] ?? 0) > start);
    for (
      let claim = this.list[index];
      claim && claim.start < start + count;
      claim = this.list[++index]
    ) {
      if (claim.start + claim.count > start && touching.push(claim) >= most) break;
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
