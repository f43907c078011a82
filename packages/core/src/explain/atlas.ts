import { roundUp } from '../base/bytes.js';
import { type Range, bisect } from '../base/extents.js';
import type { Source } from '../device/device.js';
import { pathOf } from '../fsck/tree.js';
import { type Geometry, offsetOf } from '../parts/geometry.js';
import { isUsed } from '../parts/space/free-map.js';
import { splitOffRoom } from './areas.js';
import type { Destination, Scene } from './decode/scene.js';
import {
  type ByteRange,
  type Feature,
  type Piece,
  between,
  endOf,
  holds,
  overlap,
  paint,
} from './feature.js';
import { FILE_BLOCK, placeText } from './phrases.js';
import type { Surroundings } from './surroundings.js';
import { splitTable } from './tables.js';
import { type NodeClaim, type Terrain, blocksOf, blocksUnder, bytesOfBlocks } from './terrain.js';

/** Says what every byte of an image file is, and where pointers lead. */
export class Atlas implements Scene {
  readonly whole: ByteRange;
  /** Undefined if nothing in the image says how blocks are numbered. */
  readonly geometry: Geometry | undefined;
  readonly unit: Geometry['unit'];

  constructor(
    readonly image: Source,
    readonly surroundings: Surroundings,
    readonly terrain: Terrain | undefined,
  ) {
    this.whole = { offset: 0, length: image.size };
    this.geometry = terrain?.geometry ?? surroundings.geometry;
    this.unit = this.geometry?.unit ?? 'block';
  }

  /** The pieces of the window in order, with no gap and no overlap. */
  piecesIn(wanted: ByteRange): Piece[] {
    const window = overlap(wanted, this.whole);
    const inside = this.terrain?.featuresIn(overlap(window, this.terrain.range)) ?? [];
    const around = this.surroundings.structures.flatMap(splitOffRoom);
    return this.paintOver(around, inside, window).flatMap((piece) => splitTable(piece, this.image));
  }

  /** Paints structures around the volume, then features in it, then the ground under both. */
  paintOver(around: readonly Feature[], inside: readonly Feature[], window: ByteRange): Piece[] {
    const end = this.terrain ? endOf(this.terrain.range) : 0;
    const clipped = inside.map((feature) =>
      endOf(feature) > end ? { ...feature, ...between(feature.offset, end) } : feature,
    );
    return paint([...around, ...clipped, ...this.surroundings.ground], window);
  }

  /** The piece that holds a byte. Of free space, it is the block around the byte. */
  pieceAt(offset: number): Piece {
    const [near] = this.piecesIn({ offset, length: 1 });
    if (!near) throw new RangeError(`offset ${offset} is outside the image`);
    const isGround = this.surroundings.ground.includes(near.feature);
    const sector = between(offset - (offset % FILE_BLOCK), roundUp(offset + 1, FILE_BLOCK));
    const around = isGround ? overlap(near.feature, sector) : near.feature;
    return this.piecesIn(around).find((piece) => holds(piece, offset)) ?? near;
  }

  /** The format's numbers for the blocks that an extent touches. */
  blocksUnder(range: ByteRange): Range | null {
    return this.geometry ? blocksUnder(this.geometry, range) : null;
  }

  followBlock(block: number): Destination {
    const { geometry, unit } = this;
    if (!geometry) return { meaning: `${unit} ${block}` };
    const [first, last] = blocksOf(geometry);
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
    const { terrain } = this;
    const found = terrain?.census.find(node);
    const record = terrain?.inodeFeature(node) ?? (found && terrain?.ownFeatures(found)[0]);
    if (!record) return { meaning: terrain?.fs.table ? 'no such i-node' : `i-node ${node}` };
    const isFree = terrain?.fs.nodes.typeOf(node) === undefined;
    const owner = found ? `: ${pathOf(found)}` : isFree ? ': not in use' : '';
    const meaning = `i-node ${node}, at ${placeText(record.offset)}${owner}`;
    return holds(this.whole, record.offset) ? { meaning, target: record.offset } : { meaning };
  }

  followOffset(offsetInVolume: number): Destination {
    const target = (this.terrain?.range.offset ?? 0) + offsetInVolume;
    if (!holds(this.whole, target)) return { meaning: 'outside the image' };
    const [block] = this.blocksUnder({ offset: target, length: 1 }) ?? [];
    const [area] = this.terrain?.areas.touching({ offset: target, length: 1 }) ?? [];
    const content = area?.label ?? (block === undefined ? undefined : `${this.unit} ${block}`);
    return { meaning: `${placeText(target)}${content ? `: ${content}` : ''}`, target };
  }

  ownerOf(block: number): { path: string | undefined; until: number } {
    const list = this.terrain?.census.claims.list ?? [];
    const [claim] = this.terrain?.claimsOn(block) ?? [];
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
    const { terrain } = this;
    if (!terrain) return undefined;
    const [area] = terrain.areas.touching(bytesOfBlocks(terrain.geometry, block, 1));
    if (area) return area.label;
    const [claim] = terrain.claimsOn(block);
    if (claim) return claimText(claim, block, this.unit);
    const { map } = terrain.fs.space;
    if (block < map.first || block >= map.end) return 'reserved';
    return isUsed(map, block) ? terrain.ownerless().label : 'free';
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
