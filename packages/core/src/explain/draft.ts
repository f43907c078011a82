import { plural } from '../base/text.js';
import type { Atlas } from './atlas.js';
import { leavesOf } from './decode/fields.js';
import type { Piece } from './feature.js';
import type { Region, Section } from './model.js';
import { DETAIL, type Detail, RegionMaker } from './regions.js';

/** After this many fields and rows, further regions are only named, so that memory stays bounded. */
const MAX_LINES = 100_000;

/** A report in the making. */
export class Draft {
  readonly sections: Section[] = [];
  readonly regions: Region[] = [];
  readonly maker: RegionMaker;
  private readonly omissions = new Set<string>();
  private lines = 0;
  private undecoded = 0;

  constructor(readonly atlas: Atlas) {
    this.maker = new RegionMaker(atlas);
  }

  describe(pieces: readonly Piece[], detail: Detail): Region[] {
    return pieces.map((piece) => {
      const isFull = this.lines > MAX_LINES;
      const region = this.maker.describe(piece, isFull ? DETAIL.none : detail);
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

  /** The first `most` items. If there are more, it notes that they were left out. */
  first<T>(items: readonly T[], most: number, note: (rest: number) => string): T[] {
    if (items.length > most) this.omit(note(items.length - most));
    return items.slice(0, most);
  }

  get omitted(): string[] {
    const undecoded = `The bytes and fields of the last ${plural(this.undecoded, 'region')}: ask for a path, --block or --at.`;
    return this.undecoded > 0 ? [...this.omissions, undecoded] : [...this.omissions];
  }
}
