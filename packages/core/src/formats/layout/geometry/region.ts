import {
  type Area,
  type AreaKind,
  FsError,
  type JsonPath,
  type Report,
  plural,
} from '../../../parts/index.js';
import type { Names } from '../language/names.js';
import type { Formula } from '../language/quantity.js';
import type { RegionLayout } from '../layout.js';
import type { Blocks } from './blocks.js';

/** Consecutive blocks that hold one of the volume's structures. */
export interface Region {
  readonly kind: AreaKind;
  readonly label: string;
  readonly start: Formula;
  readonly blocks: Formula | undefined;
  /** Whether nothing can be read without it. */
  readonly isVital: boolean;
  /** The bytes that it takes at least. */
  needs(volume: Blocks): number;
}

export function regionOf(
  names: Names,
  { start, blocks }: RegionLayout,
  path: JsonPath,
  {
    kind,
    label,
    needs,
    isVital = false,
  }: Omit<Region, 'start' | 'blocks' | 'isVital'> & {
    readonly isVital?: boolean;
  },
): Region {
  return {
    kind,
    label,
    isVital,
    needs,
    start: names.formula(start, [...path, 'start'], { about: `First block of the ${label}` }),
    blocks: names.optional(blocks, [...path, 'blocks'], { about: `Blocks in the ${label}` }),
  };
}

export function blocksNeeded(region: Region, volume: Blocks): number {
  return Math.max(1, Math.ceil(region.needs(volume) / volume.size));
}

/** Where a region lies in this volume, unless it starts outside. */
export function locateRegion(region: Region, volume: Blocks, report: Report): Area | undefined {
  const { kind, label } = region;
  const start = volume.valueOf(region.start);
  if (!(start >= 0 && start < volume.count)) {
    const place = `block ${volume.show(region.start)}`;
    const fault = `the ${label} starts at ${place}, outside the volume's ${volume.count} blocks`;
    const offset = volume.offsetOfField(region.start);
    if (region.isVital) throw new FsError('EFORMAT', `${fault}; check the layout`, { offset });
    report('geometry-invalid', fault, { offset });
    return undefined;
  }
  const room = volume.count - start;
  const needed = Math.min(room, blocksNeeded(region, volume));
  let blocks = region.blocks ? volume.valueOf(region.blocks) : needed;
  if (region.blocks && !(blocks > 0 && blocks <= room)) {
    const stated = `a length of ${volume.show(region.blocks)}`;
    const message = `the ${label} has ${stated}, but it takes ${plural(needed, 'block')}`;
    report('geometry-invalid', message, volume.correct(region.blocks, needed));
    blocks = needed;
  }
  return { kind, label, offset: volume.offsetOf(start), length: blocks * volume.size };
}
