import { plural } from '@fs/core/base';
import { type Column, distinct, hint, overlaps, read } from '../base/column.js';
import { type Decision, type Namer, rank, rivalry } from '../base/rank.js';
import { blocksIn, listBlocks } from '../base/runs.js';
import { countOf, sum, top, unique } from '../base/tally.js';
import type { Directory, Slot } from '../tree/directories.js';
import { freeColumns } from '../tree/frame.js';
import type { Ruler } from '../tree/length.js';
import type { Scene } from '../tree/scene.js';
import { type Fit, Fitter, type Storage } from './fit.js';
import { Mappings } from './hypotheses.js';
import type { Fat, Links } from './links.js';
import { type Mapping, payloadOf, place, tellsLength } from './mapping.js';

const SUITS = /size|bytes|len/i;
const SAMPLE = 32;

export interface Setting {
  readonly files: readonly Slot[];
  readonly ruler: Ruler;
  readonly fat: Links<Fat> | undefined;
  /** The fields last taken for flags. They end a list, but yield to any other role. */
  readonly flags: readonly Column[];
  /** The blocks of directories and tables. */
  readonly reserved: ReadonlySet<number>;
}

/** Finds the size field and the mapping together, since each is the evidence for the other. */
export function chooseStorage(scene: Scene, setting: Setting): Decision<Storage> | undefined {
  const { grid, frame } = scene;
  const { ruler, flags, fat, reserved } = setting;
  const files = spread(setting.files, SAMPLE);
  const unsampled = setting.files
    .filter((file) => !files.includes(file))
    .map(({ target }) => target);
  const fitter = new Fitter(scene, files, new Set([...reserved, ...unsampled]));
  const directories = scene.directories.slice(0, 8);
  const sizes = sizeColumns(scene, files, ruler, fitter);
  const mappings = new Mappings(scene, files, fat);
  const scored = sizes.flatMap(({ column: size, points: sizePoints }, index) =>
    mappings
      .beside(size, [...flags, ...scene.times])
      .filter(({ value }) => index < 3 || value.start === frame.location)
      .map(({ value: mapping, points }) => {
        const shared = countOf(directories, (each) => mapsDirectory(scene, mapping, ruler, each));
        const bonus = tellsLength(mapping) ? (2 * shared) / directories.length : 0;
        const fits = fitter.fits({ size, mapping });
        return {
          value: { size, mapping, fits },
          points: points + sizePoints + bonus + sum(fits, (fit) => fit.points),
        };
      }),
  );
  const outcome = ({ mapping, fits }: Storage & { fits: readonly Fit[] }): string => {
    const payload = payloadOf(mapping, grid);
    const contentOf = ({ size, placement }: Fit): string =>
      listBlocks(placement.runs, Math.min(4096, Math.ceil(size / payload.size))).join();
    return fits
      .map((fit) =>
        fit.size === 0 ? '' : [fit.size, payload.at, payload.size, contentOf(fit)].join(),
      )
      .join(';');
  };
  const ranking = rank(scored, outcome);
  if (!ranking) return undefined;
  const { size, mapping, fits } = ranking.value;
  return {
    value: { size, mapping },
    explain: (nameOf) => ({
      answer: describe({ size, mapping }, nameOf),
      evidence: evidenceOf(fits),
      doubt: rivalry(ranking, (rival) => describe(rival, nameOf)) ?? doubtOf(fits),
    }),
  };
}

/** At most `count` items, from all over the list. */
function spread<T>(items: readonly T[], count: number): T[] {
  const step = Math.ceil(items.length / count);
  return items.filter((_, index) => index % step === 0);
}

