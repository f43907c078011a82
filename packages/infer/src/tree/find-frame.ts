import { isPowerOfTwo } from '@fs/core/base';
import type { AnyRecord } from '@fs/core/parts';
import { type Column, type Row, hint, read, readInt } from '../base/column.js';
import type { Clusters, Grid } from '../base/grid.js';
import { type Ranking, type Scored, rank } from '../base/rank.js';
import { countOf, groupBy, range, sum, top, unique } from '../base/tally.js';
import { type Frame, columnsOf, guessColumn, locate } from './frame.js';
import { type Marks, findMarks, isPlainName, nameAt } from './names.js';

const SMALLEST_RECORD = 12;
const LARGEST_RECORD = 4608;
/** The blocks of a hashed directory in which its "." and ".." are looked for. */
const LONGEST_TABLE = 128;
/** Enough for a "." and a ".." that both hold their own block. */
const LEAST_POINTS = 2.25;

/** A way to cut directories into entries. */
type Cut = Pick<Frame, 'recordSize' | 'firstName' | 'dots'>;

/** The entries of what may be a directory. */
interface Sample {
  readonly offset: number;
  readonly self: Row | undefined;
  readonly parent: Row | undefined;
  readonly named: readonly Row[];
}

/** Finds the "." and ".." records, and the field that ties them to their blocks. */
export function findFrame(grid: Grid, records: readonly AnyRecord[]): Ranking<Frame> | undefined {
  const marks = findMarks(grid.bytes, grid.size);
  const frames = [...adjacentDots(grid, marks), ...scatteredDots(grid, marks)]
    .filter(({ value, points }) => points >= LEAST_POINTS && value.starts.size > 0)
    .map((frame) => withStruct(frame, records));
  const outcome = ({ recordSize, firstName }: Frame): string => `${recordSize} ${firstName}`;
  return rank(frames, outcome);
}

/** Frames in which ".." follows ".". A second "." will do, since some roots have that. */
function adjacentDots(grid: Grid, { dots, dotDots }: Marks): Scored<Frame>[] {
  const isDot = new Set(dots);
  const pairsIn = (marks: readonly number[]): Cut[] =>
    marks
      .toSorted((a, b) => a - b)
      .flatMap((at, index, sorted) =>
        sorted
          .slice(index + 1, isDot.has(at) ? index + 4 : 0)
          .map((second) => ({
            firstName: at % grid.size,
            recordSize: second - at,
            dots: 'first' as const,
          }))
          .filter(
            ({ recordSize }) => recordSize >= SMALLEST_RECORD && recordSize <= LARGEST_RECORD,
          ),
      );
  const all = [...dots, ...dotDots];
  const likely = distinctCuts(pairsIn(all.filter((at) => !endsText(grid, at))), 8);
  return distinctCuts([...likely, ...distinctCuts(pairsIn(all), 3)], 12).flatMap(
    ({ firstName, recordSize }) =>
      // In a long record, or after a long header, the name may lie in a later block.
      range(firstName, recordSize + grid.size, grid.size)
        .slice(0, 3)
        .flatMap((at) => {
          const places = [
            ...dots.map((dot) => dot - at),
            ...dotDots.map((dot) => dot - at - recordSize),
          ];
          const offsets = unique(places.filter((offset) => offset > 0 && offset % grid.size === 0));
          const frames = framesOf(
            grid,
            { recordSize, firstName: at, dots: 'first' },
            offsets.sort((a, b) => a - b),
          );
          return frames.map(({ value, points }) => ({
            value,
            points: points - (at >= Math.max(recordSize, grid.size) ? 3 : 0),
          }));
        }),
  );
}

