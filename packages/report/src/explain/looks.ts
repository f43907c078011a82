import { type Range, formatRanges, mergeRanges } from '@fs/core/base';
import type { MapRun, RegionField, VolumeMap } from '@fs/core/explain';
import { capital } from './wording.js';

/** How a kind of block is drawn. The letter tells kinds apart where colour cannot. */
export interface Look {
  readonly name: string;
  readonly letter: string;
  /** Light enough for black text, on paper and on a screen of either shade. */
  readonly fill: string;
  /** An index into the terminal's tints. */
  readonly tint: number;
  readonly isDamage?: boolean;
}

export const NEUTRAL = -1;
export const NEUTRAL_FILL = '#e6e8eb';
export const FREE_FILL = '#f1f3f5';

/** After Okabe and Ito's palette, ordered so that neighbours differ for every kind of sight. */
export const FIELD_FILLS = ['#a9d8f5', '#ffd48a', '#a5e3cd', '#f3c1dd', '#f5ee9e', '#c9c6f7'];
const FILE_FILLS = ['#8ecbf0', '#c3e5fa', '#9fb5f2', '#b5ecf0', '#d3d9fb', '#7fd3e0'];

/** Which of the colours a field gets, given its place in its region. */
export function tintOf({ type }: RegionField, index: number): number {
  return type === 'padding' ? NEUTRAL : index % FIELD_FILLS.length;
}

const look = (name: string, letter: string, fill: string, tint: number): Look => ({
  name,
  letter,
  fill,
  tint,
});
const damage = (name: string, letter: string): Look => ({
  ...look(name, letter, '#ff9d8a', 3),
  isDamage: true,
});

const HEADER = look('Headers', 'H', '#c9c6f7', 5);
const CONTROL = look('Volume structures', 'V', '#f0aed2', 3);
const SPACE = look('Free-space maps', 'M', '#ffc766', 1);
const INODES = look('I-node tables', 'I', '#f3e86f', 4);
const DIRECTORY = look('Directories', 'D', '#7fd6b6', 2);
const INDEX = look('Index blocks and records', 'X', '#d9b99b', 4);
const FILES = look('Other files', '#', '#a9d8f5', 0);
const RESERVED = look('Reserved', 'R', '#c4c9d0', NEUTRAL);
const FREE = look('Free', '.', FREE_FILL, NEUTRAL);

export const LOOKS: Readonly<Record<MapRun['kind'], Look>> = {
  header: HEADER,
  boot: HEADER,
  vcb: CONTROL,
  superblock: CONTROL,
  descriptors: look('Descriptors', 'G', '#c9c6f7', 5),
  struct: CONTROL,
  free: SPACE,
  fat: { ...SPACE, name: 'Allocation tables' },
  inodes: INODES,
  inode: INODES,
  'free-inodes': INODES,
  log: look('Log', 'L', '#c5dd8f', 2),
  directory: DIRECTORY,
  entry: DIRECTORY,
  'empty-slot': DIRECTORY,
  index: INDEX,
  record: INDEX,
  'node-header': INDEX,
  data: FILES,
  slack: FILES,
  used: { ...FILES, name: 'In use' },
  partition: RESERVED,
  reserved: RESERVED,
  'free-blocks': FREE,
  unused: FREE,
  unknown: FREE,
  leaked: damage('Marked used, but nothing owns it', '?'),
  lost: damage('In use, but marked free', '!'),
  shared: damage('Has two owners', '2'),
};

const FILE_LETTERS = 'abcdefghijklmnopqr';

export interface LegendEntry extends Look {
  readonly blocks: string;
}

/** A piece of one run in one row of the map. */
export interface Segment {
  readonly run: MapRun;
  readonly look: Look;
  readonly column: number;
  readonly cells: number;
}

export interface MapRow {
  readonly first: number;
  readonly segments: readonly Segment[];
  /** Where the row stands for many: the blocks that they hold. */
  readonly folded?: Range;
}

/** A look of their own for the files that take the most cells. */
function fileLooks({ runs, blocksPerCell }: VolumeMap): Map<string, Look> {
  const sizes = new Map<string, number>();
  for (const { kind, label, blocks } of runs) {
    if (kind === 'data') sizes.set(label, (sizes.get(label) ?? 0) + blocks[1] + 1 - blocks[0]);
  }
  // A lone cell of a coarse map is mostly shared with other files.
  const sized = [...sizes].filter(([, size]) => blocksPerCell === 1 || size > blocksPerCell);
  const largest = sized.toSorted((a, b) => b[1] - a[1]).slice(0, FILE_LETTERS.length);
  return new Map(
    sized
      .filter((file) => largest.includes(file))
      .map((file, index) => {
        const fill = FILE_FILLS[largest.indexOf(file) % FILE_FILLS.length] ?? FILES.fill;
        return [file[0], look(file[0], FILE_LETTERS.charAt(index), fill, FILES.tint)];
      }),
  );
}

/** The map as rows and a legend. */
export function drawMap(map: VolumeMap): { rows: MapRow[]; legend: LegendEntry[] } {
  const files = fileLooks(map);
  const lookOf = ({ kind, label }: MapRun): Look =>
    (kind === 'data' && files.get(label)) || LOOKS[kind];
  const uses = new Map<Look, { labels: Set<string>; ranges: Range[] }>();
  for (const run of map.runs) {
    const use = uses.get(lookOf(run)) ?? { labels: new Set(), ranges: [] };
    uses.set(lookOf(run), use);
    use.labels.add(run.kind === 'directory' ? `Directory ${run.label}` : capital(run.label));
    use.ranges.push(run.blocks);
  }
  const legend = Array.from(uses, ([each, { labels, ranges }]) => ({
    ...each,
    name: (labels.size === 1 && each !== INDEX && [...labels][0]) || each.name,
    blocks: (map.blocksPerCell > 1 ? 'about ' : '') + formatRanges(mergeRanges(ranges), 3),
  }));
  return { rows: rowsOf(map, lookOf), legend };
}

function rowsOf(
  { runs, columns, blocksPerCell }: VolumeMap,
  lookOf: (run: MapRun) => Look,
): MapRow[] {
  const origin = runs[0]?.blocks[0] ?? 0;
  const rows: (MapRow & { segments: Segment[] })[] = [];
  for (const run of runs) {
    const end = Math.ceil((run.blocks[1] + 1 - origin) / blocksPerCell);
    for (let cell = Math.floor((run.blocks[0] - origin) / blocksPerCell); cell < end;) {
      const column = cell % columns;
      const wholeRows = column === 0 ? Math.floor((end - cell) / columns) : 0;
      const cells = Math.min(end - cell, columns - column);
      if (column === 0) {
        const first = origin + cell * blocksPerCell;
        const last = Math.min(run.blocks[1], first + wholeRows * columns * blocksPerCell - 1);
        rows.push({ first, segments: [], folded: wholeRows > 1 ? [first, last] : undefined });
      }
      rows.at(-1)?.segments.push({ run, look: lookOf(run), column, cells });
      cell += Math.max(cells, wholeRows * columns);
    }
  }
  return rows;
}
