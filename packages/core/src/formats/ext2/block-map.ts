/*
 * Which blocks an i-node owns. `i_block` holds 12 pointers to data, then a single, a double and a
 * triple indirect one. The rest of the format asks `BlockMaps`, and never looks at a pointer.
 */
import {
  type BlockMap,
  type BlockRole,
  type ExtentVisitor,
  MODE_TYPES,
  NO_BLOCKS,
  type NodeId,
  PointerTree,
  type Report,
  type Storage,
  type Store,
  ignoreFaults,
  isData,
  outsideData,
  rangeOf,
  roundUp,
  skipByte,
  storage,
  u32,
} from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import type { Filsys, Inode } from './inode-table.js';
import { INODE, I_BLOCK_WORDS, RESERVED, SECTOR } from './inode.js';
import { checkXattrPointer, dropXattrReference } from './xattr.js';

const DIRECT_POINTERS = 12;
const INDIRECT_LEVELS = 3;
const I_BLOCK = INODE.i_block.offset;

/** Where the i-node at `base` keeps pointer `slot`. */
export function pointerAt(base: number, slot: number): number {
  return base + I_BLOCK + slot * u32.size;
}

function pointerOf(inode: Inode, slot: number): number {
  return inode.view.getUint32(inode.at + I_BLOCK + slot * u32.size, true);
}

export class BlockMaps {
  /** The largest size that a map can cover. */
  readonly maxSize: number;
  /** What one block adds to `i_blocks`. */
  readonly sectorsPerBlock: number;
  /** For devices and fast links, which use `i_block` for something else. */
  readonly unmapped: Storage;
  private readonly indirect: Storage;
  private readonly badBlocks: Storage;
  private readonly resize: Storage;

  constructor(private readonly fs: Filsys) {
    const { disk, geometry, inodes, space } = fs;
    this.sectorsPerBlock = geometry.blockSize / SECTOR;
    const tree = new PointerTree(disk, geometry, space, {
      pointer: u32,
      none: 0,
      direct: DIRECT_POINTERS,
      levels: INDIRECT_LEVELS,
      perBlock: geometry.pointersPerBlock,
      rootOffset: (node) => pointerAt(inodes.offsetOf(node), 0),
      accessor: (node) => inodes.at(node),
      onCount: (node, change) => {
        const sectors = inodes.read(node).i_blocks + change * this.sectorsPerBlock;
        inodes.at(node).update({ i_blocks: Math.max(0, sectors) });
      },
    });
    this.maxSize = Math.min(tree.capacity, 2 ** 32 + 2 ** 24) * geometry.blockSize;
    // What size a node may have for its blocks depends on its type, so `checkInode` judges that.
    const storageOver = (map: Partial<BlockMap>): Storage =>
      storage(geometry, { ...NO_BLOCKS, ...map }, { holes: 'made', surplus: 'allowed' });
    this.unmapped = storageOver({
      walk: (node, visit, report) => this.walkExtras(inodes.read(node), visit, report),
    });
    this.indirect = storageOver({
      indexShape: tree.indexShape,
      walk: (node, visit, report) => {
        const inode = inodes.read(node);
        const count = this.soleExtentOf(inode);
        if (count === undefined) tree.walk(node, visit, report);
        else if (count > 0) visit(pointerOf(inode, 0), count, 0, 'data');
        this.walkExtras(inode, visit, report);
      },
      reserve: (node, from, to, visit) => tree.reserve(node, from, to, visit),
      truncate: (node, count) => tree.truncate(node, count),
      detach: (node) => tree.detach(node),
    });
    this.badBlocks = storageOver({
      walk: (_node, visit, report) => walkBadBlocks(fs, this, visit, report),
    });
    this.resize = storageOver({
      indexShape: tree.indexShape,
      // Below that block it maps the reserved descriptor blocks, which count as fixed structures.
      walk: (_node, visit) => {
        const block = resizeBlockOf(fs);
        if (block !== undefined) visit(block, 1, 0, 'index');
      },
    });
  }

