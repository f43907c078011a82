import { ByteRangeIndex, type Explanation, type MapRun, type Region } from '@fs/core/explain';

/** The ids in a page, and which of them an offset in the image leads to. */
export class Links {
  private readonly ids = new Map<Region | MapRun, string>();
  private readonly regions: ByteRangeIndex<Region>;
  private readonly runs: ByteRangeIndex<{ offset: number; length: number; run: MapRun }>;

  constructor(private readonly explanation: Explanation) {
    const { regions, map } = explanation;
    regions.forEach((region, index) => this.ids.set(region, `region-${index}`));
    map?.runs.forEach((run, index) => this.ids.set(run, `run-${index}`));
    this.regions = new ByteRangeIndex(regions);
    this.runs = new ByteRangeIndex(
      map?.runs.map((run) => {
        const offset = this.offsetOf(run.blocks[0]);
        return { offset, length: this.offsetOf(run.blocks[1] + 1) - offset, run };
      }) ?? [],
    );
  }

  idOf(item: Region | MapRun): string {
    return this.ids.get(item) ?? '';
  }

  offsetOf(block: number): number {
    const { geometry } = this.explanation;
    return geometry ? geometry.offset + (block - geometry.blocks[0]) * geometry.blockSize : 0;
  }

  /** Links markup to the region that shows an offset. */
  toRegion(markup: string, offset: number): string | undefined {
    const [region] = this.regions.touching({ offset, length: 1 });
    return region && `<a href="#${this.idOf(region)}">${markup}</a>`;
  }

  /** Links markup to the region that shows an offset, or else to its place on the map. */
  to(markup: string, offset: number | null | undefined): string {
    if (offset === null || offset === undefined) return markup;
    const [onMap] = this.runs.touching({ offset, length: 1 });
    return (
      this.toRegion(markup, offset) ??
      (onMap ? `<a href="#${this.idOf(onMap.run)}">${markup}</a>` : markup)
    );
  }
}