function sizeColumns(scene: Scene, files: readonly Slot[], ruler: Ruler, fitter: Fitter) {
  const { frame, grid, directories } = scene;
  const { length } = ruler;
  const known = length.is === 'field' && length.unit === 'bytes' ? length.column : undefined;
  const selves = directories.slice(0, 8).flatMap(({ self }) => self ?? []);
  const isSize = (value: number): boolean => value >= 0 && value <= grid.count * grid.size;
  const columns = freeColumns(frame, [4, 2], [scene.name, frame.location]).filter(
    (column) =>
      !(known && overlaps(column, known)) &&
      countOf(files, (file) => isSize(read(file, column))) * 2 >= files.length,
  );
  const scored = [
    ...(known ? [known] : []),
    ...distinct(columns, [...files, ...selves], SUITS),
  ].map((column) => {
    const isRound = selves.some(
      (self) => read(self, column) > 0 && read(self, column) % frame.recordSize === 0,
    );
    const sizes = files.map((file) => read(file, column)).filter((value) => value !== 0);
    const repeats = Math.min(3, sizes.length - unique(sizes).length);
    const isBlank = [...files, ...selves].every((row) => read(row, column) === 0);
    return {
      column,
      points:
        column.prior +
        hint(column, SUITS) -
        2.5 * repeats +
        (column === known ? (isRound ? 13 : 6) : isRound ? 2 : isBlank ? -4 : 0),
    };
  });
  const variety = (column: Column): number =>
    unique(files.map((file) => read(file, column)).filter((value) => value > 16 && isSize(value)))
      .length;
  const mapping = { kind: 'contiguous', start: frame.location, minBlocks: 0 } as const;
  const confirmed = (size: Column): number =>
    countOf(fitter.fits({ size, mapping }), (fit) => fit.endsExactly);
  const likely = top(scored, 40, ({ column, points }) => points / 2 + variety(column));
  return top(likely, 6, ({ column, points }) => points + variety(column) + 4 * confirmed(column));
}

/** Whether a directory's "." maps the directory's own blocks in the way that files do. */
export function mapsDirectory(
  { grid }: Scene,
  mapping: Mapping,
  ruler: Ruler,
  directory: Directory,
): boolean {
  if (!directory.self) return false;
  const { runs, isBroken } = place(mapping, grid, directory.self, ruler.bytesOf(directory));
  const spare = blocksIn(runs) - ruler.blocksOf(directory);
  return (
    !isBroken &&
    runs[0]?.start === directory.start &&
    spare >= 0 &&
    (spare <= 1 || directory.isChained)
  );
}

function evidenceOf(fits: readonly Fit[]): string {
  if (fits.length === 0) return 'the volume has no file, so this follows from the directories';
  const whole = countOf(fits, ({ isWhole }) => isWhole);
  const exact = countOf(fits, ({ endsExactly }) => endsExactly);
  return `${whole} of ${plural(fits.length, 'file')} have blocks enough, and the bytes of ${exact} stop exactly at the size`;
}

function doubtOf(fits: readonly Fit[]): string | undefined {
  const filled = fits.filter(({ size }) => size !== 0);
  if (filled.length === 0) return 'no file has content to test it on';
  if (countOf(fits, ({ isWhole }) => !isWhole) * 3 > fits.length) return 'it fails for many files';
  return filled.some(({ endsExactly }) => endsExactly) ? undefined : 'no content confirms a size';
}

function describe({ size, mapping }: Storage, nameOf: Namer): string {
  return `${nameOf(size)} bytes, ${describeMapping(mapping, nameOf)}`;
}

function describeMapping(mapping: Mapping, nameOf: Namer): string {
  const start = nameOf(mapping.start);
  const counted = mapping.count ? `, counted by ${nameOf(mapping.count)}` : '';
  switch (mapping.kind) {
    case 'contiguous':
      return `in consecutive blocks from ${start}${mapping.minBlocks > 0 ? `, at least ${mapping.minBlocks}` : counted}`;
    case 'pointers':
      return `in the blocks of a list of ${mapping.rows} that starts with ${start}${counted}`;
    case 'extents':
      return `in up to ${mapping.rows} extents, the first of them from ${start}${counted}`;
    case 'extent-table':
      return `in the extents that the block in ${start} lists${counted}`;
    case 'chain': {
      const { links, payload } = mapping;
      const { shape } = links;
      if (shape.kind === 'fat') {
        return `in a chain from ${start}, through a FAT of ${shape.itemSize}-byte items at block ${shape.start}`;
      }
      const link = shape.digits ? `${shape.size} digits` : 'a link';
      return `in a chain from ${start}; each block has ${link} at byte ${shape.at} and ${payload.size} bytes of content from byte ${payload.at}`;
    }
  }
}
