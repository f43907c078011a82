import type { Grid } from '../base/grid.js';
import { byFrequency, countOf, damped, range, sum, top, unique } from '../base/tally.js';
import type { Frame } from '../tree/frame.js';
import { type Fat, type Link, Links, isMark, linkShapes } from './links.js';

/** Item size, then the link's offset and size. */
const ITEMS = [
  [4, 0, 4],
  [2, 0, 2],
  [8, 0, 8],
  [8, 0, 4],
  [8, 4, 4],
  [4, 0, 2],
  [4, 2, 2],
  [1, 0, 1],
  ...[12, 16].flatMap((item) => range(0, item, 4).map((at) => [item, at, 4])),
] as const;

/** The blocks at which a table might start: after the VCB, where it says, or after a gap. */
export function tableStarts(grid: Grid, named: readonly number[]): number[] {
  const blocks = grid.clusters ? grid.withClusters({ start: 1, first: 1, blocks: 1 }) : grid;
  const edges = range(1, Math.min(blocks.count, 2048)).filter(
    (block) => blocks.isWritten(block) && !blocks.isWritten(block - 1),
  );
  return unique(
    [1, ...named, 2, 3, ...edges.slice(0, 8)].filter((block) => blocks.has(block)),
  ).slice(0, 40);
}

/** The table, if there is one, through which chains lead from the blocks that entries hold. */
export function findFat(
  { grid, starts }: Frame,
  heads: readonly number[],
  places: readonly number[],
): Links<Fat> | undefined {
  const root = Math.min(...starts);
  const tree = heads.map((head) => grid.offsetOf(head) / grid.blockSize);
  const tables = places.flatMap((start) =>
    unique([0, root]).flatMap((first) =>
      ITEMS.flatMap(([itemSize = 0, at = 0, size = 0]) => {
        const room = Math.min(...tree.filter((block) => block >= start)) - start;
        const share = (room * grid.blockSize) / ((grid.count - first) * itemSize);
        // Some tables are too small for their volume, but not by this much.
        if (share < 0.2 || !grid.isWritten(grid.blockAt(start * grid.blockSize))) return [];
        const fat = new Links(grid, { kind: 'fat', start, first, itemSize, at, size });
        return {
          fat,
          points: fatPoints(grid, fat, heads.slice(0, 24), share > 0.97 && share < 1.1),
        };
      }),
    ),
  );
  const [best] = top(tables, 1, ({ points }) => points);
  return best && best.points >= 5 ? best.fat : undefined;
}

function fatPoints(grid: Grid, fat: Links<Fat>, heads: readonly number[], isSnug: boolean): number {
  const last = Math.max(...heads);
  const later = range(last + 100, Math.min(grid.count - 1, last + 116));
  const freeChain = countOf(later, (block) => fat.next(block) === block + 1);
  const { steps, ended, mark } = chainEvidence(fat, heads);
  // A bitmap or byte map can look like end marks alone, but then like nothing else.
  const isBare = (steps < 2 || ended * 3 < heads.length) && freeChain < 8;
  const standsOut = mark !== 0 && mark !== 1 && later.every((block) => fat.next(block) !== mark);
  if (isBare && !(isSnug && standsOut && fat.shape.size > 1)) return 0;
  const { first, itemSize, size } = fat.shape;
  const prior = (first === 0 ? 0 : -2) - (size === itemSize ? 0 : 0.5) - (size === 4 ? 0 : 0.25);
  return prior + 3 * damped(steps) + 1.5 * ended + (freeChain >= 8 ? 5 : 0) + (isSnug ? 4 : 0);
}

/** How many links lead to the very next block, and how many chains end in one mark. */
function chainEvidence(links: Links, heads: readonly number[]) {
  const chains = heads.map((head) => links.from(head));
  const [mark] = byFrequency(chains.map(({ end }) => end).filter(isMark));
  return {
    mark,
    steps: sum(chains, ({ length, runs }) => Math.min(64, length - runs.length)),
    ended: mark === undefined ? 0 : countOf(chains, ({ end }) => end === mark),
  };
}

/** The link, if there is one, that chains each directory's own blocks. */
export function findDirectoryLink({
  grid,
  starts,
  firstName,
  location,
}: Frame): Links<Link> | undefined {
  const heads = [...starts].slice(0, 24);
  return linkShapes(grid)
    .filter(
      ({ at, size }) => at + size <= firstName + Math.min(0, location.at) || at > grid.size / 2,
    )
    .map((link) => new Links(grid, link))
    .find(
      (links) =>
        chainEvidence(links, heads).ended * 2 > heads.length &&
        countOf(heads, (head) => links.next(head) === head + 1 && !starts.has(head + 1)) * 2 >
          heads.length,
    );
}
