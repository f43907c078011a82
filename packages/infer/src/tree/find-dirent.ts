import { isPowerOfTwo } from '@fs/core/base';
import type { AnyRecord } from '@fs/core/parts';
import { type Column, type Row, columnAt, nameBonus, read, readInt } from '../base/column.js';
import { ascending, best, countOf, groupBy, range, sum, top, unique } from '../base/lists.js';
import { type Ranking, type Scored, plus, rank } from '../base/rank.js';
import type { Clusters, RawVolume } from '../base/raw-volume.js';
import { type Dirent, columnsOf, guessColumn, isPlainName, locate, nameAt } from './dirent.js';

const DOT = 0x2e;
const MAX_DOTS = 4000;
const MIN_RECORD = 12;
const MAX_RECORD = 4608;
/** The blocks of a hashed directory in which its "." and ".." are looked for. */
const MAX_TABLE = 128;
/** Enough for a "." and a ".." that both hold their own block. */
const MIN_POINTS = 2.25;

/** Where the slots of a directory lie. */
type Spacing = Pick<Dirent, 'recordSize' | 'firstName' | 'dots'>;

interface DotOffsets {
  readonly dots: readonly number[];
  readonly dotDots: readonly number[];
}

/** The entries of what may be a directory. */
interface Sample {
  readonly offset: number;
  readonly self: Row | undefined;
  readonly parent: Row | undefined;
  readonly named: readonly Row[];
}

/** Finds the "." and ".." records, and the field that ties them to their blocks. */
export function findDirent(
  volume: RawVolume,
  records: readonly AnyRecord[],
): Ranking<Dirent> | undefined {
  const marks = findDots(volume.bytes, volume.size);
  const dirents = [...adjacentDots(volume, marks), ...scatteredDots(volume, marks)]
    .filter(({ value, points }) => points >= MIN_POINTS && value.starts.size > 0)
    .map((dirent) => withStruct(dirent, records));
  const outcome = ({ recordSize, firstName }: Dirent): string => `${recordSize} ${firstName}`;
  return rank(dirents, outcome);
}

/** The offsets of the strings "." and "..". */
function findDots(bytes: Uint8Array, from: number): DotOffsets {
  const dots: number[] = [];
  const dotDots: number[] = [];
  for (let at = bytes.indexOf(DOT, from); at >= 0; at = bytes.indexOf(DOT, at + 1)) {
    if (bytes[at + 1] !== 0) continue;
    // A table of numbers near 0x2E00 is full of dots, which lie closer together than entries can.
    if ([2, 4, 8].some((gap) => bytes[at - gap] === DOT && bytes[at + gap] === DOT)) continue;
    if (bytes[at - 1] === DOT) dotDots.push(at - 1);
    else dots.push(at);
    if (dots.length + dotDots.length === MAX_DOTS) break;
  }
  return { dots, dotDots };
}

/** Shapes in which ".." follows ".". A second "." will do, since some roots have that. */
function adjacentDots(volume: RawVolume, { dots, dotDots }: DotOffsets): Scored<Dirent>[] {
  const isDot = new Set(dots);
  const pairsIn = (marks: readonly number[]): Spacing[] =>
    ascending(marks).flatMap((at, index, sorted) =>
      sorted
        .slice(index + 1, isDot.has(at) ? index + 4 : 0)
        .map((next) => next - at)
        .filter((gap) => gap >= MIN_RECORD && gap <= MAX_RECORD)
        .map((recordSize): Spacing => ({ firstName: at % volume.size, recordSize, dots: 'first' })),
    );
  const direntsAt = (spacing: Spacing, firstName: number): Scored<Dirent>[] => {
    const selves = [...dots, ...dotDots.map((dot) => dot - spacing.recordSize)];
    const offsets = selves
      .map((at) => at - firstName)
      .filter((at) => at > 0 && at % volume.size === 0);
    const dirents = direntsOf(volume, { ...spacing, firstName }, ascending(unique(offsets)));
    return plus(dirents, () => (firstName >= Math.max(spacing.recordSize, volume.size) ? -3 : 0));
  };
  const all = [...dots, ...dotDots];
  const likely = commonSpacings(pairsIn(all.filter((at) => !endsText(volume, at))), 8);
  return commonSpacings([...likely, ...commonSpacings(pairsIn(all), 3)], 12).flatMap((spacing) =>
    // In a long record, or after a long header, the name may lie in a later block.
    range(spacing.firstName, spacing.recordSize + volume.size, volume.size)
      .slice(0, 3)
      .flatMap((firstName) => direntsAt(spacing, firstName)),
  );
}

