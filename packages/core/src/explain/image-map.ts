/* What each byte of an image file is: the disk's layout, with the volume's map laid over it. */
import { roundUp } from '../base/bytes.js';
import { type Range, bisect } from '../base/extents.js';
import type { Source } from '../device/device.js';
import { sliceDevice } from '../device/slice.js';
import { Transaction } from '../device/transaction.js';
import { FORMATS, findFormat } from '../formats/registry.js';
import { pathOf } from '../fsck/tree.js';
import { readPartitionTable } from '../partitions/table.js';
import type { Detector, Landmarks } from '../parts/format.js';
import { type Geometry, offsetOf } from '../parts/geometry.js';
import { isUsed } from '../parts/space/free-map.js';
import type { Mount } from '../volume/mount.js';
import {
  type Annotation,
  type Slice,
  annotationsOf,
  flatten,
  splitOffPadding,
  splitTable,
} from './annotation.js';
import {
  type ByteRange,
  between,
  blockRangeOf,
  blocksUnder,
  bytesOfBlocks,
  endOf,
  holds,
  overlap,
} from './byte-ranges.js';
import type { Destination, ImageContext } from './decode/values.js';
import type { NodeClaim, VolumeMap } from './volume-map.js';
import { FILE_BLOCK, placeText } from './wording.js';

/** An image file, and the volume in it if one can be opened. */
export interface ProbedImage {
  readonly image: Source;
  readonly mount?: Mount;
  /** With no `mount`: why not, where the volume was looked for, and the format that was named. */
  readonly failure?: {
    readonly reason: string;
    readonly offset: number;
    readonly format?: Detector;
  };
}

/** What an image holds apart from its volume. */
export interface DiskLayout {
  /** The partition table, and what is left of a volume that cannot be opened. */
  readonly structures: readonly Annotation[];
  /** What lies under everything else. It covers the file. */
  readonly background: readonly Annotation[];
  readonly geometry: Geometry | undefined;
  /** What is wrong with the partition table. */
  readonly faults: readonly string[];
}

export function diskLayoutOf({ image, mount, failure }: ProbedImage): DiskLayout {
  const base = mount?.offset ?? failure?.offset ?? 0;
  // A volume at the very start has a boot sector there, however much it looks like a table.
  const table = mount && base === 0 ? undefined : readPartitionTable(image);
  const remains =
    mount || (table && base === 0) ? undefined : remainsAt(image, base, failure?.format);
  const partitions = (table?.partitions ?? []).map(({ number, offset, size }): Annotation => {
    const range = { offset, length: size };
    return mount && holds(range, base)
      ? { ...range, kind: 'unused', label: `rest of partition ${number}` }
      : { ...range, kind: 'partition', label: `partition ${number}` };
  });
  const rest: Pick<Annotation, 'kind' | 'label'> = table
    ? { kind: 'unused', label: 'in no partition' }
    : mount
      ? { kind: 'unused', label: 'not part of the volume' }
      : { kind: 'unknown', label: 'unknown' };
  return {
    structures: [
      ...annotationsOf(table?.areas ?? [], 0),
      ...annotationsOf(remains?.areas ?? [], base),
    ],
    background: [...partitions, { offset: 0, length: image.size, ...rest }],
    faults: table?.faults.map(({ message }) => message) ?? [],
    geometry: remains?.geometry && { ...remains.geometry, origin: base + remains.geometry.origin },
  };
}

function remainsAt(
  image: Source,
  base: number,
  named: Detector | undefined,
): Landmarks | undefined {
  const disk = new Transaction(sliceDevice(image, base, Math.max(0, image.size - base)));
  const likeliest = named ?? findFormat(disk) ?? FORMATS.find((format) => format.hint?.(disk));
  return likeliest?.landmarks?.(disk);
}

export class ImageMap implements ImageContext {
  readonly whole: ByteRange;
  /** Undefined if nothing in the image says how blocks are numbered. */
  readonly geometry: Geometry | undefined;
  readonly unit: Geometry['unit'];

  constructor(
    readonly image: Source,
    readonly diskLayout: DiskLayout,
    readonly volumeMap: VolumeMap | undefined,
  ) {
    this.whole = { offset: 0, length: image.size };
    this.geometry = volumeMap?.geometry ?? diskLayout.geometry;
    this.unit = this.geometry?.unit ?? 'block';
  }

  /** The slices of the window in order, with no gap and no overlap. */
  slicesIn(wanted: ByteRange): Slice[] {
    const window = overlap(wanted, this.whole);
    const inside = this.volumeMap?.annotationsIn(overlap(window, this.volumeMap.range)) ?? [];
    const around = this.diskLayout.structures.flatMap(splitOffPadding);
    return this.flattenWith(around, inside, window).flatMap((slice) =>
      splitTable(slice, this.image),
    );
  }

