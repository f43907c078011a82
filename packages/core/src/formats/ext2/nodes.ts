import {
  type Area,
  type Attributes,
  FsError,
  MODE_TYPES,
  type NewNode,
  NodeAllocator,
  type NodeId,
  type NodeType,
  type Nodes,
  type Storage,
  decodeName,
  encodeName,
  ignoreFaults,
  isDevice,
  readBytes,
  recordArea,
  usualMode,
} from '../../parts/index.js';
import type { BlockMaps } from './block-map.js';
import { guessFastLink, guessInUse, guessType } from './guess.js';
import type { Filsys, Inode } from './inode-table.js';
import {
  INODE,
  I_BLOCK_BYTES,
  LARGE_FILE,
  RESERVED,
  TYPE_BY_CODE,
  USUAL_EXTRA_ISIZE,
  decodeAttributes,
  encodeAttributes,
  inodeRecord,
} from './inode.js';
import { GOOD_OLD_INODE_SIZE, RO_COMPAT, superblockAt } from './superblock.js';
import { XATTR_HEADER, checkXattrPointer } from './xattr.js';

/** What each i-node is, and its making and release. */
export class Ext2Nodes implements Nodes {
  readonly allocator: NodeAllocator;
  /** For the length of a check, which writes nothing: each i-node's type, as an entry would give it. */
  scanned: Uint8Array | undefined;
  private readonly scratch: Uint8Array;

  constructor(
    private readonly fs: Filsys,
    readonly maps: BlockMaps,
  ) {
    const { geometry, groups } = fs;
    const firstFree = 1 + groups.firstWithRoom(groups.inodeBitmap) * geometry.inodesPerGroup;
    this.allocator = new NodeAllocator(
      groups.inodeBitmap,
      Math.max(geometry.firstOrdinary, firstFree),
    );
    this.scratch = new Uint8Array(geometry.inodeSize);
  }

  typeOf(node: NodeId): NodeType | undefined {
    const { fs, scanned } = this;
    if (scanned) return TYPE_BY_CODE[scanned[node] ?? 0];
    if (!fs.inodes.isOrdinary(node)) return undefined;
    const inode = fs.inodes.read(node);
    return guessInUse(fs, inode) ? guessType(fs, this.maps, inode) : undefined;
  }

  sizeOf(node: NodeId): number {
    const { fs, maps } = this;
    const inode = fs.inodes.read(node);
    const type = guessType(fs, maps, inode);
    if (type === 'dir' || type === 'symlink') return inode.i_size;
    const size = type === 'file' ? inode.size : 0;
    return size > maps.maxSize ? maps.endOf(node) * fs.geometry.blockSize : size;
  }

  setSize(node: NodeId, size: number): void {
    this.fs.inodes
      .at(node)
      .update({ i_size: size % 2 ** 32, i_size_high: Math.floor(size / 2 ** 32) });
    if (size >= LARGE_FILE) this.allowLargeFiles();
  }

  allowLargeFiles(): void {
    const { disk, geometry } = this.fs;
    const superblock = superblockAt(disk);
    const s_feature_ro_compat = superblock.read('s_feature_ro_compat') | RO_COMPAT.large_file;
    superblock.update({ ...geometry.asRevision1(), s_feature_ro_compat });
  }

  storageOf(node: NodeId): Storage {
    return this.hasMap(this.fs.inodes.read(node)) ? this.maps.storageOf(node) : this.maps.unmapped;
  }

  attributesOf(node: NodeId): Attributes {
    return decodeAttributes(this.fs.inodes.read(node).bytes);
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    const { inodes, environment } = this.fs;
    this.scratch.set(inodes.read(node).bytes);
    encodeAttributes(this.scratch, attributes, environment.now());
    inodes.write(node, this.scratch);
  }

  readLink(node: NodeId): string {
    const inode = this.fs.inodes.read(node);
    const { i_size, offset } = inode;
    const text = this.linkText(inode);
    if (text.length > 0 && i_size > 0) return decodeName(text.subarray(0, i_size));
    throw new FsError('ECORRUPT', 'the link has no target; run fs-fsck', { offset });
  }