  /** Chooses the block map of an i-node that has one. */
  storageOf(node: NodeId): Storage {
    if (node === RESERVED.badBlocks) return this.badBlocks;
    return node === RESERVED.resize ? this.resize : this.indirect;
  }

  /** The block that starts the i-node's content, unless that is a hole or cannot be. */
  firstBlockOf(inode: Inode): number | undefined {
    const block = pointerOf(inode, 0);
    return isData(this.fs.geometry, block) ? block : undefined;
  }

  /** Whether `i_block` names anything from logical block `from` on, even a block that cannot be. */
  mapsFrom(inode: Inode, from: number): boolean {
    return inode.get(INODE.i_block).some((block, slot) => slot >= from && block !== 0);
  }

  /**
   * Most i-nodes map nothing but a few blocks in a row, from their first on. For those, how many;
   * that takes no walk of the tree.
   */
  soleExtentOf(inode: Inode): number | undefined {
    const { geometry } = this.fs;
    const { view } = inode;
    const pointers = inode.at + I_BLOCK;
    const start = view.getUint32(pointers, true);
    let count = start === 0 ? 0 : 1;
    for (let slot = 1; slot < I_BLOCK_WORDS; slot++) {
      const block = view.getUint32(pointers + 4 * slot, true);
      if (block === 0) continue;
      if (slot !== count || slot >= DIRECT_POINTERS || block !== start + slot) return undefined;
      count++;
    }
    const isInside = isData(geometry, start) && start + count <= geometry.end;
    return count === 0 || isInside ? count : undefined;
  }

  /** Makes the new i-node at `at` in `table` map up to `MAX_SOLE_EXTENT` blocks from `start`. */
  encodeSoleExtent(table: Uint8Array, at: number, start: number, count: number): void {
    u32.set(table, at + INODE.i_blocks.offset, count * this.sectorsPerBlock);
    for (let slot = 0; slot < count; slot++) u32.set(table, pointerAt(at, slot), start + slot);
  }

  /** One past the last logical block that the node maps. */
  endOf(node: NodeId): number {
    return this.soleExtentOf(this.fs.inodes.read(node)) ?? this.walkToEnd(node);
  }

  /** The blocks of the node's content that the image holds, in logical order. */
  dataBlocksOf(node: NodeId): number[] {
    const { disk, geometry } = this.fs;
    return blocksOf(this.storageOf(node), node, 'data', disk.size / geometry.blockSize);
  }

  /** Maps a logical block, and gives it; undefined if it was mapped already. */
  addBlock(node: NodeId, logical: number): number | undefined {
    let added: number | undefined;
    this.storageOf(node).map.reserve(node, logical, logical + 1, (block) => (added = block));
    return added;
  }

  truncate(node: NodeId, count: number): void {
    this.storageOf(node).map.truncate(node, count);
  }

  /** Gives up a deleted node's share of its attribute block, and its translator. */
  releaseExtras(node: NodeId): void {
    const release: ExtentVisitor = (block, count, _logical, role) => {
      const isKept = role === 'shared-record' && dropXattrReference(this.fs, block) > 0;
      if (!isKept) this.fs.space.release(block, count);
    };
    this.walkExtras(this.fs.inodes.read(node), release, ignoreFaults);
  }

  private walkToEnd(node: NodeId): number {
    let end = 0;
    const visit: ExtentVisitor = (_start, count, logical, role) => {
      if (role === 'data') end = logical + count;
    };
    this.storageOf(node).map.walk(node, visit, ignoreFaults);
    return end;
  }

  /** The blocks that an i-node owns apart from `i_block`. */
  private walkExtras(inode: Inode, visit: ExtentVisitor, report: Report): void {
    const { fs } = this;
    const { node, i_file_acl } = inode;
    const translator = fs.geometry.isHurd ? inode.get(INODE.l_i_version) : 0;
    if (translator !== 0 && isData(fs.geometry, translator)) visit(translator, 1, 0, 'record');
    if (i_file_acl !== 0 && checkXattrPointer(fs, node, report)) {
      visit(i_file_acl, 1, 0, 'shared-record');
    }
  }
}

