import { FsError, withPath } from '../base/errors.js';
import type { Range } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { Finding } from '../findings/finding.js';
import { type Dentry, rootOf } from '../fsck/tree.js';
import type { Mount } from '../volume/mount.js';
import { Paths } from '../volume/paths.js';
import type { Volume } from '../volume/volume.js';
import { Atlas } from './atlas.js';
import { takeCensus } from './census.js';
import { addComparison } from './diff/compare.js';
import { Draft } from './draft.js';
import { between } from './feature.js';
import type { Explanation, Region } from './model.js';
import { geometryOf, layoutOf, mapOf } from './overview.js';
import { DETAIL, RegionMaker } from './regions.js';
import { type Subject, surroundingsOf } from './surroundings.js';
import { Terrain } from './terrain.js';
import { addInode, addInodes, addNode } from './topics/nodes.js';
import {
  type Overlay,
  addBlocks,
  addByte,
  addFaultSites,
  addOverlay,
  addUnknownStart,
} from './topics/places.js';
import { addMainStructures, addSelected, isSelector } from './topics/structures.js';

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
  readonly diff?: Subject;
  readonly overlay?: Overlay;
  /** Adds the geometry and the maps to whatever else is asked for. */
  readonly overview?: boolean;
}

const MAX_FINDINGS = { brief: 40, all: 2000 };
const SEVERITIES = ['error', 'warning', 'note'];

/** Says what the bytes of a volume mean. */
export function explain(volume: Volume, options: ExplainOptions = {}): Explanation {
  const subjectOf = ({ mount }: Volume): Subject => ({ image: mount.image, mount });
  return explainImage(subjectOf(volume), {
    ...options,
    diff: options.diff && subjectOf(options.diff),
  });
}

/** Reads the regions of one stretch after another, with every field and no rows. */
export function regionReader(subject: Subject): (from: number, to: number) => Region[] {
  const maker = new RegionMaker(atlasOf(subject, true));
  return (from, to) =>
    maker.atlas.piecesIn(between(from, to)).map((piece) => maker.describe(piece, DETAIL.fields));
}

/** `thorough`: finds the owner of every block, however long that takes. */
function atlasOf(subject: Subject, thorough: boolean): Atlas {
  const { image, mount } = subject;
  const terrain =
    mount &&
    new Terrain(takeCensus(mount, thorough), { offset: mount.offset, length: mount.device.size });
  return new Atlas(image, surroundingsOf(subject), terrain);
}

/** Like `explain`, for an image that may hold no volume. */
export function explainImage(subject: Subject, request: Request): Explanation {
  const { select = [], inodes = [], blocks = [], at = [], all = false, diff, overlay } = request;
  const needsOwners =
    all || !!diff || !select.every(isSelector) || inodes.length + blocks.length + at.length > 0;
  const isDefault = !needsOwners && !overlay && select.length === 0;
  const draft = new Draft(atlasOf(subject, needsOwners));
  const { atlas } = draft;
  const { terrain } = atlas;
  if (terrain?.census.shortfall) draft.omit(terrain.census.shortfall);
  const findings = listedFindings(draft, all ? MAX_FINDINGS.all : MAX_FINDINGS.brief);

  if (isDefault && !terrain && atlas.surroundings.structures.length === 0) {
    throw new FsError('EFORMAT', problemOf(subject));
  }
  if (all) draft.add('The whole image', draft.describe(atlas.piecesIn(atlas.whole), DETAIL.usual));
  else if (isDefault) addDefault(draft, findings ?? []);
  else addRequested(draft, subject, request);
  const changes = diff && !all && addComparison(draft, atlasOf(diff, true));

  const hasOverview = isDefault || all || request.overview;
  return {
    type: terrain?.fs.type ?? null,
    ...(!terrain && { problem: problemOf(subject) }),
    size: atlas.image.size,
    unit: atlas.unit,
    ...(hasOverview && terrain && { geometry: geometryOf(terrain), map: mapOf(atlas, terrain) }),
    ...(hasOverview && { layout: layoutOf(atlas) }),
    ...(changes && { changes }),
    findings,
    counts: countsOf(terrain?.census.findings),
    sections: draft.sections,
    regions: draft.regions,
    omitted: draft.omitted,
  };
}

function problemOf({ failure }: Subject): string {
  return failure?.reason ?? 'the image holds no volume';
}

function countsOf(findings: readonly Finding[] | null | undefined): Explanation['counts'] {
  if (!findings) return null;
  const counts = { error: 0, warning: 0, note: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}

/** The worst findings first. */
function listedFindings(draft: Draft, most: number): Finding[] | null {
  const findings = draft.atlas.terrain?.census.findings;
  const rank = ({ severity }: Finding): number => SEVERITIES.indexOf(severity);
  const note = (rest: number): string => `${plural(rest, 'more finding')}: run fs-fsck -v.`;
  if (!findings) return null;
  return draft.first(
    findings.toSorted((a, b) => rank(a) - rank(b)),
    most,
    note,
  );
}

function addDefault(draft: Draft, findings: readonly Finding[]): void {
  const { terrain } = draft.atlas;
  addMainStructures(draft);
  if (!terrain) addUnknownStart(draft);
  else if (terrain.hasRoot()) addNode(draft, terrain, rootOf(terrain.fs), true);
  addFaultSites(draft, findings);
  const inodes = terrain?.fs.table ? ' "inodes", --inode N,' : '';
  if (terrain) {
    draft.omit(
      `Other files and directories: ask for a path,${inodes} --block N, --at OFFSET or --all.`,
    );
  }
}

function addRequested(draft: Draft, subject: Subject, request: Request): void {
  const { select = [], inodes = [], blocks = [], at = [], overlay } = request;
  const volume = (): [Terrain, Mount] => {
    const { terrain } = draft.atlas;
    if (terrain && subject.mount) return [terrain, subject.mount];
    throw new FsError('EFORMAT', problemOf(subject));
  };
  for (const word of select) {
    if (isSelector(word)) addSelected(draft, word);
    else if (word === 'inodes') addInodes(draft, volume()[0]);
    else addNode(draft, volume()[0], find(volume()[1], word));
  }
  for (const node of inodes) addInode(draft, volume()[0], node);
  for (const range of blocks) addBlocks(draft, range);
  for (const offset of at) addByte(draft, offset);
  if (overlay) addOverlay(draft, overlay);
}

function find(mount: Mount, path: string): Dentry {
  try {
    return new Paths(mount).find(path, false);
  } catch (error) {
    throw withPath(error, path);
  }
}
