import { FsError, JsonProblem } from '../../parts/index.js';
import type { Region } from './geometry/region.js';
import { VolumePlan } from './geometry/volume-plan.js';
import { Names } from './language/names.js';
import type { Layout } from './layout.js';
import { scratchStore } from './mapping/cells.js';
import { Counters } from './space/counters.js';
import { FatPlan } from './space/fat.js';
import { type FreePlan, planFree } from './space/free.js';
import { DirectoryPlan } from './tree/directory-plan.js';
import { InodePlan } from './tree/inodes.js';
import { NodePlan } from './tree/node-plan.js';

/**
 * A layout with every name looked up and every value converted. Making one finds all that is wrong
 * with a layout short of opening a volume, and throws it as a `JsonProblem`.
 */
export class Plan {
  readonly names: Names;
  readonly volume: VolumePlan;
  readonly directory: DirectoryPlan;
  readonly node: NodePlan;
  readonly fat: FatPlan | undefined;
  readonly free: FreePlan | undefined;
  readonly inodes: InodePlan | undefined;
  readonly counters: Counters;

  constructor(readonly layout: Layout) {
    const names = (this.names = new Names(layout));
    if (layout.entry.inode !== undefined && !layout.inodes) {
      throw new JsonProblem(['entry', 'inode'], 'this needs an "inodes" section');
    }
    this.volume = new VolumePlan(names);
    this.node = new NodePlan(names);
    this.directory = new DirectoryPlan(names);
    this.fat = layout.fat && new FatPlan(names, layout.fat);
    this.free = layout.free && planFree(names, layout.free, this.fat);
    this.inodes = layout.inodes && new InodePlan(names, layout.inodes);
    this.counters = new Counters(names);
  }

  get name(): string {
    return this.layout.name ?? 'layout';
  }

  /** The volume's structures, in the order in which a new volume gets them. */
  get regions(): Region[] {
    const { volume, fat, free, inodes } = this;
    const own = [fat?.table.region, free?.region, inodes?.bitmap?.region, inodes?.table];
    return [...own.filter((region) => region !== undefined), ...volume.reserved];
  }

  /** What the layout would have to say before a volume can be changed. */
  missingForWrites(): string | undefined {
    if (!this.free) return 'the layout does not say where free space is kept; add "free" to it';
    if (this.canMark(false)) {
      return this.canMark(true) ? undefined : 'no record passes node.directory and is in use too';
    }
    return 'the layout does not say what marks a file in use; add "file" to its "node"';
  }

  /** Whether a new node can pass the test of its type, and fail those for a free one. */
  private canMark(isDirectory: boolean): boolean {
    const { node, directory, inodes } = this;
    const store = scratchStore(node.struct.blank());
    try {
      node.setType(isDirectory, store, 0);
      if (inodes) inodes.free.make(false, store, 0);
      else directory.markLive(store, 0);
      return node.isOfType(isDirectory, store, 0);
    } catch (error) {
      if (error instanceof FsError) return false;
      throw error;
    }
  }
}
