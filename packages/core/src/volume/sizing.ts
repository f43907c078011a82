import { roundUp } from '../base/bytes.js';
import { FsError } from '../base/errors.js';
import type { Maker } from '../parts/format.js';
import type { Item } from '../parts/node.js';

/** Free space to leave: a number of bytes, or a share of the content's size. */
export type Headroom = { readonly bytes: number } | { readonly percent: number };

export interface Sizing {
  readonly size?: number;
  readonly nodeCount?: number;
}

export interface ContentSize {
  nodes: number;
  bytes: number;
}

const STEP = 4096;
/** The root, and the i-nodes that a format keeps for itself. */
const RESERVED_NODES = 12;
const HEADROOM_PER_NODE = 16384;
/** The search stops within this share of the smallest size. */
const TOLERANCE = 0.005;

export function measureContent(
  items: readonly Item[],
  total: ContentSize = { nodes: 0, bytes: 0 },
): ContentSize {
  for (const { content, data, children } of items) {
    total.nodes++;
    total.bytes += roundUp(
      data?.reduce((sum, { length }) => sum + length, 0) ?? content?.size ?? 1,
      512,
    );
    if (children) measureContent(children, total);
  }
  return total;
}

/**
 * Finds a tight size by trying sizes out, which works for any format. `freeBytesAt` lays the
 * volume out in memory, and throws if the content does not fit.
 */
export function findSizing(
  maker: Maker,
  { nodes, bytes }: ContentSize,
  givenNodeCount: number | undefined,
  headroom: Headroom = { bytes: 0 },
  freeBytesAt: (sizing: Sizing) => number,
): Sizing {
  const spareBytes = 'bytes' in headroom ? headroom.bytes : (bytes * headroom.percent) / 100;
  const spareNodes =
    'bytes' in headroom ? headroom.bytes / HEADROOM_PER_NODE : (nodes * headroom.percent) / 100;
  const nodeCount = maker.takes.includes('nodeCount')
    ? (givenNodeCount ?? nodes + Math.ceil(spareNodes) + RESERVED_NODES)
    : undefined;
  if (!maker.takes.includes('size')) return { nodeCount };

  let refusal: FsError | undefined;
  /** The smallest size that the format has refused for anything but a lack of space. */
  let tooLarge = Infinity;
  /** Bytes to spare at this size; negative if it will not do. */
  const slackAt = (size: number): number => {
    try {
      return freeBytesAt({ size, nodeCount }) - spareBytes;
    } catch (error) {
      if (!(error instanceof FsError) || (error.code !== 'ENOSPC' && error.code !== 'EOPTION'))
        throw error;
      if (error.code === 'EOPTION') tooLarge = Math.min(tooLarge, size);
      if (refusal?.code !== 'EOPTION') refusal = error;
      return -1;
    }
  };

  let tooSmall = 0;
  let enough = roundUp(1.25 * (bytes + spareBytes) + 512 * nodes + STEP, STEP);
  const hopeless = 256 * enough + 2 ** 32;
  let slack = slackAt(enough);
  while (slack < 0 && enough <= hopeless) {
    tooSmall = enough;
    enough = roundUp(enough * 1.5, STEP);
    slack = slackAt(enough);
  }
  // The steps may have passed over the few sizes between the content's and the format's limit.
  if (slack < 0) tooSmall = 0;
  while (slack < 0) {
    if (tooLarge === Infinity || tooLarge - tooSmall <= STEP) {
      throw refusal ?? new FsError('ENOSPC', 'no size holds the content');
    }
    enough = roundUp((tooSmall + tooLarge) / 2, STEP);
    slack = slackAt(enough);
    if (slack < 0 && enough < tooLarge) tooSmall = enough;
  }
  // Cutting off the slack is nearly always right. Where a format's own minimum forbids it, bisect.
  for (
    let margin = STEP;
    Math.min(slack, enough - tooSmall) > margin;
    margin = Math.max(STEP, enough * TOLERANCE)
  ) {
    const trimmed = roundUp(enough - slack, STEP);
    const size = trimmed > tooSmall ? trimmed : roundUp((tooSmall + enough) / 2, STEP);
    const left = slackAt(size);
    if (left < 0) tooSmall = size;
    else [enough, slack] = [size, left];
  }
  return { size: enough, nodeCount };
}
