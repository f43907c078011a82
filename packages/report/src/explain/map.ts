/* The block map as rows and a legend, and the colours of blocks and fields in every form. */
import { type Range, formatRanges, mergeRanges } from '@fs/core/base';
import type { MapRun, UsageMap } from '@fs/core/explain';
import { baseKind } from '@fs/core/parts';
import { capital } from '../wording.js';

/** How a kind of block is drawn. The letter tells kinds apart where colour cannot. */
export interface BlockStyle {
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

const style = (name: string, letter: string, fill: string, tint: number): BlockStyle => ({
  name,
  letter,
  fill,
  tint,
});
const damage = (name: string, letter: string): BlockStyle => ({
  ...style(name, letter, '#ff9d8a', 3),
  isDamage: true,
});

const HEADER = style('Headers', 'H', '#c9c6f7', 5);
const CONTROL = style('Volume structures', 'V', '#f0aed2', 3);
const SPACE = style('Free-space maps', 'M', '#ffc766', 1);
const INODES = style('I-node tables', 'I', '#f3e86f', 4);
const DIRECTORY = style('Directories', 'D', '#7fd6b6', 2);
const INDEX = style('Index blocks and records', 'X', '#d9b99b', 4);
const FILES = style('Other files', '#', '#a9d8f5', 0);
const RESERVED = style('Reserved', 'R', '#c4c9d0', NEUTRAL);
const FREE = style('Free', '.', FREE_FILL, NEUTRAL);

export const styleOfKind = (kind: MapRun['kind']): BlockStyle => STYLES[baseKind(kind)];

const STYLES = {
  header: HEADER,
  boot: HEADER,
  vcb: CONTROL,
  superblock: CONTROL,
  descriptors: style('Descriptors', 'G', '#c9c6f7', 5),
  struct: CONTROL,
  free: SPACE,
  fat: { ...SPACE, name: 'Allocation tables' },
  inodes: INODES,
  inode: INODES,
  'free-inodes': INODES,
  log: style('Log', 'L', '#c5dd8f', 2),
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

export interface LegendEntry extends BlockStyle {
  readonly blocks: string;
}

/** The cells of one run in one row of the map. */
export interface Bar {
  readonly run: MapRun;
  readonly style: BlockStyle;
  readonly column: number;
  readonly cells: number;
}

export interface MapRow {
  readonly first: number;
  readonly bars: readonly Bar[];
  /** Where the row stands for many: the blocks that they hold. */
  readonly folded?: Range;
}

/** A style of their own for the files that take the most cells. */
function fileStyles({ runs, blocksPerCell }: UsageMap): Map<string, BlockStyle> {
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
        return [file[0], style(file[0], FILE_LETTERS.charAt(index), fill, FILES.tint)];
      }),
  );
}

/** The map as rows and a legend. */
export function drawMap(map: UsageMap): { rows: MapRow[]; legend: LegendEntry[] } {
  const files = fileStyles(map);
  const styleOf = ({ kind, label }: MapRun): BlockStyle =>
    (kind === 'data' && files.get(label)) || styleOfKind(kind);
  const uses = new Map<BlockStyle, { labels: Set<string>; ranges: Range[] }>();
  for (const run of map.runs) {
    const use = uses.get(styleOf(run)) ?? { labels: new Set(), ranges: [] };
    uses.set(styleOf(run), use);
    use.labels.add(
      baseKind(run.kind) === 'directory' ? `Directory ${run.label}` : capital(run.label),
    );
    use.ranges.push(run.blocks);
  }
  const legend = Array.from(uses, ([each, { labels, ranges }]) => ({
    ...each,
    name: (labels.size === 1 && each !== INDEX && [...labels][0]) || each.name,
    blocks: (map.blocksPerCell > 1 ? 'about ' : '') + formatRanges(mergeRanges(ranges), 3),
  }));
  return { rows: rowsOf(map, styleOf), legend };
}

function rowsOf(
  { runs, columns, blocksPerCell }: UsageMap,
  styleOf: (run: MapRun) => BlockStyle,
): MapRow[] {
  const origin = runs[0]?.blocks[0] ?? 0;
  const rows: (MapRow & { bars: Bar[] })[] = [];
  for (const run of runs) {
    const end = Math.ceil((run.blocks[1] + 1 - origin) / blocksPerCell);
    for (let cell = Math.floor((run.blocks[0] - origin) / blocksPerCell); cell < end;) {
      const column = cell % columns;
      const wholeRows = column === 0 ? Math.floor((end - cell) / columns) : 0;
      const cells = Math.min(end - cell, columns - column);
      if (column === 0) {
        const first = origin + cell * blocksPerCell;
        const last = Math.min(run.blocks[1], first + wholeRows * columns * blocksPerCell - 1);
        rows.push({ first, bars: [], folded: wholeRows > 1 ? [first, last] : undefined });
      }
      rows.at(-1)?.bars.push({ run, style: styleOf(run), column, cells });
      cell += Math.max(cells, wholeRows * columns);
    }
  }
  return rows;
}
