import {
  AttributeFields,
  Bitmap,
  type Disk,
  FsError,
  type NewNode,
  type NodeId,
  ONE_IS_USED,
  UnixNodes,
  byteLength,
  isZero,
  openContent,
  text,
  u32,
} from '../../parts/index.js';
import { MAX_NODES, type Xv6Geometry } from './geometry.js';
import { ADDRESSES, Dinode, Dirent, Kind, LAYOUT_MARK, LayoutMark, ROOT } from './records.js';

const { type, major, minor, nlink, size, addrs } = Dinode.fields;

/** The kernel's MAXPATH, with the NUL. */
const LinkTarget = text(128);

export function bitmapOf(disk: Disk, { bmapstart, blockSize, dataEnd }: Xv6Geometry): Bitmap {
  const offset = bmapstart * blockSize;
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, first: 0, end: dataEnd });
}

export class Xv6Nodes extends UnixNodes {
  /** `isLab`: whether it has double indirect blocks. Symbolic links come with the same lab. */
  constructor(disk: Disk, geometry: Xv6Geometry, isLab: boolean) {
    const { blockSize, firstData, dataEnd, inodestart, ninodes } = geometry;
    const levels = isLab ? 2 : 1;
    const codes = { file: Kind.file, dir: Kind.dir, 'char-device': Kind.device };
    super(disk, {
      geometry: { unit: 'block', blockSize, origin: 0, firstData, end: dataEnd },
      blockMap: bitmapOf(disk, geometry),
      table: {
        record: Dinode,
        offset: inodestart * blockSize,
        count: ninodes,
        usable: { first: ROOT, end: Math.min(ninodes, MAX_NODES) },
        links: { field: nlink, emptyDirectory: 1, perSubdirectory: 1 },
      },
      root: ROOT,
      type: { field: type, codes: isLab ? { ...codes, symlink: Kind.symlink } : codes },
      size,
      device: new AttributeFields({ major, minor }),
      pointers: { at: addrs.offset, pointer: u32, direct: ADDRESSES - levels, levels },
      storage: { holes: 'read', surplus: 'warning' },
      entry: { record: Dirent, name: Dirent.fields.name, inode: Dirent.fields.inum },
    });
  }

  /** When its entries fill a block exactly, xv6's mkfs gives the root a size of one block more. */
  override sizeOf(node: NodeId): number {
    const stated = super.sizeOf(node);
    const isRoot = node === ROOT && this.typeOf(node) === 'dir';
    const less = this.get(node, size) - this.geometry.blockSize;
    return isRoot && less === this.mappedSizeOf(node) ? less : stated;
  }

  readLink(node: NodeId): string {
    const { disk, geometry } = this;
    return openContent({ disk, geometry, nodes: this }, node).get(LinkTarget, 0);
  }

  override create(made: NewNode): NodeId {
    if (made.target === undefined) return super.create(made);
    if (byteLength(made.target) >= LinkTarget.size) {
      throw new FsError('ENAMETOOLONG', `a link's target has at most ${LinkTarget.size - 1} bytes`);
    }
    return super.create({ ...made, target: `${made.target}\0` });
  }
}

/* The "large files" lab turns addrs[11] into the single and addrs[12] into a double indirect block. */

const LAB_DIRECT = ADDRESSES - 2;

export const markOffset = ({ blockSize }: Xv6Geometry): number => 2 * blockSize - LayoutMark.size;

export function hasLayoutMark(disk: Disk, geometry: Xv6Geometry): boolean {
  return LayoutMark.read(disk, markOffset(geometry)).layout === LAYOUT_MARK;
}

/** Each file of more than 11 blocks votes, by whether its last two pointers lead to index blocks. */
export function isDoubleIndirect(disk: Disk, geometry: Xv6Geometry): boolean {
  const { blockSize, inodestart, ninodes, firstData, dataEnd } = geometry;
  const perBlock = blockSize / u32.size;
  const isData = (block: number): boolean => block >= firstData && block < dataEnd;
  const indexes = (block: number, count: number): boolean => {
    if (!isData(block) || count > perBlock) return false;
    const bytes = disk.view(block * blockSize, blockSize);
    for (let slot = 0; slot < count; slot++)
      if (!isData(u32.get(bytes, slot * u32.size))) return false;
    return isZero(bytes, count * u32.size);
  };
  const bitmap = bitmapOf(disk, geometry);
  let votes = 0;
  for (let base = inodestart * blockSize, node = 0; node < ninodes; node++, base += Dinode.size) {
    const blocks = Math.ceil(Dinode.fields.size.read(disk, base) / blockSize);
    if (blocks <= LAB_DIRECT || Dinode.fields.type.read(disk, base) === Kind.free) continue;
    const [single = 0, last = 0] = Dinode.fields.addrs.read(disk, base).slice(LAB_DIRECT);
    const beyond = blocks - LAB_DIRECT;
    if (beyond > 1 && indexes(last, beyond - 1)) votes--;
    else if (beyond > 1) votes += indexes(single, Math.min(beyond, perBlock)) ? 1 : 0;
    else {
      // One pointer in a block of zeros may just as well be content, so it counts for little, and
      // only if it leads to the block that an allocator would have taken next.
      const next = indexes(single, 1) ? disk.get(u32, single * blockSize) : 0;
      votes +=
        next > single && next === bitmap.find(true, single + 1, next + 1) ? 1 / ninodes : -1 / 2;
    }
  }
  return hasLayoutMark(disk, geometry) ? votes > -1 : votes > 0;
}