  /** Structures around the volume hide annotations in it, which hide the background. */
  flattenWith(
    around: readonly Annotation[],
    inside: readonly Annotation[],
    window: ByteRange,
  ): Slice[] {
    const end = this.volumeMap ? endOf(this.volumeMap.range) : 0;
    const clipped = inside.map((annotation) =>
      endOf(annotation) > end ? { ...annotation, ...between(annotation.offset, end) } : annotation,
    );
    return flatten([...around, ...clipped, ...this.diskLayout.background], window);
  }

  /** The slice that holds a byte. Of free space, it is the block around the byte. */
  sliceAt(offset: number): Slice {
    const [near] = this.slicesIn({ offset, length: 1 });
    if (!near) throw new RangeError(`offset ${offset} is outside the image`);
    const isBackground = this.diskLayout.background.includes(near.annotation);
    const sector = between(offset - (offset % FILE_BLOCK), roundUp(offset + 1, FILE_BLOCK));
    const around = isBackground ? overlap(near.annotation, sector) : near.annotation;
    return this.slicesIn(around).find((slice) => holds(slice, offset)) ?? near;
  }

  /** The format's numbers for the blocks that some bytes touch. */
  blocksUnder(range: ByteRange): Range | null {
    return this.geometry ? blocksUnder(this.geometry, range) : null;
  }

  followBlock(block: number): Destination {
    const { geometry, unit } = this;
    if (!geometry) return { meaning: `${unit} ${block}` };
    const [first, last] = blockRangeOf(geometry);
    if (block < first || block > last) {
      return { meaning: `no such ${unit}: the volume has ${first}-${last}` };
    }
    const target = offsetOf(geometry, block);
    const place = `${unit} ${block}, at ${placeText(target)}`;
    if (target >= this.image.size) return { meaning: `${place}: past the end of the image` };
    const content = this.contentOf(block);
    return { meaning: content ? `${place}: ${content}` : place, target };
  }

  followNode(node: number): Destination {
    const { volumeMap } = this;
    const dentry = volumeMap?.scan.find(node);
    const record =
      volumeMap?.inodeRecord(node) ?? (dentry && volumeMap?.nodeAnnotations(dentry)[0]);
    if (!record) return { meaning: volumeMap?.fs.table ? 'no such i-node' : `i-node ${node}` };
    const isFree = volumeMap?.fs.nodes.typeOf(node) === undefined;
    const owner = dentry ? `: ${pathOf(dentry)}` : isFree ? ': not in use' : '';
    const meaning = `i-node ${node}, at ${placeText(record.offset)}${owner}`;
    return holds(this.whole, record.offset) ? { meaning, target: record.offset } : { meaning };
  }

  followOffset(offsetInVolume: number): Destination {
    const target = (this.volumeMap?.range.offset ?? 0) + offsetInVolume;
    if (!holds(this.whole, target)) return { meaning: 'outside the image' };
    const [block] = this.blocksUnder({ offset: target, length: 1 }) ?? [];
    const [area] = this.volumeMap?.areas.touching({ offset: target, length: 1 }) ?? [];
    const content = area?.label ?? (block === undefined ? undefined : `${this.unit} ${block}`);
    return { meaning: `${placeText(target)}${content ? `: ${content}` : ''}`, target };
  }

  ownerOf(block: number): { path: string | undefined; until: number } {
    const list = this.volumeMap?.scan.claims.list ?? [];
    const [claim] = this.volumeMap?.claimsOn(block) ?? [];
    let index = bisect(list.length, (at) => (list[at]?.start ?? 0) > block);
    if (!claim) return { path: undefined, until: list[index]?.start ?? Infinity };
    let until = claim.start + claim.count;
    for (let next = list[index]; next?.start === until && next.owner === claim.owner;) {
      until += next.count;
      next = list[++index];
    }
    return { path: pathOf(claim.owner), until };
  }

  private contentOf(block: number): string | undefined {
    const { volumeMap } = this;
    if (!volumeMap) return undefined;
    const [area] = volumeMap.areas.touching(bytesOfBlocks(volumeMap.geometry, block, 1));
    if (area) return area.label;
    const [claim] = volumeMap.claimsOn(block);
    if (claim) return claimText(claim, block, this.unit);
    const { map } = volumeMap.fs.space;
    if (block < map.first || block >= map.end) return 'reserved';
    return isUsed(map, block) ? volumeMap.ownerless().label : 'free';
  }
}

function claimText(
  { role, owner, start, logical }: NodeClaim,
  block: number,
  unit: string,
): string {
  const path = pathOf(owner);
  if (role === 'index') return `an index ${unit} of ${path}`;
  if (role !== 'data') return `a record of ${path}`;
  const what = owner.type === 'dir' ? `directory ${path}` : path;
  const index = logical + block - start;
  return index === 0 ? `the start of ${what}` : `${unit} ${index} within ${what}`;
}
