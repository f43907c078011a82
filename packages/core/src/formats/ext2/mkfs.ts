import {
  type Disk,
  type Environment,
  FsError,
  type MakeRequest,
  array,
  byteLength,
  chooseOption,
  finishChange,
  formatSize,
  isPowerOfTwo,
  listOf,
  parseOption,
  parseSize,
  roundUp,
  u32,
} from '../../parts/index.js';
import { writeResizeInode } from './block-map.js';
import { Ext2 } from './file-system.js';
import { Ext2Geometry, MIN_PER_GROUP, firstBlockFor, maxPerGroup } from './geometry.js';
import { type GroupLayout, descriptorAt, inARow } from './groups.js';
import { USUAL_EXTRA_ISIZE } from './inode.js';
import {
  GOOD_OLD_FIRST_INO,
  GOOD_OLD_INODE_SIZE,
  HASH,
  HASH_SIGN,
  MAGIC,
  MAX_BLOCK_SIZE,
  MIN_BLOCK_SIZE,
  MOUNT_OPTION,
  ON_ERROR,
  STATE,
  SUPERBLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
  superblockAt,
  wordsOf,
} from './superblock.js';

/** Each is an option of its own, so that `-O ^dir_index,resize_inode` reads as in mke2fs. */
const FEATURE_OPTIONS = {
  filetype: "entries hold their i-node's type (default yes)",
  sparse_super: 'only a few groups hold backups (default yes)',
  large_file: 'files of 2 GiB and more (default yes)',
  dir_index: 'the kernel may index large directories (default yes)',
  ext_attr: 'the kernel may store extended attributes (default yes)',
  resize_inode: 'keep room to grow while mounted (default no)',
};

export const OPTIONS = {
  revision: '1 (the default), or 0 for the original layout with no features',
  'inode-size': 'bytes in an i-node: 256 (the default), or 128, which ends its times in 2038',
  'inode-ratio': 'bytes of volume for each i-node, in place of -N',
  'reserved-percent': 'share of the blocks that the kernel keeps for root (default 5)',
  'blocks-per-group': 'a multiple of 8 (default: 8 times the block size)',
  uuid: 'the UUID, or "clear" (default: random, or derived under SOURCE_DATE_EPOCH)',
  errors: `what the kernel does on an error: ${listOf(Object.keys(ON_ERROR))}`,
  ...FEATURE_OPTIONS,
};

type Options = Readonly<Partial<Record<keyof typeof OPTIONS, string>>>;

/** lost+found starts large, so that a repair can reattach files with no block to spare. */
const LOST_AND_FOUND_BYTES = 16384;
const LOST_AND_FOUND_MAX_BLOCKS = 12;
const MIB = 2 ** 20;
const USUAL_SIZE = 64 * MIB;
/** Below this, small blocks and many i-nodes suit better. */
const SMALL_VOLUME = 512 * MIB;
/** The root, lost+found and the resize i-node. */
const FIRST_BLOCKS = 3;
/** How far a volume with resize_inode can grow while it is mounted. */
const GROWTH = 1024;

const refuse = (reason: string): FsError => new FsError('EOPTION', reason);

/** Any number here may have a unit, as in 4k, or a fraction. */
function amountOption(
  request: MakeRequest,
  key: keyof Options,
  rule: string,
  isValid: (value: number) => boolean,
): number | undefined {
  return parseOption(request, key, rule, (text) => {
    const value = /^\d+\.\d+$/.test(text) ? Number(text) : parseSize(text);
    return value !== undefined && isValid(value) ? value : undefined;
  });
}

/** Writes only what is not zero, so the i-node tables stay holes in the image file. */
export function make(disk: Disk, request: MakeRequest, environment: Environment): void {
  const [geometry, size] = plan(request, environment);
  disk.grow(size);
  superblockAt(disk).write(SUPERBLOCK_OFFSET, SUPERBLOCK.encode(geometry.superblock));
  const layouts = Array.from({ length: geometry.groupCount }, (_, group) =>
    describeGroup(disk, geometry, group),
  );
  const fs = new Ext2(disk, environment, { offset: SUPERBLOCK_OFFSET, geometry }, layouts);
  const { groups } = fs;
  layouts.forEach(({ bg_inode_table }, group) => {
    const start = geometry.startOf(group);
    groups.blockBitmap.mark(start, bg_inode_table + geometry.tableBlocks - start, true);
    for (const padding of groups.paddingsOf(group)) {
      padding.mark(padding.first, padding.end - padding.first, true);
    }
    // The descriptor has the count already, which spares reading the bitmap back.
    if (group > 0) groups.blockBitmap.changed.delete(group);
  });
  groups.inodeBitmap.mark(1, geometry.firstOrdinary - 1, true);
  makeDirectories(fs);
  if (geometry.has('resize_inode')) writeResizeInode(fs);
  finishChange(fs);
  for (const group of geometry.backupGroups()) groups.writeBackup(group);
}

function describeGroup(disk: Disk, geometry: Ext2Geometry, group: number): GroupLayout {
  const layout = inARow(geometry.headEndOf(group));
  descriptorAt({ disk, geometry }, group).update({
    ...layout,
    bg_free_blocks_count: geometry.roomIn(group),
    bg_free_inodes_count: geometry.inodesPerGroup,
  });
  return layout;
}

