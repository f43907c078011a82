/* Sections about files, directories and i-nodes. */
import { FsError } from '../../base/errors.js';
import { rangeOf } from '../../base/extents.js';
import { plural } from '../../base/text.js';
import { ignoreFaults } from '../../findings/finding.js';
import { type Dentry, childOf, pathOf } from '../../fsck/tree.js';
import { baseKind } from '../../parts/area.js';
import { offsetOf } from '../../parts/geometry.js';
import type { ExtentVisitor } from '../../parts/mapping/block-map.js';
import { type Annotation, type Slice, flatten, splitTable, wholeOf } from '../annotation.js';
import { bytesOfBlocks, holds, overlap } from '../byte-ranges.js';
import type { NodeRun, NodeSummary } from '../model.js';
import { DETAIL, type Detail } from '../regions.js';
import type { NodeClaim, VolumeMap } from '../volume-map.js';
import type { ReportBuilder } from './builder.js';

interface Bounds {
  readonly slots: number;
  readonly children: number;
  readonly runs: number;
  /** Runs whose bytes are shown, of index blocks and of data each. */
  readonly opened: number;
  readonly detail: Detail;
}

const BRIEF: Bounds = { slots: 5, children: 24, runs: 8, opened: 1, detail: DETAIL.brief };
const ASKED: Bounds = { slots: 256, children: 1000, runs: 256, opened: 8, detail: DETAIL.usual };
/** Empty slots are joined, so many more are read than are shown. */
const SLOTS_READ = 2 ** 14;
const RUNS_IN_LISTING = 8;
const MAX_INODES = 64;

function claimsOf({ fs }: VolumeMap, owner: Dentry): NodeClaim[] {
  const claims: NodeClaim[] = [];
  const visit: ExtentVisitor = (start, count, logical, role) =>
    claims.push({ start, count, logical, role, owner });
  fs.nodes.storageOf(owner.node).map.walk(owner.node, visit, ignoreFaults);
  return claims;
}

export function summarize(
  volumeMap: VolumeMap,
  dentry: Dentry,
  maxRuns = RUNS_IN_LISTING,
): NodeSummary {
  const { fs } = volumeMap;
  const { node, type } = dentry;
  const claims = claimsOf(volumeMap, dentry);
  const hasNumber = fs.table && node >= fs.table.map.first && node < fs.table.map.end;
  return {
    path: pathOf(dentry),
    type,
    size: fs.nodes.sizeOf(node),
    inode: hasNumber ? node : null,
    offset: volumeMap.nodeAnnotations(dentry)[0]?.offset ?? null,
    runs: runsOf(volumeMap, claims.slice(0, maxRuns)),
    moreRuns: Math.max(0, claims.length - maxRuns),
  };
}

/** The claims as runs, each as deep as the index blocks that lead to it. */
function runsOf({ fs, geometry }: VolumeMap, claims: readonly NodeClaim[]): NodeRun[] {
  const depths = new Map<number, number>();
  return claims.map(({ start, count, logical, role, owner }) => {
    const depth = depths.get(start) ?? 0;
    const shape = role === 'index' ? fs.nodes.storageOf(owner.node).map.indexShape : undefined;
    if (shape?.is === 'words' && shape.type !== 'u12') {
      for (let slot = 0; slot < shape.count; slot++) {
        const at = offsetOf(fs.geometry, start) + slot * shape.type.size;
        depths.set(fs.disk.get(shape.type, at), depth + 1);
      }
    }
    return {
      blocks: rangeOf(start, count),
      offset: offsetOf(geometry, start),
      role: role === 'shared-record' ? 'record' : role,
      logical,
      depth,
    };
  });
}

