import {
  type Allocator,
  type Area,
  type BulkPaths,
  type ChangeHooks,
  type Checks,
  type Description,
  type Disk,
  type Environment,
  type FileSystem,
  LOST_AND_FOUND,
  type NewNode,
  type NodeId,
  type NodeTable,
  type Repairs,
  type Traits,
  createNode,
} from '../../parts/index.js';
import { arithmeticOf, factsOf, volumeAreas } from './areas.js';
import { checkNode } from './check/node.js';
import { checkVolume } from './check/volume.js';
import type { Context } from './context.js';
import { Digest } from './digest.js';
import { Ext2Directories } from './directories.js';
import { LONGEST_NAME } from './directory-block.js';
import { whyReadOnly } from './features.js';
import type { Ext2Geometry } from './geometry.js';
import { GroupAllocator, Groups } from './groups.js';
import { INODE, PERMISSIONS, RESERVED, SECTOR, SMALL_INODE, TYPES, TYPE_CODES } from './inode.js';
import type { Located } from './locate.js';
import { Inodes, LARGE_FILE } from './nodes.js';
import { Ext2Packer } from './packer.js';
import { reservedNodes } from './reserved.js';
import { STATE, SUPERBLOCK, SUPERBLOCK_OFFSET } from './superblock.js';

const MAX_LINKS = 65000;
/** i_blocks counts 32 bits of sectors, and has to leave room for the indirect blocks. */
const LARGEST_COUNTED = (2 ** 32 - 2 ** 23) * SECTOR;

export class Ext2 implements FileSystem, Context {
  readonly type = 'ext2';
  readonly root = RESERVED.root;
  readonly traits: Traits;
  readonly geometry: Ext2Geometry;
  /** Where the superblock in use is: a backup, while the primary is lost. */
  readonly superblockOffset: number;
  readonly groups: Groups;
  readonly space: Allocator;
  readonly nodes: Inodes;
  readonly directories: Ext2Directories;
  readonly table: NodeTable;
  readonly bulk: BulkPaths;

  constructor(
    readonly disk: Disk,
    readonly environment: Environment,
    { offset, geometry }: Located,
  ) {
    this.geometry = geometry;
    this.superblockOffset = offset;
    this.groups = new Groups(disk, geometry);
    this.space = new GroupAllocator(disk, geometry, this.groups);
    this.nodes = new Inodes(this);
    this.directories = new Ext2Directories(this, this.nodes);
    this.table = this.makeTable();
    this.bulk = {
      packer: new Ext2Packer(this, this.nodes, this.directories),
      plainFileAt: (node) => this.nodes.plainFileAt(node),
    };
    const isOriginal = geometry.superblock.s_rev_level === 0;
    this.traits = {
      types: TYPES,
      hardLinks: true,
      maxFileSize: isOriginal ? LARGE_FILE - 1 : Math.min(this.nodes.largestSize, LARGEST_COUNTED),
      maxLinkLength: geometry.blockSize - 1,
      maxNameLength: LONGEST_NAME,
      nameUnit: 'bytes',
      readOnly: geometry.has('needs_recovery')
        ? 'it was not unmounted cleanly, and its journal needs recovery; replay it with e2fsck'
        : whyReadOnly(geometry.superblock),
    };
  }

  readonly check: Checks = {
    before: () => (this.nodes.digest ??= new Digest(this)),
    node: (node, place, report, blocks) => checkNode(this, node, place, report, blocks),
    volume: (report) => {
      checkVolume(this, this.nodes.digest ?? new Digest(this), report);
      this.nodes.digest = undefined;
    },
    isClean: () => {
      const { superblock, end, blockSize } = this.geometry;
      const isWhole = end * blockSize <= this.disk.size && this.nodes.typeOf(this.root) === 'dir';
      return superblock.s_state === STATE.clean && superblock.s_last_orphan === 0 && isWhole;
    },
  };

  readonly repair: Repairs = {
    /** It takes no block: the bitmaps may be wrong yet, and a later stage of repair gives it one. */
    resetRoot: () => {
      const { disk, nodes, root } = this;
      const base = this.groups.offsetOfNode(root);
      if (!nodes.holdsDirectory(base, root)) {
        nodes.initialise(root, this.newDirectory(0o755));
        return;
      }
      const i_mode = TYPE_CODES.dir.mode | (INODE.i_mode.read(disk, base) & PERMISSIONS);
      SMALL_INODE.write(disk, base, { i_mode, i_links_count: 2, i_dtime: 0 });
    },
  };

  readonly describe: Description = {
    details: () => factsOf(this.geometry, SUPERBLOCK.read(this.disk, this.superblockOffset)),
    arithmetic: () => arithmeticOf(this.geometry, this.traits.maxFileSize),
  };

  readonly change: ChangeHooks = {
    end: () => {
      const { groups, disk, environment } = this;
      if (groups.blocks.changed.size + groups.nodes.changed.size === 0) return;
      groups.sync();
      SUPERBLOCK.fields.s_wtime.write(disk, SUPERBLOCK_OFFSET, environment.now());
    },
  };

  areas(): Area[] {
    return volumeAreas(this);
  }

  makeLostAndFound(): NodeId {
    return createNode(this, this.root, LOST_AND_FOUND, this.newDirectory(0o700)).node;
  }

  private newDirectory(mode: number): NewNode {
    const now = this.environment.now();
    return { type: 'dir', mode, created: now, modified: now, accessed: now };
  }

  private makeTable(): NodeTable {
    const { disk, groups, nodes, directories } = this;
    const { i_links_count } = INODE;
    return {
      map: groups.nodes,
      system: reservedNodes(this.geometry),
      links: {
        get: (node) => nodes.linksOf(node),
        set: (node, count) => i_links_count.write(disk, groups.offsetOfNode(node), count),
        offsetOf: (node) => groups.offsetOfNode(node) + i_links_count.offset,
        emptyDirectory: 2,
        perSubdirectory: 1,
        most: MAX_LINKS,
      },
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => nodes.release(node),
    };
  }
}
