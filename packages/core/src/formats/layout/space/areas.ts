/* Where the volume's own structures lie, and the blocks that they leave for files. */
import {
  Allocator,
  type Area,
  type AreaKind,
  type FreeMap,
  FsError,
  type Geometry,
  type JsonPath,
  type Links,
  type Report,
  blockAt,
  itemMap,
  plural,
  roundUp,
} from '../../../parts/index.js';
import type { CompiledLayout } from '../compile.js';
import type { Formula } from '../language/expressions.js';
import type { Scope } from '../language/records.js';
import type { MapLayout, RegionLayout } from '../layout.js';
import type { Superblock } from '../superblock.js';
import type { FreeSpace } from './free.js';

/** Consecutive blocks that hold one of the volume's structures. */
export interface AreaSpec {
  readonly kind: AreaKind;
  readonly label: string;
  readonly start: Formula;
  readonly blocks: Formula | undefined;
  /** Whether nothing can be read without it. */
  readonly isVital: boolean;
  /** The bytes that it takes at least. */
  needs(volume: Superblock): number;
}

export function compileArea(
  scope: Scope,
  { start, blocks }: RegionLayout,
  path: JsonPath,
  {
    kind,
    label,
    needs,
    isVital = false,
  }: Omit<AreaSpec, 'start' | 'blocks' | 'isVital'> & {
    readonly isVital?: boolean;
  },
): AreaSpec {
  return {
    kind,
    label,
    isVital,
    needs,
    start: scope.formula(start, [...path, 'start'], { about: `First block of the ${label}` }),
    blocks: scope.optional(blocks, [...path, 'blocks'], { about: `Blocks in the ${label}` }),
  };
}

export function blocksNeeded(areaSpec: AreaSpec, volume: Superblock): number {
  return Math.max(1, Math.ceil(areaSpec.needs(volume) / volume.size));
}

/** Where a structure lies in this volume, unless it starts outside. */
function locateArea(areaSpec: AreaSpec, volume: Superblock, report: Report): Area | undefined {
  const { kind, label } = areaSpec;
  const start = volume.valueOf(areaSpec.start);
  if (!(start >= 0 && start < volume.count)) {
    const place = `block ${volume.show(areaSpec.start)}`;
    const fault = `the ${label} starts at ${place}, outside the volume's ${volume.count} blocks`;
    const offset = volume.offsetOfField(areaSpec.start);
    if (areaSpec.isVital) throw new FsError('EFORMAT', `${fault}; check the layout`, { offset });
    report('geometry-invalid', fault, { offset });
    return undefined;
  }
  const room = volume.count - start;
  const needed = Math.min(room, blocksNeeded(areaSpec, volume));
  let blocks = areaSpec.blocks ? volume.valueOf(areaSpec.blocks) : needed;
  if (areaSpec.blocks && !(blocks > 0 && blocks <= room)) {
    const stated = `a length of ${volume.show(areaSpec.blocks)}`;
    const message = `the ${label} has ${stated}, but it takes ${plural(needed, 'block')}`;
    report('geometry-invalid', message, volume.correct(areaSpec.blocks, needed));
    blocks = needed;
  }
  return { kind, label, offset: volume.offsetOf(start), length: blocks * volume.size };
}

/** The blocks that a table describes in one volume. */
export interface Coverage {
  /** The block that its first item stands for, which need not exist. */
  readonly base: number;
  readonly first: number;
  readonly end: number;
  readonly offsetOf: (block: number) => number;
}

interface TableSpec extends Pick<AreaSpec, 'kind' | 'label'> {
  /** In one item. */
  readonly bits: number;
  /** It is made of words of this many bytes. */
  readonly wordSize?: number;
}

/** A structure with an item for each block: a bitmap, a byte map or a FAT. */
export class BlockTable {
  readonly areaSpec: AreaSpec;
  private readonly first: Formula | undefined;

  constructor(
    scope: Scope,
    layout: MapLayout,
    path: JsonPath,
    private readonly spec: TableSpec,
  ) {
    const { kind, label, bits, wordSize = 1 } = spec;
    this.first = scope.optional(layout.first, [...path, 'first']);
    const needs = (volume: Superblock): number =>
      roundUp(((volume.geometry().end - this.firstIn(volume)) * bits) / 8, wordSize);
    this.areaSpec = compileArea(scope, layout, path, {
      kind,
      label,
      needs,
      isVital: kind === 'fat',
    });
  }

  /** What the table covers at `area`. It reports the blocks that it has no room for. */
  cover(volume: Superblock, area: Area, report: Report): Coverage {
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

  private firstIn(volume: Superblock): number {
    const first = this.first ? volume.valueOf(this.first) : volume.firstUnit;
    if (first >= 0 && first < volume.geometry().end) return first;
    const reason = `the ${this.spec.label} describes blocks from ${first} on, outside the volume`;
    throw new FsError('EFORMAT', `${reason}; check the layout`);
  }
}

/** A volume's own structures, and the blocks that they leave for files. */
export class VolumeSpace {
  readonly geometry: Geometry;
  readonly allocator: Allocator;
  /** Undefined where the layout has none, or it cannot be found. */
  readonly free: FreeSpace['map'] | undefined;
  readonly fat: Coverage | undefined;
  readonly fatLinks: Links | undefined;
  readonly located = new Map<AreaSpec, Area>();

  constructor(
    private readonly spec: CompiledLayout,
    private readonly volume: Superblock,
    report: Report,
    isNew = false,
  ) {
    for (const areaSpec of spec.areaSpecs) {
      const area = locateArea(areaSpec, volume, report);
      if (area) this.located.set(areaSpec, area);
    }
    const geometry = (this.geometry = volume.geometry(this.firstBlockLeft()));
    const ownFat = spec.quirks.fat?.(volume);
    const fatArea = spec.fat && this.located.get(spec.fat.table.areaSpec);
    if (spec.fat && fatArea) {
      this.fat = spec.fat.table.cover(volume, fatArea, report);
      this.fatLinks = ownFat ?? spec.fat.links(volume, this.fat);
      this.located.set(spec.fat.table.areaSpec, spec.fat.describeArea(fatArea, this.fat));
    }
    this.free = ownFat?.map ?? this.openFree(report, isNew);
    const placement = spec.quirks.placement?.(geometry);
    this.allocator = new Allocator(volume.disk, geometry, clipped(this.free ?? NO_MAP), placement);
  }

  areas(): Area[] {
    return [...this.spec.volume.areas(this.volume), ...this.located.values()];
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

  private openFree(report: Report, isNew: boolean): VolumeSpace['free'] {
    const { spec, volume, geometry, fat } = this;
    if (!spec.free) return undefined;
    const { areaSpec } = spec.free;
    const area = areaSpec && this.located.get(areaSpec);
    const links = this.fatLinks ?? spec.node.files.linksIn?.(volume.disk, geometry);
    const opened = spec.free.open({ volume, geometry, area, fat, links, report, isNew });
    if (areaSpec && area) this.located.set(areaSpec, { ...area, shape: opened?.shape });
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
