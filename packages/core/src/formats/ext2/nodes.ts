import {
  type Area,
  type Attributes,
  FsError,
  type NewNode,
  NodeAllocator,
  type NodeId,
  type NodeType,
  type PlainFile,
  type Storage,
  decodeName,
  encodeName,
  isData,
  isUsed,
  readBytes,
  recordArea,
  u16,
  u32,
} from '../../parts/index.js';
import { ACCESSED, MODIFIED, decodeAttributes, encodeAttributes, getTime } from './attributes.js';
import type { Context } from './context.js';
import type { Digest } from './digest.js';
import { ENTRY, SMALLEST_SLOT, nameAt } from './directory-block.js';
import { RO_COMPAT } from './features.js';
import {
  DIRECT_POINTERS,
  INODE,
  PERMISSIONS,
  POINTER_BYTES,
  RESERVED,
  SMALL_INODE,
  TYPE_CODES,
  USUAL_EXTRA_SIZE,
  inodeRecord,
  isDevice,
  pointerAt,
  typeOfMode,
} from './inode.js';
import { Mapping } from './mapping.js';
import { badBlockMap, resizeMap } from './reserved.js';
import { SUPERBLOCK, SUPERBLOCK_OFFSET } from './superblock.js';
import { XATTR_HEADER } from './xattr.js';

/** From this size on, a file needs the large_file feature. */
export const LARGE_FILE = 2 ** 31;

const USUAL_PERMISSIONS: Partial<Record<NodeType, number>> = { dir: 0o755, symlink: 0o777 };

/** The i-node table: what each i-node is, and its making and release. */
export class Inodes {
  readonly mapping: Mapping;
  /** The largest size that the pointers could map. */
  readonly largestSize: number;
  /** Set for the length of a check. */
  digest: Digest | undefined;
  private readonly digested: Storage;
  private readonly allocator: NodeAllocator;
  private readonly draft: Uint8Array;

  constructor(private readonly context: Context) {
    const { geometry, groups } = context;
    const { blockSize, nodeSize, firstOrdinary, nodesPerGroup } = geometry;
    const lowest = Math.max(firstOrdinary, 1 + groups.firstWithRoom(groups.nodes) * nodesPerGroup);
    this.allocator = new NodeAllocator(groups.nodes, lowest);
    this.mapping = new Mapping(context);
    this.largestSize = Math.min(this.mapping.tree.capacity, 2 ** 32 + 2 ** 24) * blockSize;
    this.draft = new Uint8Array(nodeSize);
    const { map } = this.mapping.inBlocks;
    this.digested = this.mapping.storageOver({
      ...map,
      walk: (node, visit, report) => (this.digest ?? map).walk(node, visit, report),
    });
  }

  typeOf(node: NodeId): NodeType | undefined {
    if (this.digest?.isPlainFile(node)) return 'file';
    if (this.digest?.isPlainDirectory(node)) return 'dir';
    return this.digest?.isBlank(node) ? undefined : this.readType(node);
  }

  linksOf(node: NodeId): number {
    const { disk, groups } = this.context;
    if (this.digest?.isPlainFile(node)) return 1;
    return (
      this.digest?.directories.get(node) ??
      INODE.i_links_count.read(disk, groups.offsetOfNode(node))
    );
  }

  sizeOf(node: NodeId): number {
    const { disk, geometry, groups } = this.context;
    const base = groups.offsetOfNode(node);
    const type = this.typeAt(base, node);
    if (type === 'dir' || type === 'symlink') return INODE.i_size.read(disk, base);
    const size = type === 'file' ? this.storedSizeAt(base) : 0;
    return size > this.largestSize ? this.mapping.endOf(node) * geometry.blockSize : size;
  }

  storedSizeAt(base: number): number {
    const { disk } = this.context;
    return INODE.i_size.read(disk, base) + INODE.i_size_high.read(disk, base) * 2 ** 32;
  }

  setSize(node: NodeId, size: number): void {
    const { disk, groups } = this.context;
    const base = groups.offsetOfNode(node);
    INODE.i_size.write(disk, base, size % 2 ** 32);
    INODE.i_size_high.write(disk, base, Math.floor(size / 2 ** 32));
    if (size >= LARGE_FILE) this.allowLargeFiles();
  }

  allowLargeFiles(): void {
    const { disk, geometry } = this.context;
    const features = SUPERBLOCK.fields.s_feature_ro_compat.read(disk, SUPERBLOCK_OFFSET);
    SUPERBLOCK.write(disk, SUPERBLOCK_OFFSET, {
      s_feature_ro_compat: features | RO_COMPAT.large_file,
      s_rev_level: 1,
      s_first_ino: geometry.firstOrdinary,
      s_inode_size: geometry.nodeSize,
    });
  }