/** Frames in which "." may be in any slot, as in a hash table. It must then hold its own block. */
function scatteredDots(grid: Grid, { dots, dotDots }: Marks): Scored<Frame>[] {
  const sightings = top(dots, 100, (dot) => -Number(endsText(grid, dot))).flatMap((dot) => {
    const block = grid.blockAt(dot);
    return range(-300, 1024).flatMap((delta) => {
      const start = readInt(grid.bytes, dot + delta, 4);
      return start > 0 && start <= block && block - start < LONGEST_TABLE
        ? { dot, delta, start }
        : [];
    });
  });
  const groups = [...groupBy(sightings, ({ delta }) => delta)];
  const promise = ([delta, group]: (typeof groups)[number]): number =>
    sum([...groupBy(group, ({ start }) => start)], ([start]) => (grid.isWritten(start) ? 1 : 0.5)) -
    sum(group, ({ dot, start }) => grid.blockAt(dot) - start) / LONGEST_TABLE / group.length -
    Math.abs(delta) / 1e4;
  return top(groups, 8, promise).flatMap(([delta, group]) => {
    const starts = new Set(group.map(({ start }) => start));
    const pairs = group.flatMap(({ dot, start }) => {
      const offset = grid.offsetOf(start);
      const isParent = (at: number): boolean =>
        at >= offset &&
        at < offset + LONGEST_TABLE * grid.size &&
        starts.has(readInt(grid.bytes, at + delta, 4));
      const parent = dotDots.find(isParent);
      return parent === undefined ? [] : { first: dot - offset, gap: Math.abs(parent - dot) };
    });
    const cuts = pairs.slice(0, 3).flatMap(({ first, gap }) =>
      range(Math.max(SMALLEST_RECORD, Math.abs(delta) + 4), Math.min(gap, 1100) + 1)
        .filter((recordSize) => gap % recordSize === 0)
        .slice(-16)
        .map((recordSize) => ({
          recordSize,
          firstName: (first % recordSize) + (first % recordSize < -delta ? recordSize : 0),
          dots: 'anywhere' as const,
        })),
    );
    const frames = distinctCuts(cuts, 24).flatMap((cut) => {
      const inStep = group.filter(
        ({ dot, start }) => (dot - grid.offsetOf(start) - cut.firstName) % cut.recordSize === 0,
      );
      const offsets = unique(inStep.map(({ start }) => grid.offsetOf(start))).sort((a, b) => a - b);
      return framesOf(grid, cut, offsets, [delta]);
    });
    // Any fraction of the true size explains as much as the true size does.
    const isFraction = ({ value, points }: Scored<Frame>): boolean =>
      frames.some(
        (other) => other.value.recordSize > value.recordSize && other.points >= points - 1,
      );
    return frames
      .filter((frame) => !isFraction(frame))
      .map(({ value, points }) => ({ value, points: points - 3.5 }));
  });
}

/** Whether a dot is more likely the end of a sentence than a name. */
function endsText({ bytes }: Grid, dot: number): boolean {
  return /^[\w ]{3}$/.test(nameAt(bytes, dot - 3, 3));
}

/** The cuts that occur most often, the finer of equals first. */
function distinctCuts(cuts: readonly Cut[], count: number): Cut[] {
  const groups = groupBy(cuts, ({ firstName, recordSize }) => `${firstName} ${recordSize}`);
  const points = (group: readonly Cut[]): number =>
    group.length - (group[0]?.recordSize ?? 0) / 1e4;
  return top([...groups.values()], count, points).flatMap((group) => group.slice(0, 1));
}

/** The best few ways for some field to link the directories at `offsets`. */
function framesOf(
  blocks: Grid,
  cut: Cut,
  offsets: readonly number[],
  places = range(-Math.min(cut.firstName, cut.recordSize - 2), cut.recordSize - 1),
): Scored<Frame>[] {
  const samples = offsets
    .slice(0, 24)
    .map((offset, index) => sample(blocks, cut, offset, offsets[index + 1]));
  const frames = places
    .flatMap((at) => {
      const isNarrow = samples.some(
        ({ self }) => self && readInt(self.bytes, self.at + at + 2, 2) !== 0,
      );
      return (isNarrow ? [4, 2] : [4]).map((size) => guessColumn(cut, at, size));
    })
    .filter(({ at, size }) => at + size <= 0 || at >= 3)
    .flatMap((location) => {
      const values = samples.map(({ self }) => (self ? read(self, location) : 0));
      const clusters =
        cut.dots === 'first' &&
        cut.firstName < Math.min(blocks.size, cut.recordSize) &&
        isRootLike(samples[0], location)
          ? fitClusters(blocks, offsets, values)
          : undefined;
      const isInRange = values.some((value) => blocks.has(value));
      const isLinked =
        isInRange ||
        samples.some(({ named }) => named.some((row) => blocks.has(read(row, location))));
      return [
        ...(isLinked ? [{ grid: blocks, location, indirect: false, prior: 0 }] : []),
        ...(isInRange ? [{ grid: blocks, location, indirect: true, prior: -2 }] : []),
        ...(clusters
          ? [{ grid: blocks.withClusters(clusters), location, indirect: false, prior: -4 }]
          : []),
      ];
    })
    .map(({ prior, ...link }) => {
      const points = linkPoints(link, samples) + prior + link.location.prior;
      // Any two numbers fit some numbering, so that takes a parent and child which know each other.
      return { link, points: link.grid.clusters && points < 14 ? 0 : points };
    });
  return top(frames, 4, ({ points }) => points).map(({ link, points }) => {
    const starts = startsOf({ ...cut, ...link }, offsets, samples);
    return { value: { ...cut, ...link, starts }, points };
  });
}

