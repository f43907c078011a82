import {
  type Allocator,
  type AnyRecord,
  type Area,
  type BatchWriter,
  type BulkPaths,
  type ChangeHooks,
  type Description,
  type Details,
  type Disk,
  type Environment,
  type FileSystem,
  LOST_AND_FOUND,
  MODE_TYPES,
  type NewFile,
  type NewNode,
  type NodeId,
  type NodeTable,
  PERMISSIONS,
  type PlainFile,
  type Traits,
  areAlike,
  byteLength,
  createNode,
  formatSize,
  listOf,
  plural,
  recordArea,
  u32,
} from '../../parts/index.js';
import { BlockMaps, MAX_SOLE_EXTENT, capacityArithmetic } from './block-map.js';
import { Ext2Directories } from './directories.js';
import { MAX_NAME_LENGTH, recLenFor } from './directory-block.js';
import type { Ext2Geometry, SuperblockCopy } from './geometry.js';
import {
  BlockAllocator,
  BlockGroups,
  DESCRIPTOR,
  type GroupLayout,
  blockBitmapAt,
  inodeBitmapAt,
} from './groups.js';
import { holdsDirectory } from './guess.js';
import { type Filsys, InodeTable } from './inode-table.js';
import {
  ACCESSED,
  INODE,
  LARGE_FILE,
  MODIFIED,
  RESERVED,
  SECTOR,
  TYPES,
  getTime,
  inodeRecord,
} from './inode.js';
import { Ext2Nodes } from './nodes.js';
import type { Structure } from './structure.js';
import {
  STATE,
  SUPERBLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
  featuresOf,
  formatUuid,
  superblockAt,
  whyReadOnly,
} from './superblock.js';

const MAX_LINKS = 65000;
/** i_blocks counts 32 bits of sectors, and has to leave room for the indirect blocks. */
const MAX_COUNTED = (2 ** 32 - 2 ** 23) * SECTOR;

const JOBS: Readonly<Record<number, string>> = {
  [RESERVED.badBlocks]: 'bad blocks',
  [RESERVED.bootLoader]: 'boot loader',
  [RESERVED.resize]: 'resize i-node',
  [RESERVED.journal]: 'journal',
};

/** An open volume. `driver.ts` adds its checks. */
export class Ext2 implements FileSystem, Filsys {
  readonly type = 'ext2';
  readonly root = RESERVED.root;
  readonly traits: Traits;
  readonly geometry: Ext2Geometry;
  /** The superblock in use: a backup, while the primary is lost. */
  readonly superblock: Structure<Superblock>;
  readonly groups: BlockGroups;
  readonly inodes: InodeTable;
  readonly space: Allocator;
  readonly nodes: Ext2Nodes;
  readonly maps: BlockMaps;
  readonly directories: Ext2Directories;
  readonly table: NodeTable;
  readonly bulk: BulkPaths;

  constructor(
    readonly disk: Disk,
    readonly environment: Environment,
    { offset, geometry }: SuperblockCopy,
    layouts: readonly GroupLayout[],
  ) {
    this.geometry = geometry;
    this.superblock = superblockAt(disk, offset);
    this.groups = new BlockGroups(disk, geometry, layouts);
    this.inodes = new InodeTable(disk, geometry, this.groups);
    this.space = new BlockAllocator(disk, geometry, this.groups);
    this.maps = new BlockMaps(this);
    this.nodes = new Ext2Nodes(this, this.maps);
    this.directories = new Ext2Directories(this, this.nodes);
    this.table = this.makeTable();
    this.bulk = {
      batchWriter: new Ext2BatchWriter(this, this.nodes, this.directories),
      plainFileAt: (node) => plainFileAt(this, this.maps, node),
    };
    const isOriginal = geometry.superblock.s_rev_level === 0;
    this.traits = {
      types: TYPES,
      hardLinks: true,
      maxFileSize: isOriginal ? LARGE_FILE - 1 : Math.min(this.maps.maxSize, MAX_COUNTED),
      maxLinkLength: geometry.blockSize - 1,
      maxNameLength: MAX_NAME_LENGTH,
      nameUnit: 'bytes',
      readOnly: geometry.has('needs_recovery')
        ? 'it was not unmounted cleanly, and its journal needs recovery; replay it with e2fsck'
        : whyReadOnly(geometry.superblock),
    };
  }

