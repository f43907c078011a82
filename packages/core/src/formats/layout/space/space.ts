import {
  Allocator,
  type Area,
  type FreeMap,
  type Geometry,
  type Links,
  type Report,
  blockAt,
  itemMap,
} from '../../../parts/index.js';
import type { Coverage } from '../geometry/block-table.js';
import type { Blocks } from '../geometry/blocks.js';
import { type Region, locateRegion } from '../geometry/region.js';
import type { Plan } from '../plan.js';
import type { FreeSpace } from './free.js';

/** A volume's own structures, and the blocks that they leave for files. */
export class Space {
  readonly geometry: Geometry;
  readonly allocator: Allocator;
  /** Undefined where the layout has none, or it cannot be found. */
  readonly free: FreeSpace['map'] | undefined;
  readonly fat: Coverage | undefined;
  readonly fatLinks: Links | undefined;
  readonly regions = new Map<Region, Area>();

  constructor(
    private readonly plan: Plan,
    private readonly volume: Blocks,
    report: Report,
    isNew = false,
  ) {
    for (const region of plan.regions) {
      const area = locateRegion(region, volume, report);
      if (area) this.regions.set(region, area);
    }
    const geometry = (this.geometry = volume.geometry(this.firstBlockLeft()));
    const fatArea = plan.fat && this.regions.get(plan.fat.table.region);
    if (plan.fat && fatArea) {
      this.fat = plan.fat.table.cover(volume, fatArea, report);
      this.fatLinks = plan.fat.links(volume, this.fat);
      this.regions.set(plan.fat.table.region, plan.fat.describeArea(fatArea, this.fat));
    }
    this.free = this.openFree(report, isNew);
    this.allocator = new Allocator(volume.disk, geometry, clipped(this.free ?? NO_MAP));
  }

  areas(): Area[] {
    return [...this.plan.volume.areas(this.volume), ...this.regions.values()];
  }

  /** The first block that the structures at the start of the volume leave free. */
  private firstBlockLeft(): number {
    const geometry = this.volume.geometry();
    let next = 0;
    for (const { offset, length } of this.areas().sort((a, b) => a.offset - b.offset)) {
      if (blockAt(geometry, offset) > next) break;
      next = Math.max(next, blockAt(geometry, offset + length - 1) + 1);
    }
    return next;
  }

  private openFree(report: Report, isNew: boolean): Space['free'] {
    const { plan, volume, geometry, fat } = this;
    if (!plan.free) return undefined;
    const { region } = plan.free;
    const area = region && this.regions.get(region);
    const links = this.fatLinks ?? plan.node.files.linksIn?.(volume.disk, geometry);
    const opened = plan.free.open({ volume, geometry, area, fat, links, report, isNew });
    if (region && area) this.regions.set(region, { ...area, shape: opened?.shape });
    return opened?.map;
  }
}

const NO_MAP = itemMap({
  first: 0,
  end: 0,
  isUsed: () => true,
  setUsed: () => undefined,
  offsetOf: () => 0,
});

/** A layout's map need not cover every block that a file may own. */
function clipped(map: FreeMap): FreeMap {
  return {
    first: map.first,
    end: map.end,
    find: (used, from, limit) => (from < limit ? map.find(used, from, limit) : limit),
    offsetOf: (block) => map.offsetOf(block),
    mark(start, count, used) {
      const from = Math.max(start, map.first);
      map.mark(from, Math.min(start + count, map.end) - from, used);
    },
  };
}
