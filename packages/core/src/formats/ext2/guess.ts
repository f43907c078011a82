/*
 * What damaged structures were meant to say. The other files decode what is stored. Each guess
 * here believes that if it makes sense, and only otherwise weighs what else is on the volume.
 */
import {
  type Disk,
  type NodeType,
  countFree,
  isUsed,
  isZero,
  typeOfMode,
  u32,
  u8,
} from '../../parts/index.js';
import type { BlockMaps } from './block-map.js';
import { DirectoryBlock, MIN_REC_LEN } from './directory-block.js';
import {
  Ext2Geometry,
  GEOMETRY_FIELDS,
  type SuperblockCopy,
  findBackup,
  firstBlockFor,
} from './geometry.js';
import {
  type Ext2Disk,
  type GroupLayout,
  TABLES,
  type Table,
  blockBitmapAt,
  descriptorAt,
  inARow,
  inodeBitmapAt,
  storedLayout,
} from './groups.js';
import type { Filsys, Inode } from './inode-table.js';
import { INODE, I_BLOCK_BYTES, RESERVED } from './inode.js';
import { GOOD_OLD_FIRST_INO, MAGIC, SUPERBLOCK_OFFSET, type Superblock } from './superblock.js';

/** The primary superblock if the volume bears it out, or else whatever fits the volume best. */
export function guessSuperblock(disk: Disk, primary: SuperblockCopy): SuperblockCopy | undefined {
  const isWhole = !primary.geometry.flaw();
  if (isWhole && isBorneOut({ disk, ...primary })) return lengthened(disk, primary) ?? primary;
  const supportOf = ({ geometry }: SuperblockCopy): number =>
    Math.max(supportFor({ disk, geometry }, 0), supportFor({ disk, geometry }, 1));
  if (isWhole && supportOf(primary) >= CONVINCING) return primary;
  const backup = findBackup(disk, primary.geometry.superblock);
  // A guess needs the root and the descriptor on its side; a stored superblock does not.
  const guesses = mendings(disk, primary.geometry).filter((each) => supportOf(each) >= CONVINCING);
  const candidates = [...(backup ? [backup] : []), ...guesses];
  if (isWhole) return candidates.find((each) => supportOf(each) >= CONVINCING) ?? primary;
  return candidates.sort((a, b) => supportOf(b) - supportOf(a))[0];
}

/** Fills in the fields that only repeat others. */
function withRepeats(values: Superblock): Ext2Geometry {
  const s_first_data_block = firstBlockFor(new Ext2Geometry(values).blockSize);
  const { groupCount } = new Ext2Geometry({ ...values, s_first_data_block });
  return new Ext2Geometry({
    ...values,
    s_magic: MAGIC,
    s_first_data_block,
    s_log_frag_size: values.s_log_block_size,
    s_frags_per_group: values.s_blocks_per_group,
    s_inodes_count: groupCount * values.s_inodes_per_group,
  });
}

/** The primary with one field at a time taken from elsewhere, the smallest changes first. */
function mendings(disk: Disk, primary: Ext2Geometry): SuperblockCopy[] {
  const { superblock: stored, blockSize, groupCount } = primary;
  const changes: Partial<Superblock>[] = [
    {},
    { s_log_block_size: stored.s_log_frag_size },
    { s_blocks_per_group: stored.s_frags_per_group },
    { s_inodes_per_group: Math.floor(stored.s_inodes_count / groupCount) },
    { s_blocks_count: Math.floor(disk.size / blockSize) },
    { s_first_ino: GOOD_OLD_FIRST_INO },
    { s_rev_level: stored.s_inode_size === 0 ? 0 : 1 },
    ...[128, 256, 512, 1024].map((s_inode_size) => ({ s_inode_size })),
    { s_reserved_gdt_blocks: 0 },
  ];
  const unreserved = new Ext2Geometry({ ...stored, s_reserved_gdt_blocks: 0 });
  if (!unreserved.flaw()) {
    const { bg_block_bitmap } = storedLayout({ disk, geometry: unreserved }, 0);
    changes.push({ s_reserved_gdt_blocks: Math.max(0, bg_block_bitmap - unreserved.headEndOf(0)) });
  }
  const distance = ({ superblock }: Ext2Geometry): number =>
    GEOMETRY_FIELDS.filter((name) => superblock[name] !== stored[name]).length;
  return changes
    .map((change) => withRepeats({ ...stored, ...change }))
    .filter((geometry) => !geometry.flaw())
    .sort((a, b) => distance(a) - distance(b))
    .map((geometry) => ({ offset: SUPERBLOCK_OFFSET, geometry }));
}