function makeDirectories(fs: Ext2): void {
  const { directories, geometry, root } = fs;
  fs.repair.resetRoot();
  directories.writeDots(root, root, directories.extend(root));
  const lostAndFound = fs.makeLostAndFound();
  const usual = Math.min(LOST_AND_FOUND_MAX_BLOCKS, LOST_AND_FOUND_BYTES / geometry.blockSize);
  // A tiny volume needs its blocks for files.
  const blocks = Math.floor(Math.min(usual, geometry.roomIn(0) / 16));
  for (let count = 1; count < blocks; count++) directories.extend(lostAndFound);
}

function chooseFeatures(request: MakeRequest, revision: number): string[] {
  const features = Object.keys(FEATURE_OPTIONS).filter((name) => {
    const isUsual = revision > 0 && name !== 'resize_inode';
    return chooseOption(request, name, isUsual ? ['yes', 'no'] : ['no', 'yes']) === 'yes';
  });
  if (revision === 0 && features.length > 0) throw refuse('revision 0 has no features');
  const canResize = features.includes('sparse_super') && features.includes('large_file');
  if (features.includes('resize_inode') && !canResize) {
    throw refuse('resize_inode needs sparse_super and large_file');
  }
  return features;
}

function chooseUuid(text: string | undefined, random: Uint8Array): Uint8Array {
  if (text === undefined) {
    // Version 4, variant 1.
    return random.map((byte, at) =>
      at === 6 ? (byte & 0x0f) | 0x40 : at === 8 ? (byte & 0x3f) | 0x80 : byte,
    );
  }
  if (text === 'clear') return new Uint8Array(random.length);
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) {
    throw refuse(`uuid must look like 01234567-89ab-cdef-0123-456789abcdef, not "${text}"`);
  }
  return Uint8Array.from(text.match(/[\da-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16));
}

/** The superblock, but for the fields that depend on how the blocks divide into groups. */
function draftSuperblock(
  request: MakeRequest,
  blockSize: number,
  environment: Environment,
): Superblock {
  const { label = '', seed } = request;
  const options: Options = request.options;
  const revision = amountOption(request, 'revision', '0 or 1', (n) => n === 0 || n === 1) ?? 1;
  const largest = revision === 0 ? GOOD_OLD_INODE_SIZE : blockSize;
  const inodeSize =
    amountOption(
      request,
      'inode-size',
      revision === 0 ? '128 in revision 0' : `a power of two from 128 to ${blockSize}`,
      (size) => isPowerOfTwo(size) && size >= GOOD_OLD_INODE_SIZE && size <= largest,
    ) ?? Math.min(256, largest);
  const { s_volume_name, s_uuid, s_hash_seed } = SUPERBLOCK.fields;
  if (byteLength(label) > s_volume_name.type.size) {
    const limit = `the limit is ${s_volume_name.type.size}`;
    throw refuse(`the label has ${byteLength(label)} bytes, and ${limit}`);
  }
  const identity = `${seed} ${JSON.stringify(Object.entries(options).sort())}`;
  const uuid = chooseUuid(options.uuid, environment.random(s_uuid.type.size, identity));
  const hashSeed = environment.random(s_hash_seed.type.size, `hash ${identity}`);
  const shift = Math.log2(blockSize / MIN_BLOCK_SIZE);
  const extra = inodeSize > GOOD_OLD_INODE_SIZE ? USUAL_EXTRA_ISIZE : 0;
  const features = chooseFeatures(request, revision);
  const now = Math.min(environment.now(), 2 ** 32 - 1);
  const zeros = new Uint8Array(SUPERBLOCK.size);
  const blank = Object.fromEntries(
    SUPERBLOCK.list.map((each) => [each.name, each.get(zeros)]),
  ) as Superblock;
  return {
    ...blank,
    ...wordsOf(features),
    s_magic: MAGIC,
    s_rev_level: revision,
    s_state: STATE.clean,
    s_errors: ON_ERROR[chooseOption(request, 'errors', ['continue', 'remount-ro', 'panic'])],
    s_first_data_block: firstBlockFor(blockSize),
    s_log_block_size: shift,
    s_log_frag_size: shift,
    s_first_ino: GOOD_OLD_FIRST_INO,
    s_inode_size: inodeSize,
    s_min_extra_isize: extra,
    s_want_extra_isize: extra,
    s_max_mnt_count: -1,
    s_wtime: now,
    s_lastcheck: now,
    s_mkfs_time: now,
    s_uuid: uuid,
    s_volume_name: label,
    s_hash_seed: array(u32, hashSeed.length / u32.size).get(hashSeed, 0),
    s_def_hash_version: HASH.half_md4,
    s_flags: HASH_SIGN.signed_directory_hash,
    s_default_mount_opts: features.includes('ext_attr')
      ? MOUNT_OPTION.user_xattr | MOUNT_OPTION.acl
      : 0,
  };
}

