import type { Severity } from '../../findings/catalogue.js';
import type { Geometry } from '../geometry.js';
import type { BlockMap } from './block-map.js';

/** How a node's content lies in its blocks. */
export interface Storage {
  readonly map: BlockMap;
  /** Bytes of the first block that come before the content. */
  readonly headerSize: number;
  /** The part of each block that holds content. */
  readonly payloadOffset: number;
  readonly payloadSize: number;
  /** `read`: a hole is a fault, but reads as zeros. `made`: holes are legal, and writers leave them. */
  readonly holes: 'none' | 'read' | 'made';
  /** What a write does to the rest of the last block. */
  readonly slack: 'zeroed' | 'kept';
  /** How bad it is to own another number of blocks than `blocksFor` says. */
  readonly surplus: Severity | 'allowed';
  /** How many logical blocks a writer maps for this much content. */
  blocksFor(size: number): number;
}

/** A storage with the usual choices where `choices` is silent. */
export function storage(
  geometry: Geometry,
  map: BlockMap,
  choices: Partial<Storage> = {},
): Storage {
  const { headerSize = 0, payloadSize = geometry.blockSize } = choices;
  return {
    map,
    headerSize,
    payloadOffset: choices.payloadOffset ?? 0,
    payloadSize,
    holes: choices.holes ?? 'none',
    slack: choices.slack ?? 'zeroed',
    surplus: choices.surplus ?? 'error',
    blocksFor: choices.blocksFor ?? ((size) => Math.ceil((headerSize + size) / payloadSize)),
  };
}
