/* The entry: turns a request into sections, and those into an explanation. */
import { FsError, withPath } from '../base/errors.js';
import type { Range } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { Finding } from '../findings/finding.js';
import { type Dentry, rootOf } from '../fsck/tree.js';
import type { Mount } from '../volume/mount.js';
import { Paths } from '../volume/paths.js';
import type { Volume } from '../volume/volume.js';
import { between } from './byte-ranges.js';
import { addComparison } from './diff/compare.js';
import { ImageMap, type ProbedImage, diskLayoutOf } from './image-map.js';
import type { Explanation, Region } from './model.js';
import { layoutOf, summaryOf, usageMapOf } from './overview.js';
import { DETAIL, RegionDecoder } from './regions.js';
import { scanVolume } from './scan.js';
import { ReportBuilder } from './sections/builder.js';
import { addInode, addInodes, addNode } from './sections/nodes.js';
import {
  type Overlay,
  addBlocks,
  addByte,
  addFaultSites,
  addOverlay,
  addUnknownStart,
} from './sections/places.js';
import { addMainStructures, addSelected, isOwnKind, isSelector } from './sections/structures.js';
import { VolumeMap } from './volume-map.js';

/** What to explain. With none of these: the geometry, the map and the main structures. */
export interface ExplainOptions {
  /** Paths, and `header`, `vcb`, `superblock`, `descriptors`, `free`, `fat`, `log` or `inodes`. */
  readonly select?: readonly string[];
  readonly inodes?: readonly number[];
  /** In the format's own numbering, first and last. */
  readonly blocks?: readonly Range[];
  /** Offsets in the image file. */
  readonly at?: readonly number[];
  /** Regions that cover the whole file, each byte once. It takes the place of the others. */
  readonly all?: boolean;
  /** An earlier state of the same volume, to tell what has changed since. */
  readonly diff?: Volume;
}

export interface Request extends Omit<ExplainOptions, 'diff'> {
  readonly diff?: ProbedImage;
  readonly overlay?: Overlay;
  /** Adds the geometry and the maps to whatever else is asked for. */
  readonly overview?: boolean;
}

const MAX_FINDINGS = { brief: 40, all: 2000 };
const SEVERITIES = ['error', 'warning', 'note'];

/** Says what the bytes of a volume mean. */
export function explain(volume: Volume, options: ExplainOptions = {}): Explanation {
  const imageOf = ({ mount }: Volume): ProbedImage => ({ image: mount.image, mount });
  return explainImage(imageOf(volume), {
    ...options,
    diff: options.diff && imageOf(options.diff),
  });
}

/** Reads the regions of one stretch after another, with every field and no rows. */
export function regionReader(probed: ProbedImage): (from: number, to: number) => Region[] {
  const imageMap = imageMapOf(probed, true);
  const decoder = new RegionDecoder(imageMap);
  return (from, to) =>
    imageMap.slicesIn(between(from, to)).map((slice) => decoder.describe(slice, DETAIL.fields));
}

/** `thorough`: finds the owner of every block, however long that takes. */
function imageMapOf(probed: ProbedImage, thorough: boolean): ImageMap {
  const { image, mount } = probed;
  const volumeMap =
    mount &&
    new VolumeMap(scanVolume(mount, thorough), { offset: mount.offset, length: mount.device.size });
  return new ImageMap(image, diskLayoutOf(probed), volumeMap);
}

/** Like `explain`, for an image that may hold no volume. */
export function explainImage(probed: ProbedImage, request: Request): Explanation {
  const { select = [], inodes = [], blocks = [], at = [], all = false, diff, overlay } = request;
  const needsOwners =
    all || !!diff || !select.every(isSelector) || inodes.length + blocks.length + at.length > 0;
  const isDefault = !needsOwners && !overlay && select.length === 0;
  const report = new ReportBuilder(imageMapOf(probed, needsOwners));
  const { imageMap } = report;
  const { volumeMap } = imageMap;
  if (volumeMap?.scan.shortfall) report.omit(volumeMap.scan.shortfall);
  const findings = listedFindings(report, all ? MAX_FINDINGS.all : MAX_FINDINGS.brief);

  if (isDefault && !volumeMap && imageMap.diskLayout.structures.length === 0) {
    throw new FsError('EFORMAT', problemOf(probed));
  }
  if (all)
    report.add('The whole image', report.describe(imageMap.slicesIn(imageMap.whole), DETAIL.usual));
  else if (isDefault) addDefault(report, findings ?? []);
  else addRequested(report, probed, request);
  const changes = diff && !all && addComparison(report, imageMapOf(diff, true));

  const hasOverview = isDefault || all || request.overview;
  return {
    type: volumeMap?.fs.type ?? null,
    ...(!volumeMap && { problem: problemOf(probed) }),
    size: imageMap.image.size,
    unit: imageMap.unit,
    ...(hasOverview &&
      volumeMap && { geometry: summaryOf(volumeMap), map: usageMapOf(imageMap, volumeMap) }),
    ...(hasOverview && { layout: layoutOf(imageMap) }),
    ...(changes && { changes }),
    findings,
    counts: countsOf(volumeMap?.scan.findings),
    sections: report.sections,
    regions: report.regions,
    omitted: report.omitted,
  };
}

function problemOf({ failure }: ProbedImage): string {
  return failure?.reason ?? 'the image holds no volume';
}

function countsOf(findings: readonly Finding[] | null | undefined): Explanation['counts'] {
  if (!findings) return null;
  const counts = { error: 0, warning: 0, note: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}

/** The worst findings first. */
function listedFindings(report: ReportBuilder, max: number): Finding[] | null {
  const findings = report.imageMap.volumeMap?.scan.findings;
  const rank = ({ severity }: Finding): number => SEVERITIES.indexOf(severity);
  const note = (rest: number): string => `${plural(rest, 'more finding')}: run fs-fsck -v.`;
  if (!findings) return null;
  const sorted = findings.toSorted((a, b) => rank(a) - rank(b));
  return report.first(sorted, max, note);
}

function addDefault(report: ReportBuilder, findings: readonly Finding[]): void {
  const { volumeMap } = report.imageMap;
  addMainStructures(report);
  if (!volumeMap) addUnknownStart(report);
  else if (volumeMap.hasRoot()) addNode(report, volumeMap, rootOf(volumeMap.fs), true);
  addFaultSites(report, findings);
  const inodes = volumeMap?.fs.table ? ' "inodes", --inode N,' : '';
  if (volumeMap) {
    report.omit(
      `Other files and directories: ask for a path,${inodes} --block N, --at OFFSET or --all.`,
    );
  }
}

function addRequested(report: ReportBuilder, probed: ProbedImage, request: Request): void {
  const { select = [], inodes = [], blocks = [], at = [], overlay } = request;
  const volume = (): [VolumeMap, Mount] => {
    const { volumeMap } = report.imageMap;
    if (volumeMap && probed.mount) return [volumeMap, probed.mount];
    throw new FsError('EFORMAT', problemOf(probed));
  };
  for (const word of select) {
    if (isSelector(word) || isOwnKind(report, word)) addSelected(report, word);
    else if (word === 'inodes') addInodes(report, volume()[0]);
    else addNode(report, volume()[0], find(volume()[1], word));
  }
  for (const node of inodes) addInode(report, volume()[0], node);
  for (const range of blocks) addBlocks(report, range);
  for (const offset of at) addByte(report, offset);
  if (overlay) addOverlay(report, overlay);
}

function find(mount: Mount, path: string): Dentry {
  try {
    return new Paths(mount).find(path, false);
  } catch (error) {
    throw withPath(error, path);
  }
}
