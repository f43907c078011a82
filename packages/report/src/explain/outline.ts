/* What a report says, and in what order. Each form only decides how these parts look. */
import { formatSize, hex, plural } from '@fs/core/base';
import {
  type Changes,
  type Explanation,
  FILE_BLOCK,
  type LayoutEntry,
  type NodeSummary,
  type Section,
  type UsageMap,
  type VolumeSummary,
  itemsText,
  placeText,
  rangeText,
} from '@fs/core/explain';
import { type Finding, baseKind } from '@fs/core/parts';
import {
  type Fact,
  capital,
  fileBlocksOf,
  keyText,
  rangesText,
  sentence,
  sizeText,
} from '../wording.js';
import { type RegionView, viewOf } from './region.js';

/** Text, which may lead to an offset in the image. */
export type TableCell = string | { readonly text: string; readonly target: number };

export type Part =
  | { readonly is: 'text'; readonly text: string }
  | { readonly is: 'facts'; readonly rows: readonly Fact[] }
  | { readonly is: 'list'; readonly items: readonly string[]; readonly numbered?: boolean }
  | {
      readonly is: 'table';
      readonly head: readonly string[];
      readonly rows: readonly TableCell[][];
    }
  | { readonly is: 'findings'; readonly findings: readonly Finding[] }
  | { readonly is: 'layout'; readonly layout: readonly LayoutEntry[] }
  | { readonly is: 'map'; readonly map: UsageMap }
  /** Put into words only when it is drawn, so that a long report holds one at a time. */
  | { readonly is: 'region'; readonly view: () => RegionView };

export interface Chapter {
  readonly title: string;
  readonly parts: readonly Part[];
}

export interface Outline {
  /** What the image is, in a line. */
  readonly summary: string;
  readonly verdict: { readonly text: string; readonly tone: 'good' | 'bad' | 'unsure' };
  readonly chapters: readonly Chapter[];
}

const text = (words: string): Part => ({ is: 'text', text: words });

export function cellText(cell: TableCell): string {
  return typeof cell === 'string' ? cell : cell.text;
}

export function outlineOf(explanation: Explanation): Outline {
  const { type, size, unit, problem, geometry, layout, map, changes, findings, omitted } =
    explanation;
  const chapters = [
    // Whoever lays their own structure over an image does not expect a volume in it.
    problem !== undefined &&
      explanation.regions[0]?.kind !== 'struct' && {
        title: 'No volume',
        parts: [text(sentence(problem))],
      },
    geometry && geometryChapter(geometry),
    layout && layoutChapter(layout, unit),
    map && mapChapter(map, unit),
    layout && findings?.[0] && { title: 'Findings', parts: [{ is: 'findings', findings }] },
    changes && changesChapter(changes, unit),
    ...explanation.sections.map((section) => sectionChapter(section, explanation)),
    omitted[0] !== undefined && { title: 'Left out', parts: [{ is: 'list', items: omitted }] },
  ] satisfies (Chapter | false | undefined)[];
  return {
    summary: `${type === null ? 'No known volume' : `${type} volume`} in an image of ${sizeText(size)}`,
    verdict: verdictOf(explanation),
    chapters: chapters.filter((chapter) => typeof chapter === 'object'),
  };
}

function verdictOf({ counts }: Explanation): Outline['verdict'] {
  if (!counts) return { text: 'not checked', tone: 'unsure' };
  const said = Object.entries(counts).flatMap(([name, count]) =>
    count ? plural(count, name) : [],
  );
  if (counts.error > 0) return { text: said.join(', '), tone: 'bad' };
  return { text: ['no errors', ...said].join(', '), tone: counts.warning ? 'unsure' : 'good' };
}

/** `sectorsPerFat` as `sectors per FAT`. */
function factName(key: string): string {
  return keyText(key).replace(/\b(?:fat|oem|uuid|vcb)(?=s?\b)/g, (word) => word.toUpperCase());
}

function geometryChapter(geometry: VolumeSummary): Chapter {
  const { unit, blockSize, blocks, offset, freeBlocks, facts, arithmetic } = geometry;
  const free = freeBlocks === null ? [] : [`${freeBlocks} (${formatSize(freeBlocks * blockSize)})`];
  const rows: Fact[] = [
    [`${unit} size`, plural(blockSize, 'byte')],
    [`${unit}s`, `${blocks[1] + 1 - blocks[0]}, numbered ${rangeText(...blocks)}`],
    [`${unit} ${blocks[0]} at`, placeText(offset)],
    ...free.map((value): Fact => [`free ${unit}s`, value]),
    ...Object.entries(facts).map(([key, value]): Fact => [
      factName(key),
      typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value) || 'none',
    ]),
  ];
  return {
    title: 'Geometry',
    parts: [
      { is: 'facts', rows: rows.map(([key, value]) => [capital(key), value]) },
      { is: 'list', numbered: true, items: arithmetic.map(sentence) },
    ],
  };
}