  readonly repair = {
    /** It takes no block: the bitmaps may be wrong yet, and a later stage of repair gives it one. */
    resetRoot: (): void => {
      const { inodes, root } = this;
      const inode = inodes.read(root);
      const i_mode = MODE_TYPES.dir | (inode.i_mode & PERMISSIONS);
      if (holdsDirectory(this, this.maps, inode))
        inodes.at(root).update({ i_mode, i_links_count: 2, i_dtime: 0 });
      else this.nodes.initialise(root, this.newDirectory(0o755));
    },
  };

  readonly describe: Description = {
    details: () => detailsOf(this.geometry, this.superblock.readAll()),
    arithmetic: () => arithmeticOf(this.geometry, this.traits.maxFileSize),
  };

  readonly change: ChangeHooks = {
    end: () => {
      if (this.groups.updateCounters())
        superblockAt(this.disk).update({ s_wtime: this.environment.now() });
    },
  };

  areas(): Area[] {
    const { geometry } = this;
    const inode = inodeRecord(geometry.inodeSize, 'pointers');
    return [
      { kind: 'boot', label: 'boot block', offset: 0, length: SUPERBLOCK_OFFSET },
      ...this.groups.layouts.flatMap((_, group) => [
        ...(geometry.hasSuperblock(group) ? headAreas(geometry, group) : []),
        ...tableAreas(this, group, inode),
      ]),
    ];
  }

  makeLostAndFound(): NodeId {
    return createNode(this, this.root, LOST_AND_FOUND, this.newDirectory(0o700)).node;
  }

  private newDirectory(mode: number): NewNode {
    const now = this.environment.now();
    return { type: 'dir', mode, created: now, modified: now, accessed: now };
  }

  private makeTable(): NodeTable {
    const { geometry, groups, inodes, nodes, directories } = this;
    const system = new Map<NodeId, string>();
    for (let node = 1; node < geometry.firstOrdinary; node++) {
      if (node !== RESERVED.root) system.set(node, JOBS[node] ?? `reserved i-node ${node}`);
    }
    return {
      map: groups.inodeBitmap,
      system,
      links: {
        get: (node) => inodes.read(node).i_links_count,
        set: (node, i_links_count) => inodes.at(node).update({ i_links_count }),
        offsetOf: (node) => inodes.at(node).offsetOf('i_links_count'),
        emptyDirectory: 2,
        perSubdirectory: 1,
        max: MAX_LINKS,
      },
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => nodes.release(node),
    };
  }
}

function headAreas(geometry: Ext2Geometry, group: number): Area[] {
  const { blockSize, descriptorBlocks, groupCount } = geometry;
  const isCopy = group > 0;
  const named = (what: string): string => (isCopy ? `backup ${what} in group ${group}` : what);
  const superblock = geometry.superblockOffset(group);
  const descriptors = geometry.descriptorOffset(0, group);
  const reserved = descriptors + descriptorBlocks * blockSize;
  const areas: Area[] = [
    recordArea('superblock', named('superblock'), superblock, SUPERBLOCK, descriptors - superblock),
    {
      kind: 'descriptors',
      label: named('group descriptors'),
      offset: descriptors,
      length: reserved - descriptors,
      shape: { is: 'table', record: DESCRIPTOR, first: 0, count: groupCount },
    },
    {
      kind: 'reserved',
      label: named('room for more descriptors'),
      offset: reserved,
      length: geometry.headEndOf(group) * blockSize - reserved,
    },
  ];
  return areas.filter(({ length }) => length > 0).map((area) => ({ ...area, isCopy }));
}

function tableAreas(fs: Filsys, group: number, inode: AnyRecord): Area[] {
  const { geometry, groups } = fs;
  const { blockSize, inodesPerGroup, tableBlocks } = geometry;
  const { bg_block_bitmap, bg_inode_bitmap, bg_inode_table } = groups.layoutOf(group);
  const first = 1 + group * inodesPerGroup;
  return [
    {
      kind: 'free',
      label: `block bitmap of group ${group}`,
      offset: bg_block_bitmap * blockSize,
      length: blockSize,
      shape: blockBitmapAt(fs, group, bg_block_bitmap).shape('block'),
    },
    {
      kind: 'free',
      label: `i-node bitmap of group ${group}`,
      offset: bg_inode_bitmap * blockSize,
      length: blockSize,
      shape: inodeBitmapAt(fs, group, bg_inode_bitmap).shape('i-node'),
    },
    {
      kind: 'inodes',
      label: `i-node table of group ${group}`,
      offset: bg_inode_table * blockSize,
      length: tableBlocks * blockSize,
      shape: { is: 'table', record: inode, first, count: inodesPerGroup, ofNodes: true },
    },
  ];
}