/** Shapes in which "." may be in any slot, as in a hash table. It must then hold its own block. */
function scatteredDots(volume: RawVolume, { dots, dotDots }: DotOffsets): Scored<Dirent>[] {
  const sightings = top(dots, 100, (dot) => -Number(endsText(volume, dot))).flatMap((dot) => {
    const block = volume.blockAt(dot);
    return range(-300, 1024).flatMap((delta) => {
      const start = readInt(volume.bytes, dot + delta, 4);
      const isNear = start > 0 && start <= block && block - start < MAX_TABLE;
      return isNear ? { dot, delta, start } : [];
    });
  });
  const promise = ([delta, group]: [number, typeof sightings]): number => {
    const starts = unique(group.map(({ start }) => start));
    const depth = sum(group, ({ dot, start }) => volume.blockAt(dot) - start);
    const written = sum(starts, (start) => (volume.isWritten(start) ? 1 : 0.5));
    return written - depth / MAX_TABLE / group.length - Math.abs(delta) / 1e4;
  };
  return top([...groupBy(sightings, ({ delta }) => delta)], 8, promise).flatMap(
    ([delta, group]) => {
      const starts = new Set(group.map(({ start }) => start));
      const pairs = group.flatMap(({ dot, start }) => {
        const offset = volume.offsetOf(start);
        const isParent = (at: number): boolean =>
          at >= offset &&
          at < offset + MAX_TABLE * volume.size &&
          starts.has(readInt(volume.bytes, at + delta, 4));
        const parent = dotDots.find(isParent);
        return parent === undefined ? [] : { first: dot - offset, gap: Math.abs(parent - dot) };
      });
      const spacings = pairs.slice(0, 3).flatMap(({ first, gap }) =>
        range(Math.max(MIN_RECORD, Math.abs(delta) + 4), Math.min(gap, 1100) + 1)
          .filter((recordSize) => gap % recordSize === 0)
          .slice(-16)
          .map((recordSize) => ({
            recordSize,
            firstName: (first % recordSize) + (first % recordSize < -delta ? recordSize : 0),
            dots: 'anywhere' as const,
          })),
      );
      const dirents = commonSpacings(spacings, 24).flatMap((spacing) => {
        const isInStep = (at: number): boolean =>
          (at - spacing.firstName) % spacing.recordSize === 0;
        const inStep = group.filter(({ dot, start }) => isInStep(dot - volume.offsetOf(start)));
        const offsets = ascending(unique(inStep.map(({ start }) => volume.offsetOf(start))));
        return direntsOf(volume, spacing, offsets, [delta]);
      });
      // Any fraction of the true size explains as much as the true size does.
      const isFraction = ({ value, points }: Scored<Dirent>): boolean =>
        dirents.some(
          (each) => each.value.recordSize > value.recordSize && each.points >= points - 1,
        );
      const whole = dirents.filter((dirent) => !isFraction(dirent));
      return plus(whole, () => -3.5);
    },
  );
}

/** Whether a dot is more likely the end of a sentence than a name. */
function endsText({ bytes }: RawVolume, dot: number): boolean {
  return /^[\w ]{3}$/.test(nameAt(bytes, dot - 3, 3));
}

/** The spacings that occur most often, the finer of equals first. */
function commonSpacings(spacings: readonly Spacing[], count: number): Spacing[] {
  const groups = groupBy(spacings, ({ firstName, recordSize }) => `${firstName} ${recordSize}`);
  const points = (group: readonly Spacing[]): number =>
    group.length - (group[0]?.recordSize ?? 0) / 1e4;
  return top([...groups.values()], count, points).flatMap((group) => group.slice(0, 1));
}

/** The best few ways for some field to link the directories at `offsets`. */
function direntsOf(
  volume: RawVolume,
  spacing: Spacing,
  offsets: readonly number[],
  places = range(-Math.min(spacing.firstName, spacing.recordSize - 2), spacing.recordSize - 1),
): Scored<Dirent>[] {
  const samples = offsets
    .slice(0, 24)
    .map((offset, index) => sample(volume, spacing, offset, offsets[index + 1]));
  const named = samples.flatMap((each) => each.named);
  const startsWithDots =
    spacing.dots === 'first' && spacing.firstName < Math.min(volume.size, spacing.recordSize);
  const dirents = places
    .flatMap((at) => {
      const isNarrow = samples.some(({ self }) => self && read(self, columnAt(at + 2, 2)) !== 0);
      return (isNarrow ? [4, 2] : [4]).map((size) => guessColumn(spacing, at, size));
    })
    .filter(({ at, size }) => at + size <= 0 || at >= 3)
    .flatMap((location) => {
      const values = samples.map(({ self }) => (self ? read(self, location) : 0));
      const mayCluster = startsWithDots && isRootLike(samples[0], location);
      const clusters = mayCluster ? fitClusters(volume, offsets, values) : undefined;
      const isInRange = values.some((value) => volume.has(value));
      const isLinked = isInRange || named.some((row) => volume.has(read(row, location)));
      const link = { volume, location, indirect: false };
      return [
        ...(isLinked ? [{ ...link, prior: 0 }] : []),
        ...(isInRange ? [{ ...link, indirect: true, prior: -2 }] : []),
        ...(clusters ? [{ ...link, volume: volume.withClusters(clusters), prior: -4 }] : []),
      ];
    })
    .map(({ prior, ...link }) => {
      const points = linkPoints(link, samples) + prior + link.location.prior;
      // Any two numbers fit some numbering, so that takes a parent and child which know each other.
      return { link, points: link.volume.clusters && points < 14 ? 0 : points };
    });
  return top(dirents, 4, ({ points }) => points).map(({ link, points }) => {
    const starts = startsOf({ ...spacing, ...link }, offsets, samples);
    return { value: { ...spacing, ...link, starts }, points };
  });
}