/** Leaves out copies: a buffer that once held a directory is often written somewhere else. */
function startsOf(
  frame: Omit<Frame, 'starts'>,
  offsets: readonly number[],
  samples: readonly Sample[],
): Set<number> {
  const { grid, firstName, recordSize, dots } = frame;
  const { bytes } = grid;
  const isOwn = (offset: number): boolean =>
    locate(frame, { bytes, at: offset + firstName }) === grid.blockAt(offset);
  const hasDots = (offset: number): boolean =>
    [0, recordSize].every((step) => nameAt(bytes, offset + firstName + step, 3).startsWith('.'));
  const pointers = samples.flatMap(({ parent, named }) => (parent ? [parent, ...named] : named));
  const targets = new Set(pointers.map((row) => locate(frame, row)));
  const isDirectory = (offset: number): boolean =>
    dots === 'anywhere' || isOwn(offset) || (hasDots(offset) && targets.has(grid.blockAt(offset)));
  return new Set(offsets.filter(isDirectory).map((offset) => grid.blockAt(offset)));
}

function sample({ bytes }: Grid, cut: Cut, offset: number, next = Infinity): Sample {
  const { firstName, recordSize, dots } = cut;
  const end = Math.min(next, offset + firstName + recordSize * 128);
  const rows = range(offset + firstName, end, recordSize).map((at) => ({
    bytes,
    at,
    name: nameAt(bytes, at, 32),
  }));
  const named = (name: string): Row | undefined => rows.find((row) => row.name === name);
  return {
    offset,
    self: dots === 'first' ? rows[0] : named('.'),
    parent: dots === 'first' ? rows[1] : named('..'),
    named: rows.filter(({ name }) => isPlainName(name)).slice(0, 24),
  };
}

function isRootLike(first: Sample | undefined, location: Column): boolean {
  const { self, parent } = first ?? {};
  return (
    self !== undefined && parent !== undefined && read(self, location) === read(parent, location)
  );
}

/** A numbering, other than the plain one, under which each "." holds its own place. */
function fitClusters(
  { blockSize }: Grid,
  offsets: readonly number[],
  values: readonly number[],
): Clusters | undefined {
  const [[start = 0, second = 0], [first = 0, other = 0]] = [
    offsets.slice(0, 2).map((at) => at / blockSize),
    values,
  ];
  const blocks = (second - start) / (other - first);
  if (!isPowerOfTwo(blocks) || blocks > 64 || first < 0 || first > start + 1) return undefined;
  return blocks === 1 && first === start ? undefined : { start, first, blocks };
}

/** Points for each "." that holds its own block, and each entry that leads somewhere. */
function linkPoints(
  link: Pick<Frame, 'grid' | 'location' | 'indirect'>,
  samples: readonly Sample[],
): number {
  const { grid } = link;
  const target = (row: Row | undefined): number => (row ? locate(link, row) : -1);
  const parentAt = (block: number): number | undefined => {
    const offset = grid.offsetOf(block);
    const found = grid.has(block) ? samples.find((each) => each.offset === offset) : undefined;
    return found && target(found.parent);
  };
  return sum(samples, ({ offset, self, parent, named }) => {
    const own = grid.blockAt(offset);
    const targets = unique(named.map(target)).filter((block) => grid.has(block) && block !== own);
    const children = targets.map(parentAt).filter((block) => block !== undefined);
    const files = countOf(
      targets,
      (block) => block > own && parentAt(block) === undefined && grid.isWritten(block),
    );
    return (
      (target(self) === own ? 4 : 0) +
      (parentAt(target(parent)) === undefined ? 0 : 2) +
      3 * children.length +
      3 * countOf(children, (block) => block === own) +
      (target(self) === own || children.length > 0 ? 2.5 * Math.min(files, 8) : 0)
    );
  });
}

/** Adds the team's record that has this size, and a name and a location in the right places. */
function withStruct(
  { value: frame, points }: Scored<Frame>,
  records: readonly AnyRecord[],
): Scored<Frame> {
  const fits = records
    .filter(({ size }) => size === frame.recordSize)
    .flatMap((record) =>
      record.list
        .filter(({ type, offset }) => /text|bytes/.test(type.family) && offset <= frame.firstName)
        .flatMap((name) => {
          const columns = columnsOf(record, name.offset).filter(({ at }) => at !== 0);
          const location = columns.find(({ at }) => at === frame.location.at);
          if (!location) return [];
          const bonus =
            (name.offset === frame.firstName ? 5 : 3) + hint(location, /loc|start|first|lba|pos/i);
          return {
            value: { ...frame, location, struct: { record, name, columns } },
            points: points + bonus,
          };
        }),
    );
  return top(fits, 1, (fit) => fit.points)[0] ?? { value: frame, points };
}
