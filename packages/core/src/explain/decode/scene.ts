import type { Source } from '../../device/device.js';
import type { ByteRange } from '../feature.js';

/** Where a pointer leads. */
export interface Destination {
  readonly meaning: string;
  readonly target?: number;
}

/** What decoding needs to know of the image around the bytes. */
export interface Scene {
  readonly image: Source;
  readonly unit: 'block' | 'cluster';
  followBlock(block: number): Destination;
  followNode(node: number): Destination;
  followOffset(offsetInVolume: number): Destination;
  /** The path that owns a block, and the first block after it that may have another owner. */
  ownerOf(block: number): { path: string | undefined; until: number };
}

/** Which bytes of a table or bitmap to decode, and how closely. */
export interface Lens extends ByteRange {
  /** The most fields to make. */
  readonly most: number;
  /** Whether words that repeat or count up become one field. */
  readonly joins: boolean;
  /** Offsets that get a field of their own all the same. */
  readonly marks: readonly number[];
}
