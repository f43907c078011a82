import {
  type BlockMap,
  type ExtentVisitor,
  NO_BLOCKS,
  type NodeId,
  PointerTree,
  type Report,
  type Storage,
  ignoreFaults,
  isData,
  outsideData,
  rangeOf,
  storage,
  u32,
} from '../../parts/index.js';
import type { Context } from './context.js';
import { DIRECT_POINTERS, INDIRECT_LEVELS, INODE, pointerAt } from './inode.js';
import { SYSTEM } from './superblock.js';
import { XATTR_HEADER, isAttributeBlock } from './xattr.js';

/** Every block that a node owns, one by one: for the rare checks that must look at each. */
export function blocksOf(map: BlockMap, node: NodeId): number[] {
  const blocks: number[] = [];
  const add: ExtentVisitor = (start, count) => {
    for (let block = start; block < start + count; block++) blocks.push(block);
  };
  map.walk(node, add, ignoreFaults);
  return blocks;
}

/** The ways in which an i-node owns blocks. */
export class Mapping {
  readonly tree: PointerTree;
  /** Content behind the 15 pointers. */
  readonly inBlocks: Storage;
  /** For devices and short links, which use the pointers' place for something else. */
  readonly inNode: Storage;
  private readonly hasAttributes: boolean;

  constructor(private readonly context: Context) {
    const { disk, geometry, groups, space } = context;
    this.hasAttributes = geometry.has('ext_attr');
    this.tree = new PointerTree(disk, geometry, space, {
      pointer: u32,
      none: 0,
      direct: DIRECT_POINTERS,
      levels: INDIRECT_LEVELS,
      perBlock: geometry.pointersPerBlock,
      rootOffset: (node) => pointerAt(groups.offsetOfNode(node), 0),
      onCount: (node, change) => {
        const base = groups.offsetOfNode(node);
        const sectors = INODE.i_blocks.read(disk, base) + change * geometry.sectorsPerBlock;
        INODE.i_blocks.write(disk, base, Math.max(0, sectors));
      },
    });
    this.inBlocks = this.storageOver(this.withExtras(this.tree));
    this.inNode = this.storageOver(this.withExtras(NO_BLOCKS));
  }

  /** What size a node may have for its blocks depends on its type, so `checkNode` judges that. */
  storageOver(map: BlockMap): Storage {
    return storage(this.context.geometry, map, { holes: 'made', surplus: 'allowed' });
  }

  /** One past the last logical block that the node's pointers map. */
  endOf(node: NodeId): number {
    let end = 0;
    const visit: ExtentVisitor = (_start, count, logical, role) => {
      if (role === 'data') end = logical + count;
    };
    this.tree.walk(node, visit, ignoreFaults);
    return end;
  }

  /** The offset of each block that the node's pointers map, in logical order. */
  offsetsOf(node: NodeId): number[] {
    const { disk, geometry } = this.context;
    const offsets: number[] = [];
    const visit: ExtentVisitor = (start, count, _logical, role) => {
      for (let block = start; role === 'data' && block < start + count; block++) {
        const offset = block * geometry.blockSize;
        if (offset < disk.size) offsets.push(offset);
      }
    };
    this.tree.walk(node, visit, ignoreFaults);
    return offsets;
  }

  /** The block of extended attributes of the i-node at `base`, if it has a real one. */
  attributeBlockAt(base: number): number | undefined {
    const block = INODE.i_file_acl.read(this.context.disk, base);
    return block === 0 || this.attributeFlaw(block) ? undefined : block;
  }

  /** Gives up a deleted node's share of its attribute block, and its translator. */
  releaseExtras(node: NodeId): void {
    const { disk, geometry, space } = this.context;
    const { h_refcount } = XATTR_HEADER.fields;
    const release: ExtentVisitor = (block, count, _logical, role) => {
      const offset = block * geometry.blockSize;
      const sharers = role === 'shared-record' ? h_refcount.read(disk, offset) : 1;
      if (sharers > 1) h_refcount.write(disk, offset, sharers - 1);
      else space.release(block, count);
    };
    this.walkExtras(node, release, ignoreFaults);
  }

  private withExtras(map: BlockMap): BlockMap {
    return {
      indexShape: map.indexShape,
      walk: (node, visit, report) => {
        map.walk(node, visit, report);
        this.walkExtras(node, visit, report);
      },
      reserve: (node, from, to, visit) => map.reserve(node, from, to, visit),
      truncate: (node, count) => map.truncate(node, count),
      detach: (node) => map.detach(node),
    };
  }

  private walkExtras(node: NodeId, visit: ExtentVisitor, report: Report): void {
    const { disk, geometry, groups } = this.context;
    const base = groups.offsetOfNode(node);
    if (geometry.superblock.s_creator_os === SYSTEM.Hurd) {
      const translator = INODE.l_i_version.read(disk, base);
      if (isData(geometry, translator)) visit(translator, 1, 0, 'record');
    }
    const block = INODE.i_file_acl.read(disk, base);
    if (block === 0) return;
    const flaw = this.attributeFlaw(block);
    if (flaw === undefined) {
      visit(block, 1, 0, 'shared-record');
      return;
    }
    report('attribute-invalid', `i_file_acl is ${block}, ${flaw}`, {
      offset: base + INODE.i_file_acl.offset,
      blocks: [rangeOf(block)],
      repair: 'Clear the pointer',
      fix: () => INODE.i_file_acl.write(disk, base, 0),
    });
  }

  private attributeFlaw(block: number): string | undefined {
    const { disk, geometry, groups } = this.context;
    if (!this.hasAttributes) return 'but the volume lacks the ext_attr feature';
    if (!isData(geometry, block)) return outsideData(geometry);
    const isReal = isAttributeBlock(disk, block * geometry.blockSize);
    return isReal && !groups.touchesMetadata(block) ? undefined : 'which holds no attributes';
  }
}
