import { plural } from '../../base/text.js';
import type { Slice } from '../annotation.js';
import { leavesOf } from '../decode/fields.js';
import type { ImageMap } from '../image-map.js';
import type { Region, Section } from '../model.js';
import { DETAIL, type Detail, RegionDecoder } from '../regions.js';

/** After this many fields and rows, further regions are only named, so that memory stays bounded. */
const MAX_LINES = 100_000;

/** Gathers the sections of a report, and keeps its size within bounds. */
export class ReportBuilder {
  readonly sections: Section[] = [];
  readonly regions: Region[] = [];
  readonly decoder: RegionDecoder;
  private readonly omissions = new Set<string>();
  private lines = 0;
  private undecoded = 0;

  constructor(readonly imageMap: ImageMap) {
    this.decoder = new RegionDecoder(imageMap);
  }

  describe(slices: readonly Slice[], detail: Detail): Region[] {
    return slices.map((slice) => {
      const isFull = this.lines > MAX_LINES;
      const region = this.decoder.describe(slice, isFull ? DETAIL.none : detail);
      if (isFull) this.undecoded++;
      this.lines += leavesOf(region.fields).length + region.rows.length;
      return region;
    });
  }

  add(
    title: string,
    regions: readonly Region[],
    more: Partial<Pick<Section, 'notes' | 'node' | 'listing'>> = {},
  ): void {
    const indexes = regions.map((region) => this.regions.push(region) - 1);
    this.sections.push({ title, notes: [], ...more, regions: indexes });
  }

  /** Notes that something was left out, and how to ask for it. */
  omit(note: string): void {
    this.omissions.add(note);
  }

  /** The first `max` items. If there are more, it notes that they were left out. */
  first<T>(items: readonly T[], max: number, note: (rest: number) => string): T[] {
    if (items.length > max) this.omit(note(items.length - max));
    return items.slice(0, max);
  }

  get omitted(): string[] {
    const undecoded = `The bytes and fields of the last ${plural(this.undecoded, 'region')}: ask for a path, --block or --at.`;
    return this.undecoded > 0 ? [...this.omissions, undecoded] : [...this.omissions];
  }
}