/** The most blocks that a new i-node can map with no block besides them. */
export const MAX_SOLE_EXTENT = DIRECT_POINTERS;

/** The blocks that a node owns, or those in one role and below `end`, one by one. */
export function blocksOf(
  { map }: Storage,
  node: NodeId,
  only?: BlockRole,
  end = Infinity,
): number[] {
  const blocks: number[] = [];
  const add: ExtentVisitor = (start, count, _logical, role) => {
    if (only && role !== only) return;
    for (let block = start; block < start + count && block < end; block++) blocks.push(block);
  };
  map.walk(node, add, ignoreFaults);
  return blocks;
}

/** How many blocks an i-node maps, as a sum for reports. */
export function capacityArithmetic({ pointersPerBlock: width }: Ext2Geometry): string {
  return `An indirect block holds ${width} pointers, so an i-node maps ${DIRECT_POINTERS} + ${width} + ${width}^2 + ${width}^3 blocks`;
}

/**
 * The bad-block i-node maps the blocks that must never be used. They may lie anywhere, so they are
 * judged one by one: a backup may be bad, but nothing that the volume depends on.
 */
function walkBadBlocks(fs: Filsys, maps: BlockMaps, visit: ExtentVisitor, report: Report): void {
  const { disk, geometry, groups, inodes } = fs;
  const seen = new Set<number>();
  let logical = 0;
  let pinned: Set<number> | undefined;
  const isBackup = (block: number): boolean => {
    const group = geometry.groupOfBlock(block);
    return isData(geometry, block) && group > 0 && block < geometry.headEndOf(group);
  };
  const flawOf = (block: number): string | undefined => {
    if (block < geometry.firstBlock || block >= geometry.end) return outsideData(geometry);
    pinned ??= pinnedBlocks(fs, maps);
    const isNeeded = groups.touchesMetadata(block) || pinned.has(block);
    if (isNeeded) return "which holds one of the volume's own structures";
    return seen.has(block) ? 'twice' : undefined;
  };
  const follow = (store: Store, offset: number, depth: number): void => {
    const block = store.get(u32, offset);
    if (block === 0 || (depth === 0 && isBackup(block))) return;
    const flaw = flawOf(block);
    if (flaw !== undefined) {
      report('bad-block-list', `it lists block ${block}, ${flaw}`, {
        offset,
        blocks: [rangeOf(block)],
        fix: () => store.set(u32, offset, 0),
      });
      return;
    }
    seen.add(block);
    visit(block, 1, depth === 0 ? logical++ : logical, depth === 0 ? 'data' : 'index');
    for (let slot = 0; depth > 0 && slot < geometry.pointersPerBlock; slot++) {
      follow(disk, block * geometry.blockSize + slot * u32.size, depth - 1);
    }
  };
  const stored = inodes.at(RESERVED.badBlocks);
  for (let slot = 0; slot < I_BLOCK_WORDS; slot++) {
    follow(stored, pointerAt(stored.offset, slot), Math.max(0, slot + 1 - DIRECT_POINTERS));
  }
}

/** The blocks that the volume's own i-nodes hold, which a repair cannot move. */
function pinnedBlocks({ geometry }: Filsys, maps: BlockMaps): Set<number> {
  const owners = geometry.has('has_journal')
    ? [RESERVED.resize, RESERVED.journal]
    : [RESERVED.resize];
  return new Set(owners.flatMap((node) => blocksOf(maps.storageOf(node), node)));
}

/*
 * The resize i-node owns the blocks that are kept for more descriptors. Its double indirect block
 * lists those of group 0, and each of them, as an indirect block, lists its own backups.
 */

const RESIZE_SLOT = DIRECT_POINTERS + 1;

export function resizeBlockOf({ geometry, groups, inodes }: Filsys): number | undefined {
  const block = pointerOf(inodes.read(RESERVED.resize), RESIZE_SLOT);
  const isUsable = isData(geometry, block) && !groups.touchesMetadata(block);
  return isUsable && geometry.has('resize_inode') ? block : undefined;
}

