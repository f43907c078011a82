import {
  type Allocator,
  type Disk,
  type Environment,
  type Field,
  type FindingCode,
  type NodeId,
  type NodeType,
  type Report,
  expectField,
  typeOfMode,
  u16,
} from '../../parts/index.js';
import type { Ext2Geometry } from './geometry.js';
import type { BlockGroups, Ext2Disk } from './groups.js';
import { INODE, I_BLOCK_BYTES, type InodeFields, LARGE_INODE, RESERVED } from './inode.js';
import { Structure } from './structure.js';

/** How much of a table is read at once: for one i-node, and for all of them. */
const READ_BYTES = 1 << 12;
const SCAN_BYTES = 1 << 17;
/** How much of the tables a scan may keep. */
const MAX_KEPT_BYTES = 1 << 24;

// A check ends before the compiler has warmed up, and until then a DataView is much faster than a field.
const MODE = INODE.i_mode.offset;
const SIZE = INODE.i_size.offset;
const SIZE_HIGH = INODE.i_size_high.offset;
const DTIME = INODE.i_dtime.offset;
const LINKS = INODE.i_links_count.offset;
const SECTORS = INODE.i_blocks.offset;
const FLAGS = INODE.i_flags.offset;
const FILE_ACL = INODE.i_file_acl.offset;
const FADDR = INODE.i_faddr.offset;
const SECTORS_HIGH = INODE.l_i_blocks_hi.offset;
const FILE_ACL_HIGH = INODE.l_i_file_acl_high.offset;

/** An open volume's metadata, as in libext2fs's `ext2_filsys`: what all the upper layers work on. */
export interface Filsys extends Ext2Disk {
  readonly environment: Environment;
  readonly groups: BlockGroups;
  readonly inodes: InodeTable;
  readonly space: Allocator;
}

/** The i-node that was read last. A table has only one, so keep its number and not the object. */
export class Inode {
  node: NodeId = 0;
  /** Where it is on the disk. */
  offset = 0;
  /** What its mode says. */
  type: NodeType | undefined = undefined;
  i_mode = 0;
  i_size = 0;
  i_dtime = 0;
  i_links_count = 0;
  i_blocks = 0;
  i_flags = 0;
  i_file_acl = 0;
  i_faddr = 0;
  l_i_blocks_hi = 0;
  l_i_file_acl_high = 0;
  /** With both halves, as a file has it. */
  size = 0;
  /** Its other fields lie from `at` in `view`. */
  at = 0;
  readonly view: DataView;

  constructor(
    private readonly table: InodeTable,
    private readonly buffer: Uint8Array,
    private readonly length: number,
  ) {
    this.view = new DataView(buffer.buffer);
  }

  get bytes(): Uint8Array {
    return this.buffer.subarray(this.at, this.at + this.length);
  }

  get iBlock(): Uint8Array {
    const start = this.at + INODE.i_block.offset;
    return this.buffer.subarray(start, start + I_BLOCK_BYTES);
  }

  get<T>(field: Field<T>): T {
    return field.get(this.buffer, this.at);
  }

  /** Reports a field with another value. `because` ends the sentence "FIELD is VALUE, but …". */
  expect(
    report: Report,
    field: Field<number>,
    expected: number,
    because: string,
    code: FindingCode = 'node-invalid',
  ): void {
    if (field.get(this.buffer, this.at) === expected) return;
    const place = { store: this.table.at(this.node), base: this.offset, field };
    expectField(report, code, place, expected, because);
  }

  /** Becomes the i-node that lies at `at` in the table's buffer. */
  decode(node: NodeId, offset: number, at: number): void {
    const { view } = this;
    this.node = node;
    this.offset = offset;
    this.at = at;
    this.i_mode = view.getUint16(at + MODE, true);
    this.i_size = view.getUint32(at + SIZE, true);
    const high = view.getUint32(at + SIZE_HIGH, true);
    this.size = high === 0 ? this.i_size : this.i_size + high * 2 ** 32;
    this.i_dtime = view.getUint32(at + DTIME, true);
    this.i_links_count = view.getUint16(at + LINKS, true);
    this.i_blocks = view.getUint32(at + SECTORS, true);
    this.i_flags = view.getUint32(at + FLAGS, true);
    this.i_file_acl = view.getUint32(at + FILE_ACL, true);
    this.i_faddr = view.getUint32(at + FADDR, true);
    this.l_i_blocks_hi = view.getUint16(at + SECTORS_HIGH, true);
    this.l_i_file_acl_high = view.getUint16(at + FILE_ACL_HIGH, true);
    this.type = typeOfMode(this.i_mode);
  }
}

/** The i-node tables of all groups, as one. Reading makes no object. Writes go straight to the disk. */
export class InodeTable {
  /** One past the last i-node that the image has room for. */
  readonly limit: number;
  private readonly buffer = new Uint8Array(SCAN_BYTES);
  private readonly inode: Inode;
  /** Where `keptBytes` has those that a scan was asked to keep, until the next write. */
  private readonly kept = new Map<NodeId, number>();
  private keptBytes = new Uint8Array(0);
  /** The buffer holds the i-nodes from `first` up to `end`, which were read from `offset`. */
  private first = 0;
  private end = 0;
  private offset = 0;