/** A file or directory: its entry, its i-node, how it finds its blocks, and what they hold. */
export function addNode(
  report: ReportBuilder,
  volumeMap: VolumeMap,
  dentry: Dentry,
  isBrief = false,
): void {
  const bounds = isBrief ? BRIEF : ASKED;
  const path = pathOf(dentry);
  const ask = isBrief ? `ask for "${path}"` : 'ask for them with --block';
  const cut = <T>(items: readonly T[], max: number, what: string): T[] =>
    report.first(items, max, (rest) => `${plural(rest, `more ${what}`)} of ${path}: ${ask}.`);

  const claims = claimsOf(volumeMap, dentry);
  const isDirectory = dentry.type === 'dir';
  const own = [...entryOf(volumeMap, dentry), ...volumeMap.nodeAnnotations(dentry)];
  const read = volumeMap.slotsOf(dentry, SLOTS_READ);
  const slots = report.first(read, bounds.slots, () => `The other slots of ${path}: ${ask}.`);
  const opened = (isData: boolean, what: string): Slice[] =>
    cut(
      claims.filter(({ role }) => (role === 'data') === isData),
      bounds.opened,
      what,
    ).flatMap((claim) => contentOf(volumeMap, claim, own));
  const slices = [
    // A root that is its own first slot is shown among the slots.
    ...own.filter(({ offset }) => offset !== slots[0]?.offset).map(wholeOf),
    ...opened(false, 'index block'),
    ...(isDirectory ? slots.map(wholeOf) : opened(true, 'data run')),
  ];

  const children = isDirectory && volumeMap.fs.directories.list(dentry.node, ignoreFaults);
  const listing =
    children &&
    cut(children, bounds.children, 'name').flatMap((entry) => {
      const type = volumeMap.fs.nodes.typeOf(entry.node);
      return type ? summarize(volumeMap, childOf(dentry, entry, type)) : [];
    });
  const title = path === '/' ? 'Root directory' : `${isDirectory ? 'Directory' : 'File'} ${path}`;
  report.add(title, report.describe(distinct(report, slices), bounds.detail), {
    node: summarize(volumeMap, dentry, bounds.runs),
    ...(listing && { listing }),
  });
}

function entryOf(volumeMap: VolumeMap, dentry: Dentry): Annotation[] {
  const path = pathOf(dentry);
  const slots = dentry.above ? volumeMap.slotsOf(dentry.above) : [];
  return slots.filter((slot) => slot.path === path);
}

/** What a run holds. Where each block has a header or link, two of them are enough to show. */
function contentOf(volumeMap: VolumeMap, claim: NodeClaim, own: readonly Annotation[]): Slice[] {
  const whole = bytesOfBlocks(volumeMap.geometry, claim.start, claim.count);
  const { payloadSize } = volumeMap.fs.nodes.storageOf(claim.owner.node);
  const window =
    payloadSize === volumeMap.geometry.blockSize
      ? whole
      : bytesOfBlocks(volumeMap.geometry, claim.start, Math.min(claim.count, 2));
  return flatten([...own, ...volumeMap.claimAnnotations(claim, window)], window).filter(
    ({ annotation }) => !own.includes(annotation),
  );
}

/** One structure may serve twice, as the entry that is also the node. */
function distinct({ imageMap }: ReportBuilder, slices: readonly Slice[]): Slice[] {
  const seen = new Set<number>();
  return slices
    .filter(({ offset }) => holds(imageMap.whole, offset) && !seen.has(offset) && seen.add(offset))
    .flatMap((slice) =>
      splitTable({ ...slice, ...overlap(slice, imageMap.whole) }, imageMap.image),
    );
}

function requireTable({ fs }: VolumeMap): NonNullable<VolumeMap['fs']['table']> {
  if (fs.table) return fs.table;
  throw new FsError('ENOENT', `a ${fs.type} volume has no i-nodes; ask for a path, such as /`);
}

export function addInode(report: ReportBuilder, volumeMap: VolumeMap, node: number): void {
  const { map } = requireTable(volumeMap);
  const dentry = volumeMap.scan.find(node);
  const idle = volumeMap.inodeRecord(node);
  if (dentry) addNode(report, volumeMap, dentry);
  else if (idle) {
    const slices = distinct(report, [wholeOf(idle)]);
    report.add(idle.label, report.describe(slices, DETAIL.usual));
  } else {
    throw new FsError('EINVAL', `no i-node ${node}; the volume has ${map.first}-${map.end - 1}`);
  }
}

/** The i-nodes that are in use. */
export function addInodes(report: ReportBuilder, volumeMap: VolumeMap): void {
  const { map } = requireTable(volumeMap);
  const live = volumeMap.scan.nodes.toSorted((a, b) => a.node - b.node);
  const first = (max: number, what: string): Dentry[] =>
    report.first(live, max, (rest) => `${what} ${plural(rest, 'more i-node')}: ask for --inode N.`);
  const records = first(MAX_INODES, 'The bytes of').flatMap((dentry) =>
    volumeMap.nodeAnnotations(dentry).filter(({ kind }) => baseKind(kind) === 'inode'),
  );
  const slices = distinct(report, records.map(wholeOf));
  report.add('I-nodes', report.describe(slices, DETAIL.usual), {
    notes: [`The table holds i-nodes ${map.first}-${map.end - 1}. These are in use.`],
    listing: first(ASKED.children, 'The paths of').map((dentry) => summarize(volumeMap, dentry)),
  });
}