  storageOf(node: NodeId): Storage {
    if (this.digest?.isPlainFile(node) || this.digest?.isPlainDirectory(node)) return this.digested;
    const { context, mapping } = this;
    const base = context.groups.offsetOfNode(node);
    if (node < context.geometry.firstOrdinary && node !== RESERVED.root) {
      return this.reservedStorage(node, base);
    }
    const type = this.typeAt(base, node);
    const isInBlocks =
      type === 'file' || type === 'dir' || (type === 'symlink' && !this.isShortLink(base));
    return isInBlocks ? mapping.inBlocks : mapping.inNode;
  }

  attributesOf(node: NodeId): Attributes {
    const { disk, geometry, groups } = this.context;
    return decodeAttributes(disk.view(groups.offsetOfNode(node), geometry.nodeSize));
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    const { disk, groups, environment } = this.context;
    const base = groups.offsetOfNode(node);
    disk.read(base, this.draft);
    encodeAttributes(this.draft, attributes, environment.now());
    disk.write(base, this.draft);
  }

  plainFileAt(node: NodeId): PlainFile | undefined {
    const { disk, geometry, groups } = this.context;
    const inode = disk.view(groups.offsetOfNode(node), geometry.nodeSize);
    const length = INODE.i_size.get(inode);
    const count = Math.ceil(length / geometry.blockSize);
    const start = u32.get(inode, pointerAt(0, 0));
    if (INODE.i_links_count.get(inode) !== 1 || INODE.i_size_high.get(inode) !== 0) return;
    if (count > DIRECT_POINTERS || !isData(geometry, start) || start + count > geometry.end) return;
    for (let slot = 1; slot < count; slot++) {
      if (u32.get(inode, pointerAt(0, slot)) !== start + slot) return;
    }
    return {
      offset: start * geometry.blockSize,
      length,
      mode: INODE.i_mode.get(inode) & PERMISSIONS,
      accessed: getTime(inode, ACCESSED),
      modified: getTime(inode, MODIFIED),
    };
  }

  readLink(node: NodeId): string {
    const { disk, groups } = this.context;
    const text = this.linkText(node);
    const offset = groups.offsetOfNode(node);
    const size = INODE.i_size.read(disk, offset);
    if (text.length > 0 && size > 0) return decodeName(text.subarray(0, size));
    throw new FsError('ECORRUPT', 'the link has no target; run fs-fsck', { offset });
  }

  /** A link's bytes up to their NUL, whatever its size says. */
  linkText(node: NodeId): Uint8Array {
    const { disk, geometry, groups } = this.context;
    const base = groups.offsetOfNode(node);
    if (this.isShortLink(base)) return upToNul(readBytes(disk, pointerAt(base, 0), POINTER_BYTES));
    const block = disk.get(u32, pointerAt(base, 0));
    const length = isData(geometry, block) ? geometry.blockSize : 0;
    return upToNul(readBytes(disk, block * geometry.blockSize, length));
  }

  /** Whether a link keeps its target in the i-node. Its size says so, unless that is damaged. */
  isShortLink(base: number): boolean {
    const { disk, geometry } = this.context;
    const size = INODE.i_size.read(disk, base);
    const pointers = disk.view(pointerAt(base, 0), POINTER_BYTES);
    if (size > 0 && pointers.indexOf(0) === size) return true;
    if (size >= POINTER_BYTES && u32.get(pointers, u32.size) === 0) return false;
    const extra = INODE.i_file_acl.read(disk, base) === 0 ? 0 : geometry.sectorsPerBlock;
    return !isData(geometry, u32.get(pointers, 0)) || INODE.i_blocks.read(disk, base) <= extra;
  }

  areasOf(node: NodeId): Area[] {
    const { geometry, groups } = this.context;
    if (!(node >= 1 && node <= geometry.nodeCount)) return [];
    const base = groups.offsetOfNode(node);
    const type = this.typeOf(node);
    const isText = type === 'symlink' && this.isShortLink(base);
    const use = isText ? 'target' : isDevice(type) ? 'device' : 'pointers';
    const areas = [
      recordArea('inode', `i-node ${node}`, base, inodeRecord(geometry.nodeSize, use)),
    ];
    const block = type && this.mapping.attributeBlockAt(base);
    if (block === undefined) return areas;
    const offset = block * geometry.blockSize;
    return [...areas, recordArea('node-header', 'extended attributes', offset, XATTR_HEADER)];
  }

  /** Takes a free i-node and fills it in. A directory still needs its first block. */
  create(node: NewNode): NodeId {
    const { disk, groups } = this.context;
    const id = this.allocator.take();
    if (INODE.i_links_count.read(disk, groups.offsetOfNode(id)) > 0) {
      const reason = `i-node ${id} is marked free, but is in use; run fs-fsck`;
      throw new FsError('ECORRUPT', reason, { offset: groups.nodes.offsetOf(id) });
    }
    this.initialise(id, node);
    if (node.type === 'symlink') this.writeTarget(id, encodeName(node.target ?? ''));
    return id;
  }

  /** How many i-nodes, up to `most`, are free and side by side where the next would be taken. */
  countFreeInARow(most: number): number {
    const { disk, geometry, groups } = this.context;
    const { start, count } = this.allocator.peek(most);
    if (count === 0) return 0;
    const inGroup = Math.min(
      count,
      geometry.nodesPerGroup - ((start - 1) % geometry.nodesPerGroup),
    );
    const links = groups.offsetOfNode(start) + INODE.i_links_count.offset;
    let free = 0;
    while (free < inGroup && disk.get(u16, links + free * geometry.nodeSize) === 0) free++;
    return free;
  }