function detailsOf(geometry: Ext2Geometry, superblock: Superblock): Details {
  return {
    label: superblock.s_volume_name,
    uuid: formatUuid(superblock.s_uuid),
    revision: superblock.s_rev_level,
    features: featuresOf(superblock).join(' '),
    clean: superblock.s_state === STATE.clean,
    groups: geometry.groupCount,
    blocksPerGroup: geometry.blocksPerGroup,
    inodesPerGroup: geometry.inodesPerGroup,
    inodeSize: geometry.inodeSize,
    reservedBlocks: superblock.s_r_blocks_count,
  };
}

function arithmeticOf(geometry: Ext2Geometry, maxSize: number): string[] {
  const { blockSize, blocksPerGroup, groupCount, inodesPerGroup, inodeSize, superblock } = geometry;
  const backups = geometry.backupGroups();
  const holders =
    backups.length > 16 ? `${backups.length} groups` : `group ${listOf(backups, 'and')}`;
  return [
    `A block is 1024 << ${superblock.s_log_block_size} = ${blockSize} bytes.`,
    `Blocks ${geometry.firstBlock}-${geometry.end - 1}, at ${blocksPerGroup} a group, make ${plural(groupCount, 'group')}.`,
    `Their descriptors, ${geometry.descriptorSize} bytes each, take ${plural(geometry.descriptorBlocks, 'block')} from block ${geometry.firstData}.`,
    ...(backups.length > 0 ? [`Backups of the superblock and descriptors are in ${holders}.`] : []),
    `A group's ${inodesPerGroup} i-nodes of ${inodeSize} bytes take ${plural(geometry.tableBlocks, 'block')}.`,
    `I-node n is in group (n - 1) / ${inodesPerGroup}, at byte (n - 1) % ${inodesPerGroup} * ${inodeSize} of its table.`,
    `${capacityArithmetic(geometry)}; a file holds at most ${formatSize(maxSize)}.`,
  ];
}

/** Makes small files that each lie in one extent: their i-nodes in one write, and their entries in one. */
class Ext2BatchWriter implements BatchWriter {
  private table = new Uint8Array(0);

  constructor(
    private readonly fs: Filsys,
    private readonly nodes: Ext2Nodes,
    private readonly directories: Ext2Directories,
  ) {}

  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number {
    const largest = MAX_SOLE_EXTENT * this.fs.geometry.blockSize;
    let room = this.directories.roomAtEnd(parent);
    let next = from;
    for (let file = files[next]; file && file.content.size <= largest; file = files[++next]) {
      room -= recLenFor(byteLength(file.name));
      if (room < 0) break;
    }
    const { start, count } = this.nodes.allocator.peek(next - from);
    return count > 0 ? this.fs.inodes.countUnlinked(start, count) : 0;
  }

  create(parent: NodeId, files: readonly NewFile[], start: number): void {
    const length = files.length * this.fs.geometry.inodeSize;
    if (this.table.length < length) this.table = new Uint8Array(2 * length);
    const first = this.nodes.allocator.take(files.length);
    this.encode(files, start);
    this.fs.inodes.write(first, this.table.subarray(0, length));
    this.directories.appendFiles(parent, files, first);
  }

  private encode(files: readonly NewFile[], start: number): void {
    const { table, nodes } = this;
    const { blockSize, inodeSize } = this.fs.geometry;
    let model: { file: NewFile; bytes: Uint8Array } | undefined;
    let [at, block] = [0, start];
    for (const file of files) {
      if (!model || !areAlike(model.file, file)) model = { file, bytes: nodes.encode(file) };
      table.set(model.bytes, at);
      const count = Math.ceil(file.content.size / blockSize);
      u32.set(table, at + INODE.i_size.offset, file.content.size);
      nodes.maps.encodeSoleExtent(table, at, block, count);
      block += count;
      at += inodeSize;
    }
  }
}

function plainFileAt(
  { geometry, inodes }: Filsys,
  maps: BlockMaps,
  node: NodeId,
): PlainFile | undefined {
  const inode = inodes.read(node);
  const start = maps.firstBlockOf(inode);
  const mapped = (maps.soleExtentOf(inode) ?? -1) * geometry.blockSize;
  if (inode.i_links_count !== 1 || start === undefined || inode.size > mapped) return undefined;
  const { bytes } = inode;
  return {
    offset: start * geometry.blockSize,
    length: inode.i_size,
    mode: inode.i_mode & PERMISSIONS,
    accessed: getTime(bytes, ACCESSED),
    modified: getTime(bytes, MODIFIED),
  };
}