/** Leaves out copies: a buffer that once held a directory is often written somewhere else. */
function startsOf(
  dirent: Omit<Dirent, 'starts'>,
  offsets: readonly number[],
  samples: readonly Sample[],
): Set<number> {
  const { volume, firstName, recordSize, dots } = dirent;
  const { bytes } = volume;
  const isOwn = (offset: number): boolean =>
    locate(dirent, { bytes, at: offset + firstName }) === volume.blockAt(offset);
  const hasDots = (offset: number): boolean =>
    [0, recordSize].every((step) => nameAt(bytes, offset + firstName + step, 3).startsWith('.'));
  const pointers = samples.flatMap(({ parent, named }) => (parent ? [parent, ...named] : named));
  const targets = new Set(pointers.map((row) => locate(dirent, row)));
  const isDirectory = (offset: number): boolean =>
    dots === 'anywhere' ||
    isOwn(offset) ||
    (hasDots(offset) && targets.has(volume.blockAt(offset)));
  return new Set(offsets.filter(isDirectory).map((offset) => volume.blockAt(offset)));
}

function sample({ bytes }: RawVolume, spacing: Spacing, offset: number, next = Infinity): Sample {
  const { firstName, recordSize, dots } = spacing;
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
  if (!self || !parent) return false;
  return read(self, location) === read(parent, location);
}

/** A numbering, other than the plain one, under which each "." holds its own place. */
function fitClusters(
  { blockSize }: RawVolume,
  offsets: readonly number[],
  values: readonly number[],
): Clusters | undefined {
  const [start = 0, second = 0] = offsets.slice(0, 2).map((at) => at / blockSize);
  const [first = 0, other = 0] = values;
  const blocks = (second - start) / (other - first);
  if (!isPowerOfTwo(blocks) || blocks > 64 || first < 0 || first > start + 1) return undefined;
  return blocks === 1 && first === start ? undefined : { start, first, blocks };
}

/** Points for each "." that holds its own block, and each entry that leads somewhere. */
function linkPoints(
  link: Pick<Dirent, 'volume' | 'location' | 'indirect'>,
  samples: readonly Sample[],
): number {
  const { volume } = link;
  const target = (row: Row | undefined): number => (row ? locate(link, row) : -1);
  const parentAt = (block: number): number | undefined => {
    const offset = volume.offsetOf(block);
    const found = volume.has(block) ? samples.find((each) => each.offset === offset) : undefined;
    return found && target(found.parent);
  };
  return sum(samples, ({ offset, self, parent, named }) => {
    const own = volume.blockAt(offset);
    const targets = unique(named.map(target)).filter((block) => volume.has(block) && block !== own);
    const children = targets.map(parentAt).filter((block) => block !== undefined);
    const others = targets.filter((block) => block > own && parentAt(block) === undefined);
    const files = countOf(others, (block) => volume.isWritten(block));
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
  { value: dirent, points }: Scored<Dirent>,
  records: readonly AnyRecord[],
): Scored<Dirent> {
  const fits = records
    .filter(({ size }) => size === dirent.recordSize)
    .flatMap((record) =>
      record.list
        .filter(({ type, offset }) => /text|bytes/.test(type.family) && offset <= dirent.firstName)
        .flatMap((name) => {
          const columns = columnsOf(record, name.offset).filter(({ at }) => at !== 0);
          const location = columns.find(({ at }) => at === dirent.location.at);
          if (!location) return [];
          const bonus =
            (name.offset === dirent.firstName ? 5 : 3) +
            nameBonus(location, /loc|start|first|lba|pos/i);
          const struct = { record, name, columns };
          return { value: { ...dirent, location, struct }, points: points + bonus };
        }),
    );
  return best(fits, (fit) => fit.points) ?? { value: dirent, points };
}
