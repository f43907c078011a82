import type { Environment } from '../../base/environment.js';
import type { Disk } from '../../device/device.js';
import type { Report } from '../../findings/finding.js';
import type { Area } from '../../parts/area.js';
import { createNode } from '../../parts/edits.js';
import type { Facts, FileSystem, NodeTable, Place, Traits } from '../../parts/file-system.js';
import type { NewNode, NodeId } from '../../parts/node.js';
import { LOST_AND_FOUND } from '../../parts/shelter.js';
import type { Allocator } from '../../parts/space/allocator.js';
import { arithmeticOf, factsOf, volumeAreas } from './areas.js';
import { checkNode } from './check/node.js';
import { checkVolume } from './check/volume.js';
import type { Context } from './context.js';
import { Digest } from './digest.js';
import { Ext2Directories } from './directories.js';
import { LONGEST_NAME } from './directory-block.js';
import { whyReadOnly } from './features.js';
import type { Geometry } from './geometry.js';
import { GroupAllocator, Groups } from './groups.js';
import { INODE, PERMISSIONS, RESERVED, SECTOR, SMALL_INODE, TYPES, TYPE_CODES } from './inode.js';
import type { Located } from './locate.js';
import { Inodes, LARGE_FILE } from './nodes.js';
import { Ext2Packer } from './packer.js';
import { reservedNodes } from './reserved.js';
import { summarise } from './summary.js';
import { STATE, SUPERBLOCK, SUPERBLOCK_OFFSET } from './superblock.js';

const MOST_LINKS = 65000;
/** i_blocks counts 32 bits of sectors, and has to leave room for the indirect blocks. */
const LARGEST_COUNTED = (2 ** 32 - 2 ** 23) * SECTOR;

export class Ext2 implements FileSystem, Context {
  readonly type = 'ext2';
  readonly root = RESERVED.root;
  readonly traits: Traits;
  readonly geometry: Geometry;
  readonly grid: Geometry;
  /** Where the superblock in use is: a backup, while the primary is lost. */
  readonly superblockOffset: number;
  readonly groups: Groups;
  readonly space: Allocator;
  readonly nodes: Inodes;
  readonly directories: Ext2Directories;
  readonly table: NodeTable;
  readonly packer: Ext2Packer;

  constructor(
    readonly disk: Disk,
    readonly environment: Environment,
    { offset, geometry }: Located,
  ) {
    this.geometry = this.grid = geometry;
    this.superblockOffset = offset;
    this.groups = new Groups(disk, geometry);
    this.space = new GroupAllocator(disk, geometry, this.groups);
    this.nodes = new Inodes(this);
    this.directories = new Ext2Directories(this, this.nodes);
    this.table = this.makeTable();
    this.packer = new Ext2Packer(this, this.nodes, this.directories);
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

  areas(): Area[] {
    return volumeAreas(this);
  }

  facts(): Facts {
    return factsOf(this.geometry, SUPERBLOCK.read(this.disk, this.superblockOffset));
  }

  arithmetic(): string[] {
    return arithmeticOf(this.geometry, this.traits.maxFileSize);
  }

  beforeCheck(): void {
    this.nodes.digest ??= new Digest(this);
  }

  summarised(): FileSystem | undefined {
    return summarise(this, (this.nodes.digest ??= new Digest(this)));
  }

  checkNode(node: NodeId, place: Place, report: Report, blocks: number): void {
    checkNode(this, node, place, report, blocks);
  }

  check(report: Report): void {
    checkVolume(this, this.nodes.digest ?? new Digest(this), report);
    this.nodes.digest = undefined;
  }

  isClean(): boolean {
    const { superblock, end, blockSize } = this.geometry;
    const isWhole = end * blockSize <= this.disk.size && this.nodes.typeOf(this.root) === 'dir';
    return superblock.s_state === STATE.clean && superblock.s_last_orphan === 0 && isWhole;
  }

  sync(): void {
    const { groups, disk, environment } = this;
    if (groups.blocks.changed.size + groups.nodes.changed.size === 0) return;
    groups.sync();
    SUPERBLOCK.fields.s_wtime.write(disk, SUPERBLOCK_OFFSET, environment.now());
  }

  /** It takes no block: the bitmaps may be wrong yet, and a later stage of repair gives it one. */
  resetRoot(): void {
    const { disk, nodes, root } = this;
    const base = this.groups.offsetOfNode(root);
    if (!nodes.holdsDirectory(base, root)) {
      nodes.initialise(root, this.newDirectory(0o755));
      return;
    }
    const i_mode = TYPE_CODES.dir.mode | (INODE.i_mode.read(disk, base) & PERMISSIONS);
    SMALL_INODE.write(disk, base, { i_mode, i_links_count: 2, i_dtime: 0 });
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
        most: MOST_LINKS,
      },
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => nodes.release(node),
    };
  }
}