/** What the rest of the volume can say for a geometry, weakest first. */
const WITNESS = { fitsImage: 1, inodeCounter: 2, descriptor: 4, root: 8 } as const;
const CONVINCING = WITNESS.root + WITNESS.descriptor;

function supportFor(fs: Ext2Disk, copy: number): number {
  const { disk, geometry } = fs;
  const layout = storedLayout(fs, 0, copy);
  const free = countFree(inodeBitmapAt(fs, 0, layout.bg_inode_bitmap));
  const counter = descriptorAt(fs, 0, copy).read('bg_free_inodes_count');
  return (
    WITNESS.root * +holdsRoot(fs, layout.bg_inode_table) +
    WITNESS.descriptor * +isPossible(geometry, 0, layout) +
    WITNESS.inodeCounter * +(free === counter) +
    WITNESS.fitsImage * +(geometry.end * geometry.blockSize <= disk.size)
  );
}

function isBorneOut(fs: Ext2Disk): boolean {
  const { geometry } = fs;
  const layout = storedLayout(fs, 0);
  return isPossible(geometry, 0, layout) && holdsRoot(fs, layout.bg_inode_table);
}

function isLastGroupCounted(fs: Ext2Disk): boolean {
  const { geometry } = fs;
  const group = geometry.groupCount - 1;
  const { bg_block_bitmap, bg_free_blocks_count } = descriptorAt(fs, group).readAll();
  return countFree(blockBitmapAt(fs, group, bg_block_bitmap)) === bg_free_blocks_count;
}

/** A block count that is too low would cut files off. The last group's counter gives it away. */
function lengthened(disk: Disk, { geometry }: SuperblockCopy): SuperblockCopy | undefined {
  const s_blocks_count = Math.floor(disk.size / geometry.blockSize);
  if (s_blocks_count <= geometry.end) return undefined;
  const longer = new Ext2Geometry({ ...geometry.superblock, s_blocks_count });
  const isBetter =
    !longer.flaw() &&
    !isLastGroupCounted({ disk, geometry }) &&
    isLastGroupCounted({ disk, geometry: longer });
  return isBetter ? { offset: SUPERBLOCK_OFFSET, geometry: longer } : undefined;
}

/**
 * Where a group's tables really are. Where the descriptor is in doubt, the candidates are what it
 * says, what its backup says and the usual row, and the one with most in its favour wins.
 */
export function guessLayout(fs: Ext2Disk, group: number): GroupLayout {
  const { geometry } = fs;
  const stored = storedLayout(fs, group);
  const isStoredPossible = isPossible(geometry, group, stored);
  const isUsual = countNeighbours(stored) === 2 || geometry.has('flex_bg');
  if (isStoredPossible && isUsual) return stored;
  const sources = [stored];
  if (geometry.groupCount > 1 && geometry.hasSuperblock(1)) {
    const backup = storedLayout(fs, group, 1);
    if (isStoredPossible && TABLES.every((table) => stored[table] === backup[table])) return stored;
    sources.push(backup);
  }
  const usual = inARow(geometry.headEndOf(group));
  const rows = [...sources, ...TABLES.map((table, index) => inARow(stored[table] - index)), usual];
  const candidatesFor = (table: Table) =>
    [...new Set(rows.map((row) => row[table]))]
      .filter((block) => block >= geometry.startOf(group) && block < geometry.endOf(group))
      .map((block) => {
        const votes = sources.filter((source) => source[table] === block).length;
        const likeness = 4 * +resembles(fs, group, table, block);
        // One block of noise in eight resembles a block bitmap, but few also end in its padding.
        const isPadded = table === 'bg_block_bitmap' && endsInOnes(fs, block);
        return { block, merit: 3 * votes + likeness + (likeness > 0 && isPadded ? 3 : 0) };
      });
  const [blockBitmaps = [], inodeBitmaps = [], inodeTables = []] = TABLES.map(candidatesFor);
  let best = { layout: usual, merit: -1 };
  for (const blocks of blockBitmaps) {
    for (const inodes of inodeBitmaps) {
      for (const inodeTable of inodeTables) {
        const layout = {
          bg_block_bitmap: blocks.block,
          bg_inode_bitmap: inodes.block,
          bg_inode_table: inodeTable.block,
        };
        const merit = blocks.merit + inodes.merit + inodeTable.merit + countNeighbours(layout);
        if (merit > best.merit && isPossible(geometry, group, layout)) {
          best = { layout, merit };
        }
      }
    }
  }
  return best.layout;
}

