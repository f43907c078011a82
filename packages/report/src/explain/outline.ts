/* What a report says, and in what order. Each form only decides how these blocks look. */
import { type Range, formatRanges, formatSize, hex, plural } from '@fs/core/base';
import {
  type Changes,
  type Explanation,
  FILE_BLOCK,
  type NodeSummary,
  type Region,
  type Section,
  type Stretch,
  type VolumeMap,
  type VolumeSummary,
  itemsText,
  placeText,
  spanText,
} from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { keyText, sizeText } from '../facts.js';
import { capital, fileBlocksOf, sentence } from './wording.js';

/** Text, which may lead to an offset in the image. */
export type Cell = string | { readonly text: string; readonly target: number };

export type Block =
  | { readonly is: 'text'; readonly text: string }
  | { readonly is: 'facts'; readonly rows: readonly (readonly [string, string])[] }
  | { readonly is: 'list'; readonly items: readonly string[]; readonly numbered?: boolean }
  | { readonly is: 'table'; readonly head: readonly string[]; readonly rows: readonly Cell[][] }
  | { readonly is: 'findings'; readonly findings: readonly Finding[] }
  | { readonly is: 'layout'; readonly layout: readonly Stretch[] }
  | { readonly is: 'map'; readonly map: VolumeMap }
  /** `isTitled`: false where the chapter's title says it all. */
  | { readonly is: 'region'; readonly region: Region; readonly isTitled: boolean };

export interface Chapter {
  readonly title: string;
  readonly blocks: readonly Block[];
}

export interface Outline {
  /** What the image is, in a line. */
  readonly summary: string;
  readonly verdict: { readonly text: string; readonly tone: 'good' | 'bad' | 'unsure' };
  readonly chapters: readonly Chapter[];
}

const text = (words: string): Block => ({ is: 'text', text: words });

export function cellText(cell: Cell): string {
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
        blocks: [text(sentence(problem))],
      },
    geometry && geometryChapter(geometry),
    layout && layoutChapter(layout, unit),
    map && mapChapter(map, unit),
    layout && findings?.[0] && { title: 'Findings', blocks: [{ is: 'findings', findings }] },
    changes && changesChapter(changes, unit),
    ...explanation.sections.map((section) => sectionChapter(section, explanation)),
    omitted[0] !== undefined && { title: 'Left out', blocks: [{ is: 'list', items: omitted }] },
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
  const rows: [string, string][] = [
    [`${unit} size`, plural(blockSize, 'byte')],
    [`${unit}s`, `${blocks[1] + 1 - blocks[0]}, numbered ${spanText(...blocks)}`],
    [`${unit} ${blocks[0]} at`, placeText(offset)],
    ...free.map((value): [string, string] => [`free ${unit}s`, value]),
    ...Object.entries(facts).map(([key, value]): [string, string] => [
      factName(key),
      typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value) || 'none',
    ]),
  ];
  return {
    title: 'Geometry',
    blocks: [
      { is: 'facts', rows: rows.map(([key, value]) => [capital(key), value]) },
      {
        is: 'list',
        numbered: true,
        items: arithmetic.map(sentence),
      },
    ],
  };
}

function layoutChapter(layout: readonly Stretch[], unit: string): Chapter {
  const rows = layout.map((stretch, index): Cell[] => [
    `${index + 1}`,
    { text: hex(stretch.offset), target: stretch.offset },
    formatSize(stretch.length),
    stretch.blocks ? spanText(...stretch.blocks) : '',
    spanText(...fileBlocksOf(stretch)),
    capital(stretch.label),
  ]);
  const head = ['No.', 'Offset', 'Size', `${capital(unit)}s`, 'File blocks', 'Content'];
  return {
    title: 'Layout',
    blocks: [
      text(
        `Offsets count from the start of the image file. So do file blocks, of ${FILE_BLOCK} bytes each, as in fs-hexdump. ${capital(unit)} numbers are the volume's own.`,
      ),
      { is: 'layout', layout },
      { is: 'table', head, rows },
    ],
  };
}