  /** A link's bytes up to their NUL, whatever its size says. */
  linkText(inode: Inode): Uint8Array {
    const { disk, geometry } = this.fs;
    if (guessFastLink(this.maps, inode)) return upToNul(inode.iBlock.slice());
    const block = this.maps.firstBlockOf(inode);
    if (block === undefined) return new Uint8Array(0);
    return upToNul(readBytes(disk, block * geometry.blockSize, geometry.blockSize));
  }

  areasOf(node: NodeId): Area[] {
    const { geometry, inodes } = this.fs;
    if (!(node >= 1 && node <= geometry.inodeCount)) return [];
    const type = this.typeOf(node);
    const inode = inodes.read(node);
    const isText = type === 'symlink' && guessFastLink(this.maps, inode);
    const record = inodeRecord(
      geometry.inodeSize,
      isText ? 'target' : isDevice(type) ? 'device' : 'pointers',
    );
    const own = recordArea('inode', `i-node ${node}`, inode.offset, record);
    if (!type || !checkXattrPointer(this.fs, node, ignoreFaults)) return [own];
    const offset = inode.i_file_acl * geometry.blockSize;
    return [own, recordArea('node-header', 'extended attributes', offset, XATTR_HEADER)];
  }

  /** Takes a free i-node and fills it in. A directory still needs its first block. */
  create(node: NewNode): NodeId {
    const { groups, inodes } = this.fs;
    const id = this.allocator.take();
    if (inodes.read(id).i_links_count > 0) {
      const reason = `i-node ${id} is marked free, but is in use; run fs-fsck`;
      throw new FsError('ECORRUPT', reason, { offset: groups.inodeBitmap.offsetOf(id) });
    }
    this.initialise(id, node);
    if (node.type === 'symlink') this.writeTarget(id, encodeName(node.target ?? ''));
    return id;
  }

  initialise(id: NodeId, node: NewNode): void {
    this.fs.inodes.write(id, this.encode(node));
    if (node.type === 'dir') this.fs.groups.countDirectory(id, 1);
  }

  /** A new i-node with no content. The next call overwrites the result. */
  encode(node: NewNode): Uint8Array {
    const inode = this.scratch.fill(0);
    const { type } = node;
    INODE.i_mode.set(inode, 0, MODE_TYPES[type] | usualMode(type));
    INODE.i_links_count.set(inode, 0, type === 'dir' ? 2 : 1);
    if (inode.length > GOOD_OLD_INODE_SIZE) INODE.i_extra_isize.set(inode, 0, USUAL_EXTRA_ISIZE);
    encodeAttributes(inode, node, node.created ?? this.fs.environment.now());
    return inode;
  }

  /** Gives a link that maps no block its target. */
  writeTarget(node: NodeId, target: Uint8Array): void {
    const { disk, geometry, inodes } = this.fs;
    const { blockSize } = geometry;
    if (target.length < I_BLOCK_BYTES) {
      const stored = inodes.at(node);
      stored.write(stored.offsetOf('i_block'), target);
    } else {
      this.maps.storageOf(node).map.reserve(node, 0, 1, (block) => {
        disk.fill(block * blockSize, blockSize, 0);
        disk.write(block * blockSize, target);
      });
    }
    this.setSize(node, target.length);
  }

  /** The i-node is wiped, since a deletion time near 1970 would read as an orphan list. */
  release(node: NodeId): void {
    const { fs, maps } = this;
    if (guessType(fs, maps, fs.inodes.read(node)) === 'dir') fs.groups.countDirectory(node, -1);
    maps.releaseExtras(node);
    fs.inodes.clear(node);
    this.allocator.release(node);
  }

  /** Whether `i_block` holds a block map. */
  private hasMap(inode: Inode): boolean {
    const { node } = inode;
    if (node < this.fs.geometry.firstOrdinary && node !== RESERVED.root) {
      return node === RESERVED.badBlocks || node === RESERVED.resize || inode.type === 'file';
    }
    const type = guessType(this.fs, this.maps, inode);
    return (
      type === 'file' || type === 'dir' || (type === 'symlink' && !guessFastLink(this.maps, inode))
    );
  }
}

function upToNul(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}