/** Whether all three lie clear of the superblock and one another, and but for flex_bg in their group. */
function isPossible(geometry: Ext2Geometry, group: number, layout: GroupLayout): boolean {
  const { bg_block_bitmap: blocks, bg_inode_bitmap: inodes, bg_inode_table: table } = layout;
  const tableEnd = table + geometry.tableBlocks;
  const [low, high] = geometry.has('flex_bg') ? [0, geometry.groupCount - 1] : [group, group];
  return (
    Math.min(blocks, inodes, table) >= geometry.headEndOf(low) &&
    Math.max(blocks + 1, inodes + 1, tableEnd) <= geometry.endOf(high) &&
    blocks !== inodes &&
    (blocks < table || blocks >= tableEnd) &&
    (inodes < table || inodes >= tableEnd)
  );
}

/** Whether a table that starts at this block has a directory where the root belongs. */
function holdsRoot({ disk, geometry }: Ext2Disk, table: number): boolean {
  const { blockSize, inodeSize } = geometry;
  const base = table * blockSize + (RESERVED.root - 1) * inodeSize;
  const size = INODE.i_size.read(disk, base);
  return typeOfMode(INODE.i_mode.read(disk, base)) === 'dir' && size > 0 && size % blockSize === 0;
}

function endsInOnes({ disk, geometry }: Ext2Disk, block: number): boolean {
  return disk.get(u8, (block + 1) * geometry.blockSize - 1) === 0xff;
}

/** Whether the block's content is what this table would hold. */
function resembles(fs: Ext2Disk, group: number, table: Table, block: number) {
  const { geometry } = fs;
  if (table === 'bg_inode_table') return group === 0 && holdsRoot(fs, block);
  if (table === 'bg_inode_bitmap') return endsInOnes(fs, block);
  const bitmap = blockBitmapAt(fs, group, block);
  const headEnd = geometry.headEndOf(group);
  const isUsedUpTo = (from: number, end: number) => bitmap.find(false, from, end) === end;
  return block >= headEnd && isUsedUpTo(bitmap.first, headEnd) && isUsedUpTo(block, block + 1);
}

function countNeighbours(layout: GroupLayout): number {
  const { bg_block_bitmap: blocks, bg_inode_bitmap: inodes, bg_inode_table: table } = layout;
  return Number(inodes === blocks + 1) + Number(table === inodes + 1);
}

/** One bad field does not make a file deleted, while the rest and the bitmap say otherwise. */
export function guessInUse({ groups }: Filsys, inode: Inode): boolean {
  const { i_links_count, i_mode, i_dtime } = inode;
  if (i_links_count > 0 && inode.type !== undefined) return true;
  const isAlive = i_links_count > 0 || (i_mode !== 0 && i_dtime === 0);
  return isAlive && isUsed(groups.inodeBitmap, inode.node);
}

/** The type that the mode gives, unless the content plainly says otherwise. */
export function guessType(fs: Filsys, maps: BlockMaps, inode: Inode): NodeType {
  const { type, i_size } = inode;
  if (type === 'dir' || (type === 'file' && inode.i_links_count < 2)) return type;
  if (i_size % fs.geometry.blockSize === 0 && holdsDirectory(fs, maps, inode)) return 'dir';
  if (type === undefined || type === 'file' || type === 'symlink') return type ?? 'file';
  const hasContent = i_size > 0 && inode.i_blocks > 0 && maps.firstBlockOf(inode) !== undefined;
  return hasContent ? 'file' : type;
}

/** Whether the i-node's first block starts as its own directory would. */
export function holdsDirectory(fs: Filsys, maps: BlockMaps, inode: Inode): boolean {
  const first = maps.firstBlockOf(inode);
  if (first === undefined || inode.i_blocks === 0) return false;
  const block = new DirectoryBlock(fs, first);
  return (
    block.inodeAt(0) === inode.node && block.nameAt(0) === '.' && block.nameAt(MIN_REC_LEN) === '..'
  );
}

/** Whether a link keeps its target in the i-node. Its size says so, unless that is damaged. */
export function guessFastLink(maps: BlockMaps, inode: Inode): boolean {
  const { i_size } = inode;
  const text = inode.iBlock;
  if (i_size > 0 && text.indexOf(0) === i_size) return true;
  if (i_size >= I_BLOCK_BYTES && isZero(text, u32.size, 2 * u32.size)) return false;
  const xattrSectors = inode.i_file_acl === 0 ? 0 : maps.sectorsPerBlock;
  return maps.firstBlockOf(inode) === undefined || inode.i_blocks <= xattrSectors;
}