  constructor(
    private readonly disk: Disk,
    private readonly geometry: Ext2Geometry,
    private readonly groups: BlockGroups,
  ) {
    this.limit = 1 + Math.min(geometry.inodeCount, Math.ceil(disk.size / geometry.inodeSize));
    this.inode = new Inode(this, this.buffer, geometry.inodeSize);
  }

  /** Whether it is an i-node that a file or directory can have. */
  isOrdinary(node: NodeId): boolean {
    return (
      (node >= this.geometry.firstOrdinary || node === RESERVED.root) && this.groups.hasInode(node)
    );
  }

  offsetOf(node: NodeId): number {
    const { inodesPerGroup, inodeSize, blockSize } = this.geometry;
    const group = this.geometry.groupOfInode(node);
    const index = node - 1 - group * inodesPerGroup;
    return this.groups.layoutOf(group).bg_inode_table * blockSize + index * inodeSize;
  }

  /** The result holds until another i-node is read, and does not show later writes. */
  read(node: NodeId): Inode {
    const { inode } = this;
    if (node < this.first || node >= this.end) this.loadAround(node);
    else if (node === inode.node) return inode;
    const at = (node - this.first) * this.geometry.inodeSize;
    inode.decode(node, this.offset + at, at);
    return inode;
  }

  /**
   * Visits in order each i-node that has a mode, links or a deletion time. Those for which
   * `visit` returns true can be read again with no seek.
   */
  scan(visit: (inode: Inode) => boolean): void {
    const { inodeSize } = this.geometry;
    this.kept.clear();
    this.keptBytes = new Uint8Array(Math.min(MAX_KEPT_BYTES, this.limit * inodeSize));
    for (let node = 1; node < this.limit; node++) {
      if (node < this.first || node >= this.end) {
        // The rest of a table may never have been written.
        if (!this.groups.hasInode(node)) continue;
        this.load(node, SCAN_BYTES / inodeSize);
      }
      const next = this.skipBlank(node);
      if (next > node) {
        node = next - 1;
        continue;
      }
      if (visit(this.read(node))) this.keep(node);
    }
  }

  /** The i-node on the disk, to change it. */
  at(node: NodeId): Structure<InodeFields> {
    return new Structure(this.disk, LARGE_INODE, this.offsetOf(node), this.forget);
  }

  /** Stores whole i-nodes from `first` on, all in one group. */
  write(first: NodeId, bytes: Uint8Array): void {
    const stored = this.at(first);
    stored.write(stored.offset, bytes);
  }

  clear(node: NodeId): void {
    this.write(node, new Uint8Array(this.geometry.inodeSize));
  }

  /** How many i-nodes from `first` on, up to `max` and the end of the group, have no links. */
  countUnlinked(first: NodeId, max: number): number {
    const { disk, geometry } = this;
    const limit = Math.min(max, this.leftInGroup(first));
    const links = this.offsetOf(first) + LINKS;
    let count = 0;
    while (count < limit && disk.get(u16, links + count * geometry.inodeSize) === 0) count++;
    return count;
  }

  /** The first i-node from `node` on that has a mode, links or a deletion time, or the buffer's end. */
  private skipBlank(node: NodeId): NodeId {
    const { inodeSize } = this.geometry;
    const { view } = this.inode;
    let next = node;
    for (let at = (node - this.first) * inodeSize; next < this.end; next++, at += inodeSize) {
      if (view.getUint16(at + MODE) | view.getUint16(at + LINKS) | view.getInt32(at + DTIME)) break;
    }
    return next;
  }

  private keep(node: NodeId): void {
    const at = this.kept.size * this.geometry.inodeSize;
    if (at === this.keptBytes.length) return;
    this.keptBytes.set(this.read(node).bytes, at);
    this.kept.set(node, at);
  }

  private leftInGroup(node: NodeId): number {
    const { inodesPerGroup } = this.geometry;
    return inodesPerGroup - ((node - 1) % inodesPerGroup);
  }

  private loadAround(node: NodeId): void {
    const { inodeSize, inodesPerGroup } = this.geometry;
    const count = Math.ceil(READ_BYTES / inodeSize);
    const at = this.kept.get(node);
    if (at !== undefined) this.load(node, 1, this.keptBytes.subarray(at, at + inodeSize));
    else this.load(node - (((node - 1) % inodesPerGroup) % count), count);
  }

  private load(first: NodeId, max: number, kept?: Uint8Array): void {
    const count = Math.min(max, this.leftInGroup(first));
    this.offset = this.offsetOf(first);
    if (kept) this.buffer.set(kept);
    else this.disk.read(this.offset, this.buffer.subarray(0, count * this.geometry.inodeSize));
    this.first = first;
    this.end = first + count;
    this.inode.node = 0;
  }

  private readonly forget = (): void => {
    this.first = this.end = 0;
    if (this.kept.size > 0) this.kept.clear();
  };
}
