/* Sections about the fixed structures: headers, superblocks, maps of free space and logs. */
import { isZero } from '../../base/bytes.js';
import { FsError } from '../../base/errors.js';
import { listOf, plural } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import { baseKind } from '../../parts/area.js';
import { type Annotation, type Slice, sliceOf } from '../annotation.js';
import { holds } from '../byte-ranges.js';
import type { Section } from '../model.js';
import { DETAIL } from '../regions.js';
import type { ReportBuilder } from './builder.js';
import { summarize } from './nodes.js';

/** What each selector shows: the areas of the first group of kinds that the image has. */
const SELECTORS = new Map<string, readonly (readonly string[])[]>([
  ['header', [['header', 'boot'], ['superblock']]],
  ['vcb', [['vcb', 'superblock'], ['boot']]],
  ['superblock', [['vcb', 'superblock'], ['boot']]],
  ['free', [['free', 'fat']]],
  ['fat', [['fat'], ['free']]],
  ['descriptors', [['descriptors']]],
  ['log', [['log']]],
]);

const IN_DEFAULT = ['header', 'boot', 'vcb', 'superblock', 'descriptors', 'free', 'fat'];

/** Blank records are joined, so many more are read than are shown. */
const RECORDS_READ = 4096;
const MAX_FAULTS = 20;
const BRIEF = { areasOfKind: 2, records: 4, chains: 12, detail: DETAIL.brief };
const ASKED = { areasOfKind: 64, records: 256, chains: 1000, detail: DETAIL.full };

export function isSelector(word: string): boolean {
  return SELECTORS.has(word);
}

function areasOf({ imageMap }: ReportBuilder): Annotation[] {
  const areas = [...imageMap.diskLayout.structures, ...(imageMap.volumeMap?.areas.all ?? [])];
  return areas.filter(({ offset, isCopy }) => !isCopy && holds(imageMap.whole, offset));
}

/** Whether the word is a kind that the image's format has added, such as `log:transaction`. */
export function isOwnKind(report: ReportBuilder, word: string): boolean {
  return baseKind(word) !== word && areasOf(report).some(({ kind }) => kind === word);
}

/** The structures that a default report shows. */
export function addMainStructures(report: ReportBuilder): void {
  const areas = areasOf(report).filter(
    ({ kind, shape }) => shape && IN_DEFAULT.includes(baseKind(kind)),
  );
  const shown = new Set(
    IN_DEFAULT.flatMap((kind) => {
      const max = kind === 'header' ? 3 * BRIEF.areasOfKind : BRIEF.areasOfKind;
      const ofKind = areas.filter((area) => baseKind(area.kind) === kind);
      const like = `like "${ofKind[0]?.label ?? kind}": ask for "${kind}".`;
      return report.first(ofKind, max, (rest) => `${plural(rest, 'more structure')} ${like}`);
    }),
  );
  for (const area of areas) if (shown.has(area)) addArea(report, area, BRIEF);
}

export function addSelected(report: ReportBuilder, word: string): void {
  const all = areasOf(report);
  const pick = (selector: string): Annotation[] | undefined =>
    (SELECTORS.get(selector) ?? [[selector]])
      .map((kinds) =>
        all.filter(({ kind }) => kinds.includes(kind) || kinds.includes(baseKind(kind))),
      )
      .find(({ length }) => length > 0);
  const areas = pick(word);
  if (!areas) {
    const present = [...SELECTORS.keys()].filter(pick);
    const choice = present.length > 0 ? `; ask for ${listOf(present)}` : '';
    throw new FsError('ENOENT', `the image has no structure called "${word}"${choice}`);
  }
  const note = (rest: number): string => `${rest} more for "${word}": ask for them with --block.`;
  for (const area of report.first(areas, ASKED.areasOfKind, note)) addArea(report, area, ASKED);
}

function addArea(
  report: ReportBuilder,
  area: Annotation,
  bounds: typeof BRIEF | typeof ASKED,
): void {
  const { image, diskLayout } = report.imageMap;
  const slices = slicesOf(report, area, bounds.records);
  const isBlankPadding = ({ annotation, offset, length }: Slice): boolean =>
    annotation.kind === 'unused' &&
    length <= DETAIL.brief.bytes &&
    isZero(readBytes(image, offset, length));
  const padding = slices.find(isBlankPadding);
  const regions = report.describe(
    slices.filter((slice) => slice !== padding),
    bounds.detail,
  );
  const faults = area === diskLayout.structures[0] ? diskLayout.faults : [];
  const notes = faults.slice(0, MAX_FAULTS).map((fault) => `Damage: ${fault}.`);
  if (padding) {
    const size = plural(padding.offset - area.offset, 'byte');
    notes.push(`It takes ${size}. The ${padding.length} after it are padding, all zero.`);
  }
  const listing = baseKind(area.kind) === 'fat' && chainsOf(report, bounds.chains);
  report.add(area.label, regions, { notes, ...(listing && { listing }) });
}

/** What is left of an area around the others that lie inside it. */
function slicesOf(report: ReportBuilder, area: Annotation, maxRecords: number): Slice[] {
  const { offset, length, shape, kind, label } = area;
  const read = shape?.is === 'table' ? Math.min(length, RECORDS_READ * shape.record.size) : length;
  const slices = report.imageMap
    .slicesIn({ offset, length: read })
    .filter(({ annotation }) => annotation.kind === kind || annotation.kind === 'unused');
  const ask = maxRecords < ASKED.records ? `"${kind}"` : 'them with --block';
  const own = report.first(slices, maxRecords, () => `The rest of the ${label}: ask for ${ask}.`);
  // In a damaged volume another area may lie right over it.
  return own.length > 0 ? own : [sliceOf(area, report.imageMap.whole)];
}

function chainsOf(report: ReportBuilder, max: number): Section['listing'] {
  const { volumeMap } = report.imageMap;
  const ask = max < ASKED.chains ? '"fat"' : 'a path';
  const note = (rest: number): string =>
    `The chains of ${plural(rest, 'more file')}: ask for ${ask}.`;
  if (!volumeMap) return undefined;
  return report
    .first(volumeMap.scan.nodes, max, note)
    .map((dentry) => summarize(volumeMap, dentry))
    .filter(({ runs }) => runs.length > 0);
}
