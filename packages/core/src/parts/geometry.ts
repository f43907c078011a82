/** Where the format's numbered blocks lie. */
export interface Geometry {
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

export function offsetOf(geometry: Geometry, block: number): number {
  return geometry.origin + block * geometry.blockSize;
}

export function blockAt(geometry: Geometry, offset: number): number {
  return Math.floor((offset - geometry.origin) / geometry.blockSize);
}

export function isData(geometry: Geometry, block: number): boolean {
  return block >= geometry.firstData && block < geometry.end;
}

/** The end of a message about a pointer that is not `isData`. */
export function outsideData(geometry: Geometry): string {
  return `outside the data ${geometry.unit}s ${geometry.firstData}-${geometry.end - 1}`;
}