function mapChapter(map: VolumeMap, unit: string): Chapter {
  const scale = `Each cell is ${map.blocksPerCell === 1 ? `one ${unit}` : `${map.blocksPerCell} ${unit}s, and shows what uses most of them`}.`;
  return {
    title: `${capital(unit)} map`,
    blocks: [text(`${scale} Rows that hold only one thing are folded.`), { is: 'map', map }],
  };
}

function rangesText(ranges: readonly Range[], most = 24): string {
  const count = ranges.reduce((sum, [first, last]) => sum + last + 1 - first, 0);
  return count === 0 ? 'none' : `${formatRanges(ranges, most)} (${count} in all)`;
}

export function runFacts({ runs }: Region): [string, string][] {
  if (!runs) return [];
  return [
    ['Used', rangesText(runs.used)],
    ['Free', rangesText(runs.free)],
  ];
}

function changesChapter({ paths, taken, freed, bytes }: Changes, unit: string): Chapter {
  const title = 'What changed';
  if (bytes === 0 && paths.length === 0) return { title, blocks: [text('No byte differs.')] };
  const rows = paths.map(({ change, type, path, details }) => [
    change,
    type,
    path,
    details.join('; '),
  ]);
  const facts: Block = {
    is: 'facts',
    rows: [
      [`${capital(unit)}s taken`, rangesText(taken)],
      [`${capital(unit)}s freed`, rangesText(freed)],
      ['Bytes that differ', `${bytes}`],
    ],
  };
  const table: Block = { is: 'table', head: ['Change', 'Type', 'Path', 'Details'], rows };
  return { title, blocks: [rows.length > 0 ? table : text('No path changed.'), facts] };
}

function sectionChapter(section: Section, explanation: Explanation): Chapter {
  const { title, notes, node, listing } = section;
  const { unit } = explanation;
  const regions = section.regions.flatMap((index) => explanation.regions[index] ?? []);
  const shown = regions.map((region): Block => {
    return { is: 'region', region, isTitled: regions.length > 1 || region.label !== title };
  });
  const table = listing?.[0] ? [listingTable(listing, unit)] : [];
  const chains = table[0]
    ? [text('Followed from each first block, the words make these chains:'), ...table]
    : [];
  const body = regions[0]?.kind === 'fat' ? [...shown, ...chains] : [...table, ...shown];
  return {
    title: capital(title),
    blocks: [...notes.map(text), ...(node ? nodeBlocks(node, unit) : []), ...body],
  };
}

function chainText({ runs, moreRuns }: NodeSummary): string {
  const data = runs.filter(({ role }) => role === 'data').map(({ blocks }) => spanText(...blocks));
  return data.join(', ') + (moreRuns > 0 ? ` and ${plural(moreRuns, 'more run')}` : '');
}

function listingTable(listing: readonly NodeSummary[], unit: string): Block {
  const hasInodes = listing.some(({ inode }) => inode !== null);
  const rows = listing.map((node): Cell[] => {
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

function nodeBlocks(node: NodeSummary, unit: string): Block[] {
  const { type, size, inode, runs, moreRuns } = node;
  // Many formats keep no size for a directory.
  const sized = type === 'dir' && size === 0 ? '' : ` of ${sizeText(size)}`;
  const numbered = inode === null ? '' : `, i-node ${inode}`;
  const what = `A ${type === 'dir' ? 'directory' : type}${sized}${numbered}`;
  const [only, second] = runs;
  if (!only) return [text(`${what}, which owns no ${unit}s.`)];
  if (!second) return [text(`${what}, in ${itemsText(unit, ...only.blocks)}.`)];
  const rows = runs.map(({ blocks, offset, role, logical, depth }): Cell[] => [
    `${depth > 0 ? `${'\u00a0'.repeat(3 * (depth - 1))}└─\u00a0` : ''}${spanText(...blocks)}`,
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
