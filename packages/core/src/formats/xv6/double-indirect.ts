/* The "large files" lab turns addrs[11] into the single and addrs[12] into a double indirect block. */
import { type Disk, isZero, u32 } from '../../parts/index.js';
import type { Xv6Geometry } from './geometry.js';
import { bitmapOf } from './nodes.js';
import { ADDRESSES, Dinode, Kind, LAYOUT_MARK, LayoutMark } from './records.js';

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
