import { type Area, FsError, type JsonPath, type Report, roundUp } from '../../../parts/index.js';
import type { Names } from '../language/names.js';
import type { Formula } from '../language/quantity.js';
import type { MapLayout } from '../layout.js';
import type { Blocks } from './blocks.js';
import { type Region, regionOf } from './region.js';

/** The blocks that a table describes in one volume. */
export interface Coverage {
  /** The block that its first item stands for, which need not exist. */
  readonly base: number;
  readonly first: number;
  readonly end: number;
  readonly offsetOf: (block: number) => number;
}

interface TableSpec extends Pick<Region, 'kind' | 'label'> {
  /** In one item. */
  readonly bits: number;
  /** It is made of words of this many bytes. */
  readonly wordSize?: number;
}

/** A structure with an item for each block: a bitmap, a byte map or a FAT. */
export class BlockTable {
  readonly region: Region;
  private readonly first: Formula | undefined;

  constructor(
    names: Names,
    layout: MapLayout,
    path: JsonPath,
    private readonly spec: TableSpec,
  ) {
    const { kind, label, bits, wordSize = 1 } = spec;
    this.first = names.optional(layout.first, [...path, 'first']);
    const needs = (volume: Blocks): number =>
      roundUp(((volume.geometry().end - this.firstIn(volume)) * bits) / 8, wordSize);
    this.region = regionOf(names, layout, path, { kind, label, needs, isVital: kind === 'fat' });
  }

  /** What the table covers at `area`. It reports the blocks that it has no room for. */
  cover(volume: Blocks, area: Area, report: Report): Coverage {
    const { label, bits, wordSize = 1 } = this.spec;
    const { end: wanted, unit } = volume.geometry();
    const first = this.firstIn(volume);
    const items = Math.floor(((area.length - (area.length % wordSize)) * 8) / bits);
    const end = Math.min(wanted, first + items);
    if (end < wanted) {
      report('map-invalid', `the ${label} is too short: it misses ${unit}s ${end}-${wanted - 1}`, {
        offset: area.offset + area.length - 1,
        blocks: [[end, wanted - 1]],
      });
    }
    return {
      base: first,
      first: Math.min(end, Math.max(first, volume.firstUnit)),
      end,
      offsetOf: (block) => area.offset + ((block - first) * bits) / 8,
    };
  }

  private firstIn(volume: Blocks): number {
    const first = this.first ? volume.valueOf(this.first) : volume.firstUnit;
    if (first >= 0 && first < volume.geometry().end) return first;
    const reason = `the ${this.spec.label} describes blocks from ${first} on, outside the volume`;
    throw new FsError('EFORMAT', `${reason}; check the layout`);
  }
}
