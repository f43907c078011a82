import {
  type BlockMap,
  type ExtentVisitor,
  NO_BLOCKS,
  type NodeId,
  type Report,
  isData,
  outsideData,
  rangeOf,
  u32,
} from '../../parts/index.js';
import type { Context } from './context.js';
import type { Ext2Geometry } from './geometry.js';
import { DIRECT_POINTERS, POINTER_COUNT, RESERVED, pointerAt } from './inode.js';
import { blocksOf } from './mapping.js';

const JOBS: Readonly<Record<number, string>> = {
  [RESERVED.badBlocks]: 'bad blocks',
  [RESERVED.bootLoader]: 'boot loader',
  [RESERVED.resize]: 'resize i-node',
  [RESERVED.journal]: 'journal',
};

/** The i-nodes that no entry names, each with its job. */
export function reservedNodes({ firstOrdinary }: Ext2Geometry): Map<NodeId, string> {
  const nodes = Array.from({ length: firstOrdinary - 1 }, (_, index) => index + 1);
  return new Map(
    nodes
      .filter((node) => node !== RESERVED.root)
      .map((node) => [node, JOBS[node] ?? `reserved i-node ${node}`]),
  );
}

/** The blocks that the volume's own i-nodes hold, which a repair cannot move. */
function pinnedBlocks(context: Context, tree: BlockMap): Set<number> {
  const pinned = new Set([resizeBlockOf(context) ?? 0]);
  if (context.geometry.has('has_journal')) {
    for (const block of blocksOf(tree, RESERVED.journal)) pinned.add(block);
  }
  return pinned;
}

/**
 * The bad-block i-node maps the blocks that must never be used. They may lie anywhere, so they are
 * judged one by one: a backup may be bad, but nothing that the volume depends on.
 */
export function badBlockMap(context: Context, tree: BlockMap): BlockMap {
  const { disk, geometry, groups } = context;
  const isBackup = (block: number): boolean => {
    const group = geometry.groupOfBlock(block);
    return group > 0 && block < geometry.headEndOf(group);
  };
  const walk = (node: NodeId, visit: ExtentVisitor, report: Report): void => {
    const seen = new Set<number>();
    let logical = 0;
    let pinned: Set<number> | undefined;
    const flawOf = (block: number): string | undefined => {
      if (block < geometry.firstBlock || block >= geometry.end) return outsideData(geometry);
      pinned ??= pinnedBlocks(context, tree);
      const isNeeded = groups.touchesMetadata(block) || pinned.has(block);
      if (isNeeded) return "which holds one of the volume's own structures";
      return seen.has(block) ? 'twice' : undefined;
    };
    const follow = (offset: number, depth: number): void => {
      const block = disk.get(u32, offset);
      if (block === 0 || (depth === 0 && isData(geometry, block) && isBackup(block))) return;
      const flaw = flawOf(block);
      if (flaw !== undefined) {
        report('bad-block-list', `it lists block ${block}, ${flaw}`, {
          offset,
          blocks: [rangeOf(block)],
          fix: () => disk.set(u32, offset, 0),
        });
        return;
      }
      seen.add(block);
      visit(block, 1, depth === 0 ? logical++ : logical, depth === 0 ? 'data' : 'index');
      for (let slot = 0; depth > 0 && slot < geometry.pointersPerBlock; slot++) {
        follow(block * geometry.blockSize + slot * u32.size, depth - 1);
      }
    };
    for (let slot = 0; slot < POINTER_COUNT; slot++) {
      follow(pointerAt(groups.offsetOfNode(node), slot), Math.max(0, slot + 1 - DIRECT_POINTERS));
    }
  };
  return { ...NO_BLOCKS, walk };
}

/** The resize i-node's one pointer is its double indirect one. */
export const RESIZE_SLOT = DIRECT_POINTERS + 1;

export function resizeBlockOf({ disk, geometry, groups }: Context): number | undefined {
  const block = disk.get(u32, pointerAt(groups.offsetOfNode(RESERVED.resize), RESIZE_SLOT));
  const isUsable = isData(geometry, block) && !groups.touchesMetadata(block);
  return isUsable && geometry.has('resize_inode') ? block : undefined;
}

/** Below that block it maps the reserved descriptor blocks, which count as fixed structures. */
export function resizeMap(context: Context, { indexShape }: BlockMap): BlockMap {
  const walk = (_node: NodeId, visit: ExtentVisitor): void => {
    const block = resizeBlockOf(context);
    if (block !== undefined) visit(block, 1, 0, 'index');
  };
  return { ...NO_BLOCKS, indexShape, walk };
}
