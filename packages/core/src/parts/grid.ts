/** Where the format's numbered blocks lie. */
export interface Grid {
  /** What the format calls a block. */
  readonly unit: 'block' | 'cluster';
  readonly blockSize: number;
  /** The offset of block 0, which need not exist. */
  readonly origin: number;
  /** The lowest number that a block has, where that is not 0. */
  readonly lowest?: number;
  /** The lowest block that a file or directory may own. */
  readonly firstData: number;
  /** One past the last block. */
  readonly end: number;
}

export function offsetOf(grid: Grid, block: number): number {
  return grid.origin + block * grid.blockSize;
}

export function blockAt(grid: Grid, offset: number): number {
  return Math.floor((offset - grid.origin) / grid.blockSize);
}

export function isData(grid: Grid, block: number): boolean {
  return block >= grid.firstData && block < grid.end;
}

/** The end of a message about a pointer that is not `isData`. */
export function outsideData(grid: Grid): string {
  return `outside the data ${grid.unit}s ${grid.firstData}-${grid.end - 1}`;
}