/** Divides the blocks into groups that hold at least `nodes` i-nodes in whole table blocks. */
function divide(
  superblock: Superblock,
  blocks: number,
  perGroup: number,
  nodes: number,
): Ext2Geometry {
  const sized = { ...superblock, s_blocks_count: blocks, s_blocks_per_group: perGroup };
  const rough = new Ext2Geometry(sized);
  const { blockSize, groupCount, inodeSize } = rough;
  const inodesPerGroup = roundUp(nodes / groupCount, Math.max(8, blockSize / inodeSize));
  const grownGroups = Math.ceil(Math.min(GROWTH * blocks, 2 ** 32) / perGroup);
  const moreBlocks =
    Math.ceil((grownGroups * rough.descriptorSize) / blockSize) - rough.descriptorBlocks;
  const reserved = Math.min(moreBlocks, rough.pointersPerBlock, Math.floor(perGroup / 4));
  return new Ext2Geometry({
    ...sized,
    s_frags_per_group: perGroup,
    s_inodes_per_group: inodesPerGroup,
    s_inodes_count: inodesPerGroup * groupCount,
    s_reserved_gdt_blocks: rough.has('resize_inode') ? reserved : 0,
  });
}

/** As `divide`, but a last group too short for its own structures is left out. */
function divideWhole(superblock: Superblock, blocks: number, perGroup: number, nodes: number) {
  const geometry = divide(superblock, blocks, perGroup, nodes);
  const last = geometry.groupCount - 1;
  if (last < 1 || geometry.roomIn(last) > 0) return geometry;
  return divide(superblock, geometry.startOf(last), perGroup, nodes);
}

function chooseBlockSize({ blockSize, size = USUAL_SIZE }: MakeRequest): number {
  if (blockSize === undefined) return size < SMALL_VOLUME ? MIN_BLOCK_SIZE : 4096;
  if (isPowerOfTwo(blockSize) && blockSize >= MIN_BLOCK_SIZE && blockSize <= MAX_BLOCK_SIZE) {
    return blockSize;
  }
  throw refuse(`an ext2 block is a power of two from 1024 to 65536 bytes, not ${blockSize}`);
}

function chooseInodeCount(request: MakeRequest): number {
  const { nodeCount, size = USUAL_SIZE } = request;
  const ratio = amountOption(request, 'inode-ratio', 'at least 1024', (bytes) => bytes >= 1024);
  if (ratio !== undefined && nodeCount !== undefined) {
    throw refuse('inode-ratio cannot go with -N or -s auto, which set the i-node count');
  }
  if (
    nodeCount !== undefined &&
    !(Number.isInteger(nodeCount) && nodeCount > 0 && nodeCount < 2 ** 32)
  ) {
    throw refuse(`an ext2 volume cannot have ${nodeCount} i-nodes`);
  }
  const usualRatio = size < 3 * MIB ? 8192 : size < SMALL_VOLUME ? 4096 : 16384;
  return Math.max(GOOD_OLD_FIRST_INO + 1, nodeCount ?? Math.floor(size / (ratio ?? usualRatio)));
}

/** Works out the volume that a request asks for. */
function plan(request: MakeRequest, environment: Environment): [Ext2Geometry, size: number] {
  const { size = USUAL_SIZE } = request;
  const blockSize = chooseBlockSize(request);
  const superblock = draftSuperblock(request, blockSize, environment);
  const nodes = chooseInodeCount(request);
  const max = maxPerGroup(blockSize);
  const given = amountOption(
    request,
    'blocks-per-group',
    `a multiple of 8 from ${MIN_PER_GROUP} to ${max}`,
    (count) => count % 8 === 0 && count >= MIN_PER_GROUP && count <= max,
  );
  const percent = amountOption(request, 'reserved-percent', 'from 0 to 50', (n) => n <= 50) ?? 5;
  const blocks = Math.floor(size / blockSize);
  const volume = `${formatSize(size)} of ${blockSize}-byte blocks`;
  if (blocks >= 2 ** 32) throw refuse(`${volume} is more than ext2 can count; use larger blocks`);
  // One bitmap block tracks a group's i-nodes, so very many i-nodes need smaller groups.
  const fewest = given ?? MIN_PER_GROUP;
  for (let perGroup = given ?? max; perGroup >= fewest; perGroup -= 8) {
    const geometry = divideWhole(superblock, blocks, perGroup, nodes);
    if (geometry.inodeCount >= 2 ** 32) break;
    if (geometry.descriptorBlocks > perGroup / 2) {
      throw refuse(`${volume} makes too many groups; use larger blocks or larger groups`);
    }
    if (geometry.flaw() || geometry.roomIn(0) < FIRST_BLOCKS) {
      const isOneGroup = blocks <= perGroup && geometry.inodesPerGroup <= max;
      if (isOneGroup || nodes * geometry.inodeSize > size) break;
      continue;
    }
    const s_r_blocks_count = Math.floor((geometry.end * percent) / 100);
    return [new Ext2Geometry({ ...geometry.superblock, s_r_blocks_count }), size];
  }
  throw new FsError('ENOSPC', `${formatSize(size)} is too small for ext2 with ${nodes} i-nodes`);
}