function layoutChapter(layout: readonly LayoutEntry[], unit: string): Chapter {
  const rows = layout.map((stretch, index): TableCell[] => [
    `${index + 1}`,
    { text: hex(stretch.offset), target: stretch.offset },
    formatSize(stretch.length),
    stretch.blocks ? rangeText(...stretch.blocks) : '',
    rangeText(...fileBlocksOf(stretch)),
    capital(stretch.label),
  ]);
  const head = ['No.', 'Offset', 'Size', `${capital(unit)}s`, 'File blocks', 'Content'];
  return {
    title: 'Layout',
    parts: [
      text(
        `Offsets count from the start of the image file. So do file blocks, of ${FILE_BLOCK} bytes each, as in fs-hexdump. ${capital(unit)} numbers are the volume's own.`,
      ),
      { is: 'layout', layout },
      { is: 'table', head, rows },
    ],
  };
}

function mapChapter(map: UsageMap, unit: string): Chapter {
  const scale = `Each cell is ${map.blocksPerCell === 1 ? `one ${unit}` : `${map.blocksPerCell} ${unit}s, and shows what uses most of them`}.`;
  return {
    title: `${capital(unit)} map`,
    parts: [text(`${scale} Rows that hold only one thing are folded.`), { is: 'map', map }],
  };
}

function changesChapter({ paths, taken, freed, bytes }: Changes, unit: string): Chapter {
  const title = 'What changed';
  if (bytes === 0 && paths.length === 0) return { title, parts: [text('No byte differs.')] };
  const rows = paths.map(({ change, type, path, details }) => [
    change,
    type,
    path,
    details.join('; '),
  ]);
  const facts: Part = {
    is: 'facts',
    rows: [
      [`${capital(unit)}s taken`, rangesText(taken)],
      [`${capital(unit)}s freed`, rangesText(freed)],
      ['Bytes that differ', `${bytes}`],
    ],
  };
  const table: Part = { is: 'table', head: ['Change', 'Type', 'Path', 'Details'], rows };
  return { title, parts: [rows.length > 0 ? table : text('No path changed.'), facts] };
}

function sectionChapter(section: Section, explanation: Explanation): Chapter {
  const { title, notes, node, listing } = section;
  const { unit } = explanation;
  const regions = section.regions.flatMap((index) => explanation.regions[index] ?? []);
  const shown = regions.map((region): Part => {
    const isTitled = regions.length > 1 || region.label !== title;
    return { is: 'region', view: () => viewOf(region, isTitled, unit) };
  });
  const table = listing?.[0] ? [listingTable(listing, unit)] : [];
  const chains = table[0]
    ? [text('Followed from each first block, the words make these chains:'), ...table]
    : [];
  const body =
    regions[0] && baseKind(regions[0].kind) === 'fat'
      ? [...shown, ...chains]
      : [...table, ...shown];
  return {
    title: capital(title),
    parts: [...notes.map(text), ...(node ? nodeParts(node, unit) : []), ...body],
  };
}

function chainText({ runs, moreRuns }: NodeSummary): string {
  const data = runs.filter(({ role }) => role === 'data').map(({ blocks }) => rangeText(...blocks));
  return data.join(', ') + (moreRuns > 0 ? ` and ${plural(moreRuns, 'more run')}` : '');
}

function listingTable(listing: readonly NodeSummary[], unit: string): Part {
  const hasInodes = listing.some(({ inode }) => inode !== null);
  const rows = listing.map((node): TableCell[] => {
    const { path, type, size, inode, offset, runs } = node;
    const target = runs.find(({ role }) => role === 'data')?.offset;
    return [
      offset === null ? path : { text: path, target: offset },
      type,
      ...(hasInodes ? [`${inode ?? ''}`] : []),
      `${size}`,
      target === undefined ? 'none' : { text: chainText(node), target },
    ];
  });
  const head = [
    'Path',
    'Type',
    ...(hasInodes ? ['I-node'] : []),
    'Bytes',
    `${capital(unit)}s, in order`,
  ];
  return { is: 'table', head, rows };
}

function nodeParts(node: NodeSummary, unit: string): Part[] {
  const { type, size, inode, runs, moreRuns } = node;
  // Many formats keep no size for a directory.
  const sized = type === 'dir' && size === 0 ? '' : ` of ${sizeText(size)}`;
  const numbered = inode === null ? '' : `, i-node ${inode}`;
  const what = `A ${type === 'dir' ? 'directory' : type}${sized}${numbered}`;
  const [only, second] = runs;
  if (!only) return [text(`${what}, which owns no ${unit}s.`)];
  if (!second) return [text(`${what}, in ${itemsText(unit, ...only.blocks)}.`)];
  const rows = runs.map(({ blocks, offset, role, logical, depth }): TableCell[] => [
    `${depth > 0 ? `${'\u00a0'.repeat(3 * (depth - 1))}└─\u00a0` : ''}${rangeText(...blocks)}`,
    { text: hex(offset), target: offset },
    role === 'data'
      ? `its ${itemsText(unit, logical, logical + blocks[1] - blocks[0])}`
      : role === 'index'
        ? `an index, for its ${unit}s from ${logical}`
        : 'a record about it',
  ]);
  return [
    text(`${what}. It finds its ${unit}s in this order:`),
    { is: 'table', head: [`${capital(unit)}s`, 'Offset', 'Content'], rows },
    ...(moreRuns > 0 ? [text(`${plural(moreRuns, 'more run follows', 'more runs follow')}.`)] : []),
  ];
}