  /** Takes i-nodes that `countFreeInARow` has found, and gives the first. */
  takeInARow(count: number): NodeId {
    return this.allocator.take(count);
  }

  initialise(id: NodeId, node: NewNode): void {
    const { disk, groups } = this.context;
    disk.write(groups.offsetOfNode(id), this.encode(node));
    if (node.type === 'dir') groups.countDirectory(id, 1);
  }

  /** A new i-node with no content. The next call overwrites the result. */
  encode(node: NewNode): Uint8Array {
    const inode = this.draft.fill(0);
    const { type } = node;
    INODE.i_mode.set(inode, 0, TYPE_CODES[type].mode | (USUAL_PERMISSIONS[type] ?? 0o644));
    INODE.i_links_count.set(inode, 0, type === 'dir' ? 2 : 1);
    if (inode.length > SMALL_INODE.size) INODE.i_extra_isize.set(inode, 0, USUAL_EXTRA_SIZE);
    encodeAttributes(inode, node, node.created ?? this.context.environment.now());
    return inode;
  }

  /** Gives a link that maps no block its target. */
  writeTarget(node: NodeId, target: Uint8Array): void {
    const { disk, geometry, groups } = this.context;
    const { blockSize } = geometry;
    if (target.length < POINTER_BYTES) disk.write(pointerAt(groups.offsetOfNode(node), 0), target);
    else {
      this.mapping.tree.reserve(node, 0, 1, (block) => {
        disk.fill(block * blockSize, blockSize, 0);
        disk.write(block * blockSize, target);
      });
    }
    this.setSize(node, target.length);
  }

  /** The i-node is wiped, since a deletion time near 1970 would read as an orphan list. */
  release(node: NodeId): void {
    const { disk, geometry, groups } = this.context;
    const base = groups.offsetOfNode(node);
    if (this.typeAt(base, node) === 'dir') groups.countDirectory(node, -1);
    this.mapping.releaseExtras(node);
    disk.fill(base, geometry.nodeSize, 0);
    this.allocator.release(node);
  }

  /** Whether the node's first block starts as its own directory would. */
  holdsDirectory(base: number, node: NodeId): boolean {
    const { disk, geometry } = this.context;
    const first = disk.get(u32, pointerAt(base, 0));
    if (!isData(geometry, first) || INODE.i_blocks.read(disk, base) === 0) return false;
    const block = disk.view(first * geometry.blockSize, geometry.blockSize);
    return (
      ENTRY.inode.get(block) === node &&
      nameAt(block, 0) === '.' &&
      nameAt(block, SMALLEST_SLOT) === '..'
    );
  }

  private readType(node: NodeId): NodeType | undefined {
    const { disk, geometry, groups } = this.context;
    if (!groups.hasNode(node) || (node < geometry.firstOrdinary && node !== RESERVED.root)) return;
    const base = groups.offsetOfNode(node);
    const mode = INODE.i_mode.read(disk, base);
    const links = INODE.i_links_count.read(disk, base);
    if (links === 1 && typeOfMode(mode) === 'file') return 'file';
    if (links === 0 || typeOfMode(mode) === undefined) {
      // One bad field does not make a file deleted, while the rest and the bitmap say otherwise.
      const isAlive = links > 0 || (mode !== 0 && INODE.i_dtime.read(disk, base) === 0);
      if (!isAlive || !isUsed(groups.nodes, node)) return undefined;
    }
    return this.typeAt(base, node);
  }

  /** The type that the mode gives, unless the content plainly says otherwise. */
  private typeAt(base: number, node: NodeId): NodeType {
    const { disk, geometry } = this.context;
    const type = typeOfMode(INODE.i_mode.read(disk, base));
    if (type === 'dir') return type;
    if (type === 'file' && INODE.i_links_count.read(disk, base) < 2) return type;
    const size = INODE.i_size.read(disk, base);
    if (size % geometry.blockSize === 0 && this.holdsDirectory(base, node)) return 'dir';
    if (type === undefined || type === 'file' || type === 'symlink') return type ?? 'file';
    const hasContent = size > 0 && INODE.i_blocks.read(disk, base) > 0;
    return hasContent && isData(geometry, disk.get(u32, pointerAt(base, 0))) ? 'file' : type;
  }

  private reservedStorage(node: NodeId, base: number): Storage {
    const { context, mapping } = this;
    if (node === RESERVED.badBlocks) return mapping.storageOver(badBlockMap(context, mapping.tree));
    if (node === RESERVED.resize) return mapping.storageOver(resizeMap(context, mapping.tree));
    const isFile = typeOfMode(INODE.i_mode.read(context.disk, base)) === 'file';
    return isFile ? mapping.inBlocks : mapping.inNode;
  }
}

function upToNul(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}