/** Each pointer below the double indirect block `top`: where it is, and what it should be. */
function* pointersBelow(geometry: Ext2Geometry, top: number): Generator<[number, number]> {
  const { blockSize, blocksPerGroup, descriptorBlocks, pointersPerBlock } = geometry;
  const backups = geometry.backupGroups().slice(0, pointersPerBlock);
  for (let index = 0; index < geometry.superblock.s_reserved_gdt_blocks; index++) {
    const block = geometry.firstData + descriptorBlocks + index;
    yield [top * blockSize + ((descriptorBlocks + index) % pointersPerBlock) * u32.size, block];
    for (const [slot, group] of backups.entries()) {
      yield [block * blockSize + slot * u32.size, block + group * blocksPerGroup];
    }
  }
}

function resizeSectors(geometry: Ext2Geometry): number {
  const copies = 1 + Math.min(geometry.backupGroups().length, geometry.pointersPerBlock);
  return (1 + geometry.superblock.s_reserved_gdt_blocks * copies) * (geometry.blockSize / SECTOR);
}

/** Takes a block, so the bitmaps must be right. */
export function writeResizeInode({ disk, geometry, inodes, space, environment }: Filsys): void {
  const { blockSize, pointersPerBlock, superblock } = geometry;
  const stored = inodes.at(RESERVED.resize);
  const top = space.take(1).start;
  const size = (DIRECT_POINTERS + pointersPerBlock + pointersPerBlock ** 2) * blockSize;
  inodes.clear(RESERVED.resize);
  stored.update({
    i_mode: MODE_TYPES.file | 0o600,
    i_links_count: 1,
    i_size: size % 2 ** 32,
    i_size_high: Math.floor(size / 2 ** 32),
    i_blocks: resizeSectors(geometry),
    i_ctime: environment.now(),
  });
  stored.set(u32, pointerAt(stored.offset, RESIZE_SLOT), top);
  disk.fill(top * blockSize, blockSize, 0);
  const reserved = superblock.s_reserved_gdt_blocks;
  disk.fill((geometry.headEndOf(0) - reserved) * blockSize, reserved * blockSize, 0);
  for (const [offset, block] of pointersBelow(geometry, top)) disk.set(u32, offset, block);
}

/** What is wrong with the resize i-node of a volume that has the feature, if anything. */
export function resizeFlaw(fs: Filsys): string | undefined {
  const { disk, geometry, inodes } = fs;
  const inode = inodes.read(RESERVED.resize);
  const top = resizeBlockOf(fs);
  if (inode.type !== 'file' || inode.i_links_count === 0) return 'is not in use';
  const hasOthers = inode
    .get(INODE.i_block)
    .some((block, slot) => block !== 0 && slot !== RESIZE_SLOT);
  if (top === undefined || hasOthers) return 'has wrong pointers';
  let count = 0;
  for (const [offset, block] of pointersBelow(geometry, top)) {
    if (disk.get(u32, offset) !== block) return `does not map the reserved block ${block}`;
    count++;
  }
  const reserved = geometry.superblock.s_reserved_gdt_blocks;
  let stored = countPointers(fs, top);
  for (let index = 1; index <= reserved; index++) {
    stored += countPointers(fs, geometry.headEndOf(0) - index);
  }
  if (stored !== count) return 'maps blocks that are not reserved';
  const { pointersPerBlock: width, blockSize } = geometry;
  const blocks = inode.size / blockSize;
  const min = reserved > 0 ? width * Math.min(width, geometry.descriptorBlocks + reserved) : 0;
  if (blocks < min || blocks > DIRECT_POINTERS + width + width ** 2 + width ** 3) {
    return 'has a wrong size';
  }
  return inode.i_blocks === resizeSectors(geometry) ? undefined : 'has a wrong i_blocks';
}

function countPointers({ disk, geometry }: Filsys, block: number): number {
  const bytes = disk.view(block * geometry.blockSize, geometry.blockSize);
  let count = 0;
  for (let at = skipByte(bytes, 0); at < bytes.length; count++) {
    at = skipByte(bytes, 0, roundUp(at + 1, u32.size));
  }
  return count;
}
