import { type Disk, Fit } from '../../parts/index.js';
import {
  BLOCK_MAP_WORDS,
  Inode,
  NODE_COUNT,
  NOMINAL_BLOCKS,
  Superblock,
  inodeOffset,
} from './records.js';

/** A few i-nodes are enough to tell, since each starts with its own number. */
const SAMPLED_NODES = [1, 2, 3, 5, 64, 127];

export function probe(disk: Disk): Fit {
  const { numFreeBlocks, numFreeINodes, blockMapWords } = Superblock.read(disk, 0);
  const hasSuperblock =
    blockMapWords === BLOCK_MAP_WORDS &&
    numFreeBlocks <= NOMINAL_BLOCKS &&
    numFreeINodes <= NODE_COUNT;
  const numbered = SAMPLED_NODES.filter(
    (node) => Inode.fields.id.read(disk, inodeOffset(node)) === node,
  );
  const hasTable = numbered.length > SAMPLED_NODES.length / 2;
  return hasSuperblock && hasTable
    ? Fit.certain
    : hasSuperblock || hasTable
      ? Fit.damaged
      : Fit.none;
}
